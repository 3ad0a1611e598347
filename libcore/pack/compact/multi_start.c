#include "libcore/pack/compact/multi_start.h"

#include <time.h>

#include "libcore/pack/compact/polish.h"

#define WORK_A_UNIT 1e9
#define WALKERS 2       /* on a budget of work, whatever the threads */
#define MAX_WALKERS 32  /* on a budget of time, when there is one for each thread */
#define LEGS 100        /* after each, the walkers compare notes */
#define LONE_SHARE 0.4  /* of the budget, in which each walker goes its own way */
#define MIN_POLISH 0.04 /* shares of the budget */
#define MAX_POLISH 0.4
#define MIN_GAIN 0.01        /* mm, for less than which a pile is left as it is */
#define MAX_FAILURES 12      /* lids in a row, after which the rest of a budget of work is saved */
#define MAX_FIRST_FAILURES 4 /* the same for a pile that was too tight for any lid so far */

typedef struct {
    const pyr_compact_options *options;
    const pyr_runtime *runtime;
    pyr_proxies proxies;
    pyr_compaction_problem problem;
    pyr_local_search searches[MAX_WALKERS];
    size_t count;
    double started; /* on the clock */
    double seconds; /* that the walkers have; 0 on a budget of work */
    double leg_end; /* a share of the budget */
    double height;  /* mm, at the start */
    double floor;   /* mm: about the least height that the thickest part allows */
} multi_start;

