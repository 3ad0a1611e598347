/* The built-in scorers, and a scorer that is ready for use. */
#ifndef PYR_PACK_SCORERS_H
#define PYR_PACK_SCORERS_H

#include <pyrpack/scorer.h>

#include "libcore/print/estimate.h"

#define PYR_SCORER_NAMES "support, filament, time or height"

typedef struct {
    pyrpack_scorer table;
    void *state;
    bool saves_filament; /* it would rather start a plate than waste filament */
    void *library;       /* the loader's handle; NULL for a built-in one */
} pyr_scorer;

/* False if no built-in scorer has this name. */
bool pyr_scorer_named(const char *name, pyr_scorer *scorer);

/* Filament, or height with powder. */
const char *pyr_scorer_default_name(const pyr_settings *settings);
pyr_scorer pyr_scorer_default(const pyr_settings *settings);

/* Serves as pyr_decomp_options.rate_part, with a pyr_scorer that has rate_part as the user. */
double pyr_scorer_rate_part(void *scorer, const pyr_measures *measures,
                            const pyr_estimate *estimate);

/* Adds a move to the totals of a pile. */
void pyr_tally_add(pyrpack_pile *pile, const pyrpack_move *move);

#endif
