/* The cut search: the few plane cuts that save the most filament and make a solid fit the bed. */
#ifndef PYR_CUT_SEARCH_SEARCH_H
#define PYR_CUT_SEARCH_SEARCH_H

#include "libcore/cut/options.h"

/* Searches on a simplified mesh and cuts the full one. */
pyr_decomposer pyr_search_decompose;

#endif
