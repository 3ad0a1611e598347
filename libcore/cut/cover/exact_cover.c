/* Algorithm X (Knuth 2000) on bit sets, as a branch and bound. The steps that are left are shared
 * among a block's candidates, and most go to those with the least cost for their volume. */
#include "libcore/cut/cover/exact_cover.h"

#define RIVAL_FACTOR 1.5   /* a partial cover that costs this many times the best is dropped */
#define STEP_FRACTION 0.12 /* of the steps that are left, goes to each candidate in turn */

typedef struct {
    pyr_candidates *candidates;
    int most;
    double price, least;
    pyr_cover partial;
    pyr_cover by_count[PYR_COVER_PARTS];
    uint32_t *rows; /* for each depth, the candidates that overlap none of the partial cover */
    size_t row_count;
    bool failed;
} search;

static pyr_block_set blocks_of(const search *self, uint32_t candidate)
{
    return self->candidates->all.items[candidate].blocks;
}

static void extend(const search *self, pyr_cover *cover, uint32_t candidate)
{
    cover->parts[cover->count++] = candidate;
    cover->cost += self->candidates->all.items[candidate].deficit + self->price;
}

/* Completes the partial cover with each body of what is left as one part. */
static void complete(search *self, pyr_block_set left)
{
    pyr_cover cover = self->partial;
    while (left && cover.count < self->most && cover.cost < RIVAL_FACTOR * self->least) {
        pyr_block_set body = pyr_blocks_first_body(self->candidates->blocks, left);
        uint32_t candidate = pyr_candidates_add(self->candidates, body);
        self->failed |= candidate == PYR_NONE;
        if (self->failed)
            return;
        extend(self, &cover, candidate);
        left &= ~body;
    }
    if (left)
        return;
    pyr_cover *rival = &self->by_count[cover.count - 1];
    if (rival->count == 0 || cover.cost < rival->cost)
        *rival = cover;
    self->least = pyr_min(self->least, cover.cost);
}

/* The block that is left with the fewest candidates. */
static int scarcest_block(const search *self, pyr_block_set left, const uint32_t *rows,
                          size_t count)
{
    size_t choices[PYR_MAX_BLOCKS] = {0};
    for (size_t r = 0; r < count; r++)
        for (pyr_block_set set = blocks_of(self, rows[r]); set; set &= set - 1)
            choices[pyr_first_block(set)]++;
    int scarcest = pyr_first_block(left);
    for (; left; left &= left - 1)
        if (choices[pyr_first_block(left)] < choices[scarcest])
            scarcest = pyr_first_block(left);
    return scarcest;
}

/* The depth is at most PYR_COVER_PARTS. Yields the steps that it took. */
static double cover_rest(search *self, pyr_block_set left, size_t count, double steps)
{
    complete(self, left);
    if (!left || self->partial.count + 2 > self->most)
        return 1;
    uint32_t *rows = self->rows + (size_t)self->partial.count * self->row_count;
    uint32_t *next = rows + self->row_count;
    int block = scarcest_block(self, left, rows, count);
    pyr_cover before = self->partial;
    double taken = 1;
    for (size_t r = 0; r < count && !self->failed && (taken == 1 || taken < steps); r++) {
        pyr_block_set chosen = blocks_of(self, rows[r]);
        if (!(chosen >> block & 1))
            continue;
        extend(self, &self->partial, rows[r]);
        if (self->partial.cost + self->price < RIVAL_FACTOR * self->least) {
            size_t kept = 0;
            for (size_t other = 0; other < count; other++)
                if (!(blocks_of(self, rows[other]) & chosen))
                    next[kept++] = rows[other];
            taken += cover_rest(self, left & ~chosen, kept, STEP_FRACTION * (steps - taken));
        }
        self->partial = before;
    }
    return taken;
}

bool pyr_covers_find(pyr_candidates *candidates, int most, double price, int steps,
                     pyr_cover covers[PYR_COVER_PARTS], pyr_error *error)
{
    pyr_scratch scratch = {0};
    size_t count = candidates->all.count;
    pyr_ranked *order = PYR_TAKE(&scratch, count + PYR_COVER_PARTS, pyr_ranked);
    search self = {.candidates = candidates,
                   .most = most < PYR_COVER_PARTS ? most : PYR_COVER_PARTS,
                   .price = price,
                   .least = INFINITY,
                   .rows = PYR_TAKE(&scratch, count * PYR_COVER_PARTS, uint32_t),
                   .row_count = count};
    self.failed = scratch.failed;
    if (!self.failed) {
        for (uint32_t c = 0; c < count; c++) {
            const pyr_candidate *candidate = &candidates->all.items[c];
            order[c] = (pyr_ranked){(candidate->deficit + price) / candidate->volume, c};
        }
        pyr_rank(order, count);
        for (size_t c = 0; c < count; c++)
            self.rows[c] = order[c].index;
        cover_rest(&self, pyr_blocks_all(candidates->blocks), count, steps);
        for (uint32_t c = 0; c < PYR_COVER_PARTS; c++)
            order[c] = (pyr_ranked){self.by_count[c].count ? self.by_count[c].cost : INFINITY, c};
        pyr_rank(order, PYR_COVER_PARTS);
        for (int c = 0; c < PYR_COVER_PARTS; c++)
            covers[c] = self.by_count[order[c].index];
    }
    pyr_scratch_release(&scratch);
    return !self.failed || pyr_no_memory(error);
}
