/* Closed shells that bound no solid as they are: those that face inwards, and mere sheets. */
#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/repair/steps.h"
#include "libcore/spatial/bvh_visit.h"
#include "libcore/spatial/triangle.h"

#define SAMPLES 24             /* triangles that speak for a shell */
#define SHEET_FILL 0.4         /* of a shell's area that is filling, if it only doubles a sheet */
#define SHEET_THINNESS 4e-3    /* of its size, at most, for such a shell */
#define FLAT_TOLERANCES 0.5    /* the thickness below which any shell is a sheet */
#define THICKNESS 6e-3         /* of the model's size, that sheets are given */
#define STRAY_TRIANGLES 2      /* in a sheet that is taken for a mistake */
#define STRAY_FRACTION 0.25    /* of the model's area, at most, that mistakes make up */
#define MAX_CROSSINGS 50000000 /* of rays through triangles, in telling cavities */

static size_t sample_count(const pyr_shell *shell)
{
    return shell->count < SAMPLES ? shell->count : SAMPLES;
}

static pyr_facet sample_facet(const pyr_mesh *mesh, const pyr_components *components,
                              const pyr_shell *shell, size_t i)
{
    return pyr_facet_of(mesh,
                        components->order[shell->first + i * shell->count / sample_count(shell)]);
}

typedef enum { UNDECIDED, KEPT, FLIPPED } fate;

typedef struct {
    const pyr_components *components;
    const fate *fates;
    size_t crossings;
    int winding, flipped_winding; /* of the decided shells as they will be, and of the flipped */
} enclosure;

static bool count_crossing(void *user, pyr_ray_crossing crossing)
{
    enclosure *around = user;
    around->crossings++;
    fate its = around->fates[around->components->shell_of[crossing.triangle]];
    around->winding += its == KEPT ? crossing.sign : its == FLIPPED ? -crossing.sign : 0;
    around->flipped_winding -= its == FLIPPED ? crossing.sign : 0;
    return true;
}

/* A shell that faces inwards is a cavity if it lies all within larger shells. One that faces
 * outwards is a cavity too, if what holds it had to be flipped. */
static fate decide(const pyr_bvh *bvh, enclosure *around, const pyr_shell *shell, double tolerance)
{
    const pyr_vec3 slant = {0.6137, 0.4421, 0.6541};
    bool inward = shell->volume < 0;
    size_t outside = 0;
    /* It is corners that stick out, if anything does. */
    for (size_t i = 0; i < 3 * sample_count(shell); i++) {
        pyr_facet facet = sample_facet(bvh->mesh, around->components, shell, i / 3);
        pyr_vec3 point =
            pyr_step(pyr_lerp(pyr_facet_centre(&facet), facet.p[i % 3], 0.9),
                     pyr_unit(pyr_facet_normal(&facet)), inward ? tolerance : -tolerance);
        around->winding = around->flipped_winding = 0;
        pyr_bvh_visit_along(bvh, point, slant, count_crossing, around);
        outside += around->winding <= 0 || (!inward && around->flipped_winding <= 0);
    }
    bool is_cavity = outside <= sample_count(shell) / SAMPLES;
    return is_cavity == inward ? KEPT : FLIPPED;
}

static bool flip_shells(pyr_mesh *mesh, const pyr_components *components, pyr_defects *defects,
                        pyr_error *error)
{
    size_t count = components->shells.count, flipped = 0;
    pyr_bvh bvh = {0};
    pyr_scratch scratch = {0};
    fate *fates = PYR_TAKE(&scratch, count, fate);
    pyr_ranked *ranked = PYR_TAKE(&scratch, count, pyr_ranked);
    bool ok = (!scratch.failed || pyr_no_memory(error)) &&
              (count == 1 || pyr_bvh_build(&bvh, mesh, error));
    for (uint32_t s = 0; ok && s < count; s++)
        ranked[s] = (pyr_ranked){-fabs(components->shells.items[s].volume), s};
    if (ok)
        pyr_rank(ranked, count);
    double tolerance = pyr_mesh_tolerance(mesh);
    enclosure around = {.components = components, .fates = fates};
    for (size_t r = 0; ok && r < count; r++) {
        const pyr_shell *shell = &components->shells.items[ranked[r].index];
        bool plain = shell->volume > 0 && flipped == 0;
        fate its = plain ? KEPT : r == 0 ? FLIPPED : decide(&bvh, &around, shell, tolerance);
        fates[ranked[r].index] = its;
        flipped += its == FLIPPED;
        ok = around.crossings <= MAX_CROSSINGS ||
             pyr_fail(error, "too many shells lie within each other");
    }
    for (size_t t = 0; ok && t < mesh->triangles.count; t++)
        if (fates[components->shell_of[t]] == FLIPPED)
            pyr_triangle_flip(&mesh->triangles.items[t]);
    defects->inside_out += flipped;
    pyr_scratch_release(&scratch);
    pyr_bvh_destroy(&bvh);
    return ok;
}

