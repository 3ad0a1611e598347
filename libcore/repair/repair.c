#include "libcore/repair/repair.h"

#include "libcore/boolean/boolean.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/topology.h"
#include "libcore/repair/steps.h"

#define SAME_AREA 1e-6       /* relative */
#define MAX_SHELLS 200000    /* before they are united */
#define MIN_EXTENT 1e-9      /* mm */
#define SPECK 2e-3           /* of the longest side */
#define DOUBTFUL_FILLING 0.1 /* of the area; beyond it, the result is checked by ray voting */

static bool survey(const pyr_mesh *mesh, pyr_edge_defects *edges, pyr_error *error)
{
    pyr_indices radial = {0};
    bool ok = pyr_radial_find(mesh, &radial, error);
    if (ok)
        *edges = pyr_radial_defects(mesh, &radial);
    PYR_LIST_FREE(&radial);
    return ok;
}

static bool is_defective(pyr_edge_defects edges)
{
    return edges.open + edges.miswound + edges.non_manifold > 0;
}

static bool count_shells(const pyr_mesh *mesh, size_t *count, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, mesh, error);
    *count = components.shells.count;
    pyr_components_destroy(&components);
    return ok;
}

/* Makes of the triangles one surface that faces one way, as far as it reaches. */
static bool join_faces(pyr_mesh *mesh, pyr_edge_defects edges, pyr_defects *defects,
                       pyr_error *error)
{
    if (edges.non_manifold > 0 && !pyr_detach_miswound_bodies(mesh, error))
        return false;
    if (!pyr_drop_doubles(mesh, defects, error))
        return false;
    size_t cracked = defects->cracked;
    if ((edges.open > 0 || edges.non_manifold > 0) && !pyr_stitch(mesh, defects, error))
        return false;
    if (defects->cracked > cracked && !pyr_drop_doubles(mesh, defects, error))
        return false;
    return pyr_orient_faces(mesh, defects, error) && pyr_mesh_compact(mesh, error);
}

/* Replaces closed shells by their union, unless that changes nothing. `done` stays false if they
 * cannot be united. */
static bool unite(pyr_mesh *mesh, bool self_union, bool *done, pyr_defects *defects,
                  pyr_error *error)
{
    size_t before, welded, after;
    if (!count_shells(mesh, &before, error))
        return false;
    *done = before <= 1 && !self_union;
    if (*done || before > MAX_SHELLS)
        return true;
    pyr_mesh united = {0};
    pyr_error cause;
    *done = pyr_mesh_unite(mesh, self_union, &united, &cause);
    if (!*done) {
        pyr_mesh_destroy(&united);
        return pyr_may_recover(&cause, error);
    }
    bool ok = pyr_mesh_weld(mesh, error) && count_shells(mesh, &welded, error) &&
              count_shells(&united, &after, error);
    double area = pyr_mesh_area(mesh);
    if (ok && (welded != after || fabs(pyr_mesh_area(&united) - area) > SAME_AREA * area)) {
        defects->united += before > after ? before - after : 0;
        defects->crossed |= before <= after;
        pyr_mesh_destroy(mesh);
        *mesh = united;
    } else {
        pyr_mesh_destroy(&united);
    }
    return ok;
}

/* Makes solids of a joined surface while keeping it, or leaves `done` false. */
static bool close_surface(const pyr_mesh *surface, pyr_edge_defects edges, pyr_mesh *solid,
                          bool *done, pyr_defects *defects, pyr_error *error)
{
    size_t holes = defects->holes;
    if (!pyr_mesh_append(solid, surface, NULL, error) || !pyr_separate_sheets(solid, error))
        return false;
    if (is_defective(edges) && !pyr_fill_holes(solid, defects, error))
        return false;
    bool open = defects->holes > holes;
    if (!pyr_resolve_sheets(solid, defects, error) || !pyr_orient_shells(solid, defects, error) ||
        !unite(solid, open || edges.non_manifold > 0, done, defects, error))
        return false;
    /* Where a filling crosses the surface, it pinches off specks. */
    double speck = SPECK * pyr_box_longest(pyr_mesh_box(surface, NULL));
    if (*done && open && !pyr_mesh_drop_slivers(solid, 0, speck * speck * speck, error))
        return false;
    bool doubtful = defects->hole_fraction > DOUBTFUL_FILLING || defects->stray > 0 ||
                    defects->thickened > 0 || solid->triangles.count == 0;
    return !(*done && open && doubtful) || pyr_solid_covers(solid, surface, done, error);
}

static bool make_solid(pyr_mesh *mesh, pyr_edge_defects edges, const pyr_runtime *runtime,
                       pyr_defects *defects, pyr_error *error)
{
    pyr_mesh solid = {0};
    pyr_defects tried = *defects;
    bool done = false;
    bool ok = close_surface(mesh, edges, &solid, &done, &tried, error);
    if (ok && done) {
        *defects = tried;
    } else if (ok) {
        defects->holes = tried.holes;
        pyr_mesh_destroy(&solid);
        ok = pyr_remesh(mesh, runtime, &solid, defects, error);
    }
    pyr_mesh_destroy(mesh);
    *mesh = solid;
    return ok;
}

bool pyr_repair(pyr_mesh *mesh, const pyr_runtime *runtime, pyr_defects *defects, pyr_error *error)
{
    size_t given = mesh->triangles.count;
    pyr_edge_defects edges;
    if (!pyr_mesh_weld(mesh, error) || !pyr_mesh_compact(mesh, error) ||
        !survey(mesh, &edges, error))
        return false;
    defects->degenerate += given - mesh->triangles.count;
    bool has_extent = pyr_box_longest(pyr_mesh_box(mesh, NULL)) > MIN_EXTENT;
    if (has_extent && is_defective(edges) &&
        !(join_faces(mesh, edges, defects, error) && survey(mesh, &edges, error)))
        return false;
    if (has_extent && mesh->triangles.count > 0 &&
        !make_solid(mesh, edges, runtime, defects, error))
        return false;
    if (!has_extent || mesh->triangles.count == 0)
        return pyr_fail(error, "encloses no volume: it is a surface with no thickness");
    return true;
}
