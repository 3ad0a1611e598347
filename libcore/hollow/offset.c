/* The inner offset surface, from true distances sampled on a lattice. */
#include "libcore/hollow/hollow.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/lattice.h"
#include "libcore/mesh/simplify.h"
#include "libcore/spatial/bvh.h"
#include "libcore/spatial/triangle.h"

/* In walls. A cell's diagonal stays under two, so no crevice hides between two deep nodes. */
#define FINEST_PITCH 0.5
#define COARSEST_PITCH 0.8
#define SMOOTHING 0.012 /* the mean error of merging triangles */
#define MAX_LACK 0.03
#define MIN_CAVITY 2.0 /* the side of a cube that is the least cavity worth having */

#define WANTED_CELLS 40000 /* on the surface */
#define MIN_CELLS 32       /* along the longest side */
#define LOOK_AHEAD 6       /* nodes */
#define CROSSING_STEPS 3
#define DEEPENING_ROUNDS 2

typedef struct {
    pyr_bvh bvh;
    pyr_lattice lattice;
    pyr_box box;
    double wall;
} depth_field;

static double depth_at(const depth_field *field, pyr_vec3 point, double within)
{
    pyr_surface_hit hit;
    return pyr_bvh_closest(&field->bvh, point, within, &hit) ? hit.distance : within;
}

/* A distance changes no faster than its point moves, so one query settles several nodes; and a
 * run of nodes that are all clear of the skin is on one side of it. */
static void mark_row(void *context, size_t row, int worker)
{
    (void)worker;
    const depth_field *field = context;
    const pyr_lattice *lattice = &field->lattice;
    bool side_known = false, inside = false;
    for (size_t node = row * lattice->size[0], end = node + lattice->size[0]; node < end;) {
        pyr_vec3 point = pyr_lattice_point(lattice, node);
        double spare =
            depth_at(field, point, field->wall + LOOK_AHEAD * lattice->pitch) - field->wall;
        if (spare >= 0 && !side_known)
            inside = pyr_bvh_contains(&field->bvh, point);
        side_known = spare >= 0;
        for (size_t run = 1 + (size_t)(fabs(spare) / lattice->pitch); run-- > 0 && node < end;
             node++)
            lattice->nodes[node] =
                spare >= 0 && inside &&
                pyr_box_distance(field->box, pyr_lattice_point(lattice, node)) == 0;
    }
}

/* By false position. */
static double find_crossing(const void *user, pyr_vec3 inside, pyr_vec3 outside)
{
    const depth_field *field = user;
    double within = field->wall + pyr_distance(inside, outside);
    double fractions[2] = {0, 1}, fraction = 0.5;
    double spares[2] = {depth_at(field, inside, within) - field->wall,
                        depth_at(field, outside, field->wall) - field->wall};
    for (int step = 0; spares[0] > spares[1]; step++) {
        fraction =
            fractions[0] + (fractions[1] - fractions[0]) * spares[0] / (spares[0] - spares[1]);
        if (step == CROSSING_STEPS)
            break;
        double spare = depth_at(field, pyr_lerp(inside, outside, fraction), within) - field->wall;
        if (fabs(spare) < SMOOTHING / 4 * field->wall)
            break;
        fractions[spare < 0] = fraction;
        spares[spare < 0] = spare;
    }
    return fraction;
}

/* Flat triangles cut corners where the core is concave. Each vertex backs away by the most that
 * the wall lacks over any of its triangles. */
static bool deepen(const depth_field *field, pyr_mesh *core, pyr_error *error)
{
    pyr_vec3 *moves = PYR_ALLOC(core->vertices.count, pyr_vec3);
    if (!moves)
        return pyr_no_memory(error);
    for (size_t t = 0; t < core->triangles.count; t++) {
        pyr_facet facet = pyr_facet_of(core, t);
        for (int i = 0; i < 4; i++) {
            pyr_vec3 point =
                i < 3 ? pyr_lerp(facet.p[i], facet.p[(i + 1) % 3], 0.5) : pyr_facet_centre(&facet);
            pyr_surface_hit hit;
            if (!pyr_bvh_closest(&field->bvh, point, (1 - MAX_LACK) * field->wall, &hit))
                continue;
            double lack = (1 - MAX_LACK / 2) * field->wall - hit.distance;
            for (int k = 0; k < 3; k++) {
                pyr_vec3 *move = &moves[core->triangles.items[t].v[k]];
                if (lack > pyr_length(*move))
                    *move = pyr_scale(pyr_unit(pyr_sub(point, hit.point)), lack);
            }
        }
    }
    for (size_t v = 0; v < core->vertices.count; v++)
        core->vertices.items[v] = pyr_add(core->vertices.items[v], moves[v]);
    free(moves);
    return true;
}

/* Small pockets go, and so do islands: a wall around a void of the model's would float. */
static bool keep_cavities(pyr_mesh *core, double least_volume, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, core, error);
    for (size_t s = 0; s < components.shells.count; s++)
        components.shells.items[s].dropped = components.shells.items[s].volume < least_volume;
    ok = ok && pyr_mesh_drop_shells(core, &components, error);
    pyr_components_destroy(&components);
    return ok;
}

bool pyr_inner_offset(const pyr_mesh *skin, double wall, const pyr_runtime *runtime, pyr_mesh *core,
                      pyr_error *error)
{
    depth_field field = {.box = pyr_mesh_box(skin, NULL), .wall = wall};
    pyr_vec3 size = pyr_box_size(field.box);
    if (!(pyr_min(size.x, pyr_min(size.y, size.z)) > 2 * wall))
        return true;
    double pitch = pyr_min(pyr_clamp(sqrt(pyr_mesh_area(skin) / WANTED_CELLS), FINEST_PITCH * wall,
                                     COARSEST_PITCH * wall),
                           pyr_box_longest(field.box) / MIN_CELLS);
    pyr_error cause;
    if (!pyr_lattice_create(&field.lattice, field.box, pitch, &cause))
        return pyr_may_recover(&cause, error) &&
               pyr_fail(error, "a wall of %g mm is too thin for a model of this size: %s", wall,
                        cause.message);
    pyr_mesh fine = {0};
    bool ok = pyr_bvh_build(&field.bvh, skin, error);
    if (ok) {
        pyr_parallel_for(runtime, field.lattice.size[1] * field.lattice.size[2], mark_row, &field);
        ok = pyr_lattice_surface(&field.lattice, find_crossing, &field, runtime, PYR_TAG_MADE,
                                 &fine, error);
    }
    free(field.lattice.nodes);
    ok = ok && keep_cavities(&fine, pow(MIN_CAVITY * wall, 3), error);
    if (ok && fine.triangles.count > 0)
        ok = pyr_mesh_simplify(&fine, 0, SMOOTHING * wall, core, error);
    for (int round = 0; ok && round < DEEPENING_ROUNDS; round++)
        ok = deepen(&field, core, error);
    pyr_mesh_destroy(&fine);
    pyr_bvh_destroy(&field.bvh);
    return ok;
}
