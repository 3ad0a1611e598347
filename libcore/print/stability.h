/* Whether a part stays on the bed while it prints, and the brim that it needs if not. */
#ifndef PYR_PRINT_STABILITY_H
#define PYR_PRINT_STABILITY_H

#include "libcore/mesh/mesh.h"
#include "libcore/print/settings.h"

#define PYR_MAX_BRIM 10 /* mm */

typedef struct {
    double brim;  /* mm, outside the first layer and inside its holes; 0 if it needs none */
    bool is_firm; /* with that brim */
} pyr_stability;

/* The section modulus in mm³ that a first layer needs to hold the nozzle's push at this height. */
double pyr_modulus_needed(const pyr_settings *settings, double height);

/* Judges a mesh as it lies after `transform` (NULL for none), with the bed at its lowest point. The
 * part has to hold both with supports under its overhangs and without, since that is for the slicer
 * to decide. With powder, everything is firm. */
bool pyr_stability_of(const pyr_mesh *mesh, const pyr_transform *transform,
                      const pyr_settings *settings, pyr_stability *stability, pyr_error *error);

#endif
