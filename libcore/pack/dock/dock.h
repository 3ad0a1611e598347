/* Docking one part, as in Tetris (Geng, Shi, Wei and Zhang 2016): every pose from five sides. */
#ifndef PYR_PACK_DOCK_DOCK_H
#define PYR_PACK_DOCK_DOCK_H

#include "libcore/pack/dock/height_maps.h"

/* The best move for a part, or PYR_NOWHERE. The pile in `heights` stays as it is.
 *
 * With filament, all plates in use compete with a new one, so a part is stacked only if the
 * plates have run out or the scorer likes that better. With powder, the first plate with room
 * takes the part. The answer depends on neither the kernel nor the threads. */
pyr_docking pyr_dock(pyr_height_maps *heights, const pyr_pick *step, const pyr_runtime *runtime);

/* About how many microseconds that took, judged by the search's size and outcome alone. */
uint64_t pyr_dock_work(pyr_height_maps *heights, const pyr_pick *step, const pyr_docking *move);

#endif
