/* What the searches over plans share: the best plan so far, height maps for each worker, a budget.
 *
 * Plans are docked side by side in batches whose size does not depend on the threads, and are
 * compared only afterwards, in the order of their index. */
#ifndef PYR_PACK_ORDER_SEARCH_H
#define PYR_PACK_ORDER_SEARCH_H

#include "libcore/base/random.h"
#include "libcore/pack/order/pack.h"
#include "libcore/pack/order/plan.h"

#define PYR_BATCH 8

typedef struct {
    const pyr_job *job;
    const pyr_pack_options *options;
    const pyr_runtime *runtime;
    pyr_random random;
    pyr_height_maps *worker_maps;
    int workers;
    pyr_plan best, current;
    pyr_plan batch[PYR_BATCH];
    pyr_cost lower_bound; /* no plan is better */
    uint64_t work;        /* so far, in the microseconds of pyr_dock_work */
    uint64_t budget;      /* UINT64_MAX for none */
    uint64_t order_work;  /* that the first order took */
    int rounds;           /* so far, for the trace */
    bool failed;          /* memory ran out */
} pyr_search;

/* Docks the first order, as the best plan and the current one. Destroy it either way. */
bool pyr_search_create(pyr_search *search, const pyr_job *job, const pyr_pack_options *options,
                       const pyr_runtime *runtime, pyr_error *error);
void pyr_search_destroy(pyr_search *search);

/* Runs the task for the first `count` plans of the batch, and adds up the work. */
void pyr_search_run(pyr_search *search, size_t count, pyr_task *task, void *context);

/* Keeps a docked plan if it is the best so far, and returns whether it is. */
bool pyr_search_keep(pyr_search *search, const pyr_plan *plan);

/* Whether the best plan cannot be beaten, the budget is spent, or the runtime says to stop. */
bool pyr_search_is_over(const pyr_search *search);

/* Tells the options' trace of a round that ended with the current plan. */
void pyr_search_trace(pyr_search *search, const char *phase, uint32_t moved, bool new_best);

/* Tries the best plan's parts sorted by other measures of size than their volume. */
void pyr_search_sorted(pyr_search *search);

/* The tabu search of Geng et al. from the current plan. Unless `breadth` is 0, a round takes out
 * only so many parts and tries only so many places for each. */
void pyr_search_tabu(pyr_search *search, size_t breadth);

/* Changes poses, corners and order at random from the best plan on, for at most so many rounds. */
void pyr_search_refine(pyr_search *search, uint64_t rounds);

#endif
