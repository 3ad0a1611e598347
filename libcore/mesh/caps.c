#include "libcore/mesh/caps.h"

#include "libcore/mesh/components.h"

#define MIN_AREA_MM2 1e-6

/* The seed of a cap is the centre of its largest triangle. */
bool pyr_mesh_cap_seeds(const pyr_mesh *mesh, uint32_t tag, pyr_vec3 normal, pyr_points *seeds,
                        pyr_error *error)
{
    pyr_mesh caps = {.vertices = mesh->vertices}; /* borrowed */
    pyr_components components = {0};
    bool ok = PYR_RESERVE(&caps.triangles, 1);
    for (size_t t = 0; ok && t < mesh->triangles.count; t++)
        if (mesh->triangles.items[t].tag == tag)
            ok = PYR_PUSH(&caps.triangles, mesh->triangles.items[t]);
    ok = ok && pyr_components_find(&components, &caps, error);
    for (size_t s = 0; ok && s < components.shells.count; s++) {
        const pyr_shell *cap = &components.shells.items[s];
        pyr_ranked largest = {0};
        for (uint32_t i = cap->first; i < cap->first + cap->count; i++) {
            double area = pyr_dot(pyr_mesh_area_vector(&caps, components.order[i]), normal);
            if (area > largest.key)
                largest = (pyr_ranked){area, components.order[i]};
        }
        if (largest.key >= MIN_AREA_MM2)
            ok = PYR_PUSH(seeds, pyr_mesh_triangle_centre(&caps, largest.index));
    }
    pyr_components_destroy(&components);
    PYR_LIST_FREE(&caps.triangles);
    return ok || pyr_no_memory(error);
}

pyr_box pyr_mesh_cap_box(const pyr_mesh *mesh, uint32_t tag, pyr_box box)
{
    for (size_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 0; k < 3 && mesh->triangles.items[t].tag == tag; k++)
            box = pyr_box_with(box, pyr_mesh_corner(mesh, t, k));
    return box;
}

bool pyr_mesh_cut_faces(const pyr_mesh *mesh, pyr_cut_faces *faces, pyr_error *error)
{
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        uint32_t tag = mesh->triangles.items[t].tag;
        if (!pyr_tag_is_cut(tag))
            continue;
        size_t f = 0;
        while (f < faces->count && faces->items[f].tag != tag)
            f++;
        if (f == faces->count && !PYR_PUSH(faces, (pyr_cut_face){.tag = tag}))
            return pyr_no_memory(error);
        pyr_cut_face *face = &faces->items[f];
        pyr_vec3 vector = pyr_mesh_area_vector(mesh, t);
        face->plane.normal = pyr_add(face->plane.normal, vector);
        face->area += pyr_length(vector);
        for (int k = 0; k < 3; k++)
            face->centre =
                pyr_step(face->centre, pyr_mesh_corner(mesh, t, k), pyr_length(vector) / 3);
    }
    size_t kept = 0;
    for (size_t f = 0; f < faces->count; f++) {
        pyr_cut_face face = faces->items[f];
        if (pyr_length(face.plane.normal) == 0)
            continue;
        face.centre = pyr_scale(face.centre, 1 / face.area);
        face.area = pyr_length(face.plane.normal);
        face.plane.normal = pyr_unit(face.plane.normal);
        face.plane.offset = pyr_dot(face.plane.normal, face.centre);
        faces->items[kept++] = face;
    }
    faces->count = kept;
    return true;
}
