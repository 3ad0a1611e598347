/* Approximate pyramidal decomposition (Hu, Li, Zhang and Cohen-Or 2014): samples, cells, blocks,
 * candidate parts, and an exact cover of the blocks. */
#ifndef PYR_CUT_COVER_COVER_H
#define PYR_CUT_COVER_COVER_H

#include "libcore/cut/options.h"

/* A pyr_decomposer that minimises the air under the parts. It honours the most parts, the part
 * cost, the effort and the regions to keep, and leaves forced cuts and the bed to its caller. */
bool pyr_cover_decompose(const pyr_part *solid, const pyr_decomp_options *options,
                         const pyr_runtime *runtime, uint32_t *next_tag, pyr_parts *parts,
                         pyr_error *error);

/* Fills `bases` with up to `most` planes that carry the best candidate parts of a solid, best
 * first, and sets `count`. Each part lies above its plane. Quick effort takes coarse samples. */
bool pyr_cover_bases(const pyr_mesh *mesh, pyr_effort effort, const pyr_runtime *runtime,
                     pyr_plane *bases, size_t most, size_t *count, pyr_error *error);

#endif
