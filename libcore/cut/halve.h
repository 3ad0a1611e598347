/* The last resort for a solid that does not fit the bed. */
#ifndef PYR_CUT_HALVE_H
#define PYR_CUT_HALVE_H

#include "libcore/cut/cut_tree.h"

/* Cuts a leaf across its longest side, near the middle, where no piece is under `sliver` mm³ if
 * that can be had. It fails if all such cuts pass through a region to keep. */
bool pyr_cut_in_halves(pyr_cut_tree *tree, uint32_t leaf, const pyr_decomp_options *options,
                       double sliver, uint32_t tag, pyr_error *error);

#endif