bool pyr_orient_shells(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, mesh, error), any_inward = false;
    for (size_t s = 0; ok && s < components.shells.count; s++)
        any_inward |= components.shells.items[s].volume < 0;
    ok = ok && (!any_inward || flip_shells(mesh, &components, defects, error));
    pyr_components_destroy(&components);
    return ok;
}

static bool is_filling(const pyr_mesh *mesh, uint32_t triangle)
{
    return mesh->triangles.items[triangle].tag & PYR_FILL_BIT;
}

typedef struct {
    bool is_sheet;
    size_t own_triangles; /* those that are no filling */
    double own_area;
} sheet;

static sheet examine(const pyr_mesh *mesh, const pyr_components *components, const pyr_shell *shell,
                     double tolerance)
{
    sheet found = {0};
    for (uint32_t i = shell->first; i < shell->first + shell->count; i++) {
        if (!is_filling(mesh, components->order[i])) {
            found.own_triangles++;
            found.own_area += pyr_length(pyr_mesh_area_vector(mesh, components->order[i]));
        }
    }
    double thickness = pyr_shell_thickness(shell);
    found.is_sheet = thickness < FLAT_TOLERANCES * tolerance ||
                     (found.own_area < (1 - SHEET_FILL) * shell->area &&
                      thickness < SHEET_THINNESS * pyr_box_longest(shell->box));
    return found;
}

static bool stands_clear(const pyr_mesh *mesh, const pyr_components *components,
                         const pyr_shell *shell, const pyr_bvh *solids, double clearance)
{
    for (size_t i = 0; i < sample_count(shell); i++) {
        pyr_facet facet = sample_facet(mesh, components, shell, i);
        pyr_vec3 point = pyr_facet_centre(&facet);
        if (!pyr_bvh_closest(solids, point, clearance, &(pyr_surface_hit){0}) &&
            !pyr_bvh_contains(solids, point))
            return true;
    }
    return false;
}

/* Adds a slab around the triangles of `sheets`: a face to each side, and walls along the rim. */
static bool add_slabs(pyr_mesh *mesh, const pyr_mesh *sheets, double thickness, pyr_error *error)
{
    pyr_indices radial = {0};
    pyr_vec3 *normals = PYR_ALLOC(sheets->vertices.count, pyr_vec3);
    bool ok = (normals || pyr_no_memory(error)) && pyr_radial_find(sheets, &radial, error);
    for (uint32_t h = 0; ok && h < radial.count; h++) {
        pyr_vec3 *normal = &normals[pyr_half_tail(sheets, h)];
        *normal = pyr_add(*normal, pyr_mesh_area_vector(sheets, h / 3));
    }
    uint32_t base = (uint32_t)mesh->vertices.count;
    for (size_t i = 0; ok && i < 2 * sheets->vertices.count; i++)
        ok = pyr_mesh_add_vertex(mesh,
                                 pyr_step(sheets->vertices.items[i / 2], pyr_unit(normals[i / 2]),
                                          i % 2 ? -thickness / 2 : thickness / 2),
                                 error);
    for (uint32_t h = 0; ok && h < radial.count; h++) {
        uint32_t a = base + 2 * pyr_half_tail(sheets, h), b = base + 2 * pyr_half_head(sheets, h);
        uint32_t c = base + 2 * pyr_half_apex(sheets, h), tag = sheets->triangles.items[h / 3].tag;
        uint32_t other = pyr_radial_partner(&radial, h);
        if (h % 3 == 0)
            ok = pyr_mesh_add_triangle(mesh, a, b, c, tag, error) &&
                 pyr_mesh_add_triangle(mesh, a + 1, c + 1, b + 1, tag, error);
        if (other == PYR_NONE || pyr_half_sign(sheets, other) == pyr_half_sign(sheets, h))
            ok = ok && pyr_mesh_add_triangle(mesh, b, a, a + 1, tag, error) &&
                 pyr_mesh_add_triangle(mesh, b, a + 1, b + 1, tag, error);
    }
    free(normals);
    PYR_LIST_FREE(&radial);
    return ok;
}

