/* Ear clipping by index, which closes a region whatever its geometry. */
#ifndef PYR_MESH_EAR_CLIPPING_H
#define PYR_MESH_EAR_CLIPPING_H

#include "libcore/mesh/loops.h"

/* Adds triangles that use each edge of the region exactly once. They overlap only where the loops
 * cross, but may be thin. */
bool pyr_clip_ears(pyr_mesh *mesh, const pyr_loops *loops, uint32_t region, uint32_t tag,
                   pyr_error *error);

#endif