double pyr_now(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The share of its budget that a walker has used. */
static double spent(const multi_start *job, const pyr_local_search *search)
{
    if (job->seconds > 0)
        return (pyr_now() - job->started) / job->seconds;
    return (double)pyr_local_search_work(search) * WALKERS / (job->options->work * WORK_A_UNIT);
}

static bool may_go_on(const multi_start *job, const pyr_local_search *search, double until)
{
    return spent(job, search) < until && !search->out_of_memory && !pyr_should_stop(job->runtime);
}

static bool is_played_out(const multi_start *job, const pyr_local_search *search)
{
    int most_failures = search->clear.lid < job->height ? MAX_FAILURES : MAX_FIRST_FAILURES;
    return search->clear.lid <= job->floor ||
           (job->seconds <= 0 && search->failures >= most_failures);
}

static void run_leg(void *context, size_t index, int worker)
{
    (void)worker;
    multi_start *job = context;
    pyr_local_search *search = &job->searches[index];
    while (may_go_on(job, search, job->leg_end) && !is_played_out(job, search))
        pyr_local_search_round(search);
}

static void run_polish(void *context, size_t index, int worker)
{
    (void)worker;
    multi_start *job = context;
    pyr_local_search *search = &job->searches[index];
    /* Half a pass gains nothing, so the first may overdraw a budget of work. */
    while (may_go_on(job, search,
                     job->seconds <= 0 && !pyr_polish_has_passed(search) ? INFINITY : 1) &&
           pyr_polish_round(search))
        continue;
}

static pyr_local_search *leader_of(multi_start *job)
{
    pyr_local_search *leader = job->searches;
    for (size_t k = 1; k < job->count; k++)
        if (job->searches[k].clear.lid < leader->clear.lid)
            leader = &job->searches[k];
    return leader;
}

/* The share of the budget at which the walkers must turn to polishing. */
static double polish_start(const multi_start *job, pyr_local_search *search)
{
    double budget = (double)(pyr_local_search_work(search) + 1) / spent(job, search);
    return 1 - pyr_clamp((double)pyr_polish_cost(search) / budget, MIN_POLISH, MAX_POLISH);
}

static void run_race(multi_start *job)
{
    for (int leg = 1; leg < LEGS; leg++) {
        job->leg_end = (double)leg / LEGS;
        pyr_parallel_for(job->runtime, job->count, run_leg, job);
        pyr_progress(job->runtime, "settling", job->leg_end);
        pyr_local_search *leader = leader_of(job);
        for (size_t k = 0; k < job->count && job->leg_end >= LONE_SHARE; k++)
            if (job->searches[k].clear.lid > leader->clear.lid)
                pyr_local_search_follow(&job->searches[k], leader);
        if (leader->clear.lid <= job->floor || !may_go_on(job, leader, 1) ||
            job->leg_end >= polish_start(job, leader))
            break;
    }
    pyr_parallel_for(job->runtime, job->count, run_polish, job);
}

static bool line_up(multi_start *job, const pyr_placement *plate, pyr_error *error)
{
    const pyr_compaction_problem *problem = &job->problem;
    pyr_transform *poses = PYR_ALLOC(problem->count, pyr_transform);
    if (!poses)
        return pyr_no_memory(error);
    for (size_t body = 0; body < problem->count; body++) {
        const pyr_proxy *proxy = pyr_problem_proxy(problem, body);
        poses[body] =
            pyr_transform_then(pyr_transform_inverse(proxy->frame), plate[body].transform);
        double standing =
            pyr_box_size(problem->kernel->bound(&proxy->samples.tips, &poses[body])).z;
        job->floor = pyr_max(job->floor, problem->keep_rotations ? standing : proxy->thickness);
    }
    size_t wanted = job->seconds > 0 ? (size_t)pyr_workers(job->runtime) : WALKERS;
    bool ok = true;
    for (; ok && job->count < wanted && job->count < MAX_WALKERS; job->count++)
        ok = pyr_local_search_create(&job->searches[job->count], problem, poses, job->height,
                                     pyr_mix(job->options->seed * MAX_WALKERS + job->count), error);
    free(poses);
    return ok;
}

/* Takes the lowest pile of all walkers. */
static bool finish(multi_start *job, pyr_placement *plate, bool *lowered, pyr_error *error)
{
    pyr_local_search *best = job->searches;
    for (size_t k = 0; k < job->count; k++) {
        if (job->searches[k].out_of_memory)
            return pyr_no_memory(error);
        best = job->searches[k].height < best->height ? &job->searches[k] : best;
    }
    *lowered = best->height < job->height - MIN_GAIN;
    for (size_t k = 0; *lowered && k < job->problem.count; k++) {
        const pyr_placement *was = &plate[best->plate[k].part];
        best->plate[k] = (pyr_placement){was->part, was->plate, best->plate[k].transform};
    }
    for (size_t k = 0; *lowered && k < job->problem.count; k++)
        plate[k] = best->plate[k];
    return true;
}

bool pyr_multi_start(const pyr_parts *parts, const pyr_settings *settings,
                     const pyr_compact_options *options, const pyr_runtime *runtime,
                     pyr_placement *plate, size_t count, bool *lowered, pyr_error *error)
{
    multi_start *job = PYR_ALLOC(1, multi_start);
    if (!job)
        return pyr_no_memory(error);
    job->options = options;
    job->runtime = runtime;
    job->started = pyr_now();
    job->seconds = options->seconds;
    job->problem = (pyr_compaction_problem){settings, &job->proxies, pyr_compact_kernel_find(),
                                            count, options->keep_rotations};
    for (size_t i = 0; i < count; i++)
        job->height =
            pyr_max(job->height,
                    pyr_mesh_box(&parts->items[plate[i].part].mesh, &plate[i].transform).max.z);
    *lowered = false;
    bool ok =
        pyr_proxies_prepare(&job->proxies, parts, plate, count, settings->gap, runtime, error);
    if (ok && job->proxies.ready) {
        ok = line_up(job, plate, error);
        if (ok)
            run_race(job);
        ok = ok && finish(job, plate, lowered, error);
    }
    for (size_t k = 0; k < job->count; k++)
        pyr_local_search_destroy(&job->searches[k]);
    pyr_proxies_destroy(&job->proxies);
    free(job);
    return ok;
}
