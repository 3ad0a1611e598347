/* Keeping only a wall of each solid, as PackMerger does (Vanek et al. 2014). New surfaces carry
 * PYR_TAG_MADE, and the outside stays as it is but for the drains. */
#ifndef PYR_HOLLOW_HOLLOW_H
#define PYR_HOLLOW_HOLLOW_H

#include "libcore/base/runtime.h"
#include "libcore/print/part.h"

#define PYR_DEFAULT_DRAIN 3.0 /* mm across */

/* The space inside `skin` that is at least `wall` mm from it, as a solid, which may be empty. The
 * skin need only look closed: it may have T-junctions. */
bool pyr_inner_offset(const pyr_mesh *skin, double wall, const pyr_runtime *runtime, pyr_mesh *core,
                      pyr_error *error);

/* Fills `hollowed` with what is left of the parts. Parts that were cut from one solid share its
 * cavity, so they are open at their cut faces; one may fall into several, or vanish. */
bool pyr_hollow(const pyr_parts *parts, double wall, const pyr_runtime *runtime,
                pyr_parts *hollowed, pyr_error *error);

typedef struct {
    size_t holes;
    size_t filled; /* cavities that had no space for a drain, and are solid again */
} pyr_drains;

/* Opens each sealed cavity that pyr_hollow made with up to two holes, as far towards `down` as
 * they fit, and adds to the counts. The model's own cavities stay sealed. */
bool pyr_drill_drains(pyr_mesh *mesh, pyr_vec3 down, double diameter, pyr_drains *drains,
                      pyr_error *error);

#endif
