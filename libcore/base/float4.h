/* Points in four single-precision lanes, for inner loops. The fourth lane of a point is spare.
 * Every operation has one fixed order of rounding, and needs no more than any processor has. */
#ifndef PYR_BASE_FLOAT4_H
#define PYR_BASE_FLOAT4_H

#include "libcore/base/vec.h"

typedef float pyr_float4 __attribute__((vector_size(16)));
typedef int pyr_int4 __attribute__((vector_size(16)));

static inline pyr_float4 pyr_float4_of(pyr_vec3 p)
{
    return (pyr_float4){(float)p.x, (float)p.y, (float)p.z, 0};
}

static inline pyr_vec3 pyr_float4_point(pyr_float4 p)
{
    return (pyr_vec3){p[0], p[1], p[2]};
}

/* Of the first three lanes, as is the dot product. */
static inline float pyr_float4_sum(pyr_float4 a)
{
    return a[0] + a[1] + a[2];
}

static inline float pyr_float4_dot(pyr_float4 a, pyr_float4 b)
{
    return pyr_float4_sum(a * b);
}

/* `a` in the lanes where a comparison holds, and `b` in the others. */
static inline pyr_float4 pyr_float4_select(pyr_int4 holds, pyr_float4 a, pyr_float4 b)
{
    return (pyr_float4)((holds & (pyr_int4)a) | (~holds & (pyr_int4)b));
}

static inline pyr_float4 pyr_float4_min(pyr_float4 a, pyr_float4 b)
{
#ifdef __SSE2__
    return __builtin_ia32_minps(a, b);
#else
    return pyr_float4_select(a < b, a, b);
#endif
}

static inline pyr_float4 pyr_float4_max(pyr_float4 a, pyr_float4 b)
{
#ifdef __SSE2__
    return __builtin_ia32_maxps(a, b);
#else
    return pyr_float4_select(a > b, a, b);
#endif
}

#endif
