#include "libcore/joints/pocket.h"

#include "libcore/mesh/half_edge.h"

bool pyr_pockets_sink(pyr_mesh *mesh, uint32_t tag, const pyr_mesh *pockets,
                      const pyr_transform *frame, pyr_error *error)
{
    /* The face and the pockets, with the vertex numbers that they will have in the mesh. */
    pyr_mesh open = {0};
    pyr_indices boundary = {0};
    pyr_edges edges = {0};
    bool ok = pyr_mesh_append(&open, mesh, NULL, error);
    pyr_mesh_keep(&open, tag, true);
    ok = ok && pyr_mesh_append(&open, pockets, frame, error) &&
         pyr_mesh_boundary(&open, &boundary, error);
    for (size_t i = 0; ok && i < boundary.count; i++) {
        pyr_edge edge = {pyr_half_tail(&open, boundary.items[i]),
                         pyr_half_head(&open, boundary.items[i])};
        ok = PYR_PUSH(&edges, edge) || pyr_no_memory(error);
    }

    /* Inside out, a pocket runs along its mouth against the face, as a neighbour must. */
    pyr_mesh_keep(mesh, tag, false);
    size_t first = mesh->triangles.count;
    ok = ok && pyr_mesh_append(mesh, pockets, frame, error);
    for (size_t t = first; t < mesh->triangles.count; t++)
        pyr_triangle_flip(&mesh->triangles.items[t]);
    pyr_vec3 outward = pyr_rotate(frame, (pyr_vec3){0, 0, -1});
    ok = ok && pyr_triangulate(mesh, edges.items, edges.count, outward, tag, error);
    pyr_mesh_destroy(&open);
    PYR_LIST_FREE(&boundary);
    PYR_LIST_FREE(&edges);
    return ok && pyr_mesh_compact(mesh, error);
}
