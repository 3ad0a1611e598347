/* From any triangles to solids, changing only what is unsound. */
#ifndef PYR_REPAIR_REPAIR_H
#define PYR_REPAIR_REPAIR_H

#include "libcore/base/runtime.h"
#include "libcore/mesh/mesh.h"

/* What was wrong with a mesh. All zero for one that was sound. */
typedef struct {
    size_t degenerate; /* faces with no area */
    size_t doubled;    /* faces that repeat another, either way round */
    size_t cracked;    /* open edges that met another, perhaps at a T-junction */
    size_t flipped;    /* faces that ran against their neighbours */
    size_t holes;
    size_t inside_out;    /* shells */
    size_t stray;         /* sheets with no thickness that were dropped */
    size_t thickened;     /* sheets with no thickness that were given one */
    size_t united;        /* shells that became part of another, which they overlapped or touched */
    bool crossed;         /* surfaces ran through each other in some other way */
    double thickness;     /* mm, of the thickened sheets */
    double hole_fraction; /* of the surface that is new */
    bool remeshed;        /* the original surface could not be kept */
    double deviation;     /* mm: the farthest that the remeshed surface is from the original */
} pyr_defects;

/* Makes the mesh a welded, watertight set of solids that neither overlap nor touch, and adds what
 * it found to `defects`. A sound mesh is only welded; that includes a closed shell that crosses
 * nothing but itself. Triangles keep their tags, and new ones take a neighbour's.
 *
 * Fails if the triangles enclose no volume. */
bool pyr_repair(pyr_mesh *mesh, const pyr_runtime *runtime, pyr_defects *defects, pyr_error *error);

#endif
