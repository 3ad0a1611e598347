/* How far a body's probes reach out of the build volume. */
#ifndef PYR_PACK_COMPACT_WALLS_H
#define PYR_PACK_COMPACT_WALLS_H

#include "libcore/pack/compact/penalty.h"

/* Presses a body against the walls, the bed, the lid and the keep-out areas, all brought `margin`
 * mm nearer. The turn is about the body's origin. `on_lid` is the lid's part of press->shift.z. */
void pyr_walls_penetration(const pyr_penalty_model *model, size_t body, double margin,
                           pyr_penetration *penetration, double *on_lid);

/* The mm by which a point lies beyond the rim of a round bed or within a keep-out area, whichever
 * is more: negative if it is clear. `deeper` is the way in which that grows. */
double pyr_walls_violation(const pyr_settings *settings, pyr_vec3 point, pyr_vec3 *deeper);

#endif
