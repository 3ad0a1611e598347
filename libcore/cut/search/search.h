/* The cut search: the few plane cuts that save the most filament and make a solid fit the bed. */
#ifndef PYR_CUT_SEARCH_SEARCH_H
#define PYR_CUT_SEARCH_SEARCH_H

#include "libcore/cut/options.h"

/* Searches on a reduced mesh and cuts the full one. */
pyr_decomposer pyr_search_decompose;

/* The best base for a part that is not to be cut; one on which it fits the bed, if there is any. */
bool pyr_search_base(const pyr_mesh *mesh, const pyr_decomp_options *options, pyr_vec3 *base,
                     bool *fits, pyr_error *error);

#endif
