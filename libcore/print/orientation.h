/* The best of a part's natural bases: its cut faces and the flats of its hull. */
#ifndef PYR_PRINT_ORIENTATION_H
#define PYR_PRINT_ORIENTATION_H

#include "libcore/print/estimate.h"

typedef struct {
    const pyr_settings *settings;
    bool must_fit;        /* the bed */
    pyr_measures weights; /* what a base is charged */
    double instability;   /* and this much for each mm³ of a part that has no footing at all */
    const pyr_vec3 *also; /* further unit vectors that may point down */
    size_t also_count;
} pyr_base_rules;

/* Sets `base` to the unit vector that points down, and `cost` to its charge. They are zero and
 * INFINITY if the part must fit and does on none. */
bool pyr_best_base(const pyr_mesh *mesh, const pyr_base_rules *rules, pyr_vec3 *base, double *cost,
                   pyr_error *error);

#endif
