/* The tabu search over the order of docking, of Geng, Shi, Wei and Zhang 2016,
 * doi 10.3788/OPE.20162406.1439. An entry of the tabu list is a part that was moved lately. */
#include "libcore/pack/order/search.h"

#define TRIES_FOR_A_NEW_ORDER 64

/* The current order with one change. */
typedef struct {
    size_t from, to;
    bool swapped; /* otherwise the part at `from` is put back at `to` */
    pyr_cost cost;
} neighbour;

/* What is known of an order: its cost, or a lower limit if docking it was given up. */
typedef struct {
    uint64_t hash;
    pyr_cost cost;
    bool exact;
} visited_order;

typedef PYR_LIST(visited_order) visited_orders;

typedef struct {
    pyr_search *search;
    size_t breadth;
    neighbour *neighbours;
    size_t count, first; /* of the neighbours, and the first of them in the running batch */
    int *free_from;      /* for each part, the round from which it is no longer tabu */
    pyr_table seen;      /* from hashes to `orders`; only read while a batch runs */
    visited_orders orders, fresh[PYR_BATCH];
    bool lost[PYR_BATCH]; /* memory ran out */
} tabu;

static const visited_order *recall(const tabu *self, uint64_t hash)
{
    uint32_t index = pyr_table_get(&self->seen, hash);
    return index < self->orders.count ? &self->orders.items[index] : NULL;
}

static void remember(tabu *self, visited_order order)
{
    uint32_t *index = pyr_table_at(&self->seen, order.hash);
    if (index && *index < self->orders.count) {
        if (!self->orders.items[*index].exact)
            self->orders.items[*index] = order;
    } else if (index && PYR_PUSH(&self->orders, order)) {
        *index = (uint32_t)self->orders.count - 1;
    } else {
        self->search->failed = true;
    }
}

/* The cost of the plan in a slot of the batch, or PYR_NO_COST if it is worse than the cutoff. */
static pyr_cost cost_of(tabu *self, size_t slot, int worker, const pyr_cost *cutoff, uint64_t *work)
{
    pyr_search *search = self->search;
    pyr_plan *plan = &search->batch[slot];
    visited_order order = {.hash = pyr_plan_hash(plan, search->job)};
    const visited_order *known = recall(self, order.hash);
    *work += 1;
    if (known && (known->exact || pyr_cost_compare(&known->cost, cutoff) > 0))
        return known->exact ? known->cost : PYR_NO_COST;

    pyr_plan_limits limits = {.cutoff = cutoff, .stop = search->runtime};
    order.exact = pyr_plan_dock(plan, &search->worker_maps[worker], &limits);
    order.cost = plan->cost;
    *work += plan->work;
    self->lost[slot] |= !PYR_PUSH(&self->fresh[slot], order);
    return order.exact ? order.cost : PYR_NO_COST;
}

/* Takes one part out and finds where it is best put back. The part walks from the end of the
 * order to its start, so each order shares all docks before the part with the last one. */
static void reinsert(void *context, size_t slot, int worker)
{
    tabu *self = context;
    pyr_search *search = self->search;
    neighbour *best = &self->neighbours[self->first + slot];
    pyr_plan *plan = &search->batch[slot];
    size_t count = plan->count, at = best->from;
    size_t stride = (count + self->breadth - 1) / self->breadth, skip = best->to % stride;
    uint64_t work = 0, last = 0, current = pyr_plan_hash(&search->current, search->job);

    pyr_plan_copy(plan, &search->current);
    for (size_t back = skip; back < count && !pyr_should_stop(search->runtime); back += stride) {
        pyr_plan_shift(plan, at, count - 1 - back);
        at = count - 1 - back;
        uint64_t hash = pyr_plan_hash(plan, search->job);
        if (hash == current || hash == last)
            continue;
        last = hash;
        pyr_cost cost = cost_of(self, slot, worker, &best->cost, &work);
        if (pyr_cost_compare(&cost, &best->cost) < 0) {
            best->cost = cost;
            best->to = at;
        }
    }
    plan->work = work;
}

static void apply(pyr_plan *plan, const neighbour *change)
{
    if (change->swapped)
        pyr_plan_swap(plan, change->from, change->to);
    else
        pyr_plan_shift(plan, change->from, change->to);
}

static void try_swap(void *context, size_t slot, int worker)
{
    tabu *self = context;
    neighbour *swap = &self->neighbours[self->first + slot];
    pyr_plan *plan = &self->search->batch[slot];
    uint64_t work = 0;
    pyr_plan_copy(plan, &self->search->current);
    apply(plan, swap);
    swap->cost = cost_of(self, slot, worker, &PYR_NO_COST, &work);
    plan->work = work;
}

static void rate_neighbours(tabu *self, pyr_task *task)
{
    pyr_search *search = self->search;
    for (self->first = 0; self->first < self->count && !pyr_search_is_over(search);
         self->first += PYR_BATCH) {
        size_t size = self->count - self->first < PYR_BATCH ? self->count - self->first : PYR_BATCH;
        pyr_search_run(search, size, task, self);
        for (size_t slot = 0; slot < size; slot++) {
            for (size_t i = 0; i < self->fresh[slot].count; i++)
                remember(self, self->fresh[slot].items[i]);
            self->fresh[slot].count = 0;
            search->failed |= self->lost[slot];
        }
    }
}

