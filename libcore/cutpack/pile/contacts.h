/* Where the parts of a layout touch each other and the walls, to first order in their motions. */
#ifndef PYR_CUTPACK_PILE_CONTACTS_H
#define PYR_CUTPACK_PILE_CONTACTS_H

#include "libcore/cutpack/pile/layout.h"

/* The unknowns come in blocks of four, all in mm. A node has a shift and a spin in its own frame,
 * where a spin is in radians over the figure's `per_arm`, and the drift of its cut. */
enum { PYR_BLOCK_TRANSLATION, PYR_BLOCK_ROTATION, PYR_BLOCK_DRIFT, PYR_NODE_BLOCKS };
enum { PYR_LID_BLOCK = PYR_NODE_BLOCKS * PYR_LAYOUT_NODES, PYR_BLOCK_COUNT };

/* After a step, the overlap is depth + Σ rates[k]·step[blocks[k]]. */
typedef struct {
    pyr_float4 rates[6];
    uint16_t blocks[6];
    uint16_t count;
    uint16_t nodes[2]; /* the same twice at a wall */
    uint64_t key;      /* names the contact from step to step; the list ascends by it */
    float depth;       /* mm; negative where there is still room */
    float stiffness;
    float force, gain; /* for the solver */
} pyr_layout_contact;

typedef PYR_LIST(pyr_layout_contact) pyr_layout_contact_list;

/* Replaces the list with the deepest contact of each patch with each other part and wall, if that
 * has less than `margin` mm of room. With `drifting`, caps stand where their cuts have drifted. */
bool pyr_layout_contacts(pyr_layout_context *context, const pyr_layout *layout, float margin,
                         bool drifting, pyr_layout_contact_list *contacts);

#endif
