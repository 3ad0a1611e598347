/* Bodies that belong together: the links of a chain, the leaves of a hinge, a ball in a cage. */
#ifndef PYR_REPAIR_LINKS_H
#define PYR_REPAIR_LINKS_H

#include "libcore/mesh/mesh.h"

/* mm. Parts that move in one another are drawn up to half a millimetre apart, and parts that are
 * merely laid out together a millimetre or more. */
#define PYR_WORKING_CLEARANCE 0.65

typedef struct {
    size_t linked; /* bodies that no straight moves, alone or in groups, set free */
    size_t close;  /* other bodies within the working clearance of one */
    size_t nested; /* bodies that reach into one of another item */
} pyr_links;

/* Bodies that are linked or close make one item. `item_of` receives, for each body, the least body
 * of its item. The bodies must not overlap. The work is bounded; past the bound, bodies whose boxes
 * overlap count as linked. */
bool pyr_find_links(const pyr_meshes *bodies, uint32_t *item_of, pyr_links *links,
                    pyr_error *error);

#endif
