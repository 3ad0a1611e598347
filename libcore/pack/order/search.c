#include "libcore/pack/order/search.h"

#include <assert.h>

static bool is_unbeatable(const pyr_search *search)
{
    const pyr_cost *best = &search->best.cost;
    return best->unplaced == 0 && best->plates <= search->lower_bound.plates &&
           best->score <= search->lower_bound.score;
}

static void dock_first_order(pyr_search *search, int pull)
{
    const pyr_pack_options *options = search->options;
    pyr_plan *plan = &search->current;
    for (size_t i = 0; i < plan->count; i++) {
        pyr_plan_edit(plan, i)->pull = (uint8_t)pull;
        plan->steps[i].low_insertions = options->low_insertions;
        if (options->start)
            plan->steps[i].part = options->start->items[i].part;
    }
    const pyr_cost one_plate = {0, 1, search->lower_bound.score, INFINITY};
    pyr_plan_limits limits = {.cutoff = pull == PYR_PULL_MIDDLE ? &one_plate : NULL,
                              .last = options->search == PYR_SEARCH_NONE && options->rounds == 0,
                              .known = options->start_is_docked ? options->start : NULL,
                              .threads = search->runtime};
    if (pyr_plan_dock(plan, &search->worker_maps[0], &limits))
        pyr_plan_copy(&search->best, plan);
    search->order_work = plan->work;
    search->failed |= search->worker_maps[0].failed;
}

bool pyr_search_create(pyr_search *search, const pyr_job *job, const pyr_pack_options *options,
                       const pyr_runtime *runtime, pyr_error *error)
{
    assert(!options->start || options->start->count == job->part_count);
    int workers = job->kernel ? pyr_workers(runtime) : 1;
    *search = (pyr_search){.job = job,
                           .options = options,
                           .runtime = runtime,
                           .random = {options->seed},
                           .worker_maps = PYR_ALLOC((size_t)workers, pyr_height_maps),
                           .lower_bound = pyr_cost_lower_bound(job),
                           .budget = UINT64_MAX};
    if (!search->worker_maps)
        return pyr_no_memory(error);
    for (; search->workers < workers; search->workers++)
        search->worker_maps[search->workers].job = job;
    bool ok =
        pyr_plan_create(&search->best, job, error) && pyr_plan_create(&search->current, job, error);
    for (size_t i = 0; ok && i < PYR_BATCH; i++)
        ok = pyr_plan_create(&search->batch[i], job, error);
    if (!ok)
        return false;

    /* Parts print best around the middle of the bed, but more of them fit from a corner. */
    if (job->settings->process == PYR_FDM && search->lower_bound.plates == 1 &&
        search->lower_bound.score > -INFINITY)
        dock_first_order(search, PYR_PULL_MIDDLE);
    if (!is_unbeatable(search))
        dock_first_order(search, 0);
    return !search->failed || pyr_no_memory(error);
}

void pyr_search_destroy(pyr_search *search)
{
    for (int i = 0; i < search->workers; i++)
        pyr_height_maps_destroy(&search->worker_maps[i]);
    free(search->worker_maps);
    pyr_plan_destroy(&search->best);
    pyr_plan_destroy(&search->current);
    for (size_t i = 0; i < PYR_BATCH; i++)
        pyr_plan_destroy(&search->batch[i]);
    *search = (pyr_search){0};
}

void pyr_search_run(pyr_search *search, size_t count, pyr_task *task, void *context)
{
    pyr_parallel_for(search->workers > 1 ? search->runtime : NULL, count, task, context);
    for (size_t i = 0; i < count; i++)
        search->work += search->batch[i].work;
    for (int i = 0; i < search->workers; i++)
        search->failed |= search->worker_maps[i].failed;
    if (search->budget < UINT64_MAX)
        pyr_progress(search->runtime, "searching",
                     pyr_min((double)search->work / (double)search->budget, 1));
}

bool pyr_search_keep(pyr_search *search, const pyr_plan *plan)
{
    bool better = pyr_plan_is_docked(plan) && pyr_cost_compare(&plan->cost, &search->best.cost) < 0;
    if (better)
        pyr_plan_copy(&search->best, plan);
    return better;
}

bool pyr_search_is_over(const pyr_search *search)
{
    return search->failed || search->work >= search->budget || is_unbeatable(search) ||
           pyr_should_stop(search->runtime);
}

void pyr_search_trace(pyr_search *search, const char *phase, uint32_t moved, bool new_best)
{
    const pyr_pack_options *options = search->options;
    pyr_round round = {.number = search->rounds++,
                       .phase = phase,
                       .moved = moved,
                       .plates = search->current.cost.plates,
                       .unplaced = search->current.count - search->current.tally.parts,
                       .score = search->current.cost.score,
                       .best_score = search->best.cost.score,
                       .new_best = new_best};
    if (options->trace)
        options->trace(options->user, &round);
}
