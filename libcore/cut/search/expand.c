#include "libcore/cut/search/expand.h"

#include <stdatomic.h>

#include "libcore/base/random.h"

#include "libcore/cut/search/features.h"
#include "libcore/cut/search/sweep.h"

#define FIRST_TILT (7 * PYR_DEGREE)
/* Before refining, cuts this much alike would end up the same. */
#define ALIKE_ROUGHLY 0.5
#define DODGES 4
#define MAX_RING_PLACES 14
#define SNAP_TILT (3 * PYR_DEGREE)

typedef struct {
    pyr_split split;
    double cost;
} trial;

typedef struct {
    const pyr_piece *piece;
    const pyr_rules *rules;
    double residual;
    double breadth; /* scales the numbers of axes and trials */
    pyr_bases bases;
    pyr_sweeper sweeper;
    pyr_points axes;
    pyr_proposal *proposals; /* PYR_CUTS_PER_AXIS for each axis */
    PYR_LIST(trial) trials;
    atomic_bool failed;
} expander;

static bool add_axis(pyr_points *axes, pyr_vec3 axis)
{
    for (size_t i = 0; i < axes->count; i++)
        if (fabs(pyr_dot(axes->items[i], axis)) > 0.9995)
            return true;
    return PYR_PUSH(axes, axis);
}

/* The axes that mean something to the piece, then a spread that differs from piece to piece. */
static bool list_axes(expander *e)
{
    const pyr_rules *rules = e->rules;
    pyr_transform frames[2] = {pyr_transform_identity(), pyr_piece_axes(e->piece)};
    bool ok = true;
    for (size_t i = 0; i < rules->costs.flats.count; i++)
        ok = ok && add_axis(&e->axes, rules->costs.flats.normals[i]);
    for (size_t i = 0; i < e->piece->caps.count; i++)
        ok = ok && add_axis(&e->axes, e->piece->caps.items[i].plane.normal);
    for (int i = 0; i < 6; i++)
        ok = ok && add_axis(&e->axes, frames[i / 3].row[i % 3]);
    pyr_random random = {pyr_mix(rules->options->seed) + e->piece->mesh.triangles.count};
    pyr_transform rotation = pyr_random_rotation(&random);
    int count = (int)(e->breadth * rules->budget.axes);
    for (int i = 0; i < count; i++)
        ok = ok && add_axis(&e->axes, pyr_rotate(&rotation, pyr_sphere_direction(i, 2 * count)));
    return ok;
}

static void sweep_one(void *context, size_t index, int worker)
{
    expander *e = context;
    (void)worker;
    if (!pyr_sweep(&e->sweeper, e->axes.items[index], e->proposals + index * PYR_CUTS_PER_AXIS))
        e->failed = true;
}

/* Whether refining one cut would lead to the other. */
static bool are_alike(const expander *e, const pyr_cut *a, const pyr_cut *b)
{
    double cosine = pyr_dot(a->plane.normal, b->plane.normal), radius = e->piece->radius;
    if (a->lifts && b->lifts)
        return cosine > 0.8 && pyr_distance(a->seed, b->seed) < 0.3 * radius;
    double apart = pyr_plane_height(a->plane, e->piece->centre) -
                   copysign(1, cosine) * pyr_plane_height(b->plane, e->piece->centre);
    return a->lifts == b->lifts && fabs(cosine) > 0.95 && fabs(apart) < 0.15 * radius;
}

static bool is_new(const expander *e, const pyr_cut *cut)
{
    for (size_t i = 0; i < e->trials.count; i++)
        if (are_alike(e, &e->trials.items[i].split.cut, cut))
            return false;
    return true;
}

static bool add_planes(expander *e, const pyr_plane *planes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        pyr_vec3 centre = e->piece->centre;
        pyr_vec3 seed = pyr_step(centre, planes[i].normal, -pyr_plane_height(planes[i], centre));
        if (!PYR_PUSH(&e->trials, (trial){.split.cut = {.plane = planes[i], .seed = seed}}))
            return false;
    }
    return true;
}

/* The images of the piece's own cuts in the solid's mirrors, and both sides of each loop of
 * creases. */
static bool add_limbs(expander *e)
{
    const pyr_rules *rules = e->rules;
    const pyr_cut_faces *caps = &e->piece->caps;
    size_t images = rules->mirror_count * caps->count;
    for (size_t i = 0; i < images + 2 * rules->loop_count; i++) {
        pyr_cut cut = i < images ? pyr_mirrored_cut(rules->mirrors[i / caps->count],
                                                    &caps->items[i % caps->count])
                                 : rules->loops[(i - images) / 2];
        if (i >= images && (i - images) % 2)
            cut.plane = pyr_plane_flip(cut.plane);
        if (pyr_box_distance(e->piece->box, cut.seed) == 0 &&
            !PYR_PUSH(&e->trials, (trial){.split.cut = cut}))
            return false;
    }
    return true;
}

