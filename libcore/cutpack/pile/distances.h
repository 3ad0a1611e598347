/* Signed distances on a grid: negative inside a solid, in mm. */
#ifndef PYR_CUTPACK_PILE_DISTANCES_H
#define PYR_CUTPACK_PILE_DISTANCES_H

#include <string.h>

#include "libcore/base/float4.h"
#include "libcore/mesh/mesh.h"

/* Node (i, j, k) stands at origin + (i, j, k)·pitch. Start from {0} and free `values`. */
typedef struct {
    pyr_float4 origin;
    pyr_float4 end; /* the greatest grid coordinates that can be interpolated */
    float pitch, per_mm;
    int size[3];
    float *values; /* x runs fastest */
} pyr_distances;

/* A grid of zeros that covers the box. */
bool pyr_distances_create(pyr_distances *field, pyr_box box, double pitch, pyr_error *error);

/* The distances to a solid, out to at least `margin` beyond its box. */
bool pyr_distances_of_mesh(pyr_distances *field, const pyr_mesh *mesh, double pitch, double margin,
                           pyr_error *error);

/* A point on a triangle of a mesh. */
typedef struct {
    pyr_vec3 point;
    uint32_t triangle;
} pyr_surface_sample;

typedef PYR_LIST(pyr_surface_sample) pyr_surface_samples;

/* At least one point inside each triangle, and no two neighbours further apart than `spacing`. */
bool pyr_sample_surface(const pyr_mesh *mesh, double spacing, pyr_surface_samples *samples,
                        pyr_error *error);

static inline size_t pyr_distances_nodes(const pyr_distances *field)
{
    return (size_t)field->size[0] * (size_t)field->size[1] * (size_t)field->size[2];
}

static inline pyr_float4 pyr_distances_node(const pyr_distances *field, int i, int j, int k)
{
    return field->origin + (pyr_float4){(float)i, (float)j, (float)k, 0} * field->pitch;
}

/* The motion, followed by the change from mm to grid coordinates. */
static inline pyr_float4_transform pyr_distances_onto(const pyr_distances *field,
                                                      pyr_float4_transform transform)
{
    for (int k = 0; k < 3; k++)
        transform.column[k] *= field->per_mm;
    transform.translation = (transform.translation - field->origin) * field->per_mm;
    return transform;
}

/* The grid coordinates of the point of the grid that is nearest to `point`. */
static inline pyr_float4 pyr_distances_locate(const pyr_distances *field, pyr_float4 point)
{
    pyr_float4 wanted = (point - field->origin) * field->per_mm;
    return pyr_float4_min(pyr_float4_max(wanted, (pyr_float4){0}), field->end);
}

/* What the grid says about four points. One that is off it counts as the nearest that is on it. */
typedef struct {
    pyr_float4 value;
    pyr_quad gradient; /* mm for each cell */
    pyr_float4 beyond; /* the square of its way to the grid, in cells */
} pyr_reading;

/* For four nodes, the values between each and the next along x, and their rise. */
static inline __attribute__((always_inline)) pyr_float4
pyr_distances_along(const float *values, pyr_int4 nodes, pyr_float4 fraction, pyr_float4 *rise)
{
    typedef double pairs __attribute__((vector_size(16)));
    double pair[4];
    memcpy(&pair[0], values + nodes[0], sizeof *pair);
    memcpy(&pair[1], values + nodes[1], sizeof *pair);
    memcpy(&pair[2], values + nodes[2], sizeof *pair);
    memcpy(&pair[3], values + nodes[3], sizeof *pair);
    pyr_float4 a = (pyr_float4)(pairs){pair[0], pair[1]}, b = (pyr_float4)(pairs){pair[2], pair[3]};
    pyr_float4 low = {a[0], a[2], b[0], b[2]};
    *rise = (pyr_float4){a[1], a[3], b[1], b[3]} - low;
    return low + *rise * fraction;
}

/* Trilinear, at grid coordinates. Inlined, it costs only what its caller uses. */
static inline __attribute__((always_inline)) pyr_reading
pyr_distances_read(const pyr_distances *field, pyr_quad wanted)
{
    const pyr_float4 zero = {0};
    pyr_float4 x = pyr_float4_min(pyr_float4_max(wanted.x, zero), pyr_float4_splat(field->end[0]));
    pyr_float4 y = pyr_float4_min(pyr_float4_max(wanted.y, zero), pyr_float4_splat(field->end[1]));
    pyr_float4 z = pyr_float4_min(pyr_float4_max(wanted.z, zero), pyr_float4_splat(field->end[2]));
    pyr_quad off = {wanted.x - x, wanted.y - y, wanted.z - z};
    pyr_float4 i = __builtin_convertvector(__builtin_convertvector(x, pyr_int4), pyr_float4);
    pyr_float4 j = __builtin_convertvector(__builtin_convertvector(y, pyr_int4), pyr_float4);
    pyr_float4 k = __builtin_convertvector(__builtin_convertvector(z, pyr_int4), pyr_float4);
    int row = field->size[0], layer = row * field->size[1];
    pyr_int4 nodes = __builtin_convertvector(k * (float)layer + j * (float)row + i, pyr_int4);
    x -= i;
    y -= j;
    z -= k;
    pyr_float4 rises[4];
    pyr_float4 low = pyr_distances_along(field->values, nodes, x, &rises[0]);
    pyr_float4 low_across = pyr_distances_along(field->values + row, nodes, x, &rises[1]) - low;
    pyr_float4 high = pyr_distances_along(field->values + layer, nodes, x, &rises[2]);
    pyr_float4 high_across =
        pyr_distances_along(field->values + layer + row, nodes, x, &rises[3]) - high;
    low += low_across * y;
    pyr_float4 up = high + high_across * y - low;
    pyr_float4 low_rise = rises[0] + (rises[1] - rises[0]) * y;
    pyr_float4 high_rise = rises[2] + (rises[3] - rises[2]) * y;
    return (pyr_reading){
        low + up * z,
        {low_rise + (high_rise - low_rise) * z, low_across + (high_across - low_across) * z, up},
        off.x * off.x + off.y * off.y + off.z * off.z};
}

#endif
