#include "libcore/cut/cover/blocks.h"

#include "libcore/base/union_find.h"

#define ELECTED 20        /* bases on which the samples of a cell agree */
#define VOTERS 1500       /* samples that vote */
#define SPENT_VOTE 0.25   /* is left of a vote each time that it is for a winner */
#define MERGED_FRACTION 4 /* one in this many of the groups too many is merged in each round */

/* Cells, and then ever larger groups of them, each under its first sample. */
typedef struct {
    double size;
    float carried[ELECTED]; /* the fraction of it that each elected base carries */
    int merged_in;          /* the last round */
} group;

static uint32_t count_votes(const pyr_samples *samples, const double *votes, size_t stride)
{
    uint32_t winner = 0;
    double most = -1;
    for (uint32_t v = 0; v < samples->views.count; v++) {
        double change[PYR_BASE_LEVELS + 1] = {0}, total = 0;
        for (size_t s = 0; s < samples->points.count; s += stride) {
            pyr_carriers by = samples->views.items[v].carriers[s];
            change[by.first] += votes[s];
            change[by.end] -= votes[s];
        }
        for (uint32_t level = 0; level < PYR_BASE_LEVELS; level++)
            if ((total += change[level]) > most) {
                most = total;
                winner = v * PYR_BASE_LEVELS + level;
            }
    }
    return winner;
}

/* Elects bases one by one, and sets a bit for each in the samples that it carries. Since a carried
 * sample counts for less afterwards, limbs get bases too. */
static void elect_bases(const pyr_samples *samples, double *votes, uint32_t *bases_of)
{
    for (size_t s = 0; s < samples->points.count; s++)
        votes[s] = 1;
    for (int seat = 0; seat < ELECTED; seat++) {
        uint32_t base = count_votes(samples, votes, samples->points.count / VOTERS + 1);
        for (size_t s = 0; s < samples->points.count; s++)
            if (pyr_samples_carried(samples, base, s)) {
                bases_of[s] |= 1U << seat;
                votes[s] *= SPENT_VOTE;
            }
    }
}

/* A cell is the neighbouring samples that have the same bases. Yields how many there are. */
static size_t find_cells(const pyr_samples *samples, const uint32_t *bases_of, uint32_t *sets,
                         group *groups)
{
    size_t count = 0;
    pyr_sets_reset(sets, samples->points.count);
    for (size_t l = 0; l < samples->links.count; l++) {
        pyr_edge link = samples->links.items[l];
        if (bases_of[link.from] == bases_of[link.to])
            pyr_sets_join(sets, link.from, link.to);
    }
    for (uint32_t s = 0; s < samples->points.count; s++) {
        group *cell = &groups[pyr_sets_find(sets, s)];
        count += cell->size++ == 0;
        for (int seat = 0; seat < ELECTED; seat++)
            cell->carried[seat] = (float)(bases_of[s] >> seat & 1);
    }
    return count;
}

/* Ward's measure (1963): how much the disagreement within groups grows if these two are one. */
static double disagreement(const group *a, const group *b)
{
    float squares = 0;
    for (int seat = 0; seat < ELECTED; seat++)
        squares += (a->carried[seat] - b->carried[seat]) * (a->carried[seat] - b->carried[seat]);
    return squares * a->size * b->size / (a->size + b->size);
}

static void merge(group *into, const group *other, int round)
{
    float fraction = (float)(other->size / (into->size + other->size));
    for (int seat = 0; seat < ELECTED; seat++)
        into->carried[seat] += (other->carried[seat] - into->carried[seat]) * fraction;
    into->size += other->size;
    into->merged_in = round;
}

