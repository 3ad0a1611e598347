#include "libcore/mesh/caps.h"

#include "libcore/base/union_find.h"

#define MIN_AREA_MM2 1e-6

/* The seed of a cap is the centre of its largest triangle. */
bool pyr_mesh_cap_seeds(const pyr_mesh *mesh, uint32_t tag, pyr_vec3 normal, pyr_points *seeds,
                        pyr_error *error)
{
    pyr_scratch scratch = {0};
    const pyr_triangle *triangles = mesh->triangles.items;
    uint32_t *caps = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    pyr_ranked *largest = PYR_TAKE(&scratch, mesh->vertices.count, pyr_ranked);
    bool ok = !scratch.failed;
    if (ok)
        pyr_sets_reset(caps, mesh->vertices.count);
    for (size_t t = 0; ok && t < mesh->triangles.count; t++)
        for (int k = 1; k < 3 && triangles[t].tag == tag; k++)
            pyr_sets_join(caps, triangles[t].v[0], triangles[t].v[k]);
    for (uint32_t t = 0; ok && t < mesh->triangles.count; t++) {
        if (triangles[t].tag != tag)
            continue;
        pyr_ranked *best = &largest[pyr_sets_find(caps, triangles[t].v[0])];
        double area = pyr_dot(pyr_mesh_area_vector(mesh, t), normal);
        if (area > best->key)
            *best = (pyr_ranked){area, t};
    }
    for (size_t v = 0; ok && v < mesh->vertices.count; v++) {
        if (largest[v].key < MIN_AREA_MM2)
            continue;
        uint32_t t = largest[v].index;
        pyr_vec3 middle = pyr_lerp(pyr_mesh_corner(mesh, t, 0), pyr_mesh_corner(mesh, t, 1), 0.5);
        ok = PYR_PUSH(seeds, pyr_lerp(middle, pyr_mesh_corner(mesh, t, 2), 1.0 / 3));
    }
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

pyr_box pyr_mesh_cap_box(const pyr_mesh *mesh, uint32_t tag, pyr_box box)
{
    for (size_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 0; k < 3 && mesh->triangles.items[t].tag == tag; k++)
            box = pyr_box_with(box, pyr_mesh_corner(mesh, t, k));
    return box;
}
