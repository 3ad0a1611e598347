/* Whether solids come apart: an order in which each leaves the rest by one straight move. */
#ifndef PYR_SPATIAL_DISASSEMBLY_H
#define PYR_SPATIAL_DISASSEMBLY_H

#include "libcore/spatial/collision.h"

typedef struct {
    uint32_t solid;
    pyr_vec3 direction; /* a unit vector; zero for a solid that is stuck */
} pyr_removal;

/* Fills `exits`, one for each solid, with those that leave, in order, and sets `freed` to how many
 * do. The stuck ones follow, first those that one neighbour holds from most sides. Directions are
 * sampled, so a solid may be called stuck wrongly, but never free. `steps` is as in collision.h. */
bool pyr_disassemble(const pyr_solid *solids, size_t count, pyr_removal *exits, size_t *freed,
                     uint64_t *steps, pyr_error *error);

#endif
