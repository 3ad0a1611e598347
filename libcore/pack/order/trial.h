/* A quick, coarse packing, to judge a decomposition by how it packs. */
#ifndef PYR_PACK_ORDER_TRIAL_H
#define PYR_PACK_ORDER_TRIAL_H

#include "libcore/base/runtime.h"
#include "libcore/print/part.h"
#include "libcore/print/settings.h"

/* Start from {0}; free `pile` with PYR_LIST_FREE whether or not the trial succeeds. */
typedef struct {
    pyr_pile pile;                        /* valid on the true meshes */
    size_t plates;                        /* used */
    double height;                        /* mm, summed over the plates */
    size_t stacked;                       /* parts that lie over or under an earlier one */
    double grams, support_grams, minutes; /* estimated, for all plates */
} pyr_trial;

/* Docks the parts largest first on coarse voxels, by filament or, with powder, by height. Each
 * round then tries eight changes to the best pile so far. It fails if a part fits no plate or the
 * plates run out. With a NULL runtime, many threads may call it at once. */
bool pyr_pack_trial(const pyr_parts *parts, const pyr_settings *settings, int rounds,
                    const pyr_runtime *runtime, pyr_trial *result, pyr_error *error);

#endif
