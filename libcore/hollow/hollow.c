#include "libcore/hollow/hollow.h"

#include "libcore/boolean/boolean.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/topology.h"

#define SLIVER 0.5 /* walls: the side of a cube that a loose scrap of wall must outweigh */

/* The core of the solid that was hollowed last, which serves its copies too. */
typedef struct {
    pyr_mesh skin, core;
} hollowing;

static bool same_solid(const pyr_part *a, const pyr_part *b)
{
    return a == b || (a->source == b->source && a->body == b->body && a->role == b->role &&
                      pyr_mesh_has_cut(&a->mesh) && pyr_mesh_has_cut(&b->mesh));
}

static bool add_skin(pyr_mesh *skin, const pyr_mesh *mesh, pyr_error *error)
{
    size_t kept = skin->triangles.count;
    bool has_cuts = pyr_mesh_has_cut(mesh);
    if (!pyr_mesh_append(skin, mesh, NULL, error))
        return false;
    for (size_t t = kept; t < skin->triangles.count; t++) {
        pyr_triangle each = skin->triangles.items[t];
        if (has_cuts && each.tag == PYR_TAG_MADE)
            return pyr_fail(error, "the parts already have joints or a wall: run hollow once, and "
                                   "before addjoints");
        if (!pyr_tag_is_cut(each.tag))
            skin->triangles.items[kept++] = each;
    }
    skin->triangles.count = kept;
    return true;
}

static bool find_solid_core(const pyr_parts *parts, size_t first, double wall,
                            const pyr_runtime *runtime, hollowing *latest, pyr_error *error)
{
    pyr_mesh skin = {0};
    bool ok = true;
    for (size_t i = first; ok && i < parts->count; i++)
        if (same_solid(&parts->items[first], &parts->items[i]))
            ok = add_skin(&skin, &parts->items[i].mesh, error);
    if (ok && !pyr_mesh_equal(&skin, &latest->skin)) {
        pyr_mesh_destroy(&latest->core);
        ok = pyr_inner_offset(&skin, wall, runtime, &latest->core, error);
    }
    pyr_mesh_destroy(&latest->skin);
    latest->skin = skin;
    return ok;
}

static bool add_wall(const pyr_part *part, const pyr_mesh *core, double wall, pyr_parts *hollowed,
                     pyr_error *error)
{
    pyr_mesh rest = {0};
    pyr_meshes bodies = {0};
    bool ok = core->triangles.count > 0 ? pyr_mesh_subtract(&part->mesh, core, &rest, error)
                                        : pyr_mesh_append(&rest, &part->mesh, NULL, error);
    if (ok && core->triangles.count > 0 && pyr_mesh_has_cut(&part->mesh))
        ok = pyr_mesh_drop_slivers(&rest, 0, pow(SLIVER * wall, 3), error);
    ok = ok && (part->together ? pyr_meshes_adopt(&bodies, &rest, error)
                               : pyr_mesh_bodies(&rest, &bodies, error));
    for (size_t i = 0; ok && i < bodies.count; i++)
        ok = pyr_parts_add(hollowed, &bodies.items[i], part, error);
    pyr_mesh_destroy(&rest);
    pyr_meshes_destroy(&bodies);
    return ok;
}

bool pyr_hollow(const pyr_parts *parts, double wall, const pyr_runtime *runtime,
                pyr_parts *hollowed, pyr_error *error)
{
    hollowing latest = {0};
    bool *done = PYR_ALLOC(parts->count, bool);
    bool ok = done || pyr_no_memory(error);
    for (size_t first = 0; ok && first < parts->count; first++) {
        if (done[first])
            continue;
        pyr_progress(runtime, "hollowing", (double)first / (double)parts->count);
        bool is_pin = parts->items[first].role == PYR_ROLE_PIN;
        ok = is_pin || find_solid_core(parts, first, wall, runtime, &latest, error);
        for (size_t i = first; ok && i < parts->count; i++) {
            if (same_solid(&parts->items[first], &parts->items[i])) {
                done[i] = true;
                ok = add_wall(&parts->items[i], is_pin ? &(pyr_mesh){0} : &latest.core, wall,
                              hollowed, error);
            }
        }
    }
    pyr_mesh_destroy(&latest.skin);
    pyr_mesh_destroy(&latest.core);
    free(done);
    return ok;
}
