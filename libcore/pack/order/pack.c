#include "libcore/pack/order/pack.h"

#include <assert.h>

#include "libcore/pack/depthmap/pose_price.h"
#include "libcore/pack/order/search.h"

#define WORK_UNIT 1e6     /* microseconds */
#define TABU_FRACTION 0.3 /* of the budget of a full search */
#define TABU_ROUNDS 12    /* that this fraction should pay for */
#define LONGEST_ORDER 4   /* budgets that one order may take for a search to start */
#define RESCUE_WORK 2.0   /* for finding any order in which all parts fit */

pyr_pack_options pyr_pack_defaults(void)
{
    return (pyr_pack_options){
        .work = 1, .tabu_size = 3, .candidates = 4, .diversify_after = 4, .stop_after = 10};
}

/* With filament a side insertion above the bed is slow to find and seldom cheap, so only the parts
 * that took one go on looking for one. */
static void limit_side_insertions(pyr_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        plan->steps[i].low_insertions = plan->moves[i].side == PYRPACK_TOP || plan->moves[i].z == 0;
}

static void search_in_full(pyr_search *search)
{
    /* Orders are docked in batches, so one that takes long would overrun the budget many times. */
    double budget = search->options->work * WORK_UNIT;
    if ((double)search->order_work > LONGEST_ORDER * budget && !search->options->until_stopped)
        return;
    if (search->job->settings->process == PYR_FDM)
        limit_side_insertions(&search->best);
    pyr_plan_copy(&search->current, &search->best);
    pyr_search_sorted(search);
    double orders_a_round = 2 * budget * TABU_FRACTION / TABU_ROUNDS / (double)search->order_work;
    search->budget = (uint64_t)(budget * TABU_FRACTION);
    if (orders_a_round >= 4)
        pyr_search_tabu(search, (size_t)sqrt(orders_a_round));
    search->budget = search->options->until_stopped ? UINT64_MAX : (uint64_t)budget;
    pyr_search_refine(search, search->current.count > 1 ? UINT64_MAX : 1);
}

static void rescue(pyr_search *search)
{
    const uint64_t rounds_at_once = 16;
    search->budget = search->work + (uint64_t)(RESCUE_WORK * WORK_UNIT);
    while (search->best.cost.unplaced > 0 && !pyr_search_is_over(search))
        pyr_search_refine(search, rounds_at_once);
}

static void run_search(pyr_search *search)
{
    const pyr_pack_options *options = search->options;
    pyr_search_trace(search, "start", PYR_NONE, true);
    if (options->search == PYR_SEARCH_FULL)
        search_in_full(search);
    else if (options->search == PYR_SEARCH_PUBLISHED)
        pyr_search_tabu(search, 0);
    else
        pyr_search_refine(search, (uint64_t)options->rounds);
    if (options->search == PYR_SEARCH_NONE && options->rescue && search->job->settings->plates > 0)
        rescue(search);
}

/* The shift along one axis that centres all that is printed, as far as the parts stay on the bed.
 */
static double centring_shift(pyr_box parts, pyr_box printed, pyr_vec3 bed, int axis)
{
    double length = pyr_component(bed, axis);
    double shift = length / 2 - pyr_component(pyr_box_centre(printed), axis);
    return pyr_min(pyr_max(shift, -pyr_component(parts.min, axis)),
                   length - pyr_component(parts.max, axis));
}

static pyr_box with_moved(pyr_box box, pyr_box other, pyr_vec3 shift)
{
    return pyr_box_with(pyr_box_with(box, pyr_add(other.min, shift)), pyr_add(other.max, shift));
}

/* Shifts the parts of a plate together to the middle of the bed. */
static void centre_plate(const pyr_job *job, const pyr_plan *plan, uint32_t plate, pyr_pile *pile)
{
    pyr_box parts = pyr_box_empty(), printed = parts;
    for (const pyr_docking *move = plan->moves; move < plan->moves + plan->count; move++) {
        if (move->plate != plate)
            continue;
        const pyr_pose *pose = &job->poses[move->pose];
        double corner = -job->settings->gap / 2;
        pyr_vec3 at = {corner + move->x * job->voxel, corner + move->y * job->voxel, 0};
        parts = with_moved(parts, pose->box, at);
        printed = with_moved(printed, job->shapes->is_padded ? pose->frame->apron : pose->box, at);
    }
    pyr_vec3 shift = {centring_shift(parts, printed, job->settings->bed, 0),
                      centring_shift(parts, printed, job->settings->bed, 1), 0};
    for (pyr_placement *each = pile->items; each < pile->items + pile->count; each++)
        if (each->plate == plate)
            each->transform.translation = pyr_add(each->transform.translation, shift);
}

static bool take_pile(const pyr_job *job, const pyr_plan *plan, pyr_packing *packing,
                      pyr_error *error)
{
    const pyr_settings *settings = job->settings;
    assert(pyr_plan_is_docked(plan));
    packing->totals = plan->tally;
    packing->score = plan->cost.score;
    packing->unplaced = plan->count - plan->tally.parts;
    if (packing->unplaced > 0 && settings->plates > 0 &&
        plan->tally.plates == (uint32_t)settings->plates)
        return pyr_fail(error,
                        "no room was found for %zu of the %zu parts on %d plate%s; give more "
                        "--plates, a larger --bed or a smaller --gap",
                        packing->unplaced, plan->count, settings->plates,
                        settings->plates == 1 ? "" : "s");
    if (packing->unplaced > 0)
        return pyr_fail(error, "the scorer forbids every place for %zu of the %zu parts",
                        packing->unplaced, plan->count);

    for (size_t i = 0; i < plan->count; i++) {
        const pyr_docking *move = &plan->moves[i];
        pyr_transform transform =
            pyr_job_transform(job, &job->poses[move->pose], move->x, move->y, move->z);
        if (!PYR_PUSH(&packing->pile, (pyr_placement){plan->steps[i].part, move->plate, transform}))
            return pyr_no_memory(error);
    }
    /* A plug-in may have chosen the very place. */
    bool centred =
        settings->process == PYR_FDM && pyr_bed_is_plain(settings) && !job->scorer->library;
    for (uint32_t plate = 0; centred && plate < plan->tally.plates; plate++)
        centre_plate(job, plan, plate, &packing->pile);
    return true;
}

bool pyr_pack(const pyr_poses *poses, const pyr_settings *settings, const pyr_pack_options *options,
              const pyr_runtime *runtime, pyr_packing *packing, pyr_error *error)
{
    pyr_scorer built_in = pyr_scorer_default(settings);
    pyr_job job;
    pyr_search search = {0};
    bool ok = pyr_job_create(&job, poses, settings, options->scorer ? options->scorer : &built_in,
                             options->kernel, error) &&
              pyr_search_create(&search, &job, options, runtime, error);
    if (ok)
        run_search(&search);
    ok = ok && (!search.failed || pyr_no_memory(error)) &&
         take_pile(&job, &search.best, packing, error);
    pyr_search_destroy(&search);
    pyr_job_destroy(&job);
    return ok;
}
