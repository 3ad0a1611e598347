/* Finds places for parts in the hollows of a pile. */
#ifndef PYR_CUTPACK_PILE_INSERT_H
#define PYR_CUTPACK_PILE_INSERT_H

#include "libcore/cutpack/pile/layout.h"

/* Puts each leaf that has no place where it overlaps least under the lid, larger ones mostly
 * first. With `elsewhere`, the first of them may not go back to the pose that it has. */
bool pyr_layout_insert(pyr_layout_context *context, pyr_layout *layout, bool elsewhere);

#endif
