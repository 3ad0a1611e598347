/* Finding the cuts of a decomposer that did not number them. */
#ifndef PYR_JOINTS_SEAMS_H
#define PYR_JOINTS_SEAMS_H

#include "libcore/print/part.h"

/* Gives cut numbers to the flat faces on which parts of one solid meet. Solids whose parts all
 * carry cut numbers already are left as they are. */
bool pyr_parts_tag_seams(pyr_parts *parts, pyr_error *error);

#endif
