/* How much a seam would show at each place of a solid. */
#ifndef PYR_CUT_SEAM_MAP_H
#define PYR_CUT_SEAM_MAP_H

#include "libcore/spatial/bvh.h"

#define PYR_SEAM_CELLS 24 /* along each axis */

/* A weight for each mm of seam: 1 on a smooth surface in plain view, less where the surface is
 * hidden, and more on fine detail and in bores. Start from {0} and free `weights`. */
typedef struct {
    pyr_vec3 origin;
    double cell; /* mm */
    float *weights;
} pyr_seam_map;

/* `coarse` is the BVH of a simplified copy of the solid. */
bool pyr_seam_map_create(pyr_seam_map *map, const pyr_mesh *solid, const pyr_bvh *coarse,
                         pyr_error *error);

double pyr_seam_weight(const pyr_seam_map *map, pyr_vec3 point);

#endif
