/* The triangles around each edge of a mesh that may be open, miswound or not manifold.
 *
 * Half-edge 3t + k runs from corner k of triangle t to the next corner, as in the directed edges of
 * Campagna, Kobbelt and Seidel 1998. Radial cycles are those of Weiler 1988. */
#ifndef PYR_MESH_HALF_EDGE_H
#define PYR_MESH_HALF_EDGE_H

#include "libcore/mesh/mesh.h"

static inline uint32_t pyr_half_next(uint32_t half)
{
    return half % 3 == 2 ? half - 2 : half + 1;
}

static inline uint32_t pyr_half_tail(const pyr_mesh *mesh, uint32_t half)
{
    return mesh->triangles.items[half / 3].v[half % 3];
}

static inline uint32_t pyr_half_head(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_half_tail(mesh, pyr_half_next(half));
}

/* The corner that is not on the half-edge. */
static inline uint32_t pyr_half_apex(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_half_head(mesh, pyr_half_next(half));
}

/* +1 or -1, and opposite for half-edges that run opposite ways. */
static inline int pyr_half_sign(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_half_tail(mesh, half) < pyr_half_head(mesh, half) ? 1 : -1;
}

static inline pyr_vec3 pyr_half_vector(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_sub(mesh->vertices.items[pyr_half_head(mesh, half)],
                   mesh->vertices.items[pyr_half_tail(mesh, half)]);
}

/* Fills the list, whatever it held, with the next half-edge on the same edge for each one. The
 * radial cycle ascends and then wraps, so each edge has just one half-edge h with items[h] <= h. */
bool pyr_radial_find(const pyr_mesh *mesh, pyr_indices *radial, pyr_error *error);

static inline bool pyr_radial_ends(const pyr_indices *radial, uint32_t half)
{
    return radial->items[half] <= half;
}

/* The half-edge after `half` in a walk once around from `start`; then PYR_NONE. */
static inline uint32_t pyr_radial_step(const pyr_indices *radial, uint32_t start, uint32_t half)
{
    return radial->items[half] == start ? PYR_NONE : radial->items[half];
}

/* The one other half-edge of an edge that has just two; otherwise PYR_NONE. */
static inline uint32_t pyr_radial_partner(const pyr_indices *radial, uint32_t half)
{
    uint32_t other = radial->items[half];
    return other != half && radial->items[other] == half ? other : PYR_NONE;
}

/* How many more of the edge's half-edges have the sign +1 than -1. */
int pyr_radial_excess(const pyr_mesh *mesh, const pyr_indices *radial, uint32_t half);

typedef struct {
    size_t open;         /* edges with one triangle */
    size_t miswound;     /* with two that run the same way */
    size_t non_manifold; /* with more than two */
} pyr_edge_defects;

pyr_edge_defects pyr_radial_defects(const pyr_mesh *mesh, const pyr_indices *radial);

/* Appends the half-edges that are left over when each is paired with one that runs the other way.
 */
bool pyr_mesh_boundary(const pyr_mesh *mesh, pyr_indices *boundary, pyr_error *error);

/* Replaces a triangle by two that meet at `vertex`, on the half-edge. The part at the tail keeps
 * the half-edge's number; the part at the head is added, with the same place for it. */
bool pyr_half_split(pyr_mesh *mesh, uint32_t half, uint32_t vertex, pyr_error *error);

/* Gives each set of corners a vertex of its own. `sets` are disjoint sets over the half-edges,
 * each standing for its tail, and join only corners at one vertex. */
bool pyr_mesh_unshare(pyr_mesh *mesh, uint32_t *sets, pyr_error *error);

/* Keeps the triangles for which `dropped` is false, in their order. */
void pyr_mesh_drop(pyr_mesh *mesh, const bool *dropped);

/* Renames each corner to the root of its vertex's set, and drops the triangles that collapse. */
void pyr_mesh_merge(pyr_mesh *mesh, uint32_t *sets);

#endif
