/* The regions that a cut has capped. */
#ifndef PYR_MESH_CAPS_H
#define PYR_MESH_CAPS_H

#include "libcore/mesh/mesh.h"

/* Appends a point inside each connected cap with this tag that faces along `normal`. Over all the
 * pieces of a cut, these are seeds with which pyr_mesh_cut opens the same regions again. */
bool pyr_mesh_cap_seeds(const pyr_mesh *mesh, uint32_t tag, pyr_vec3 normal, pyr_points *seeds,
                        pyr_error *error);

/* The box widened to hold the triangles with this tag. */
pyr_box pyr_mesh_cap_box(const pyr_mesh *mesh, uint32_t tag, pyr_box box);

/* All that one cut left on one part. The plane's normal points out of the part. */
typedef struct {
    uint32_t tag;
    pyr_plane plane;
    pyr_vec3 centre;
    double area; /* mm² */
} pyr_cut_face;

typedef PYR_LIST(pyr_cut_face) pyr_cut_faces;

/* The cut faces of a mesh, read from its tags, in the order of their first triangle. */
bool pyr_mesh_cut_faces(const pyr_mesh *mesh, pyr_cut_faces *faces, pyr_error *error);

#endif
