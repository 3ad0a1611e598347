/* Vector code: the one check of the processor, and loops over sixteen floats at a time.
 *
 * Code is built once for each vector unit, and pyr_simd_unit() picks one at run time. Each lane
 * does the same IEEE arithmetic in all of them, so results never differ. */
#ifndef PYR_BASE_SIMD_H
#define PYR_BASE_SIMD_H

#include <stdbool.h>
#include <stdlib.h>

/* A processor that has one unit has all before it. */
typedef enum { PYR_SIMD_PORTABLE, PYR_SIMD_AVX2, PYR_SIMD_AVX512 } pyr_simd;

/* The widest unit of this processor. The environment variable PYRPACK_SIMD, which is read once,
 * caps it: `avx512`, `avx2`, or any other word for portable code. */
pyr_simd pyr_simd_unit(void);

/* Caps the unit in place of PYRPACK_SIMD, so that one test can compare all units. Returns false if
 * the processor lacks this one. */
bool pyr_simd_force(pyr_simd unit);

/* These mark a function that may run only if pyr_simd_unit() has reached that unit. */
#ifdef __x86_64__
#define PYR_TARGET_AVX2 __attribute__((target("avx2")))
#define PYR_TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl")))
#else
#define PYR_TARGET_AVX2
#define PYR_TARGET_AVX512
#endif

#define PYR_ALWAYS_INLINE static inline __attribute__((always_inline))

/* To have the compiler vectorise a plain loop for each unit, replace the head of its static
 * function with one of these two, and call it as before. Mark what it calls PYR_ALWAYS_INLINE.
 *
 *     PYR_SIMD_FUNCTION(float, sum, (const float *x, size_t count), (x, count)) { ... }
 *     PYR_SIMD_PROCEDURE(clear, (float *x, size_t count), (x, count)) { ... }
 */
#define PYR_SIMD_FUNCTION(type, name, parameters, arguments)                                       \
    PYR_SIMD_DISPATCH(type, return, name, parameters, arguments)
#define PYR_SIMD_PROCEDURE(name, parameters, arguments)                                            \
    PYR_SIMD_DISPATCH(void, , name, parameters, arguments)

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define PYR_SIMD_DISPATCH(type, yield, name, parameters, arguments)                                \
    PYR_ALWAYS_INLINE type name##_body parameters;                                                 \
    static type name##_portable parameters { yield name##_body arguments; }                        \
    PYR_TARGET_AVX2 static type name##_avx2 parameters { yield name##_body arguments; }            \
    PYR_TARGET_AVX512 static type name##_avx512 parameters { yield name##_body arguments; }        \
    static type name parameters                                                                    \
    {                                                                                              \
        static __typeof__(name) *const built[] = {name##_portable, name##_avx2, name##_avx512};    \
        yield built[pyr_simd_unit()] arguments;                                                    \
    }                                                                                              \
    PYR_ALWAYS_INLINE type name##_body parameters
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

#define PYR_LANES 16

typedef struct {
    float of[PYR_LANES];
} pyr_lanes;

/* How many blocks of lanes hold this many values. */
static inline size_t pyr_lane_blocks(size_t count)
{
    return (count + PYR_LANES - 1) / PYR_LANES;
}

static inline float pyr_minf(float a, float b)
{
    return a < b ? a : b;
}

static inline float pyr_maxf(float a, float b)
{
    return a > b ? a : b;
}

static inline double pyr_lanes_sum(const pyr_lanes *lanes)
{
    double sum = 0;
    for (int l = 0; l < PYR_LANES; l++)
        sum += lanes->of[l];
    return sum;
}

#endif
