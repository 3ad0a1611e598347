/* Where a solid invites a cut: its mirror planes and its creases. */
#ifndef PYR_CUT_SEARCH_FEATURES_H
#define PYR_CUT_SEARCH_FEATURES_H

#include "libcore/cut/search/rules.h"

/* Adds the features of a solid to the rules. `whole` is its simplified copy. */
bool pyr_features_find(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                       pyr_error *error);

/* The length of the seam that a piece has around a cap, less what a crease or a mirror plane hides.
 */
double pyr_seam_showing(const pyr_rules *rules, const pyr_piece *piece, const pyr_cut_face *cap);

#endif
