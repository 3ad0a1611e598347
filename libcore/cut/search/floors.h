/* What the supports of a view stand on. */
#ifndef PYR_CUT_SEARCH_FLOORS_H
#define PYR_CUT_SEARCH_FLOORS_H

#include "libcore/cut/search/overhangs.h"

/* Raises the floor of each spot, of which there is at least one, to the surface under it. */
void pyr_view_find_floors(pyr_view *view, const pyr_mesh *mesh);

#endif
