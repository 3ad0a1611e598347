/* A job's settings from a slicer's profile: PrusaSlicer's .ini, or the .json of OrcaSlicer and
 * Bambu Studio. The kind is told by content. */
#ifndef PYR_SLICER_PROFILE_H
#define PYR_SLICER_PROFILE_H

#include "libcore/base/error.h"
#include "libcore/print/settings.h"

/* Sets those of bed, layer, walls, infill, overhang, density, supports and adhesion that the
 * profile has, and fails if it has none. `skirt` receives the mm that its skirt reaches beyond the
 * print, if it speaks of one. `warning` is left empty, or says that a preset it inherits from was
 * not found. */
bool pyr_profile_apply(const char *path, pyr_settings *settings, double *skirt, pyr_error *warning,
                       pyr_error *error);

/* Whether a profile's text is JSON, which PrusaSlicer cannot load. */
bool pyr_profile_is_json(const char *text);

#endif
