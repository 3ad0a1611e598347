/* How a mesh's triangles hang together: welding, neighbours, shells and bodies. */
#ifndef PYR_MESH_TOPOLOGY_H
#define PYR_MESH_TOPOLOGY_H

#include "libcore/mesh/mesh.h"

/* Merges vertices with equal coordinates, and drops the triangles that this collapses. */
bool pyr_mesh_weld(pyr_mesh *mesh, pyr_error *error);

/* Fills `twins`, three for each triangle, with the half-edge (see half_edge.h) that runs the other
 * way, or PYR_NONE where none is left. */
bool pyr_mesh_twins(const pyr_mesh *mesh, uint32_t *twins, pyr_error *error);

/* Passes a watertight solid: finite vertices, indices in range, every edge run as often one way
 * as the other, and a positive volume. Otherwise the message names the defect. */
bool pyr_mesh_check(const pyr_mesh *mesh, pyr_error *error);

/* The sets of triangles that hang together by vertices, in the order of their first triangle. */
bool pyr_mesh_shells(const pyr_mesh *mesh, pyr_meshes *shells, pyr_error *error);

/* Appends one mesh for each label that a triangle has, in the order of their first triangle.
 * Labels are below `label_count`; triangles labelled PYR_NONE are left out. */
bool pyr_mesh_split(const pyr_mesh *mesh, const uint32_t *labels, size_t label_count,
                    pyr_meshes *pieces, pyr_error *error);

/* Moves each inward shell of the list into the smallest outward one around it. One that lies in
 * none, as where a surface crosses itself, goes to the nearest. */
bool pyr_meshes_nest(pyr_meshes *shells, pyr_error *error);

/* The solid bodies of a watertight mesh: each outward shell with the cavities inside it. */
bool pyr_mesh_bodies(const pyr_mesh *mesh, pyr_meshes *bodies, pyr_error *error);

/* How many times the surface wraps the point: 1 inside a solid, 0 outside, and in between near
 * the holes of an open mesh. It visits every triangle. */
double pyr_mesh_winding(const pyr_mesh *mesh, pyr_vec3 point);

#endif
