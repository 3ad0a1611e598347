/* Where a solid invites a cut: its mirror planes, its creases, and where a seam is hidden. */
#ifndef PYR_CUT_SEARCH_FEATURES_H
#define PYR_CUT_SEARCH_FEATURES_H

#include "libcore/cut/search/rules.h"

/* Adds the features of a solid to the rules. `whole` is its simplified copy. */
bool pyr_features_find(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                       pyr_error *error);

/* The cut that does to the mirror image of a limb what left this cap. */
pyr_cut pyr_mirrored_cut(pyr_plane mirror, const pyr_cut_face *cap);

/* The mm of seam in plain view that a cut of the piece amounts to: less where it runs in a crease,
 * and less if it is symmetric. */
double pyr_seam_showing(const pyr_rules *rules, const pyr_piece *piece, pyr_plane plane,
                        const pyr_cut_survey *survey);

#endif
