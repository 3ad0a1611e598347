/* The connected components of a mesh, or shells, measured where they are, with no copy of each. */
#ifndef PYR_MESH_COMPONENTS_H
#define PYR_MESH_COMPONENTS_H

#include "libcore/mesh/mesh.h"

typedef struct {
    pyr_box box;
    double area, volume;   /* the volume is negative for a shell that faces inwards */
    uint32_t first, count; /* of its triangles in `order` */
    bool dropped;          /* the caller's mark for pyr_mesh_drop_shells */
} pyr_shell;

/* A shell is a set of triangles that hang together by vertices. Start from {0}. */
typedef struct {
    PYR_LIST(pyr_shell) shells; /* in the order of their first triangle */
    uint32_t *shell_of;         /* for each triangle */
    uint32_t *order;            /* the triangles, shell by shell */
} pyr_components;

bool pyr_components_find(pyr_components *components, const pyr_mesh *mesh, pyr_error *error);
void pyr_components_destroy(pyr_components *components);

/* Fills `sets`, one entry for each vertex, with a disjoint set for each shell. */
void pyr_mesh_join_vertices(const pyr_mesh *mesh, uint32_t *sets);

/* Drops the shells that are marked, with their vertices. The components then no longer apply. */
bool pyr_mesh_drop_shells(pyr_mesh *mesh, const pyr_components *components, pyr_error *error);

/* A point of a triangle that, unlike a corner, no other shell is likely to touch. */
static inline pyr_vec3 pyr_mesh_triangle_centre(const pyr_mesh *mesh, size_t triangle)
{
    pyr_vec3 middle =
        pyr_lerp(pyr_mesh_corner(mesh, triangle, 0), pyr_mesh_corner(mesh, triangle, 1), 0.5);
    return pyr_lerp(middle, pyr_mesh_corner(mesh, triangle, 2), 1.0 / 3);
}

/* The mean thickness of what a closed shell holds. */
static inline double pyr_shell_thickness(const pyr_shell *shell)
{
    return shell->area > 0 ? 2 * fabs(shell->volume) / shell->area : 0;
}

/* The distance below which places in the mesh count as the same: some times the rounding of the
 * file that it came from. */
double pyr_mesh_tolerance(const pyr_mesh *mesh);

/* Drops the closed shells, solid or hollow, that are thinner than `thickness` or hold less than
 * `volume`. */
bool pyr_mesh_drop_slivers(pyr_mesh *mesh, double thickness, double volume, pyr_error *error);

#endif