/* Neither kind of cut may crowd out the other: a sweep errs differently on each. */
static bool shortlist(expander *e, pyr_ranked *order, size_t count)
{
    for (uint32_t i = 0; i < count; i++)
        order[i] = (pyr_ranked){e->proposals[i].cost, i};
    pyr_rank(order, count);
    size_t wanted = e->breadth * e->rules->budget.shortlist, of_kind[2] = {0, 0};
    for (size_t i = 0; i < count && order[i].key < INFINITY && e->trials.count < wanted; i++) {
        const pyr_proposal *it = &e->proposals[order[i].index];
        pyr_cut cut = {.plane = it->plane, .seed = it->seed, .lifts = it->lifts};
        if (3 * of_kind[cut.lifts] >= 2 * wanted || !is_new(e, &cut))
            continue;
        of_kind[cut.lifts]++;
        if (!PYR_PUSH(&e->trials, (trial){.split.cut = cut}))
            return false;
    }
    return add_limbs(e) && add_planes(e, e->rules->mirrors, e->rules->mirror_count) &&
           add_planes(e, e->rules->leads, e->piece->caps.count ? 0 : e->rules->lead_count);
}

static trial try_cut(expander *e, pyr_cut cut, const pyr_bases *hints, pyr_orient_effort effort)
{
    trial t = {0};
    bool ok = pyr_split_make(&t.split, e->piece, e->rules, cut);
    double gain = pyr_piece_heuristic(e->piece, e->rules, 1) - t.split.charge, largest = 0;
    t.cost = t.split.charge;
    for (size_t i = 0; ok && i < t.split.count; i++) {
        ok = pyr_piece_orient(t.split.pieces[i], &e->rules->costs, hints, effort, NULL);
        t.cost += pyr_piece_heuristic(t.split.pieces[i], e->rules, e->residual);
        gain -= pyr_piece_heuristic(t.split.pieces[i], e->rules, 1);
        largest = pyr_max(largest, t.split.pieces[i]->area);
    }
    /* Half a part's grace: refining may yet make it pay. */
    if (!pyr_rules_progress(e->rules, gain + e->rules->part_cost / 2, largest / e->piece->area)) {
        pyr_split_destroy(&t.split);
        t.cost = INFINITY;
    }
    if (!ok)
        e->failed = true;
    return t;
}

static void keep_better(trial *kept, trial other)
{
    bool better = other.cost < kept->cost;
    pyr_split_destroy(better ? &kept->split : &other.split);
    if (better)
        *kept = other;
}

static void try_one(void *context, size_t index, int worker)
{
    expander *e = context;
    trial *t = &e->trials.items[index];
    pyr_cut cut = t->split.cut;
    (void)worker;
    *t = try_cut(e, cut, &e->bases, PYR_ORIENT_SAMPLED);
    /* The sweep is blind to flaws, and a small move often gets clear of one. */
    for (int i = 0; i < DODGES && !t->split.count && t->split.is_flawed; i++) {
        int steps = (i % 2 ? -1 : 1) * (1 + i / 2 * 2);
        pyr_cut moved = cut;
        moved.seed =
            pyr_step(cut.seed, cut.plane.normal, 2 * steps * e->piece->radius / PYR_SWEEP_LEVELS);
        moved.plane.offset = pyr_dot(cut.plane.normal, moved.seed);
        keep_better(t, try_cut(e, moved, &e->bases, PYR_ORIENT_SAMPLED));
    }
    /* Levels step over the flats, where a cut is at its best. */
    if (e->rules->costs.flats.count &&
        pyr_plane_snap(&cut.plane, &e->piece->mesh, 3 * e->piece->radius / PYR_SWEEP_LEVELS,
                       SNAP_TILT)) {
        cut.seed = pyr_step(cut.seed, cut.plane.normal, -pyr_plane_height(cut.plane, cut.seed));
        keep_better(t, try_cut(e, cut, &e->bases, PYR_ORIENT_SAMPLED));
    }
}

typedef struct {
    expander *expander;
    pyr_bases hints;
} refiner;

static double cut_cost(void *context, const pyr_cut *cut)
{
    refiner *r = context;
    trial t = try_cut(r->expander, *cut, &r->hints, PYR_ORIENT_QUICK);
    pyr_split_destroy(&t.split);
    return t.cost;
}

static void refine_one(void *context, size_t index, int worker)
{
    expander *e = context;
    trial *t = &e->trials.items[index];
    refiner r = {.expander = e};
    (void)worker;
    for (size_t i = 0; i < t->split.count; i++)
        pyr_bases_add(&r.hints, t->split.pieces[i]->orientation.base);
    pyr_cut cut = t->split.cut;
    if (pyr_cut_refine(&cut, t->cost, e->piece->radius / 16, FIRST_TILT,
                       e->rules->budget.refinements, cut_cost, &r, NULL) < t->cost)
        keep_better(t, try_cut(e, cut, &r.hints, PYR_ORIENT_SAMPLED));
}

/* The places where the trials so far have cut through a ring: each plane that opened more regions
 * than it freed pieces. */
