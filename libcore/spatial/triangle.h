/* Distances between single triangles, points and rays. Triangles may be degenerate. */
#ifndef PYR_SPATIAL_TRIANGLE_H
#define PYR_SPATIAL_TRIANGLE_H

#include "libcore/mesh/mesh.h"

/* A triangle by its corners. */
typedef struct {
    pyr_vec3 p[3];
} pyr_facet;

static inline pyr_facet pyr_facet_of(const pyr_mesh *mesh, size_t triangle)
{
    return (pyr_facet){{pyr_mesh_corner(mesh, triangle, 0), pyr_mesh_corner(mesh, triangle, 1),
                        pyr_mesh_corner(mesh, triangle, 2)}};
}

static inline pyr_facet pyr_facet_transformed(pyr_facet facet, const pyr_transform *transform)
{
    return (pyr_facet){{pyr_apply(transform, facet.p[0]), pyr_apply(transform, facet.p[1]),
                        pyr_apply(transform, facet.p[2])}};
}

/* The outward normal, twice as long as the area. */
static inline pyr_vec3 pyr_facet_normal(const pyr_facet *facet)
{
    return pyr_cross(pyr_sub(facet->p[1], facet->p[0]), pyr_sub(facet->p[2], facet->p[0]));
}

static inline pyr_vec3 pyr_facet_centre(const pyr_facet *facet)
{
    return pyr_scale(pyr_add(facet->p[0], pyr_add(facet->p[1], facet->p[2])), 1.0 / 3);
}

/* Narrows the times from `enter` to `leave` to those at which a point that starts at 0 with this
 * speed is within `half` of `centre`. False if none are left. */
static inline bool pyr_slab_clip(double centre, double half, double speed, double *enter,
                                 double *leave)
{
    if (speed == 0)
        return fabs(centre) <= half;
    double a = (centre - half) / speed, b = (centre + half) / speed;
    *enter = pyr_max(*enter, pyr_min(a, b));
    *leave = pyr_min(*leave, pyr_max(a, b));
    return *enter <= *leave;
}

/* The same for a box. */
static inline bool pyr_slabs_clip(pyr_vec3 centre, pyr_vec3 half, pyr_vec3 speed, double *enter,
                                  double *leave)
{
    return pyr_slab_clip(centre.x, half.x, speed.x, enter, leave) &&
           pyr_slab_clip(centre.y, half.y, speed.y, enter, leave) &&
           pyr_slab_clip(centre.z, half.z, speed.z, enter, leave);
}

/* The squared distance from the origin to a box. */
static inline double pyr_squared_to_box(pyr_vec3 centre, pyr_vec3 half)
{
    /* Taking off the lesser keeps the compiler from branching on the sign. */
    pyr_vec3 far = {fabs(centre.x), fabs(centre.y), fabs(centre.z)};
    pyr_vec3 out = {far.x - pyr_min(far.x, half.x), far.y - pyr_min(far.y, half.y),
                    far.z - pyr_min(far.z, half.z)};
    return pyr_dot(out, out);
}

/* The point of the triangle that is nearest to `point`. */
pyr_vec3 pyr_facet_closest(const pyr_facet *facet, pyr_vec3 point);

/* How many times `direction` leads from `origin` to the triangle; INFINITY for a miss. */
double pyr_facet_ray(const pyr_facet *facet, pyr_vec3 origin, pyr_vec3 direction);

/* The distance between two triangles, 0 if they meet. Once it is plainly no less than `within`,
 * that is returned instead. */
double pyr_facet_distance(const pyr_facet *a, const pyr_facet *b, double within);

/* The length of the shortest move that parts two crossing triangles; 0 or less if they do not
 * cross. */
double pyr_facet_depth(const pyr_facet *a, const pyr_facet *b);

/* How far `a` moves along the unit vector `direction` until its front meets the front of `b`;
 * INFINITY if it never does, or only grazes it by `slack`. */
double pyr_facet_travel(const pyr_facet *a, const pyr_facet *b, pyr_vec3 direction, double slack);

#endif
