/* The cheapest ways to cover each block exactly once. */
#ifndef PYR_CUT_COVER_EXACT_COVER_H
#define PYR_CUT_COVER_EXACT_COVER_H

#include "libcore/cut/cover/candidates.h"

#define PYR_COVER_PARTS 24 /* at most */

typedef struct {
    int count;                       /* 0 for no cover */
    uint32_t parts[PYR_COVER_PARTS]; /* among the candidates */
    double cost;                     /* their deficits and their price, in mm³ */
} pyr_cover;

/* Fills `covers` with the best that it finds for each number of parts up to `most`, cheapest first.
 * It visits about `steps` partial covers, and may add candidates. */
bool pyr_covers_find(pyr_candidates *candidates, int most, double price, int steps,
                     pyr_cover covers[PYR_COVER_PARTS], pyr_error *error);

#endif
