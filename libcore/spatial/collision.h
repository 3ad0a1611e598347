/* Two meshes, each under a rigid transform: how near they are, and how far one can move. */
#ifndef PYR_SPATIAL_COLLISION_H
#define PYR_SPATIAL_COLLISION_H

#include "libcore/spatial/bvh.h"

/* mm. Surfaces that cross by less than this merely touch. It is well above the rounding of
 * float32 files, and well below what any printer resolves. */
#define PYR_TOUCH 1e-3

typedef struct {
    const pyr_bvh *bvh;
    pyr_transform transform;
} pyr_solid;

/* Each function adds the number of box tests that its work amounts to to `*steps`, unless that is
 * NULL, for callers that keep a budget. */

/* The least distance between the two surfaces, or `within` if that is less. */
double pyr_solids_distance(const pyr_solid *a, const pyr_solid *b, double within, uint64_t *steps);

/* Whether a shell of one lies inside the other. For surfaces that do not meet, this is the only
 * way to share volume. */
bool pyr_solids_nest(const pyr_solid *a, const pyr_solid *b);

/* Whether two watertight solids share volume. Touching is not overlap. */
bool pyr_solids_overlap(const pyr_solid *a, const pyr_solid *b);

/* How far `a` moves along the unit vector `direction` before it runs into `b`, or `within` if
 * that is less. Sliding along `b` is free. */
double pyr_solids_travel(const pyr_solid *a, const pyr_solid *b, pyr_vec3 direction, double within,
                         uint64_t *steps);

/* Whether `a` runs into `b` anywhere along `direction`. Faster than asking how far it gets. */
bool pyr_solids_block(const pyr_solid *a, const pyr_solid *b, pyr_vec3 direction, uint64_t *steps);

#endif
