/* The search for cuts and a pile together. */
#ifndef PYR_CUTPACK_PILE_SEARCH_H
#define PYR_CUTPACK_PILE_SEARCH_H

#include "libcore/cutpack/pile/layout.h"

#define PYR_FINALISTS 6

/* The solids at one level of detail. */
typedef struct {
    pyr_resolution resolution;
    pyr_meshes meshes;
} pyr_detail_level;

enum { PYR_COARSE, PYR_MEDIUM, PYR_FINE, PYR_DETAIL_LEVELS };

/* The fraction by which a pile of this height must fall to pay for one more part. */
double pyr_part_price(const pyr_decomp_options *options, double height);

/* Fills `finalists` with layouts whose parts all penetrate each other a little, the best
 * first. They may be of any level of detail, and one with no nodes stands for none. */
bool pyr_search_layouts(pyr_layout_context *context,
                        const pyr_detail_level details[PYR_DETAIL_LEVELS],
                        const pyr_runtime *runtime, pyr_layout finalists[PYR_FINALISTS]);

#endif
