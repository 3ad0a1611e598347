/* One pass prices each single limb that a plane could lift off, and two passes, one from each end,
 * price each cut right through. */
#include "libcore/cut/search/sweep.h"

#include <string.h>

#include "libcore/cut/search/sweep_pass.h"

#define LEVELS PYR_SWEEP_LEVELS
#define LIFTS_PER_PASS 3
#define THROUGH_CUTS (PYR_CUTS_PER_AXIS - 2 * LIFTS_PER_PASS)
#define HALF_LANES (PYR_LANES / 2)

/* A cost as things stand, and as it is expected to end up after further cuts. */
typedef struct {
    double plain, expected;
} cost_pair;

/* All the bodies above one level. */
typedef struct {
    cost_pair cost;
    double largest; /* area */
    pyr_vec3 seed;
} level_sums;

static bool price_base(pyr_sweeper *s, pyr_view *view, size_t lane, uint32_t *triangle_at)
{
    const pyr_piece *piece = s->piece;
    if (!pyr_view_price_piece(view, piece, &s->rules->costs,
                              pyr_rotation_upright(pyr_scale(s->bases.items[lane], -1))))
        return false;
    for (size_t t = 0; t < piece->mesh.triangles.count; t++)
        s->costs[t].of[lane] = view->skin[t];
    for (size_t i = 0; i < view->overhangs.count; i++)
        s->costs[triangle_at[view->overhangs.items[i].vertex]].of[lane] +=
            (float)pyr_overhang_cost(&view->overhangs.items[i]);
    s->total.of[lane] =
        (float)(view->body + view->support - s->rules->costs.price.of[PYR_VOLUME] * piece->volume);
    s->stands[lane].bed = view->bed;
    s->stands[lane].foot = view->foot;
    s->stands[lane].charge =
        pyr_instability_cost(&s->rules->costs, view->bed_contact, view->height, piece->volume);
    return true;
}

bool pyr_sweeper_create(pyr_sweeper *s, const pyr_piece *piece, const pyr_rules *rules,
                        const pyr_bases *bases, double residual)
{
    const pyr_mesh *mesh = &piece->mesh;
    *s = (pyr_sweeper){.piece = piece, .rules = rules, .residual = residual, .bases = *bases};
    s->may_not_fit = !pyr_piece_always_fits(piece, &rules->costs);
    s->long_axis = pyr_piece_axes(piece).row[0];
    s->costs = PYR_TAKE(&s->memory, mesh->triangles.count, pyr_lanes);
    s->is_kept = PYR_TAKE(&s->memory, mesh->triangles.count, bool);
    /* An overhang's support is booked on the smallest triangle at its vertex, which keeps it local.
     */
    uint32_t *triangle_at = PYR_TAKE(&s->memory, mesh->vertices.count, uint32_t);
    if (s->memory.failed)
        return false;
    memset(triangle_at, 0xff, mesh->vertices.count * sizeof *triangle_at);
    for (uint32_t t = 0; t < mesh->triangles.count; t++) {
        for (int k = 0; k < 3; k++) {
            uint32_t *at = &triangle_at[mesh->triangles.items[t].v[k]];
            if (*at == PYR_NONE || pyr_piece_area(piece, t) < pyr_piece_area(piece, *at))
                *at = t;
        }
        for (size_t k = 0; k < rules->options->keep_count; k++) {
            pyr_region keep = rules->options->keeps[k];
            s->is_kept[t] |=
                pyr_box_distance(keep.box, pyr_mesh_corner(mesh, t, 0)) <= keep.reach &&
                pyr_box_distance(keep.box, pyr_mesh_corner(mesh, t, 1)) <= keep.reach &&
                pyr_box_distance(keep.box, pyr_mesh_corner(mesh, t, 2)) <= keep.reach;
        }
        s->costs[t].of[PYR_SUM_AREA] = pyr_piece_area(piece, t);
    }
    pyr_view view = {0};
    bool ok = true;
    for (size_t lane = 0; ok && lane < bases->count; lane++)
        ok = price_base(s, &view, lane, triangle_at);
    pyr_view_destroy(&view);
    return ok;
}

void pyr_sweeper_destroy(pyr_sweeper *sweeper)
{
    pyr_scratch_release(&sweeper->memory);
}

/* Where a body's lowest edge passes through its level. */
static pyr_vec3 seed_of(const pyr_sweep_pass *p, const pyr_sweep_body *b)
{
    const pyr_vec3 *points = p->sweeper->piece->mesh.vertices.items;
    double high = p->view.z[b->high], low = p->view.z[b->low];
    return pyr_lerp(points[b->high], points[b->low], (high - b->level * p->step) / (high - low));
}

/* One side of a cut, as far as the sums tell. */
typedef struct {
    const pyr_lanes *sum;
    unsigned feet;
    double section;
    pyr_vec3 cap, seed; /* the cap's outward normal, and a point on it */
} side;

