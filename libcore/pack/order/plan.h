/* An order of the parts, and the pile that docking them in that order gives. */
#ifndef PYR_PACK_ORDER_PLAN_H
#define PYR_PACK_ORDER_PLAN_H

#include "libcore/pack/dock/dock.h"

/* Compared member by member, in this order. */
typedef struct {
    double unplaced; /* mm³ of parts that found no room */
    uint32_t plates;
    double score;
    double spare; /* leads a search over plateaus: the fill of the emptiest plate, or the ratings */
} pyr_cost;

#define PYR_NO_COST ((pyr_cost){INFINITY, UINT32_MAX, INFINITY, INFINITY})

int pyr_cost_compare(const pyr_cost *a, const pyr_cost *b);

typedef struct {
    size_t count;
    pyr_pick *steps;
    pyr_docking *moves; /* of the first `docked` steps */
    size_t docked;
    pyr_cost cost;      /* a lower limit, unless all steps are docked */
    pyrpack_pile tally; /* of the steps that are docked */
    uint64_t work;      /* that the last docking took */
} pyr_plan;

/* The parts in the order of descending volume, none of them docked. Destroy it even on failure. */
bool pyr_plan_create(pyr_plan *plan, const pyr_job *job, pyr_error *error);
void pyr_plan_destroy(pyr_plan *plan);

/* Between plans of one job. */
void pyr_plan_copy(pyr_plan *plan, const pyr_plan *from);

static inline bool pyr_plan_is_docked(const pyr_plan *plan)
{
    return plan->docked == plan->count;
}

/* These change the order. The moves before the first change are kept. */
void pyr_plan_shift(pyr_plan *plan, size_t from, size_t to);
void pyr_plan_swap(pyr_plan *plan, size_t a, size_t b);

/* The step at a position, to be changed. */
pyr_pick *pyr_plan_edit(pyr_plan *plan, size_t position);

/* Equal for orders that differ only by which copy of a part is where. */
uint64_t pyr_plan_hash(const pyr_plan *plan, const pyr_job *job);

typedef struct {
    const pyr_cost *cutoff; /* it gives up once the cost must be worse; may be NULL */
    bool height_cutoff;     /* keeps all parts under the height at which the cutoff is passed */
    bool last; /* no other order follows, so the poses that were not taken can be freed */
    const pyr_pile
        *known; /* in the plan's order: each part tries its pose there first; may be NULL */
    const pyr_runtime *threads; /* for each dock; may be NULL */
    const pyr_runtime *stop;    /* it gives up when this says so; may be NULL */
} pyr_plan_limits;

/* Docks the remaining steps into `heights`, and returns whether all are docked. */
bool pyr_plan_dock(pyr_plan *plan, pyr_height_maps *heights, const pyr_plan_limits *limits);

/* No plan of the job costs less. */
pyr_cost pyr_cost_lower_bound(const pyr_job *job);

#endif
