/* A decomposer that cuts a solid along a grid of equal tiles. */
#ifndef PYR_CUT_GRID_TILES_H
#define PYR_CUT_GRID_TILES_H

#include "libcore/cut/options.h"

typedef struct {
    const pyr_settings *settings;
    int count[3];  /* tiles along the model's axes; zeros for as few as fit the printer */
    double margin; /* mm by which a tile is shorter each way than what fits */
    bool must_fit; /* a part that fits on no base is an error */
} pyr_tile_options;

/* Appends a part for each body in each tile, on the base that prints best. It shifts the grid or
 * adds tiles where that avoids slivers. Pins and parts marked `together` are never cut. */
bool pyr_tiles_decompose(const pyr_part *solid, const pyr_tile_options *options,
                         const pyr_runtime *runtime, uint32_t *next_tag, pyr_parts *parts,
                         pyr_error *error);

#endif
