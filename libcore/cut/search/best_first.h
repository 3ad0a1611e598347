/* The search over cuts of cuts. */
#ifndef PYR_CUT_SEARCH_BEST_FIRST_H
#define PYR_CUT_SEARCH_BEST_FIRST_H

#include "libcore/cut/search/plan.h"

/* Both take a piece that is rated already, and return false when memory runs out. */

/* Appends to `finalists` the best few plans that start with different cuts, best first, and to
 * `others` the best for each number of parts. */
bool pyr_best_first_search(pyr_piece *whole, const pyr_rules *rules, const pyr_runtime *runtime,
                           pyr_cut_plans *finalists, pyr_cut_plans *others);

/* Carries those over to a finer mesh, and cuts further where its detail calls for that. Appends to
 * `plans` the best for each number of parts from two on, with its figures. */
bool pyr_best_first_transfer(pyr_piece *whole, const pyr_rules *rules, const pyr_runtime *runtime,
                             pyr_cut_plans *finalists, pyr_cut_plans *others, pyr_cut_plans *plans);

#endif
