/* The shells of a mesh, measured where they are, with no copy of each. */
#ifndef PYR_MESH_COMPONENTS_H
#define PYR_MESH_COMPONENTS_H

#include "libcore/mesh/mesh.h"

typedef struct {
    pyr_box box;
    double area, volume;   /* the volume is negative for a shell that faces inwards */
    uint32_t first, count; /* of its triangles in the census's `order` */
} pyr_shell;

/* A shell is a set of triangles that hang together by vertices. Start from {0}. */
typedef struct {
    PYR_LIST(pyr_shell) shells; /* in the order of their first triangle */
    uint32_t *shell_of;         /* for each triangle */
    uint32_t *order;            /* the triangles, shell by shell */
} pyr_components;

bool pyr_components_find(pyr_components *components, const pyr_mesh *mesh, pyr_error *error);
void pyr_components_destroy(pyr_components *components);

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
