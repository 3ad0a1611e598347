/* The search over cuts of cuts. */
#ifndef PYR_CUT_SEARCH_BEST_FIRST_H
#define PYR_CUT_SEARCH_BEST_FIRST_H

#include "libcore/cut/search/plan.h"

/* Both take a piece that is rated already, and return false when memory runs out. */

/* Fills the best `count` plans that start with different cuts, best first. Once those run out,
 * the rest cut nothing, or repeat a plan if the piece does not fit. */
bool pyr_best_first_search(pyr_piece *whole, const pyr_rules *rules, const pyr_runtime *runtime,
                           pyr_cut_plan *plans, size_t count);

/* Carries plans that were made for a coarser mesh over to this one, cuts further where its detail
 * calls for that, and fills `best`. */
bool pyr_best_first_transfer(pyr_piece *whole, const pyr_rules *rules, const pyr_runtime *runtime,
                             pyr_cut_plan *plans, size_t count, pyr_cut_plan *best);

#endif
