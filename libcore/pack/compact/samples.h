/* Points of a solid's surface that are tested against other solids: on its corners, close together
 * along its sharp edges and thin limbs, and sparse on its flats. */
#ifndef PYR_PACK_COMPACT_SAMPLES_H
#define PYR_PACK_COMPACT_SAMPLES_H

#include "libcore/base/simd.h"
#include "libcore/spatial/sdf.h"

#define PYR_COARSE_SAMPLES 48

/* Lanes that are not needed repeat the first point, and have a `value` of 0. */
typedef struct {
    float x[PYR_LANES], y[PYR_LANES], z[PYR_LANES], value[PYR_LANES];
} pyr_batch;

typedef PYR_LIST(pyr_batch) pyr_batches;

/* Start from {0}. */
typedef struct {
    pyr_batches clusters; /* all the points, neighbours together; `value` is 1 */
    pyr_batches balls;    /* a ball round each cluster, in order; `value` is its radius */
    pyr_batches extremes; /* the points that can touch a wall; `value` is 1 */
    pyr_vec3 coarse[PYR_COARSE_SAMPLES]; /* each is the farthest from those before */
    pyr_vec3 gyration;                   /* mm: the typical distance of the points from each axis */
} pyr_proxy_samples;

/* Picks the samples of a mesh, as finely as the cells of its field, and
 * makes the field enclose the surface within `tolerance` cells. A tolerance is for coarse fields,
 * whose solids also get samples inside. */
bool pyr_proxy_samples_pick(pyr_proxy_samples *samples, const pyr_mesh *mesh, pyr_sdf *sdf,
                            double tolerance, pyr_error *error);
void pyr_proxy_samples_destroy(pyr_proxy_samples *samples);

static inline pyr_vec3 pyr_batch_point(const pyr_batch *batch, int lane)
{
    return (pyr_vec3){batch->x[lane], batch->y[lane], batch->z[lane]};
}

#endif
