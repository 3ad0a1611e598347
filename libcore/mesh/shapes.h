/* Simple solids. Each is added to the mesh as a further shell. */
#ifndef PYR_MESH_SHAPES_H
#define PYR_MESH_SHAPES_H

#include "libcore/mesh/mesh.h"

bool pyr_mesh_add_box(pyr_mesh *mesh, pyr_box box, pyr_error *error);

/* An outline, scaled about its origin and laid flat around `centre`. A scale of 0 gives a point. */
typedef struct {
    double scale;
    pyr_vec3 centre;
} pyr_loft_section;

/* Joins the sections of an anticlockwise outline, from the bottom up, into a tube. It is open at
 * an end that is no point, unless `cyclic` joins the last section to the first. */
bool pyr_mesh_add_loft(pyr_mesh *mesh, const pyr_vec2 *outline, int corners,
                       const pyr_loft_section *sections, size_t count, bool cyclic, uint32_t tag,
                       pyr_error *error);

/* Revolves a profile of (radius, z) points about the z axis. The profile runs anticlockwise, and is
 * either a closed loop clear of the axis or starts and ends on it, at radius 0. */
bool pyr_mesh_add_lathe(pyr_mesh *mesh, const pyr_vec2 *profile, size_t count, int sides,
                        pyr_error *error);

#endif
