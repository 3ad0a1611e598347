/* Loops over sixteen floats at a time, which the compiler turns into vector code.
 *
 * A function marked PYR_VECTORISED is built once for each vector unit, and the loader picks one.
 * Each lane does the same IEEE arithmetic in all of them, so results never differ. */
#ifndef PYR_BASE_SIMD_H
#define PYR_BASE_SIMD_H

#include <stdlib.h>

#define PYR_LANES 16

#if defined(__x86_64__) && defined(__GLIBC__)
#define PYR_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define PYR_VECTORISED
#endif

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