static size_t list_ring_cuts(expander *e, pyr_cut places[MAX_RING_PLACES])
{
    size_t count = 0;
    for (size_t i = 0; i < e->trials.count; i++) {
        const pyr_split *split = &e->trials.items[i].split;
        pyr_points seeds = {0};
        for (size_t p = 0; p < split->count; p++)
            if (!pyr_mesh_cap_seeds(&split->pieces[p]->mesh, split->tag, split->cut.plane.normal,
                                    &seeds, NULL))
                e->failed = true;
        for (size_t s = 0;
             seeds.count >= split->count && s < seeds.count && count < MAX_RING_PLACES; s++)
            places[count++] = (pyr_cut){.plane = split->cut.plane, .seed = seeds.items[s]};
        PYR_LIST_FREE(&seeds);
    }
    return count;
}

static void try_pair(void *context, size_t index, int worker)
{
    expander *e = context;
    trial *t = &e->trials.items[e->trials.count - 1 - index];
    (void)worker;
    *t = try_cut(e, t->split.cut, &e->bases, PYR_ORIENT_SAMPLED);
}

/* Tries two such places of different planes at a time, which may free the stretch between them. */
static bool try_ring_cuts(expander *e, const pyr_runtime *runtime)
{
    pyr_cut places[MAX_RING_PLACES];
    size_t count = list_ring_cuts(e, places), first = e->trials.count;
    for (size_t b = 1; b < count; b++)
        for (size_t a = 0; a < b; a++) {
            pyr_cut cut = places[a];
            cut.has_second = true;
            cut.second = places[b].plane;
            cut.second_seed = places[b].seed;
            if (pyr_distance(cut.plane.normal, cut.second.normal) > 0 &&
                !PYR_PUSH(&e->trials, (trial){.split.cut = cut}))
                return false;
        }
    pyr_parallel_for(runtime, e->trials.count - first, try_pair, e);
    return true;
}

/* Moves the best trials that differ to the front, best first, and drops the rest. */
static void keep_best(expander *e, size_t most, double strictness)
{
    trial *trials = e->trials.items;
    size_t kept = 0;
    for (size_t done = 0; done < e->trials.count; done++) {
        size_t best = done;
        for (size_t i = done; i < e->trials.count; i++)
            best = trials[i].cost < trials[best].cost ? i : best;
        trial t = trials[best];
        trials[best] = trials[done];
        /* No refining makes up for a loss this large. */
        bool is_wanted = kept < most && t.split.count &&
                         t.cost < pyr_piece_heuristic(e->piece, e->rules, 1) +
                                      e->piece->orientation.waste / 2 + e->rules->part_cost +
                                      (e->piece->orientation.fits ? 0 : INFINITY);
        for (size_t i = 0; i < kept; i++)
            is_wanted = is_wanted && !pyr_splits_are_alike(&t.split, &trials[i].split, strictness);
        if (is_wanted)
            trials[kept++] = t;
        else
            pyr_split_destroy(&t.split);
    }
    e->trials.count = kept;
}

bool pyr_piece_expand(pyr_piece *piece, const pyr_rules *rules, double residual, double breadth,
                      const pyr_runtime *runtime, pyr_splits *splits)
{
    expander e = {.piece = piece, .rules = rules, .residual = residual, .breadth = breadth};
    pyr_scratch scratch = {0};
    bool ok = pyr_piece_orient(piece, &rules->costs, &(pyr_bases){{piece->orientation.base}, 1},
                               PYR_ORIENT_REFINED, &e.bases) &&
              pyr_sweeper_create(&e.sweeper, piece, rules, &e.bases, residual) && list_axes(&e);
    size_t count = e.axes.count * PYR_CUTS_PER_AXIS;
    e.proposals = PYR_TAKE(&scratch, count, pyr_proposal);
    pyr_ranked *order = PYR_TAKE(&scratch, count, pyr_ranked);
    if (ok && !scratch.failed)
        pyr_parallel_for(runtime, e.axes.count, sweep_one, &e);
    ok = ok && !scratch.failed && !e.failed && shortlist(&e, order, count);
    if (ok) {
        pyr_parallel_for(runtime, e.trials.count, try_one, &e);
        if (rules->budget.frees_rings && !try_ring_cuts(&e, runtime))
            e.failed = true;
        keep_best(&e, (size_t)(breadth * rules->budget.branches), ALIKE_ROUGHLY);
        pyr_parallel_for(runtime, e.trials.count, refine_one, &e);
        keep_best(&e, (size_t)(breadth * rules->budget.branches), PYR_ALIKE);
    }
    ok = ok && !e.failed && PYR_RESERVE(splits, splits->count + e.trials.count);
    for (size_t i = 0; i < e.trials.count; i++)
        if (ok)
            splits->items[splits->count++] = e.trials.items[i].split;
        else
            pyr_split_destroy(&e.trials.items[i].split);
    PYR_LIST_FREE(&e.trials);
    PYR_LIST_FREE(&e.axes);
    pyr_sweeper_destroy(&e.sweeper);
    pyr_scratch_release(&scratch);
    return ok;
}
