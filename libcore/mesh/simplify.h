/* A coarser copy of a mesh, for searches and pictures. */
#ifndef PYR_MESH_SIMPLIFY_H
#define PYR_MESH_SIMPLIFY_H

#include "libcore/mesh/mesh.h"

/* Collapses edges, least quadric error first (Garland and Heckbert 1997), until about `triangles`
 * are left or every collapse would move the surface by more than about `tolerance` mm. The copy
 * is watertight if the mesh is, has the same shells and handles, and keeps the tags. */
bool pyr_mesh_simplify(const pyr_mesh *mesh, size_t triangles, double tolerance,
                       pyr_mesh *simplified, pyr_error *error);

#endif
