/* The flat faces of a solid, which parts stand on and cuts run into. */
#ifndef PYR_PRINT_FLAT_FACES_H
#define PYR_PRINT_FLAT_FACES_H

#include "libcore/mesh/mesh.h"

#define PYR_MAX_FLATS 8

/* Outward normals, the largest face first. */
typedef struct {
    pyr_vec3 normals[PYR_MAX_FLATS];
    size_t count;
} pyr_flat_faces;

bool pyr_flat_faces_find(const pyr_mesh *mesh, pyr_flat_faces *flats, pyr_error *error);

/* Moves a plane into a flat face of the mesh, if one lies within `reach` mm of it and within
 * `angle` of parallel. Returns whether it did. */
bool pyr_plane_snap(pyr_plane *plane, const pyr_mesh *mesh, double reach, double angle);

#endif
