/* Points and rigid motions in four single-precision lanes, for the inner loops of the search. The
 * fourth lane of a point is spare. Every operation has one fixed order of rounding. */
#ifndef PYR_BASE_FLOAT4_H
#define PYR_BASE_FLOAT4_H

#include "libcore/base/vec.h"

typedef float pyr_float4 __attribute__((vector_size(16)));
typedef int pyr_int4 __attribute__((vector_size(16)));

/* Four points, with a coordinate of each in one vector. */
typedef struct {
    pyr_float4 x, y, z;
} pyr_quad;

/* Takes p to Σ column[k]·p[k] + shift, with a fourth lane of 0. */
typedef struct {
    pyr_float4 column[3], translation;
} pyr_float4_transform;

static inline pyr_float4 pyr_float4_of(pyr_vec3 p)
{
    return (pyr_float4){(float)p.x, (float)p.y, (float)p.z, 0};
}

static inline pyr_vec3 pyr_float4_point(pyr_float4 p)
{
    return (pyr_vec3){p[0], p[1], p[2]};
}

/* Of the first three lanes. */
static inline float pyr_float4_dot(pyr_float4 a, pyr_float4 b)
{
    pyr_float4 product = a * b;
    return product[0] + product[1] + product[2];
}

/* Of all four lanes. */
static inline float pyr_float4_sum(pyr_float4 a)
{
    return (a[0] + a[2]) + (a[1] + a[3]);
}

static inline pyr_float4 pyr_float4_cross(pyr_float4 a, pyr_float4 b)
{
    return (pyr_float4){a[1], a[2], a[0], 0} * (pyr_float4){b[2], b[0], b[1], 0} -
           (pyr_float4){a[2], a[0], a[1], 0} * (pyr_float4){b[1], b[2], b[0], 0};
}

static inline pyr_float4 pyr_float4_splat(float value)
{
    return (pyr_float4){value, value, value, value};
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

static inline pyr_float4 pyr_float4_sqrt(pyr_float4 a)
{
    return (pyr_float4){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

static inline float pyr_float4_min_lane(pyr_float4 a)
{
    a = pyr_float4_min(a, (pyr_float4){a[2], a[3], a[0], a[1]});
    return a[0] < a[1] ? a[0] : a[1];
}

/* The first lane that holds the value, which one must. */
static inline int pyr_float4_find(pyr_float4 a, float value)
{
    return (a[0] != value) * (1 + (a[1] != value) * (1 + (a[2] != value)));
}

static inline pyr_float4 pyr_quad_point(const pyr_quad *quad, int lane)
{
    return (pyr_float4){quad->x[lane], quad->y[lane], quad->z[lane], 0};
}

static inline void pyr_quad_set(pyr_quad *quad, int lane, pyr_float4 point)
{
    quad->x[lane] = point[0];
    quad->y[lane] = point[1];
    quad->z[lane] = point[2];
}

static inline pyr_quad pyr_quad_transform(const pyr_float4_transform *transform, pyr_quad p)
{
    const pyr_float4 *c = transform->column;
    return (pyr_quad){p.x * c[0][0] + p.y * c[1][0] + p.z * c[2][0] + transform->translation[0],
                      p.x * c[0][1] + p.y * c[1][1] + p.z * c[2][1] + transform->translation[1],
                      p.x * c[0][2] + p.y * c[1][2] + p.z * c[2][2] + transform->translation[2]};
}

static inline pyr_float4_transform pyr_float4_transform_of(pyr_transform transform)
{
    const pyr_vec3 *row = transform.row;
    return (pyr_float4_transform){{pyr_float4_of((pyr_vec3){row[0].x, row[1].x, row[2].x}),
                                   pyr_float4_of((pyr_vec3){row[0].y, row[1].y, row[2].y}),
                                   pyr_float4_of((pyr_vec3){row[0].z, row[1].z, row[2].z})},
                                  pyr_float4_of(transform.translation)};
}

static inline pyr_float4 pyr_float4_rotate(const pyr_float4_transform *transform, pyr_float4 p)
{
    return transform->column[0] * p[0] + transform->column[1] * p[1] + transform->column[2] * p[2];
}

static inline pyr_float4 pyr_float4_apply(const pyr_float4_transform *transform, pyr_float4 p)
{
    return pyr_float4_rotate(transform, p) + transform->translation;
}

/* The inverse of pyr_float4_rotate. */
static inline pyr_float4 pyr_float4_rotate_back(const pyr_float4_transform *transform, pyr_float4 p)
{
    return (pyr_float4){pyr_float4_dot(transform->column[0], p),
                        pyr_float4_dot(transform->column[1], p),
                        pyr_float4_dot(transform->column[2], p), 0};
}

/* `transform` after a small turn about the origin, by about |spin| radians, and a shift. */
static inline pyr_transform pyr_transform_nudged(pyr_transform transform, pyr_float4 yaw,
                                                 pyr_float4 translation)
{
    pyr_vec3 half = pyr_scale(pyr_float4_point(yaw), -0.5);
    double factor = 2 / (1 + pyr_dot(half, half));
    transform.translation = pyr_apply(&transform, pyr_float4_point(translation));
    for (int k = 0; k < 3; k++) {
        pyr_vec3 across = pyr_cross(half, transform.row[k]);
        transform.row[k] =
            pyr_step(transform.row[k], pyr_add(across, pyr_cross(half, across)), factor);
    }
    return transform;
}

#endif
