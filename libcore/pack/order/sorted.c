/* Other classic starting orders. Volume says little of the room that a flat or hollow part takes.
 */
#include "libcore/pack/order/search.h"

typedef enum { FOOTPRINT, FLOOR, LENGTH, BOX, MEASURES } measure;

/* Of the part in its cheapest pose. */
static double size_of(const pyr_job *job, uint32_t part, measure by)
{
    const pyr_pose *pose = &job->poses[pyr_job_pose_set(job, part)->first];
    pyr_vec3 size = pyr_box_size(pose->box);
    switch (by) {
    case FOOTPRINT:
        return pose->footprint;
    case FLOOR:
        return size.x * size.y;
    case LENGTH:
        return pyr_max(pyr_max(size.x, size.y), job->settings->process == PYR_POWDER ? size.z : 0);
    default:
        return size.x * size.y * size.z;
    }
}

static void dock_sorted(void *context, size_t slot, int worker)
{
    pyr_search *search = context;
    pyr_plan_limits limits = {.cutoff = &search->best.cost, .stop = search->runtime};
    pyr_plan_dock(&search->batch[slot], &search->worker_maps[worker], &limits);
}

void pyr_search_sorted(pyr_search *search)
{
    const pyr_plan *best = &search->best;
    pyr_ranked *order = PYR_ALLOC(best->count, pyr_ranked);
    search->failed |= !order;
    if (!order || pyr_search_is_over(search)) {
        free(order);
        return;
    }
    for (measure by = 0; by < MEASURES; by++) {
        for (uint32_t i = 0; i < best->count; i++)
            order[i] = (pyr_ranked){-size_of(search->job, best->steps[i].part, by), i};
        pyr_rank(order, best->count);
        pyr_plan_copy(&search->batch[by], best);
        for (size_t i = 0; i < best->count; i++)
            if (order[i].index != i)
                *pyr_plan_edit(&search->batch[by], i) = best->steps[order[i].index];
    }
    free(order);

    pyr_search_run(search, MEASURES, dock_sorted, search);
    bool new_best = false;
    for (size_t slot = 0; slot < MEASURES; slot++)
        new_best |= pyr_search_keep(search, &search->batch[slot]);
    pyr_plan_copy(&search->current, best);
    pyr_search_trace(search, "sort", PYR_NONE, new_best);
}