static double cap_skin(const pyr_rules *rules, double area, double lean)
{
    const double *price = rules->costs.price.of;
    return area * (price[PYR_FLAT_AREA] * fabs(lean) +
                   price[PYR_WALL_AREA] * sqrt(pyr_max(1 - lean * lean, 0)) +
                   price[PYR_SKIN_AREA] * pyr_skin_fraction(&rules->costs.prices, lean));
}

static cost_pair cost_pair_of(const pyr_sweeper *s, double cost, double waste)
{
    return (cost_pair){cost, pyr_rules_heuristic(s->rules, cost, waste, s->residual)};
}

static cost_pair better_of(cost_pair a, cost_pair b)
{
    return (cost_pair){pyr_min(a.plain, b.plain), pyr_min(a.expected, b.expected)};
}

static cost_pair sum_of(cost_pair a, cost_pair b)
{
    return (cost_pair){a.plain + b.plain, a.expected + b.expected};
}

static cost_pair plus(cost_pair a, double cost)
{
    return sum_of(a, (cost_pair){cost, cost});
}

/* The least cost of a side on the piece's own bases, but for its volume. Its skin along the sweep
 * stands in for its skin on those, to tell the waste from the rest. */
static cost_pair on_old_bases(const pyr_sweeper *s, const side *it)
{
    const double *price = s->rules->costs.price.of;
    cost_pair least = {INFINITY, INFINITY};
    for (size_t lane = 0; lane < s->bases.count; lane++) {
        if (!(it->feet >> lane & 1))
            continue;
        double lean = -pyr_dot(it->cap, s->bases.items[lane]);
        double drop = -pyr_dot(it->seed, s->bases.items[lane]) - s->stands[lane].bed;
        double roof = -lean * it->section * pyr_overhang_fraction(&s->rules->costs.prices, lean);
        double cost =
            it->sum->of[lane] + s->stands[lane].charge + roof * price[PYR_SUPPORT_ROOF] +
            drop * (roof * price[PYR_SUPPORT_AIR] + 4 * sqrt(roof) * price[PYR_SUPPORT_SIDES]);
        least = better_of(least, plus(cost_pair_of(s, cost, cost - it->sum->of[PYR_SUM_SKIN]),
                                      cap_skin(s->rules, it->section, lean)));
    }
    return least;
}

/* How many tiles a body makes, and whether it fits the bed standing on the cut. */
static double tiles_of(const pyr_sweep_pass *p, const pyr_sweep_body *b, bool *stands)
{
    const pyr_rules *rules = p->sweeper->rules;
    pyr_vec3 bed = rules->costs.bed.bed;
    double height = (b->top + 1 - b->level) * p->step, least = INFINITY;
    const float *reach = b->reach.of;
    *stands = false;
    for (int l = 0; l < HALF_LANES; l++) {
        int m = (l + HALF_LANES / 2) % HALF_LANES;
        pyr_vec3 size = {reach[l] + reach[l + HALF_LANES], reach[m] + reach[m + HALF_LANES],
                         height};
        *stands |= size.x <= bed.x && size.y <= bed.y && size.z <= bed.z;
        if (l < m)
            least = pyr_min(least, pyr_tiles_of(&rules->costs.bed, size));
    }
    return least;
}

static cost_pair cost_of_body(const pyr_sweep_pass *p, const pyr_sweep_body *b, const side *it,
                              double *tiles)
{
    const pyr_sweeper *s = p->sweeper;
    const pyr_rules *rules = s->rules;
    bool stands = true;
    *tiles = s->may_not_fit ? tiles_of(p, b, &stands) : 1;
    double waste = b->support + pyr_instability_cost(&rules->costs, it->section,
                                                     (b->top + 1 - b->level) * p->step, b->volume);
    double cost = b->sum.of[PYR_SUM_SKIN] + cap_skin(rules, it->section, -1) + waste;
    /* A body that fits the bed, but not on its cut, may need one more cut for a good base. */
    cost_pair on_cut =
        plus(cost_pair_of(s, cost, waste),
             pyr_rules_tiling(rules, b->volume, stands ? *tiles : pyr_max(*tiles, 1.5)));
    cost_pair on_old = plus(on_old_bases(s, it), pyr_rules_tiling(rules, b->volume, *tiles));
    return plus(better_of(on_cut, on_old), rules->part_cost);
}

/* What is left when a body is lifted off. */
static cost_pair cost_of_rest(const pyr_sweep_pass *p, const pyr_sweep_body *b, side it,
                              double tiles)
{
    const pyr_sweeper *s = p->sweeper;
    const pyr_sweep_body *all = &p->bodies.items[p->bodies.count - 1];
    pyr_lanes rest = s->total;
    rest.of[PYR_SUM_SKIN] = all->sum.of[PYR_SUM_SKIN];
    for (int l = 0; l < PYR_LANES; l++)
        rest.of[l] -= b->sum.of[l];
    it = (side){&rest, ~b->feet, it.section, pyr_scale(it.cap, -1), it.seed};
    double before = s->piece->tiles, fraction = b->sum.of[PYR_SUM_AREA] / s->piece->area;
    double after = pyr_max(before - pyr_min(tiles, 1.5 * fraction * before), 1);
    return plus(on_old_bases(s, &it),
                s->rules->part_cost +
                    pyr_rules_tiling(s->rules, s->piece->volume - b->volume, after));
}