/* Leaves one link, from the lesser to the greater, for each pair of neighbouring groups. */
static size_t link_groups(pyr_edge *links, size_t count, uint32_t *sets, pyr_ranked *order)
{
    size_t kept = 0;
    for (size_t l = 0; l < count; l++) {
        uint32_t a = pyr_sets_find(sets, links[l].from), b = pyr_sets_find(sets, links[l].to);
        if (a != b)
            order[kept++] = (pyr_ranked){a < b ? a : b, a < b ? b : a};
    }
    pyr_rank(order, kept);
    count = 0;
    for (size_t l = 0; l < kept; l++)
        if (l == 0 || order[l].key != order[l - 1].key || order[l].index != order[l - 1].index)
            links[count++] = (pyr_edge){(uint32_t)order[l].key, order[l].index};
    return count;
}

static void merge_cells(size_t count, pyr_edge *links, size_t link_count, uint32_t *sets,
                        group *groups, pyr_ranked *order)
{
    for (int round = 1; count > PYR_MAX_BLOCKS; round++) {
        link_count = link_groups(links, link_count, sets, order);
        for (uint32_t l = 0; l < link_count; l++)
            order[l] = (pyr_ranked){disagreement(&groups[links[l].from], &groups[links[l].to]), l};
        pyr_rank(order, link_count);
        size_t looked_at = (count - PYR_MAX_BLOCKS) / MERGED_FRACTION + 1;
        for (size_t l = 0; l < 2 * looked_at && l < link_count && count > PYR_MAX_BLOCKS; l++) {
            pyr_edge link = links[order[l].index];
            if (groups[link.from].merged_in == round || groups[link.to].merged_in == round)
                continue;
            merge(&groups[link.from], &groups[link.to], round);
            groups[link.to].merged_in = round;
            sets[link.to] = link.from;
            count--;
        }
    }
}

static void number_blocks(pyr_blocks *blocks, const pyr_samples *samples, uint32_t *sets)
{
    for (uint32_t s = 0; s < samples->points.count; s++) {
        uint32_t first = pyr_sets_find(sets, s);
        blocks->of_sample[s] = first == s ? (uint8_t)blocks->count++ : blocks->of_sample[first];
        blocks->sizes[blocks->of_sample[s]]++;
    }
    for (size_t l = 0; l < samples->links.count; l++) {
        int a = blocks->of_sample[samples->links.items[l].from];
        int b = blocks->of_sample[samples->links.items[l].to];
        blocks->neighbours[a] |= (pyr_block_set)1 << b;
        blocks->neighbours[b] |= (pyr_block_set)1 << a;
    }
}

bool pyr_blocks_find(pyr_blocks *blocks, const pyr_samples *samples, pyr_error *error)
{
    pyr_scratch scratch = {0};
    size_t count = samples->points.count, link_count = samples->links.count;
    double *votes = PYR_TAKE(&scratch, count, double);
    uint32_t *bases_of = PYR_TAKE(&scratch, count, uint32_t);
    uint32_t *sets = PYR_TAKE(&scratch, count, uint32_t);
    group *groups = PYR_TAKE(&scratch, count, group);
    pyr_edge *links = PYR_TAKE(&scratch, link_count, pyr_edge);
    pyr_ranked *order = PYR_TAKE(&scratch, link_count, pyr_ranked);
    blocks->of_sample = PYR_ALLOC(count, uint8_t);
    bool ok = (!scratch.failed && blocks->of_sample) || pyr_no_memory(error);
    if (ok) {
        for (size_t l = 0; l < link_count; l++)
            links[l] = samples->links.items[l];
        elect_bases(samples, votes, bases_of);
        merge_cells(find_cells(samples, bases_of, sets, groups), links, link_count, sets, groups,
                    order);
        number_blocks(blocks, samples, sets);
    }
    pyr_scratch_release(&scratch);
    return ok;
}

pyr_block_set pyr_blocks_first_body(const pyr_blocks *blocks, pyr_block_set set)
{
    pyr_block_set body = 0, waiting = set & -set;
    while (waiting) {
        body |= waiting & -waiting;
        waiting = (waiting | blocks->neighbours[pyr_first_block(waiting)]) & set & ~body;
    }
    return body;
}
