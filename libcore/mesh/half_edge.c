#include "libcore/mesh/half_edge.h"

#include <assert.h>

#include "libcore/base/union_find.h"

static uint32_t lower_end(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_half_sign(mesh, half) > 0 ? pyr_half_tail(mesh, half) : pyr_half_head(mesh, half);
}

static uint32_t upper_end(const pyr_mesh *mesh, uint32_t half)
{
    return pyr_half_sign(mesh, half) > 0 ? pyr_half_head(mesh, half) : pyr_half_tail(mesh, half);
}

/* A counting sort by the lower vertex brings an edge's half-edges into one run, in which the
 * upper vertex finds the latest of them. */
bool pyr_radial_find(const pyr_mesh *mesh, pyr_indices *radial, pyr_error *error)
{
    uint32_t count = 3 * (uint32_t)mesh->triangles.count;
    pyr_scratch scratch = {0};
    uint32_t *place = PYR_TAKE(&scratch, mesh->vertices.count + 1, uint32_t);
    uint32_t *sorted = PYR_TAKE(&scratch, count, uint32_t);
    struct latest {
        uint32_t lower_plus_one, half;
    } *latest = PYR_TAKE(&scratch, mesh->vertices.count, struct latest);
    bool ok = !scratch.failed && PYR_RESERVE(radial, (size_t)count + 1);
    if (ok) {
        radial->count = count;
        for (uint32_t h = 0; h < count; h++)
            place[lower_end(mesh, h) + 1]++;
        for (size_t v = 0; v < mesh->vertices.count; v++)
            place[v + 1] += place[v];
        for (uint32_t h = 0; h < count; h++)
            sorted[place[lower_end(mesh, h)]++] = h;
        for (uint32_t i = 0; i < count; i++) {
            uint32_t h = sorted[i], mark = lower_end(mesh, h) + 1;
            struct latest *last = &latest[upper_end(mesh, h)];
            radial->items[h] = h;
            if (last->lower_plus_one == mark) {
                radial->items[h] = radial->items[last->half];
                radial->items[last->half] = h;
            }
            *last = (struct latest){mark, h};
        }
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
