/* How far a body's samples reach out of the build volume. */
#ifndef PYR_PACK_COMPACT_WALLS_H
#define PYR_PACK_COMPACT_WALLS_H

#include "libcore/pack/compact/penalty.h"

#define PYR_WALL_WEIGHT 4.0 /* few samples meet a wall, so each counts for more */

/* The penetration of a body into the walls, the bed, the lid and the keep-out areas, all brought
 * `margin` mm nearer. The rotation is about the body's origin, and `caps` are in the plate's frame.
 * `on_lid` is the lid's part of penetration->translation.z. */
void pyr_walls_penetration(const pyr_penalty_model *model, uint32_t body, double margin,
                           pyr_drifting_caps *caps, pyr_penetration *penetration, double *on_lid);

/* The mm by which a point lies beyond the rim of a round bed or within a keep-out area, whichever
 * is more: negative if it is clear. `deeper` is the way in which that grows. */
double pyr_walls_violation(const pyr_settings *settings, pyr_vec3 point, pyr_vec3 *deeper);

#endif
