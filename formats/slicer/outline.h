/* A slicer's outline of the bed, as pyrpack's rectangle or circle with keep-out areas. */
#ifndef PYR_SLICER_OUTLINE_H
#define PYR_SLICER_OUTLINE_H

#include "libcore/base/error.h"
#include "libcore/print/settings.h"

/* Sets the bed, but for its height. Both texts list points as "0x0,250x0,...": `outline` one
 * polygon, and `excluded`, which may be NULL, areas of four corners each. The lower left of the
 * outline becomes the origin. An odd shape loses room rather than gaining any. */
bool pyr_bed_from_outline(const char *outline, const char *excluded, pyr_settings *settings,
                          pyr_error *error);

/* Marks the bed as given, and its shape and keep-out areas where they are not the defaults. */
void pyr_settings_mark_bed(pyr_settings *settings);

#endif
