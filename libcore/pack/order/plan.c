#include "libcore/pack/order/plan.h"

#include <assert.h>
#include <string.h>

#include "libcore/base/random.h"

int pyr_cost_compare(const pyr_cost *a, const pyr_cost *b)
{
    if (a->unplaced != b->unplaced)
        return a->unplaced < b->unplaced ? -1 : 1;
    if (a->plates != b->plates)
        return a->plates < b->plates ? -1 : 1;
    if (a->score != b->score)
        return a->score < b->score ? -1 : 1;
    return (a->spare > b->spare) - (a->spare < b->spare);
}

bool pyr_plan_create(pyr_plan *plan, const pyr_job *job, pyr_error *error)
{
    size_t count = job->part_count;
    *plan = (pyr_plan){.count = count,
                       .steps = PYR_ALLOC(count, pyr_pick),
                       .moves = PYR_ALLOC(count, pyr_docking),
                       .cost = PYR_NO_COST};
    pyr_ranked *order = PYR_ALLOC(count, pyr_ranked);
    bool ok = plan->steps && plan->moves && order;
    if (ok) {
        for (uint32_t i = 0; i < count; i++)
            order[i] = (pyr_ranked){-pyr_job_pose_set(job, i)->volume, i};
        pyr_rank(order, count);
        for (size_t i = 0; i < count; i++)
            plan->steps[i].part = order[i].index;
    }
    free(order);
    return ok || pyr_no_memory(error);
}

void pyr_plan_destroy(pyr_plan *plan)
{
    free(plan->steps);
    free(plan->moves);
    *plan = (pyr_plan){0};
}

void pyr_plan_copy(pyr_plan *plan, const pyr_plan *from)
{
    assert(plan != from && plan->count == from->count);
    pyr_plan copy = *from;
    copy.steps = memcpy(plan->steps, from->steps, from->count * sizeof *from->steps);
    copy.moves = memcpy(plan->moves, from->moves, from->docked * sizeof *from->moves);
    *plan = copy;
}

pyr_pick *pyr_plan_edit(pyr_plan *plan, size_t position)
{
    assert(position < plan->count);
    plan->docked = position < plan->docked ? position : plan->docked;
    return &plan->steps[position];
}

void pyr_plan_swap(pyr_plan *plan, size_t a, size_t b)
{
    pyr_pick step = *pyr_plan_edit(plan, a);
    plan->steps[a] = *pyr_plan_edit(plan, b);
    plan->steps[b] = step;
}

void pyr_plan_shift(pyr_plan *plan, size_t from, size_t to)
{
    for (; from < to; from++)
        pyr_plan_swap(plan, from, from + 1);
    for (; from > to; from--)
        pyr_plan_swap(plan, from, from - 1);
}

uint64_t pyr_plan_hash(const pyr_plan *plan, const pyr_job *job)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < plan->count; i++)
        hash = pyr_mix(hash + 1 + job->shapes->shape_of.items[plan->steps[i].part]);
    return hash;
}

/* Adds the least that a part can add to a pile or, with a `sign` of -1, takes it off again. */
static void add_lower_bound(pyrpack_pile *rest, const pyr_pose_set *part, int sign)
{
    rest->parts += (uint32_t)sign;
    rest->volume += sign * part->volume;
    rest->support_grams += sign * part->lower_bound.support_grams;
    rest->grams += sign * part->lower_bound.grams;
    rest->minutes += sign * part->lower_bound.minutes;
    rest->height = pyr_max(rest->height, part->height);
}

/* The least totals of a pile, once the parts in `rest` are on it too. Those may fill its air. */
static pyrpack_pile bound_totals(pyrpack_pile pile, const pyrpack_pile *rest)
{
    pile.parts += rest->parts;
    pile.plates += pile.plates == 0;
    pile.volume += rest->volume;
    pile.height = pyr_max(pile.height, rest->height);
    pile.total_height = pyr_max(pile.total_height, rest->height);
    pile.air -= rest->volume;
    pile.support_grams += rest->support_grams;
    pile.grams += rest->grams;
    pile.minutes += rest->minutes;
    return pile;
}

static double bound_of(const pyr_job *job, const pyrpack_pile *lower_bound)
{
    const pyr_scorer *scorer = job->scorer;
    if (!scorer->table.rate_pile || !scorer->table.bound_pile)
        return -INFINITY;
    double bound = scorer->table.bound_pile(scorer->state, lower_bound);
    return isnan(bound) ? -INFINITY : bound;
}

static pyrpack_pile bound_of_all(const pyr_job *job)
{
    pyrpack_pile rest = {0};
    for (uint32_t part = 0; part < job->part_count; part++)
        add_lower_bound(&rest, pyr_job_pose_set(job, part), 1);
    return rest;
}

/* The height above which one plate must score worse than the cutoff; 0 if there is none. */
static double ceiling_for(const pyr_job *job, const pyrpack_pile *all, const pyr_cost *cutoff)
{
    pyrpack_pile lower_bound = bound_totals((pyrpack_pile){0}, all);
    double low = 0, high = job->settings->bed.z;
    lower_bound.height = lower_bound.total_height = high;
    if (cutoff->unplaced > 0 || cutoff->plates != 1 || bound_of(job, &lower_bound) <= cutoff->score)
        return 0;
    while (high - low > job->level / 64) {
        lower_bound.height = lower_bound.total_height = (low + high) / 2;
        *(bound_of(job, &lower_bound) <= cutoff->score ? &low : &high) = lower_bound.height;
    }
    return high;
}

