/* Visiting all the triangles of a BVH that are near a point, on a ray, or near each other.
 * A visitor returns false to end the walk, and the walk then returns false. */
#ifndef PYR_SPATIAL_BVH_VISIT_H
#define PYR_SPATIAL_BVH_VISIT_H

#include "libcore/spatial/bvh.h"

/* Each triangle that might lie within `reach` of the point. */
bool pyr_bvh_visit_near(const pyr_bvh *bvh, pyr_vec3 point, double reach,
                        bool (*visit)(void *user, uint32_t triangle), void *user);

typedef struct {
    uint32_t triangle;
    double distance;
    int sign; /* +1 where the ray leaves a solid, -1 where it enters; they sum to the winding */
} pyr_ray_crossing;

/* Each triangle that the ray crosses, in no order. It must be in general position: a ray through
 * an edge may count it twice or not at all. */
bool pyr_bvh_visit_along(const pyr_bvh *bvh, pyr_vec3 origin, pyr_vec3 direction,
                         bool (*visit)(void *user, pyr_ray_crossing crossing), void *user);

/* Each pair of triangles that might meet, once. `group_of` holds a number for each triangle. With
 * `within` NULL, the pairs from two groups; otherwise those inside a group for which it is true.
 * Also false when memory runs out. */
bool pyr_bvh_visit_pairs(const pyr_bvh *bvh, const uint32_t *group_of, const bool *within,
                         bool (*visit)(void *user, uint32_t a, uint32_t b), void *user);

#endif
