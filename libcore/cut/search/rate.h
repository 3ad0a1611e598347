/* How a piece is best stood on the bed. */
#ifndef PYR_CUT_SEARCH_RATE_H
#define PYR_CUT_SEARCH_RATE_H

#include "libcore/cut/search/rules.h"

#define PYR_MAX_BASES 13

typedef struct {
    pyr_vec3 items[PYR_MAX_BASES];
    size_t count;
} pyr_bases;

typedef enum {
    PYR_ORIENT_QUICK,   /* its caps, the solid's flats and the hints */
    PYR_ORIENT_SAMPLED, /* also directions all round */
    PYR_ORIENT_REFINED  /* also the flats of its hull; and the best are refined */
} pyr_orient_effort;

/* Sets the piece's stance and tiles. `hints` and `good` may be NULL; `good` receives the best
 * bases that were seen, whether or not they fit. False when memory runs out. */
bool pyr_piece_rate(pyr_piece *piece, const pyr_rules *rules, const pyr_bases *hints,
                    pyr_orient_effort effort, pyr_bases *good);

/* Adds a base unless the list is full or has one like it. */
void pyr_bases_add(pyr_bases *bases, pyr_vec3 base);

/* Whether the piece is so small that it fits the bed any way up. */
bool pyr_piece_always_fits(const pyr_piece *piece, const pyr_rules *rules);

/* About how many parts a box of this size makes on the bed, turned any way that is square. */
double pyr_tiles_of(const pyr_rules *rules, pyr_vec3 size);

/* The cost of a rated piece as one part; INFINITY if it does not fit. */
static inline double pyr_piece_cost(const pyr_piece *piece, const pyr_rules *rules)
{
    return piece->orientation.fits ? piece->orientation.cost + rules->part_cost : INFINITY;
}

/* What a rated piece may come to once it has been cut further: see pyr_rules_heuristic. */
static inline double pyr_piece_heuristic(const pyr_piece *piece, const pyr_rules *rules,
                                         double residual)
{
    return rules->part_cost + pyr_rules_tiling(rules, piece->volume, piece->tiles) +
           pyr_rules_heuristic(rules, piece->orientation.cost, piece->orientation.waste, residual);
}

#endif
