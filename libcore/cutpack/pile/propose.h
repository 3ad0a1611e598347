/* Cuts that leave pieces which fill their boxes and fit the pile, found on the mesh without
 * cutting it. */
#ifndef PYR_CUTPACK_PILE_PROPOSE_H
#define PYR_CUTPACK_PILE_PROPOSE_H

#include "libcore/cutpack/pile/layout.h"

/* What the pieces should be like. */
typedef struct {
    pyr_vec3 room; /* the sides of the box that each should fit, longest first */
    double gap;    /* mm */
    double price;  /* mm³ charged for each further cut that a piece needs to fit */
    double bulk;   /* mm³: a box of this volume is charged double, since large ones pack badly */
    bool binding;  /* false where the room is merely a guess at what the bed takes */
    pyr_piece_style style;
    int candidates; /* planes to try */
} pyr_piece_target;

/* The target for a pile of this height on the bed; the height may be INFINITY. `volume` is that of
 * a typical part's box. */
pyr_piece_target pyr_piece_target_for(const pyr_layout_context *context, double height,
                                      double volume);

/* The number of equal tiles into which a box of this size must be cut to fit. */
int pyr_piece_target_tiles(const pyr_piece_target *target, pyr_vec3 size);

typedef struct {
    pyr_cut cut;
    double gain; /* mm³ for each piece that it adds; -INFINITY if there is no cut */
} pyr_cut_proposal;

/* The best of some random cuts that leave at most `most` pieces. */
pyr_cut_proposal pyr_propose(pyr_layout_context *context, const pyr_layout_piece *piece,
                             const pyr_piece_target *target, int most);

#endif