/* What a cut is ranked by: INFINITY unless it makes progress. */
static double rank_of(const pyr_sweeper *s, cost_pair cost, double largest)
{
    const pyr_piece *piece = s->piece;
    double before = pyr_piece_heuristic(piece, s->rules, 1) -
                    s->rules->costs.price.of[PYR_VOLUME] * piece->volume;
    return pyr_rules_progress(s->rules, before - cost.plain, largest / piece->area) ? cost.expected
                                                                                    : INFINITY;
}

/* Keeps the best few proposals, no two of them with seeds or planes nearer than `apart`. */
static void propose(pyr_proposal *best, size_t count, pyr_proposal new, double apart)
{
    size_t slot = 0;
    for (size_t i = 0; i < count; i++) {
        double distance = new.lifts ? pyr_distance(best[i].seed, new.seed)
                                    : fabs(best[i].plane.offset - new.plane.offset);
        if (best[i].cost < INFINITY && distance < apart) {
            slot = i;
            break;
        }
        slot = best[i].cost > best[slot].cost ? i : slot;
    }
    if (new.cost < best[slot].cost)
        best[slot] = new;
}

static void price_bodies(const pyr_sweep_pass *p, level_sums *above, pyr_proposal *lifts)
{
    const pyr_sweeper *s = p->sweeper;
    const pyr_sweep_body *bodies = p->bodies.items;
    pyr_vec3 up = p->view.frame.row[2];
    for (size_t i = 0; i < p->bodies.count && bodies[i].level > 0; i++) {
        const pyr_sweep_body *b = &bodies[i];
        /* The inside of a cup or a cavity counts against the body around it, which then is
         * overrated. Cutting the mesh sets that right. */
        if (b->lowest >= b->level || b->sum.of[PYR_SUM_SECTION] <= 0)
            continue;
        if (b->volume < s->rules->sliver * s->rules->caution || b->kept) {
            above[b->level].cost.expected = INFINITY;
            continue;
        }
        side it = {&b->sum, b->feet, b->sum.of[PYR_SUM_SECTION], pyr_scale(up, -1), seed_of(p, b)};
        double tiles, area = b->sum.of[PYR_SUM_AREA];
        cost_pair cost = cost_of_body(p, b, &it, &tiles);
        level_sums *sums = &above[b->level];
        *sums = (level_sums){sum_of(sums->cost, cost), pyr_max(sums->largest, area), it.seed};
        bool alone = (i == 0 || bodies[i - 1].level != b->level) && bodies[i + 1].level != b->level;

        if (alone)
            continue;
        double rank = rank_of(s, sum_of(cost, cost_of_rest(p, b, it, tiles)),
                              pyr_max(area, s->piece->area - area));
        pyr_plane plane = {up, p->view.bed + b->level * p->step};
        propose(lifts, LIFTS_PER_PASS, (pyr_proposal){plane, it.seed, true, rank},
                0.3 * s->piece->radius);
    }
}

bool pyr_sweep(const pyr_sweeper *sweeper, pyr_vec3 axis, pyr_proposal best[PYR_CUTS_PER_AXIS])
{
    pyr_sweep_pass p;
    level_sums below[LEVELS] = {0}, above[LEVELS] = {0};
    for (int i = 0; i < PYR_CUTS_PER_AXIS; i++)
        best[i] = (pyr_proposal){.cost = INFINITY};
    bool ok = pyr_sweep_pass_create(&p, sweeper) && pyr_sweep_pass_run(&p, pyr_scale(axis, -1));
    if (ok)
        price_bodies(&p, below, best + THROUGH_CUTS);
    ok = ok && pyr_sweep_pass_run(&p, axis);
    if (ok)
        price_bodies(&p, above, best + THROUGH_CUTS + LIFTS_PER_PASS);
    for (int level = 1; ok && level < LEVELS; level++) {
        const level_sums *upper = &above[level], *lower = &below[LEVELS - level];
        pyr_plane plane = {axis, p.view.bed + level * p.step};
        double rank = rank_of(sweeper, sum_of(upper->cost, lower->cost),
                              pyr_max(upper->largest, lower->largest));
        if (upper->largest > 0 && lower->largest > 0)
            propose(best, THROUGH_CUTS, (pyr_proposal){plane, upper->seed, false, rank},
                    LEVELS / 8.0 * p.step);
    }
    pyr_sweep_pass_destroy(&p);
    return ok;
}
