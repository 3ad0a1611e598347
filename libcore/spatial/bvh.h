/* A bounding volume hierarchy (BVH) over a mesh's triangles, and what it tells about points and
 * rays. */
#ifndef PYR_SPATIAL_BVH_H
#define PYR_SPATIAL_BVH_H

#include "libcore/mesh/mesh.h"

#define PYR_BVH_DEPTH 80 /* no leaf lies deeper */

/* A leaf holds the triangles order[first] up to order[first + count]. Any other node has a count
 * of 0, and its children are the nodes `first` and `first + 1`. */
typedef struct {
    pyr_vec3 centre, half;
    uint32_t first, count;
} pyr_bvh_node;

/* Start from {0}. The BVH borrows its mesh, which must neither move nor change. Any number of
 * threads may query one BVH. */
typedef struct {
    const pyr_mesh *mesh;
    PYR_LIST(pyr_bvh_node) nodes; /* the root first; none for an empty mesh */
    uint32_t *order;
    pyr_indices shells; /* one vertex of each set of triangles that hang together */
} pyr_bvh;

bool pyr_bvh_build(pyr_bvh *bvh, const pyr_mesh *mesh, pyr_error *error);
void pyr_bvh_destroy(pyr_bvh *bvh);

/* A point on the surface, and how far it is from where the query started. */
typedef struct {
    pyr_vec3 point;
    double distance;
    uint32_t triangle;
} pyr_surface_hit;

/* Whether the surface comes nearer to `point` than `within`, which may be INFINITY; if so, `hit`
 * is the nearest place. A tight `within` makes the query faster. */
bool pyr_bvh_closest(const pyr_bvh *bvh, pyr_vec3 point, double within, pyr_surface_hit *hit);

/* Whether the ray along the unit vector `direction` meets the surface, from either side, before
 * `within`; if so, `hit` is the first place. */
bool pyr_bvh_ray(const pyr_bvh *bvh, pyr_vec3 origin, pyr_vec3 direction, double within,
                 pyr_surface_hit *hit);

/* Whether the point is inside a watertight mesh, even one that crosses itself. A point on the
 * surface may count either way. */
bool pyr_bvh_contains(const pyr_bvh *bvh, pyr_vec3 point);

#endif
