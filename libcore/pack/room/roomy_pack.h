/* Packing that leaves room for brims, supports and the margin, as far as the job allows. */
#ifndef PYR_PACK_ROOM_ROOMY_PACK_H
#define PYR_PACK_ROOM_ROOMY_PACK_H

#include "libcore/pack/order/pack.h"

/* Packs as pyr_pack does, in the first of these ways that holds all the parts:
 *
 * 1. With filament and a built-in scorer: side by side, with room for brims, supports and the
 * margin. The default scorer gets each part only on its base. Plates with space to spare are then
 * spread out.
 * 2. The same with half of each.
 * 3. If a margin was given: in any pose and stacked, inside it.
 * 4. In any pose and stacked, on the whole bed.
 *
 * Of `packing`, only `pile` and `unplaced` are of use. */
bool pyr_pack_with_room(const pyr_parts *parts, const pyr_poses *poses,
                        const pyr_settings *settings, const pyr_pack_options *options,
                        const pyr_runtime *runtime, pyr_packing *packing, pyr_error *error);

#endif
