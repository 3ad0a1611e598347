/* Sinking holes and labels into a cut face. No boolean is needed: the face is triangulated anew
 * around their mouths. */
#ifndef PYR_JOINTS_POCKET_H
#define PYR_JOINTS_POCKET_H

#include "libcore/mesh/triangulate.h"

/* `pockets` holds the surfaces of the hollows, tagged PYR_TAG_MADE: solids that stand on z = 0 and
 * are open there. `frame` takes them into the mesh, with z = 0 on the face that has this tag and
 * z running into the part. They must be clear of each other and of all the rest of the mesh. */
bool pyr_pockets_sink(pyr_mesh *mesh, uint32_t tag, const pyr_mesh *pockets,
                      const pyr_transform *frame, pyr_error *error);

#endif