static void intensify(tabu *self)
{
    pyr_search *search = self->search;
    size_t count = search->current.count;
    self->count = 0;
    for (size_t from = 0; from < count; from++) {
        /* Picks `breadth` of the positions, each as likely as any other. */
        uint32_t draw = pyr_random_below(&search->random, (uint32_t)(count - from));
        if (draw < self->breadth - self->count)
            self->neighbours[self->count++] =
                (neighbour){.from = from, .to = draw, .cost = PYR_NO_COST};
    }
    rate_neighbours(self, reinsert);
}

static void diversify(tabu *self)
{
    pyr_search *search = self->search;
    pyr_plan *plan = &search->batch[0];
    uint32_t count = (uint32_t)plan->count;
    pyr_plan_copy(plan, &search->current);
    self->count = 0;
    for (size_t tries = 0;
         tries < TRIES_FOR_A_NEW_ORDER * self->breadth && self->count < self->breadth; tries++) {
        neighbour swap = {.swapped = true, .cost = PYR_NO_COST};
        swap.from = pyr_random_below(&search->random, count);
        swap.to = pyr_random_below(&search->random, count);
        apply(plan, &swap);
        visited_order unrated = {pyr_plan_hash(plan, search->job), {.score = -INFINITY}, false};
        apply(plan, &swap);
        if (!recall(self, unrated.hash)) {
            remember(self, unrated);
            self->neighbours[self->count++] = swap;
        }
    }
    rate_neighbours(self, try_swap);
}

/* The best neighbours are the candidates. The best of those that is not tabu is taken, but a tabu
 * one is if it beats the best so far, or if all are tabu. NULL if there is no neighbour. */
static const neighbour *choose(tabu *self, size_t candidates, int round)
{
    const pyr_search *search = self->search;
    neighbour *all = self->neighbours;
    size_t found = 0;
    for (; found < candidates && found < self->count; found++) {
        for (size_t i = found + 1; i < self->count; i++) {
            if (pyr_cost_compare(&all[i].cost, &all[found].cost) < 0) {
                neighbour better = all[i];
                all[i] = all[found];
                all[found] = better;
            }
        }
        if (all[found].cost.unplaced == INFINITY)
            break;
        uint32_t part = search->current.steps[all[found].from].part;
        if (self->free_from[part] <= round ||
            pyr_cost_compare(&all[found].cost, &search->best.cost) < 0)
            return &all[found];
    }
    return found > 0 ? &all[0] : NULL;
}

/* Makes a neighbour the current plan, and returns whether that is a new best. */
static bool move_to(tabu *self, const neighbour *next)
{
    pyr_search *search = self->search;
    pyr_plan_limits limits = {.threads = search->workers > 1 ? search->runtime : NULL};
    apply(&search->current, next);
    search->failed |= !pyr_plan_dock(&search->current, &search->worker_maps[0], &limits);
    search->work += search->current.work;
    return pyr_search_keep(search, &search->current);
}

static void run_rounds(tabu *self)
{
    const size_t max_for_short_list = 20, parts_per_entry = 10;
    pyr_search *search = self->search;
    const pyr_pack_options *options = search->options;
    size_t count = search->current.count, size = (size_t)options->tabu_size;
    if (count > max_for_short_list)
        size += (count - max_for_short_list + parts_per_entry - 1) / parts_per_entry;

    remember(self, (visited_order){pyr_plan_hash(&search->current, search->job),
                                   search->current.cost, true});
    for (int round = 0, stale = 0; stale < options->stop_after && !pyr_search_is_over(search);
         round++) {
        bool intensifying = stale < options->diversify_after, new_best = false;
        if (intensifying)
            intensify(self);
        else
            diversify(self);
        const neighbour *next = choose(self, (size_t)options->candidates, round);
        uint32_t part = next ? search->current.steps[next->from].part : PYR_NONE;
        if (next) {
            self->free_from[part] = round + 1 + (int)size;
            new_best = move_to(self, next);
        }
        stale = new_best ? 0 : stale + 1;
        pyr_search_trace(search, intensifying ? "intensify" : "diversify", part, new_best);
    }
}

void pyr_search_tabu(pyr_search *search, size_t breadth)
{
    size_t count = search->current.count;
    tabu self = {.search = search,
                 .breadth = breadth > 0 && breadth < count ? breadth : count,
                 .neighbours = PYR_ALLOC(count, neighbour),
                 .free_from = PYR_ALLOC(count, int)};
    if (self.neighbours && self.free_from)
        run_rounds(&self);
    else
        search->failed = true;
    free(self.neighbours);
    free(self.free_from);
    pyr_table_destroy(&self.seen);
    PYR_LIST_FREE(&self.orders);
    for (size_t slot = 0; slot < PYR_BATCH; slot++)
        PYR_LIST_FREE(&self.fresh[slot]);
}
