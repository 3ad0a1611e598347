/* The changes that the search makes to a pile. */
#ifndef PYR_CUTPACK_PILE_MOVES_H
#define PYR_CUTPACK_PILE_MOVES_H

#include "libcore/cutpack/pile/layout.h"

/* The search keeps to layouts of this many leaves. */
#define PYR_MAX_LEAVES 32

/* One random change, most often to the parts under most load: a few parts go elsewhere, a part is
 * cut further, a cut is undone, or one cut is traded for another. */
bool pyr_layout_change(pyr_layout_context *context, pyr_layout *layout);

#endif
