#include "libcore/mesh/components.h"

#include "libcore/base/union_find.h"

#define TOLERANCE_OF_SIZE 2e-6  /* text files keep six or seven digits */
#define TOLERANCE_OF_REACH 2e-7 /* float32 rounds by distance from the origin */
#define MAX_TOLERANCE 1e-4      /* of the size, however far out the model lies */

void pyr_mesh_join_vertices(const pyr_mesh *mesh, uint32_t *sets)
{
    pyr_sets_reset(sets, mesh->vertices.count);
    for (size_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 1; k < 3; k++)
            pyr_sets_join(sets, mesh->triangles.items[t].v[0], mesh->triangles.items[t].v[k]);
}

static bool label_shells(pyr_components *components, const pyr_mesh *mesh, uint32_t *sets,
                         uint32_t *label)
{
    if (!PYR_RESERVE(&components->shells, 1))
        return false;
    pyr_mesh_join_vertices(mesh, sets);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        uint32_t root = pyr_sets_find(sets, mesh->triangles.items[t].v[0]);
        if (label[root] == 0) {
            if (!PYR_PUSH(&components->shells, (pyr_shell){.box = pyr_box_empty()}))
                return false;
            label[root] = (uint32_t)components->shells.count;
        }
        components->shell_of[t] = label[root] - 1;

        pyr_shell *shell = &components->shells.items[label[root] - 1];
        pyr_vec3 normal = pyr_mesh_area_vector(mesh, t);
        pyr_vec3 arm = pyr_sub(pyr_mesh_corner(mesh, t, 0), mesh->vertices.items[root]);
        shell->area += pyr_length(normal);
        shell->volume += pyr_dot(arm, normal) / 3;
        shell->count++;
        for (int k = 0; k < 3; k++)
            shell->box = pyr_box_with(shell->box, pyr_mesh_corner(mesh, t, k));
    }
    return true;
}

bool pyr_components_find(pyr_components *components, const pyr_mesh *mesh, pyr_error *error)
{
    pyr_scratch scratch = {0};
    uint32_t *sets = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    uint32_t *label = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    components->shell_of = PYR_ALLOC(mesh->triangles.count, uint32_t);
    components->order = PYR_ALLOC(mesh->triangles.count, uint32_t);
    bool ok = !scratch.failed && components->shell_of && components->order &&
              label_shells(components, mesh, sets, label);
    uint32_t end = 0;
    for (size_t s = 0; ok && s < components->shells.count; s++)
        components->shells.items[s].first = end += components->shells.items[s].count;
    for (uint32_t t = end; t-- > 0;)
        components->order[--components->shells.items[components->shell_of[t]].first] = t;
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

void pyr_components_destroy(pyr_components *components)
{
    PYR_LIST_FREE(&components->shells);
    free(components->shell_of);
    free(components->order);
    *components = (pyr_components){0};
}

double pyr_mesh_tolerance(const pyr_mesh *mesh)
{
    pyr_box box = pyr_mesh_box(mesh, NULL);
    double size = pyr_box_longest(box);
    double reach = pyr_box_longest(pyr_box_with(box, (pyr_vec3){0, 0, 0}));
    return pyr_clamp(TOLERANCE_OF_REACH * reach, TOLERANCE_OF_SIZE * size, MAX_TOLERANCE * size);
}

bool pyr_mesh_drop_shells(pyr_mesh *mesh, const pyr_components *components, pyr_error *error)
{
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (!components->shells.items[components->shell_of[t]].dropped)
            mesh->triangles.items[kept++] = mesh->triangles.items[t];
    mesh->triangles.count = kept;
    return pyr_mesh_compact(mesh, error);
}

bool pyr_mesh_drop_slivers(pyr_mesh *mesh, double thickness, double volume, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, mesh, error);
    for (size_t s = 0; s < components.shells.count; s++) {
        pyr_shell *shell = &components.shells.items[s];
        shell->dropped = pyr_shell_thickness(shell) < thickness || fabs(shell->volume) < volume;
    }
    ok = ok && pyr_mesh_drop_shells(mesh, &components, error);
    pyr_components_destroy(&components);
    return ok;
}
