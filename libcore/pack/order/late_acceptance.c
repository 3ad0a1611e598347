/* Late acceptance (Burke and Bykov 2017) over small changes to a plan. The tabu search leaves each
 * part its greedy move; here a part may be given a pose or a corner that suits those after it. */
#include "libcore/pack/order/search.h"

#define FIRST_MEMORY 4 /* rounds */
#define LONGEST_MEMORY 256
#define STALE_MEMORIES 8 /* with no gain for so many memories, the search starts afresh */
#define SHORT_ORDER 16   /* parts */
#define POSES_TRIED 12   /* of a part whose poses are sifted */

typedef struct {
    pyr_search *search;
    pyr_cost cutoff;
} refiner;

/* In a long order an early change upsets all that follows, so late ones are preferred: they
 * dock only the top parts again. */
static size_t pick_position(pyr_search *search)
{
    uint32_t count = (uint32_t)search->current.count, reach = count;
    if (count > SHORT_ORDER)
        reach = 1 + pyr_random_below(&search->random, count);
    return count - 1 - pyr_random_below(&search->random, reach);
}

/* How much a move is to blame for the pile's cost. */
static double blame(const pyr_job *job, const pyr_pick *step, const pyr_docking *move)
{
    if (move->pose == PYR_NONE)
        return INFINITY;
    const pyr_pose *pose = &job->poses[move->pose];
    if (job->settings->process == PYR_POWDER)
        return move->plate * job->settings->bed.z + move->z * job->level +
               pyr_box_size(pose->box).z;
    return move->plate + move->rating - pyr_job_pose_set(job, step->part)->lower_bound.grams;
}

/* The worst placed of a few parts. */
static size_t pick_culprit(pyr_search *search)
{
    const pyr_plan *plan = &search->current;
    size_t worst = 0;
    double max_blame = -INFINITY;
    for (size_t tries = 0; tries < 1 + plan->count / 2; tries++) {
        size_t i = pyr_random_below(&search->random, (uint32_t)plan->count);
        double own_blame = blame(search->job, &plan->steps[i], &plan->moves[i]);
        if (own_blame > max_blame) {
            max_blame = own_blame;
            worst = i;
        }
    }
    return worst;
}

static void change_pose(pyr_search *search, pyr_pick *step)
{
    pyr_random *random = &search->random;
    uint32_t poses = pyr_job_pose_set(search->job, step->part)->count;
    step->pose = step->one_in = 0;
    step->sieve = (uint32_t)pyr_random_next(random);
    switch (pyr_random_below(random, 4)) {
    case 0:
        step->low_insertions =
            search->job->settings->process == PYR_FDM && pyr_random_below(random, 2);
        break;
    case 1:
        /* Poses are in the order of their price, and with filament only the first are any good. */
        if (search->job->settings->process == PYR_FDM)
            poses = 1 + pyr_random_below(random, 1 + pyr_random_below(random, poses));
        step->pose = 1 + pyr_random_below(random, poses);
        break;
    default:
        step->one_in = (uint16_t)(2 + poses / POSES_TRIED);
    }
}

static void change(pyr_search *search, pyr_plan *plan)
{
    pyr_random *random = &search->random;
    size_t here = pick_position(search), there = pick_position(search);
    switch (pyr_random_below(random, 5)) {
    case 0:
        pyr_plan_swap(plan, here, there);
        break;
    case 1:
        pyr_plan_shift(plan, here, there);
        break;
    case 2:
        here = pick_culprit(search);
        pyr_plan_shift(plan, here, pyr_random_below(random, (uint32_t)here + 1));
        break;
    case 3:
        pyr_plan_edit(plan, here)->pull = (uint8_t)pyr_random_below(random, PYR_PULLS);
        break;
    default:
        change_pose(search, pyr_plan_edit(plan, here));
    }
}

static void dock_changed(void *context, size_t slot, int worker)
{
    const refiner *self = context;
    pyr_search *search = self->search;
    pyr_plan_limits limits = {
        .cutoff = &self->cutoff, .height_cutoff = true, .stop = search->runtime};
    pyr_plan_dock(&search->batch[slot], &search->worker_maps[worker], &limits);
}

/* Docks a batch of changed plans, and moves to the best one that meets the cutoff. */
static void run_round(refiner *self)
{
    pyr_search *search = self->search;
    for (size_t slot = 0; slot < PYR_BATCH; slot++) {
        pyr_plan_copy(&search->batch[slot], &search->current);
        do
            change(search, &search->batch[slot]);
        while (pyr_random_below(&search->random, 3) == 0);
    }
    pyr_search_run(search, PYR_BATCH, dock_changed, self);

    const pyr_plan *next = NULL;
    for (const pyr_plan *plan = search->batch; plan < search->batch + PYR_BATCH; plan++)
        if (pyr_plan_is_docked(plan) && pyr_cost_compare(&plan->cost, &search->current.cost) != 0 &&
            pyr_cost_compare(&plan->cost, next ? &next->cost : &self->cutoff) < 0)
            next = plan;
    if (next)
        pyr_plan_copy(&search->current, next);
}

void pyr_search_refine(pyr_search *search, uint64_t rounds)
{
    refiner self = {.search = search};
    pyr_cost memory[LONGEST_MEMORY], lowest;
    size_t length = FIRST_MEMORY, stale = 0;
    pyr_plan_copy(&search->current, &search->best);
    lowest = search->current.cost;
    for (size_t i = 0; i < length; i++)
        memory[i] = lowest;

    for (uint64_t round = 0; round < rounds && !pyr_search_is_over(search); round++) {
        pyr_cost *late = &memory[round % length];
        const pyr_cost *now = &search->current.cost;
        self.cutoff = pyr_cost_compare(late, now) > 0 ? *late : *now;
        run_round(&self);
        *late = *now;
        if (pyr_search_keep(search, &search->current))
            pyr_search_trace(search, "refine", PYR_NONE, true);

        stale = pyr_cost_compare(now, &lowest) < 0 ? 0 : stale + 1;
        if (stale == 0) {
            lowest = *now;
        } else if (stale > STALE_MEMORIES * length + search->current.count) {
            length = length < LONGEST_MEMORY ? 2 * length : length;
            lowest = PYR_NO_COST;
            for (size_t i = 0; i < length; i++)
                memory[i] = (pyr_cost){now->unplaced, now->plates, INFINITY, INFINITY};
        }
    }
}