/* Copies the triangles of the shells for which `is_sheet` is as wanted. Sheets lose their filling.
 */
static bool select_shells(const pyr_mesh *mesh, const pyr_components *components,
                          const sheet *sheets, bool wanted, pyr_mesh *selected, pyr_error *error)
{
    bool *dropped = PYR_ALLOC(mesh->triangles.count, bool);
    bool ok = (dropped || pyr_no_memory(error)) && pyr_mesh_append(selected, mesh, NULL, error);
    for (uint32_t t = 0; ok && t < mesh->triangles.count; t++)
        dropped[t] =
            sheets[components->shell_of[t]].is_sheet != wanted || (wanted && is_filling(mesh, t));
    if (ok)
        pyr_mesh_drop(selected, dropped);
    free(dropped);
    return ok && pyr_mesh_compact(selected, error);
}

/* Leaves `is_sheet` set for those that are worth a thickness: leaves, sails and the like, but not
 * walls inside a solid, decals on it, or the odd stray face. */
static void choose_sheets(const pyr_mesh *mesh, const pyr_components *components,
                          const pyr_bvh *solids, double thickness, sheet *sheets,
                          pyr_defects *defects)
{
    double area = 0, sheet_area = 0;
    for (size_t s = 0; s < components->shells.count; s++) {
        area += sheets[s].own_area;
        sheet_area += sheets[s].is_sheet ? sheets[s].own_area : 0;
    }
    for (size_t s = 0; s < components->shells.count; s++) {
        const pyr_shell *shell = &components->shells.items[s];
        sheet *each = &sheets[s];
        if (!each->is_sheet)
            continue;
        bool open = each->own_triangles < shell->count;
        each->is_sheet =
            open && each->own_area > thickness * pyr_box_longest(shell->box) &&
            (each->own_triangles > STRAY_TRIANGLES || sheet_area > STRAY_FRACTION * area) &&
            stands_clear(mesh, components, shell, solids, thickness);
        defects->holes -= open && defects->holes > 0;
        defects->stray += !each->is_sheet;
        defects->thickened += each->is_sheet;
        if (each->is_sheet)
            defects->thickness = thickness;
    }
}

static bool replace_sheets(pyr_mesh *mesh, const pyr_components *components, sheet *sheets,
                           pyr_defects *defects, pyr_error *error)
{
    double thickness = THICKNESS * pyr_box_longest(pyr_mesh_box(mesh, NULL));
    pyr_mesh solids = {0}, chosen = {0};
    pyr_bvh bvh = {0};
    bool ok = select_shells(mesh, components, sheets, false, &solids, error) &&
              pyr_bvh_build(&bvh, &solids, error);
    if (ok && solids.triangles.count > 0) {
        choose_sheets(mesh, components, &bvh, thickness, sheets, defects);
        ok = select_shells(mesh, components, sheets, true, &chosen, error) &&
             add_slabs(&solids, &chosen, thickness, error);
    }
    pyr_bvh_destroy(&bvh);
    pyr_mesh_destroy(&chosen);
    pyr_mesh_destroy(mesh);
    *mesh = solids;
    return ok;
}

bool pyr_resolve_sheets(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, mesh, error), any = false;
    sheet *sheets = PYR_ALLOC(components.shells.count, sheet);
    ok = ok && (sheets || pyr_no_memory(error));
    double tolerance = pyr_mesh_tolerance(mesh), area = 0, filled = 0;
    for (size_t s = 0; ok && s < components.shells.count; s++) {
        const pyr_shell *shell = &components.shells.items[s];
        sheets[s] = examine(mesh, &components, shell, tolerance);
        any |= sheets[s].is_sheet;
        area += shell->area;
        filled += sheets[s].is_sheet ? 0 : shell->area - sheets[s].own_area;
    }
    if (filled > 0)
        defects->hole_fraction = pyr_max(defects->hole_fraction, filled / area);
    ok = ok && (!any || replace_sheets(mesh, &components, sheets, defects, error));
    for (size_t t = 0; t < mesh->triangles.count; t++)
        mesh->triangles.items[t].tag &= ~PYR_FILL_BIT;
    free(sheets);
    pyr_components_destroy(&components);
    return ok;
}