static void finish_cost(pyr_plan *plan, const pyr_height_maps *heights)
{
    const pyr_scorer *scorer = heights->job->scorer;
    double ratings = 0, emptiest = INFINITY;
    for (size_t i = 0; i < plan->count; i++)
        ratings += plan->moves[i].pose == PYR_NONE ? 0 : plan->moves[i].rating;
    for (uint32_t i = 0; i < heights->tally.plates; i++)
        emptiest = pyr_min(emptiest, (double)heights->plates.items[i].taken_cells);
    double score =
        scorer->table.rate_pile ? scorer->table.rate_pile(scorer->state, &heights->tally) : ratings;
    plan->cost.plates = heights->tally.plates;
    plan->cost.score = isnan(score) ? INFINITY : score;
    plan->cost.spare = heights->tally.plates > 1 ? emptiest : isnan(ratings) ? INFINITY : ratings;
}

/* The one pose with the placement's rotation, counted as in pyr_pick; 0 for none or several. */
static uint32_t pose_of(const pyr_job *job, const pyr_placement *placement)
{
    const pyr_pose_set *set = pyr_job_pose_set(job, placement->part);
    uint32_t found = 0, matches = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        const pyr_pose *pose = &job->poses[set->first + i];
        if (pyr_frame_has_rotation(pose->frame, pose->quarter, &placement->transform)) {
            found = i + 1;
            matches++;
        }
    }
    return matches == 1 ? found : 0;
}

static pyr_docking dock_step(const pyr_plan *plan, size_t position, pyr_height_maps *heights,
                             const pyr_plan_limits *limits)
{
    pyr_pick narrowed = plan->steps[position];
    pyr_docking move = PYR_NOWHERE;
    if (limits->known) {
        assert(limits->known->items[position].part == narrowed.part);
        narrowed.pose = pose_of(heights->job, &limits->known->items[position]);
        if (narrowed.pose > 0)
            move = pyr_dock(heights, &narrowed, limits->threads);
    }
    return move.pose != PYR_NONE ? move
                                 : pyr_dock(heights, &plan->steps[position], limits->threads);
}

bool pyr_plan_dock(pyr_plan *plan, pyr_height_maps *heights, const pyr_plan_limits *limits)
{
    const pyr_job *job = heights->job;
    pyrpack_pile rest = bound_of_all(job);
    pyr_height_maps_clear(heights);
    heights->ceiling =
        limits->height_cutoff && limits->cutoff ? ceiling_for(job, &rest, limits->cutoff) : 0;
    plan->cost = (pyr_cost){.spare = -INFINITY};
    plan->work = 0;

    for (size_t i = 0; i < plan->count; i++) {
        const pyr_pick *step = &plan->steps[i];
        const pyr_pose_set *part = pyr_job_pose_set(job, step->part);
        if (i == plan->docked) {
            pyrpack_pile lower_bound = bound_totals(heights->tally, &rest);
            plan->cost.plates = lower_bound.plates;
            plan->cost.score = plan->cost.unplaced > 0 ? -INFINITY : bound_of(job, &lower_bound);
            if (heights->failed || pyr_should_stop(limits->stop) ||
                (limits->cutoff && pyr_cost_compare(&plan->cost, limits->cutoff) > 0))
                return false;
            plan->moves[plan->docked++] = dock_step(plan, i, heights, limits);
            plan->work += pyr_dock_work(heights, step, &plan->moves[i]);
            if (limits->last && part->copies == 1)
                pyr_pose_maps_forget(job, part, plan->moves[i].pose);
        }
        add_lower_bound(&rest, part, -1);
        plan->work += 2;
        if (plan->moves[i].pose == PYR_NONE)
            plan->cost.unplaced += part->volume;
        else
            pyr_height_maps_add(heights, step->part, &plan->moves[i]);
    }
    plan->tally = heights->tally;
    finish_cost(plan, heights);
    return !heights->failed;
}

/* With filament, parts that each lie in their cheapest orientation cover at least so many plates.
 */
static uint32_t min_plates(const pyr_job *job)
{
    double cells = 0;
    for (uint32_t part = 0; part < job->part_count && job->settings->process == PYR_FDM; part++) {
        const pyr_pose_set *all = pyr_job_pose_set(job, part);
        uint32_t lower_bound = UINT32_MAX;
        for (uint32_t i = all->first; i < all->first + all->count; i++)
            if (job->poses[i].price.grams == all->lower_bound.grams &&
                job->poses[i].footprint < lower_bound)
                lower_bound = job->poses[i].footprint;
        cells += lower_bound;
    }
    return (uint32_t)pyr_max(ceil(cells / (double)job->free_cells), 1);
}

pyr_cost pyr_cost_lower_bound(const pyr_job *job)
{
    pyrpack_pile rest = bound_of_all(job), lower_bound = bound_totals((pyrpack_pile){0}, &rest);
    return (pyr_cost){0, min_plates(job), bound_of(job, &lower_bound), -INFINITY};
}
