/* The best orientation of a piece: the inner loop of pyr_choose_orientation and of the cut search.
 */
#ifndef PYR_PRINT_PIECE_ORIENTATION_H
#define PYR_PRINT_PIECE_ORIENTATION_H

#include "libcore/print/build_volume.h"
#include "libcore/print/costs.h"
#include "libcore/print/piece.h"

#define PYR_MAX_BASES 13

typedef struct {
    pyr_vec3 items[PYR_MAX_BASES];
    size_t count;
} pyr_bases;

typedef enum {
    PYR_ORIENT_QUICK,   /* its caps, the solid's flats and the hints */
    PYR_ORIENT_SAMPLED, /* also directions all round */
    PYR_ORIENT_REFINED  /* also the flats of its hull; and the best are refined */
} pyr_orient_effort;

/* Sets the piece's orientation and tiles. `hints` and `good` may be NULL; `good` receives the best
 * bases that were seen, whether or not they fit. False when memory runs out. */
bool pyr_piece_orient(pyr_piece *piece, const pyr_costs *costs, const pyr_bases *hints,
                      pyr_orient_effort effort, pyr_bases *good);

/* Adds a base unless the list is full or has one like it. */
void pyr_bases_add(pyr_bases *bases, pyr_vec3 base);

/* Whether the piece is so small that it fits the bed any way up. */
static inline bool pyr_piece_always_fits(const pyr_piece *piece, const pyr_costs *costs)
{
    return !costs->has_bed || pyr_bed_holds_ball(&costs->bed, 2 * piece->radius);
}

#endif
