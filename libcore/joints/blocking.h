/* Which parts stand in the way of which, for a move along one direction. */
#ifndef PYR_JOINTS_BLOCKING_H
#define PYR_JOINTS_BLOCKING_H

#include "libcore/print/part.h"

typedef struct {
    uint32_t mover, obstacle;
} pyr_blocking;

typedef PYR_LIST(pyr_blocking) pyr_blockings;

/* Lists the pairs among `members` in which the mover runs into the obstacle within `reach` mm
 * along the unit vector. It samples with rays, and so passes over the merest graze. */
bool pyr_blockings_find(const pyr_parts *parts, const pyr_indices *members, pyr_vec3 direction,
                        double reach, pyr_blockings *blocks, pyr_error *error);

#endif
