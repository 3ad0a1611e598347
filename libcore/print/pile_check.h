/* Whether a pile can be printed, judged on the true meshes. */
#ifndef PYR_PRINT_PILE_CHECK_H
#define PYR_PRINT_PILE_CHECK_H

#include "libcore/base/runtime.h"
#include "libcore/print/part.h"
#include "libcore/print/settings.h"

/* Passes a pile that places each part once and rigidly, rotated only as `rotate` allows, inside the
 * build volume and off the keep-out areas, on no more plates than allowed, with something on the
 * bed of each plate, and with no two parts overlapping or nearer than the gap. All lengths have
 * PYR_TOUCH of slack. Otherwise the message names the first fault and its parts, numbered from 1 as
 * in `parts`. */
bool pyr_pile_check(const pyr_parts *parts, const pyr_pile *pile, const pyr_settings *settings,
                    const pyr_runtime *runtime, pyr_error *error);

/* Whether the settings' `rotate` allows the rotation of a rigid transform. */
bool pyr_rotation_is_allowed(const pyr_settings *settings, const pyr_transform *transform);

typedef enum { PYR_INSIDE, PYR_OUTSIDE, PYR_ON_KEEP_OUT } pyr_containment;

/* Where one moved mesh stands with respect to the build volume. `box` is the box around it. */
pyr_containment pyr_mesh_containment(const pyr_mesh *mesh, const pyr_transform *transform,
                                     pyr_box box, const pyr_settings *settings);

#endif
