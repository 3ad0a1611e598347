/* Cutting all the solids of a job, by any of the methods. */
#ifndef PYR_CUTPACK_DECOMPOSE_H
#define PYR_CUTPACK_DECOMPOSE_H

#include "libcore/cut/options.h"

typedef enum { PYR_METHOD_SEARCH, PYR_METHOD_COVER, PYR_METHOD_NONE } pyr_decomp_method;

/* Start from {0}. */
typedef struct {
    pyr_parts parts;
    pyr_pile plan;  /* the pile that the cuts were chosen for, if there is one */
    size_t culprit; /* after a failure, the index of the solid at fault, or else their count */
} pyr_decomposition;

/* Makes the forced cuts, then lets the method cut, then cuts again whatever does not fit the bed.
 * Pins and parts marked `together` are never cut, and with PYR_METHOD_NONE nothing is. With
 * powder, or where the plates are too few for all parts to lie on the bed, the search chooses its
 * cuts for how they pack. */
bool pyr_decompose(const pyr_parts *solids, pyr_decomp_method method,
                   const pyr_decomp_options *options, const pyr_runtime *runtime,
                   pyr_decomposition *result, pyr_error *error);
void pyr_decomposition_destroy(pyr_decomposition *result);

/* Whether the result depends on the gap and the number of plates. */
bool pyr_decompose_packs(pyr_decomp_method method, const pyr_settings *settings);

#endif
