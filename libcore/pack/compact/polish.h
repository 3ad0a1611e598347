/* The end of a search: it gives up the margins, and lowers the lid under a constant force until the
 * true meshes all but touch. */
#ifndef PYR_PACK_COMPACT_POLISH_H
#define PYR_PACK_COMPACT_POLISH_H

#include "libcore/pack/compact/local_search.h"

/* About the work that polishing takes, to go by the search so far. */
uint64_t pyr_polish_cost(pyr_local_search *search);

/* A round of some milliseconds; false once there is no more to gain. The search cannot go back
 * to pyr_local_search_iterate. */
bool pyr_polish_round(pyr_local_search *search);

static inline bool pyr_polish_has_passed(const pyr_local_search *search)
{
    return search->polish.passes > (search->polish.round > 0);
}

#endif
