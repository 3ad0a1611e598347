/* Rating a pile on its true meshes, so that piles from any packer can be compared. */
#ifndef PYR_PACK_RATE_H
#define PYR_PACK_RATE_H

#include "libcore/pack/scorers.h"
#include "libcore/print/part.h"

typedef struct {
    pyrpack_pile totals;
    double score;
} pyr_pile_rating;

/* `pitch` is the spacing of the rays in mm. A part counts as stacked if it is off the bed. */
bool pyr_pile_rate(const pyr_parts *parts, const pyr_pile *pile, const pyr_settings *settings,
                   const pyr_scorer *scorer, double pitch, pyr_pile_rating *rating,
                   pyr_error *error);

/* Whether any part is off the bed. */
bool pyr_pile_is_stacked(const pyr_parts *parts, const pyr_pile *pile);

/* Whether both make the same placements in the same order. */
bool pyr_pile_equal(const pyr_pile *a, const pyr_pile *b);

/* Fewer plates come first, then the lower score. */
static inline bool pyr_rating_is_better(const pyr_pile_rating *a, const pyr_pile_rating *b)
{
    return a->totals.plates != b->totals.plates ? a->totals.plates < b->totals.plates
                                                : a->score < b->score;
}

#endif
