/* Making cuts in the full mesh. */
#ifndef PYR_CUT_SEARCH_REPLAY_H
#define PYR_CUT_SEARCH_REPLAY_H

#include "libcore/cut/search/plan.h"

/* Carries out a plan on `pieces`, which starts as the one solid. A cut is shifted a little where
 * detail that the reduced mesh lacks would leave a crumb, and left out if no shift helps. */
bool pyr_replay_plan(const pyr_cut_plan *plan, const pyr_rules *rules, uint32_t *next_tag,
                     pyr_meshes *pieces, pyr_error *error);

/* The last resort for a solid that does not fit the bed: a cut across its longest side, near the
 * middle. It fails if all such cuts spoil a kept region. */
bool pyr_cut_in_halves(const pyr_mesh *solid, const pyr_rules *rules, uint32_t *next_tag,
                       pyr_meshes *pieces, pyr_error *error);

#endif
