#include "libcore/cut/cover/candidates.h"

#include <string.h>

#define BELOW_WEIGHT 3.0F /* what lies below a base counts this many times: it must be cut off */
#define VIEWS_MEASURED 4  /* for each candidate, those whose bases fail the fewest samples */
#define MIN_FRACTION 0.01 /* of the solid, that a base must carry to make candidates */

/* The mean weight of failed samples up to which a block goes with a base. The last lets in all
 * that lies above it. */
static const float STRICTNESS[] = {0.2F, 0.6F, 1.3F};

static size_t base_count(const pyr_candidates *self)
{
    return self->samples->views.count * PYR_BASE_LEVELS;
}

static void count_misses(pyr_candidates *self)
{
    const pyr_samples *samples = self->samples;
    for (size_t v = 0; v < samples->views.count; v++) {
        float change[PYR_MAX_BLOCKS][PYR_BASE_LEVELS + 1] = {0};
        for (size_t s = 0; s < samples->points.count; s++) {
            pyr_carriers by = samples->views.items[v].carriers[s];
            float *of_block = change[self->blocks->of_sample[s]];
            of_block[by.first] -= 1;
            of_block[by.end] += BELOW_WEIGHT;
        }
        for (int b = 0; b < self->blocks->count; b++) {
            float missed = (float)self->blocks->sizes[b];
            for (int level = 0; level < PYR_BASE_LEVELS; level++)
                self->missed[b * base_count(self) + v * PYR_BASE_LEVELS + level] = missed +=
                    change[b][level];
        }
    }
}

static bool find_runs(pyr_candidates *self)
{
    for (size_t v = 0; v < self->samples->views.count; v++) {
        const pyr_cover_view *view = &self->samples->views.items[v];
        for (size_t p = 0; p < view->passages.count; p++) {
            pyr_crossing run = view->passages.items[p];
            pyr_crossing *last = p > 0 ? &self->runs.items[self->runs.count - 1] : NULL;
            run.sample = self->blocks->of_sample[run.sample];
            if (last && last->ray == run.ray && last->sample == run.sample &&
                run.low - last->high < 0.01 * self->samples->pitch)
                last->high = run.high;
            else if (!PYR_PUSH(&self->runs, run))
                return false;
        }
        self->first_run[v + 1] = (uint32_t)self->runs.count;
    }
    return true;
}

static double deficit_on(const pyr_candidates *self, pyr_block_set set, uint32_t base)
{
    float floor = (float)pyr_samples_base(self->samples, base).offset, top = floor, lack = 0;
    uint32_t view = base / PYR_BASE_LEVELS, ray = PYR_NONE;
    for (uint32_t r = self->first_run[view]; r < self->first_run[view + 1]; r++) {
        const pyr_crossing *run = &self->runs.items[r];
        if (!(set >> run->sample & 1))
            continue;
        top = run->ray == ray ? top : floor;
        ray = run->ray;
        if (run->low < floor)
            lack += BELOW_WEIGHT * ((run->high < floor ? run->high : floor) - run->low);
        else
            lack += run->low - top;
        top = run->high > top ? run->high : top;
    }
    return lack * self->samples->pitch * self->samples->pitch;
}

static void add_levels(float *restrict sums, const float *restrict missed)
{
    for (int level = 0; level < PYR_BASE_LEVELS; level++)
        sums[level] += missed[level];
}

static pyr_candidate appraise(pyr_candidates *self, pyr_block_set set)
{
    pyr_candidate made = {.blocks = set, .deficit = INFINITY};
    size_t bases = base_count(self);
    memset(self->sums, 0, bases * sizeof *self->sums);
    for (pyr_block_set left = set; left; left &= left - 1) {
        int block = pyr_first_block(left);
        for (size_t first = 0; first < bases; first += PYR_BASE_LEVELS)
            add_levels(self->sums + first, self->missed + block * bases + first);
        made.volume += self->blocks->sizes[block] * pow(self->samples->pitch, 3);
    }
    pyr_ranked best[VIEWS_MEASURED + 1];
    size_t count = 0;
    for (uint32_t first = 0; first < bases; first += PYR_BASE_LEVELS) {
        pyr_ranked own = {INFINITY, 0};
        for (uint32_t base = first; base < first + PYR_BASE_LEVELS; base++)
            if (self->sums[base] <= own.key)
                own = (pyr_ranked){self->sums[base], base};
        size_t place = count;
        for (; place > 0 && own.key < best[place - 1].key; place--)
            best[place] = best[place - 1];
        best[place] = own;
        count += count < VIEWS_MEASURED;
    }
    for (size_t i = 0; i < count; i++) {
        double deficit = deficit_on(self, set, best[i].index);
        if (deficit < made.deficit) {
            made.deficit = deficit;
            made.base = best[i].index;
        }
    }
    return made;
}

uint32_t pyr_candidates_add(pyr_candidates *candidates, pyr_block_set set)
{
    uint32_t *index = pyr_table_at(&candidates->known, set);
    if (index && *index == PYR_NONE && PYR_PUSH(&candidates->all, appraise(candidates, set)))
        *index = (uint32_t)candidates->all.count - 1;
    return index ? *index : PYR_NONE;
}

static bool add_bodies(pyr_candidates *self, pyr_block_set set, uint32_t base)
{
    while (set) {
        pyr_block_set body = pyr_blocks_first_body(self->blocks, set);
        double carried = 0;
        for (pyr_block_set left = body; left; left &= left - 1) {
            int block = pyr_first_block(left);
            carried +=
                self->blocks->sizes[block] - 2.0 * self->missed[block * base_count(self) + base];
        }
        if (carried > MIN_FRACTION * (double)self->samples->points.count &&
            pyr_candidates_add(self, body) == PYR_NONE)
            return false;
        set &= ~body;
    }
    return true;
}

bool pyr_candidates_find(pyr_candidates *candidates, const pyr_samples *samples,
                         const pyr_blocks *blocks, pyr_error *error)
{
    candidates->samples = samples;
    candidates->blocks = blocks;
    size_t bases = base_count(candidates);
    candidates->missed = PYR_ALLOC(bases * (size_t)blocks->count, float);
    candidates->sums = PYR_ALLOC(bases, float);
    candidates->first_run = PYR_ALLOC(samples->views.count + 1, uint32_t);
    bool ok =
        candidates->missed && candidates->sums && candidates->first_run && find_runs(candidates);
    if (ok)
        count_misses(candidates);
    for (int b = 0; ok && b < blocks->count; b++)
        ok = pyr_candidates_add(candidates, (pyr_block_set)1 << b) != PYR_NONE;
    for (uint32_t base = 0; ok && base < bases; base++)
        for (size_t degree = 0; ok && degree < PYR_COUNT_OF(STRICTNESS); degree++) {
            pyr_block_set carried = 0;
            for (int b = 0; b < blocks->count; b++)
                if (candidates->missed[b * bases + base] <=
                    STRICTNESS[degree] * (float)blocks->sizes[b])
                    carried |= (pyr_block_set)1 << b;
            ok = add_bodies(candidates, carried, base);
        }
    return ok || pyr_no_memory(error);
}

void pyr_candidates_destroy(pyr_candidates *candidates)
{
    PYR_LIST_FREE(&candidates->all);
    PYR_LIST_FREE(&candidates->runs);
    pyr_table_destroy(&candidates->known);
    free(candidates->missed);
    free(candidates->sums);
    free(candidates->first_run);
    *candidates = (pyr_candidates){0};
}
