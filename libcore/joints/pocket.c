#include "libcore/joints/pocket.h"

/* Appends the edges that bound the triangles with this tag, in those triangles' direction. */
static bool find_rim(const pyr_mesh *mesh, uint32_t tag, pyr_edges *rim, pyr_error *error)
{
    /* For each pair of vertices, PYR_NONE plus the runs from the lesser less the runs back. */
    pyr_table balances = {0};
    bool ok = true;
    for (int pass = 0; pass < 2; pass++)
        for (size_t half = 0; ok && half < 3 * mesh->triangles.count; half++) {
            const pyr_triangle *triangle = &mesh->triangles.items[half / 3];
            if (triangle->tag != tag)
                continue;
            uint32_t from = triangle->v[half % 3], to = triangle->v[(half + 1) % 3];
            uint32_t *balance = pyr_table_at(&balances, from < to ? pyr_edge_key(from, to)
                                                                  : pyr_edge_key(to, from));
            int way = from < to ? 1 : -1;
            ok = balance != NULL;
            if (ok && pass == 0) {
                *balance += (uint32_t)way;
            } else if (ok && from != to && (int32_t)(*balance - PYR_NONE) * way > 0) {
                *balance -= (uint32_t)way;
                ok = PYR_PUSH(rim, (pyr_edge){from, to});
            }
        }
    pyr_table_destroy(&balances);
    return ok || pyr_no_memory(error);
}

bool pyr_pockets_sink(pyr_mesh *mesh, uint32_t tag, const pyr_mesh *pockets,
                      const pyr_transform *frame, pyr_error *error)
{
    pyr_edges edges = {0};
    pyr_mesh hollows = {0};
    bool ok = find_rim(mesh, tag, &edges, error);
    size_t mouths = edges.count, kept = 0;

    /* Turned inside out, a pocket runs along its mouth against the face, as a neighbour must. */
    ok = ok && find_rim(pockets, PYR_TAG_MADE, &edges, error) &&
         pyr_mesh_append(&hollows, pockets, frame, error);
    pyr_mesh_flip(&hollows);
    for (size_t i = mouths; i < edges.count; i++) {
        edges.items[i].from += (uint32_t)mesh->vertices.count;
        edges.items[i].to += (uint32_t)mesh->vertices.count;
    }
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (mesh->triangles.items[t].tag != tag)
            mesh->triangles.items[kept++] = mesh->triangles.items[t];
    mesh->triangles.count = kept;
    pyr_vec3 outward = pyr_rotate(frame, (pyr_vec3){0, 0, -1});
    ok = ok && pyr_mesh_append(mesh, &hollows, NULL, error) &&
         pyr_triangulate(mesh, edges.items, edges.count, outward, tag, error) &&
         pyr_mesh_compact(mesh, error);
    pyr_mesh_destroy(&hollows);
    PYR_LIST_FREE(&edges);
    return ok;
}

bool pyr_mesh_add_ring(pyr_mesh *mesh, const pyr_vec2 *outline, int count, double scale,
                       pyr_vec3 centre, pyr_error *error)
{
    for (int k = 0; k < count; k++) {
        pyr_vec3 arm = {outline[k].x, outline[k].y, 0};
        if (!pyr_mesh_add_vertex(mesh, pyr_step(centre, arm, scale), error))
            return false;
    }
    return true;
}
