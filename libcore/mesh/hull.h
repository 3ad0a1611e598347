/* Convex hulls, and the boxes that follow from them. */
#ifndef PYR_MESH_HULL_H
#define PYR_MESH_HULL_H

#include "libcore/mesh/mesh.h"

typedef PYR_LIST(pyr_vec2) pyr_outline;

/* The convex hull of the points as a mesh. Fails for points that lie in one plane. */
bool pyr_hull(const pyr_points *points, pyr_mesh *hull, pyr_error *error);

/* The convex outline, anticlockwise, of the points' x and y after `transform`. */
bool pyr_hull_outline(const pyr_points *points, const pyr_transform *transform,
                      pyr_outline *outline, pyr_error *error);

/* The least (x) and the greatest (y) of point·direction over the outline. */
pyr_vec2 pyr_outline_span(const pyr_outline *outline, pyr_vec2 direction);

/* The rotation about z after which the rectangle around a convex outline has nearly the least area.
 */
double pyr_outline_tightest_yaw(const pyr_outline *outline);

/* Fills `normals` with the outward normals of up to `most` flats of a mesh, largest first, and
 * sets `count`. Triangles within about a degree count as one flat. For a hull, these are the
 * directions that a body can rest on. */
bool pyr_mesh_flats(const pyr_mesh *mesh, pyr_vec3 *normals, size_t most, size_t *count,
                    pyr_error *error);

/* A rotation after which the box around a hull has nearly the least volume. The box's sides then
 * fall in length from x to z. */
bool pyr_hull_tightest_rotation(const pyr_mesh *hull, pyr_transform *rotation, pyr_error *error);

#endif
