/* The frames of one part. */
#ifndef PYR_PACK_DEPTHMAP_SHAPE_H
#define PYR_PACK_DEPTHMAP_SHAPE_H

#include "libcore/pack/depthmap/poses.h"

/* Fills an empty shape. The options leave nothing to choose. It fails as soon as the poses have
 * more than `max_cells` cells. */
bool pyr_shape_create(pyr_shape *shape, const pyr_part *part, const pyr_settings *settings,
                      const pyr_voxel_options *options, size_t max_cells, pyr_error *error);

void pyr_shape_destroy(pyr_shape *shape);

/* The last offset of a rotated frame's grid on the bed's grid, for an axis along which the part
 * ends `end` mm from the corner of its grid. Negative if it does not fit. */
static inline int pyr_last_offset(double bed, double gap, double end, double step)
{
    return (int)pyr_clamp(floor((bed + gap / 2 - end) / step + PYR_CELL_SLACK), -1, INT16_MAX);
}

#endif
