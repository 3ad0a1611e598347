/* Union and difference of closed shells. Triangles are split where surfaces cross; all others stay
 * as they are, tags included, and what is left bounds the space whose winding number is positive.
 */
#ifndef PYR_BOOLEAN_BOOLEAN_H
#define PYR_BOOLEAN_BOOLEAN_H

#include "libcore/mesh/mesh.h"

/* Unites the shells of a mesh in which each edge is run as often one way as the other. Shells
 * within pyr_mesh_tolerance of each other touch, and are joined too. A shell that crosses
 * only itself stays as it is, unless `self_union` is set.
 *
 * The result is welded and watertight. Failure means that surfaces cross too often for the limit
 * on work, or that no consistent result was found. */
bool pyr_mesh_unite(const pyr_mesh *mesh, bool self_union, pyr_mesh *united, pyr_error *error);

/* What is left of `solid` outside `tool`, which may be nothing. Where the tool's surface is flush
 * with the solid's, it breaks through. */
bool pyr_mesh_subtract(const pyr_mesh *solid, const pyr_mesh *tool, pyr_mesh *rest,
                       pyr_error *error);

#endif
