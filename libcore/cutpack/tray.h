/* Cutting for a tight tray of a filament printer, where parts that lie flat would be stacked. */
#ifndef PYR_CUTPACK_TRAY_H
#define PYR_CUTPACK_TRAY_H

#include "libcore/cut/options.h"

typedef struct {
    double grams;    /* of the pile; INFINITY if the parts do not go on the plates at all */
    bool is_crowded; /* not all of them lie on the bed */
} pyr_tray_rating;

/* Packs simplified copies of the parts, coarsely. */
bool pyr_tray_rate(const pyr_parts *parts, const pyr_decomp_options *options,
                   const pyr_runtime *runtime, pyr_tray_rating *rating, pyr_error *error);

/* Sets the options for one of the further searches, from round 0; false once there are no more. */
bool pyr_tray_vary(pyr_decomp_options *options, int round);

#endif
