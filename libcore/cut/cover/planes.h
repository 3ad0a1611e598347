/* Plane cuts that follow the boundaries between the parts of a cover. */
#ifndef PYR_CUT_COVER_PLANES_H
#define PYR_CUT_COVER_PLANES_H

#include "libcore/cut/cover/exact_cover.h"
#include "libcore/cutpack/pile/layout.h"

/* The base among its flats and those of the cover's parts that leaves the least air under a mesh,
 * and that air in mm³. */
bool pyr_cover_orient(pyr_layout_context *context, const pyr_candidates *candidates,
                      const pyr_cover *cover, const pyr_mesh *mesh, pyr_vec3 *base, double *air);

/* Takes a layout of the one whole solid, and cuts it for as long as that lowers the air under the
 * parts by more than `price` mm³ for each. Its score is then that air and the price of the parts.
 */
bool pyr_cover_cut(pyr_layout_context *context, const pyr_candidates *candidates,
                   const pyr_cover *cover, double price, pyr_layout *layout);

#endif
