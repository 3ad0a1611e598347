/* Conservative rasterisation: a depth map may hold more than the part, but never less. */
#ifndef PYR_PACK_DEPTHMAP_RASTER_H
#define PYR_PACK_DEPTHMAP_RASTER_H

#include "libcore/pack/depthmap/frame.h"

/* Fills the maps of a frame whose grid is laid, so that they enclose every point within `reach`
 * mm of the mesh. */
bool pyr_raster_fill(pyr_frame *frame, const pyr_mesh *mesh, double voxel, double reach,
                     pyr_error *error);

#endif
