/* Grids of equal tiles that each fit the printer. */
#ifndef PYR_CUT_GRID_GRID_H
#define PYR_CUT_GRID_GRID_H

#include "libcore/print/part.h"
#include "libcore/print/settings.h"

/* Along each axis of the model, the cuts stand at start + k·side for k from 1 to count - 1. */
typedef struct {
    int count[3];
    double start[3], side[3];
    double sliver; /* mm³: a smaller tip stays on its neighbour, and juts into the next tile */
} pyr_tile_grid;

static inline int pyr_tile_count(const pyr_tile_grid *grid)
{
    return grid->count[0] * grid->count[1] * grid->count[2];
}

/* The grid that divides the box evenly. */
pyr_tile_grid pyr_tile_grid_over(pyr_box box, const int count[3]);

/* Whether a tile, with `margin` mm more along each side, stands in the printer. */
bool pyr_tile_fits(const pyr_tile_grid *grid, const pyr_settings *settings, double margin);

/* Fills `grids` with up to `most` even grids over the box whose tiles fit, the fewest tiles first,
 * and sets `count`. It fails if they would be more than PYR_MAX_PARTS. */
bool pyr_tile_grids(pyr_box box, const pyr_settings *settings, double margin, pyr_tile_grid *grids,
                    size_t most, size_t *count, pyr_error *error);

/* Appends one mesh for each body in each tile. Cuts are numbered from `*next_tag`. */
bool pyr_tile_cut(const pyr_mesh *mesh, const pyr_tile_grid *grid, uint32_t *next_tag,
                  pyr_meshes *pieces, pyr_error *error);

#endif
