/* From a layout on coarse meshes to the true parts. */
#ifndef PYR_CUTPACK_PILE_FINISH_H
#define PYR_CUTPACK_PILE_FINISH_H

#include "libcore/cutpack/pile/layout.h"

/* Makes the layout's cuts on the context's solids, and appends the parts in the order of the
 * leaves. Cuts are numbered from `*next_tag`. Where the true meshes do not come apart as the coarse
 * ones did, it returns false and changes nothing. */
bool pyr_layout_parts_of(pyr_layout_context *context, const pyr_layout *layout, uint32_t *next_tag,
                         pyr_parts *parts);

/* True parts, and a valid pile of them that can be taken apart. Start from {0}. */
typedef struct {
    pyr_parts parts;
    pyr_pile plan;
    double height; /* mm; it may be more than the printer's */
    uint32_t next_tag;
} pyr_cut_pile;

void pyr_cut_pile_destroy(pyr_cut_pile *outcome);

/* Makes the cuts on the true meshes, numbered from `first_tag`, and moves the parts apart until the
 * pile is valid. False if it never is, or the parts are interlocked. */
bool pyr_layout_finish(pyr_layout_context *context, pyr_layout *layout, const pyr_runtime *runtime,
                       uint32_t first_tag, pyr_cut_pile *outcome);

#endif
