/* Whether a body prints with supports switched off. */
#ifndef PYR_PRINT_PRINTABILITY_H
#define PYR_PRINT_PRINTABILITY_H

#include "libcore/mesh/mesh.h"
#include "libcore/print/settings.h"

/* Judges a mesh layer by layer as it lies after `transform` (NULL for none), with the bed at its
 * lowest point. New material is carried if the layer below holds it, as on a face up to the
 * settings' `steep` angle; if it juts out by no more than their `ledge`; or if it lies on a
 * straight bridge between two anchors no further apart than their `bridge`. Islands, longer
 * cantilevers and wider spans are not. A span counts from the tips of the ledges at its ends.
 *
 * Sets `faults` to the area in mm² that is not carried. It stops counting once that passes
 * `enough`. */
bool pyr_unsupported_area(const pyr_mesh *mesh, const pyr_transform *transform,
                          const pyr_settings *settings, double enough, double *faults,
                          pyr_error *error);

/* The area of faults in mm² that does a print no harm: no more than a ledge would cover around one
 * point. */
static inline double pyr_tolerated_faults(const pyr_settings *settings)
{
    return PYR_PI * settings->ledge * settings->ledge;
}

#endif
