/* Lowers the parts of a plate straight down, as far as the true meshes allow. */
#ifndef PYR_PACK_COMPACT_LOWER_H
#define PYR_PACK_COMPACT_LOWER_H

#include "libcore/print/part.h"

/* Takes the `count` placements of one plate, lowest part first. Each keeps `gap` mm to the others
 * in every direction, and `room` mm of air under it unless it reaches the bed. No part passes
 * another, so whatever could be lifted off still can. */
bool pyr_lower(const pyr_parts *parts, pyr_placement *plate, size_t count, double gap, double room,
               pyr_error *error);

#endif
