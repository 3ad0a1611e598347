/* Places and compacts the leaves of a layout, with the penalty model of pack/compact. */
#ifndef PYR_CUTPACK_PILE_PLACEMENT_H
#define PYR_CUTPACK_PILE_PLACEMENT_H

#include "libcore/cutpack/pile/layout.h"

/* Puts each leaf that has no place where it overlaps least under the lid, larger ones mostly
 * first. With `elsewhere`, the first of them may not go back to the pose that it has. */
bool pyr_layout_insert(pyr_layout_context *context, pyr_layout *layout, bool elsewhere);

/* Lowers the lid under a constant force, and sets the poses, the drifts, the score and the loads.
 * Parts sink into each other by about `softness` times the resolution's overlap. It gives up once
 * the score `target` is out of reach, which for INFINITY is never. */
bool pyr_layout_compact(pyr_layout_context *context, pyr_layout *layout, double softness,
                        double target);

#endif
