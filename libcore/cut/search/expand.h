/* The few best ways to cut one piece. */
#ifndef PYR_CUT_SEARCH_EXPAND_H
#define PYR_CUT_SEARCH_EXPAND_H

#include "libcore/cut/search/split.h"

typedef PYR_LIST(pyr_split) pyr_splits;

/* Rates the piece closely, sweeps it along many axes, tries the best cuts on its mesh, refines the
 * best of those, and appends them with their pieces rated.
 * `residual` is that of pyr_rules_heuristic; `breadth` scales the effort. False when memory runs
 * out. */
bool pyr_piece_expand(pyr_piece *piece, const pyr_rules *rules, double residual, double breadth,
                      const pyr_runtime *runtime, pyr_splits *splits);

#endif
