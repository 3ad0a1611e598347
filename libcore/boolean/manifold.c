#include "libcore/base/union_find.h"
#include "libcore/boolean/arrangement.h"
#include "libcore/mesh/half_edge.h"

#define FLUSH_ANGLE 1e-3 /* radians, below which two faces lie on each other */
#define MAX_COMPARED 64  /* faces around one edge */
#define MAX_ROUNDS 16

/* The angle that the solid behind `half` fills before it meets the face of `other`. */
static double wedge(const pyr_mesh *mesh, uint32_t half, uint32_t other)
{
    pyr_vec3 normal = pyr_unit(pyr_mesh_area_vector(mesh, half / 3));
    pyr_vec3 inward = pyr_cross(normal, pyr_unit(pyr_half_vector(mesh, half)));
    pyr_vec3 arm = pyr_half_vector(mesh, pyr_half_next(other));
    double angle = atan2(-pyr_dot(arm, normal), pyr_dot(arm, inward));
    return angle < FLUSH_ANGLE ? angle + 2 * PYR_PI : angle;
}

/* Pairs each face with the next one round through its own solid, so that blocks which touch come
 * apart as blocks. */
static bool pair_edges(const pyr_mesh *mesh, const pyr_indices *radial, uint32_t *twins)
{
    for (size_t h = 0; h < radial->count; h++)
        twins[h] = PYR_NONE;
    for (uint32_t half = 0; half < radial->count; half++) {
        if (twins[half] != PYR_NONE)
            continue;
        uint32_t best = PYR_NONE, compared = 0;
        for (uint32_t h = half; h != PYR_NONE && compared < MAX_COMPARED;
             h = pyr_radial_step(radial, half, h)) {
            if (twins[h] != PYR_NONE || pyr_half_sign(mesh, h) == pyr_half_sign(mesh, half))
                continue;
            if (compared++ == 0 || wedge(mesh, half, h) < wedge(mesh, half, best))
                best = h;
        }
        if (best == PYR_NONE)
            return false;
        twins[half] = best;
        twins[best] = half;
    }
    return true;
}

static bool part_fans(pyr_mesh *mesh, const pyr_indices *twins, pyr_error *error)
{
    uint32_t *sets = PYR_ALLOC(twins->count, uint32_t);
    if (!sets)
        return pyr_no_memory(error);
    pyr_sets_reset(sets, twins->count);
    for (uint32_t h = 0; h < twins->count; h++)
        pyr_sets_join(sets, h, pyr_half_next(twins->items[h]));
    bool ok = pyr_mesh_unshare(mesh, sets, error);
    free(sets);
    return ok;
}

/* Pairs of faces that still share both ends of an edge get a vertex in its middle, as far as one
 * split of each triangle goes. */
static bool bend_edges(pyr_mesh *mesh, const pyr_indices *radial, const uint32_t *twins,
                       pyr_error *error)
{
    bool *split = PYR_ALLOC(mesh->triangles.count, bool);
    bool ok = split || pyr_no_memory(error);
    for (uint32_t h = 0; ok && h < radial->count; h++) {
        uint32_t twin = twins[h];
        if (split[h / 3] || split[twin / 3] || pyr_radial_ends(radial, h) ||
            pyr_radial_ends(radial, twin))
            continue;
        split[h / 3] = split[twin / 3] = true;
        uint32_t middle = (uint32_t)mesh->vertices.count;
        pyr_vec3 tail = mesh->vertices.items[pyr_half_tail(mesh, h)];
        ok = pyr_mesh_add_vertex(mesh, pyr_step(tail, pyr_half_vector(mesh, h), 0.5), error) &&
             pyr_half_split(mesh, h, middle, error) && pyr_half_split(mesh, twin, middle, error);
    }
    free(split);
    return ok;
}

static bool make_manifold(pyr_manifold *manifold, bool *non_manifold, pyr_error *error)
{
    pyr_mesh *mesh = &manifold->mesh;
    pyr_indices radial = {0}, *twins = &manifold->twins;
    bool ok = true, done = false;
    for (int round = 0; ok && !done; round++) {
        twins->count = 3 * mesh->triangles.count;
        ok = (PYR_RESERVE(twins, twins->count + 1) || pyr_no_memory(error)) &&
             pyr_radial_find(mesh, &radial, error) &&
             (pair_edges(mesh, &radial, twins->items) || pyr_fail(error, "the surface is open"));
        for (uint32_t h = 0; ok && round == 0 && h < radial.count; h++)
            non_manifold[h / 3] |= pyr_radial_partner(&radial, h) == PYR_NONE;
        ok = ok && part_fans(mesh, twins, error) && pyr_radial_find(mesh, &radial, error);
        done = ok && pyr_radial_defects(mesh, &radial).non_manifold == 0;
        if (ok && !done)
            ok = round < MAX_ROUNDS ? bend_edges(mesh, &radial, twins->items, error)
                                    : pyr_fail(error, "too many faces meet at an edge");
    }
    PYR_LIST_FREE(&radial);
    return ok;
}

bool pyr_manifold_create(pyr_manifold *manifold, const pyr_mesh *mesh, pyr_error *error)
{
    bool *non_manifold = PYR_ALLOC(mesh->triangles.count, bool);
    bool ok = (non_manifold || pyr_no_memory(error)) &&
              pyr_mesh_append(&manifold->mesh, mesh, NULL, error) &&
              make_manifold(manifold, non_manifold, error) &&
              pyr_components_find(&manifold->components, &manifold->mesh, error);
    manifold->non_manifold = PYR_ALLOC(manifold->components.shells.count, bool);
    ok = ok && (manifold->non_manifold || pyr_no_memory(error));
    for (size_t t = 0; ok && t < mesh->triangles.count; t++)
        manifold->non_manifold[manifold->components.shell_of[t]] |= non_manifold[t];
    free(non_manifold);
    return ok;
}

void pyr_manifold_destroy(pyr_manifold *manifold)
{
    pyr_mesh_destroy(&manifold->mesh);
    PYR_LIST_FREE(&manifold->twins);
    pyr_components_destroy(&manifold->components);
    free(manifold->non_manifold);
    manifold->non_manifold = NULL;
}
