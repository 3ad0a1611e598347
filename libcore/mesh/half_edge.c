#include "libcore/mesh/half_edge.h"

#include <assert.h>

#include "libcore/base/union_find.h"

/* The half-edges are chained by their lower vertex, in rising order. Along one chain, the upper
 * vertex finds the latest half-edge of the same edge. */
bool pyr_radial_find(const pyr_mesh *mesh, pyr_indices *radial, pyr_error *error)
{
    uint32_t count = (uint32_t)(3 * mesh->triangles.count);
    pyr_scratch scratch = {0};
    struct end {
        uint32_t first;                /* of its chain, plus one */
        uint32_t lower_plus_one, half; /* the latest half-edge that had it as the upper vertex */
    } *ends = PYR_TAKE(&scratch, mesh->vertices.count, struct end);
    uint32_t *uppers = PYR_TAKE(&scratch, count, uint32_t);
    bool ok = !scratch.failed && PYR_RESERVE(radial, count);
    radial->count = ok ? count : 0;
    uint32_t *next = radial->items;
    for (uint32_t t = ok ? count / 3 : 0; t-- > 0;)
        for (uint32_t k = 3; k-- > 0;) {
            uint32_t a = mesh->triangles.items[t].v[k],
                     b = mesh->triangles.items[t].v[k == 2 ? 0 : k + 1];
            uint32_t lower = a < b ? a : b;
            uppers[3 * t + k] = a ^ b ^ lower;
            next[3 * t + k] = ends[lower].first;
            ends[lower].first = 3 * t + k + 1;
        }
    for (uint32_t lower = 0; ok && lower < mesh->vertices.count; lower++)
        for (uint32_t link = ends[lower].first; link;) {
            uint32_t half = link - 1;
            struct end *upper = &ends[uppers[half]];
            link = next[half];
            next[half] = half;
            if (upper->lower_plus_one == lower + 1) {
                next[half] = next[upper->half];
                next[upper->half] = half;
            }
            upper->lower_plus_one = lower + 1;
            upper->half = half;
        }
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

int pyr_radial_excess(const pyr_mesh *mesh, const pyr_indices *radial, uint32_t half)
{
    int excess = 0;
    for (uint32_t h = half; h != PYR_NONE; h = pyr_radial_step(radial, half, h))
        excess += pyr_half_sign(mesh, h);
    return excess;
}

pyr_edge_defects pyr_radial_defects(const pyr_mesh *mesh, const pyr_indices *radial)
{
    pyr_edge_defects defects = {0};
    for (uint32_t h = 0; h < radial->count; h++) {
        if (!pyr_radial_ends(radial, h))
            continue;
        if (radial->items[h] == h)
            defects.open++;
        else if (pyr_radial_partner(radial, h) == PYR_NONE)
            defects.non_manifold++;
        else
            defects.miswound += pyr_half_tail(mesh, h) == pyr_half_tail(mesh, radial->items[h]);
    }
    return defects;
}

bool pyr_mesh_boundary(const pyr_mesh *mesh, pyr_indices *boundary, pyr_error *error)
{
    pyr_indices radial = {0};
    bool ok = pyr_radial_find(mesh, &radial, error);
    for (uint32_t last = 0; ok && last < radial.count; last++) {
        if (!pyr_radial_ends(&radial, last) ||
            pyr_half_tail(mesh, last) == pyr_half_head(mesh, last))
            continue;
        int excess = pyr_radial_excess(mesh, &radial, last);
        for (uint32_t h = last; ok && excess != 0; h = radial.items[h])
            if (excess * pyr_half_sign(mesh, h) > 0) {
                excess -= pyr_half_sign(mesh, h);
                ok = PYR_PUSH(boundary, h);
            }
    }
    PYR_LIST_FREE(&radial);
    return ok || pyr_no_memory(error);
}

bool pyr_half_split(pyr_mesh *mesh, uint32_t half, uint32_t vertex, pyr_error *error)
{
    pyr_triangle added = mesh->triangles.items[half / 3];
    added.v[half % 3] = vertex;
    mesh->triangles.items[half / 3].v[pyr_half_next(half) % 3] = vertex;
    return PYR_PUSH(&mesh->triangles, added) || pyr_no_memory(error);
}

bool pyr_mesh_unshare(pyr_mesh *mesh, uint32_t *sets, pyr_error *error)
{
    bool *taken = PYR_ALLOC(mesh->vertices.count, bool);
    bool ok = taken || pyr_no_memory(error);
    for (uint32_t h = 0; ok && h < 3 * mesh->triangles.count; h++) {
        uint32_t *corner = &mesh->triangles.items[h / 3].v[h % 3];
        uint32_t root = pyr_sets_find(sets, h);
        if (root != h) {
            assert(root < h);
            *corner = pyr_half_tail(mesh, root);
        } else if (!taken[*corner]) {
            taken[*corner] = true;
        } else {
            ok = pyr_mesh_add_vertex(mesh, mesh->vertices.items[*corner], error);
            *corner = (uint32_t)mesh->vertices.count - 1;
        }
    }
    free(taken);
    return ok;
}

void pyr_mesh_drop(pyr_mesh *mesh, const bool *dropped)
{
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (!dropped[t])
            mesh->triangles.items[kept++] = mesh->triangles.items[t];
    mesh->triangles.count = kept;
}

void pyr_mesh_merge(pyr_mesh *mesh, uint32_t *sets)
{
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_triangle each = mesh->triangles.items[t];
        for (int k = 0; k < 3; k++)
            each.v[k] = pyr_sets_find(sets, each.v[k]);
        if (!pyr_triangle_is_collapsed(each))
            mesh->triangles.items[kept++] = each;
    }
    mesh->triangles.count = kept;
}
