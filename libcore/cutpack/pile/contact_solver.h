/* Presses a lid down on a pile of slightly soft parts, which slide and turn to make room. */
#ifndef PYR_CUTPACK_PILE_CONTACT_SOLVER_H
#define PYR_CUTPACK_PILE_CONTACT_SOLVER_H

#include "libcore/cutpack/pile/layout.h"

typedef struct {
    double softness; /* about how far parts sink into each other, in the grain's give */
    int steps;       /* at most */
    bool drifting;   /* the cuts give way too */
    double target;   /* it gives up once this score is out of reach; INFINITY for never */
} pyr_solver_options;

/* Moves the parts, the lid and the drifts, and sets the score and the loads. */
bool pyr_layout_compact(pyr_layout_context *context, pyr_layout *layout, pyr_solver_options press);

#endif
