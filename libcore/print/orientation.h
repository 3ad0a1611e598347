/* Which way up a part is printed. Every stage asks here. */
#ifndef PYR_PRINT_ORIENTATION_H
#define PYR_PRINT_ORIENTATION_H

#include "libcore/print/part.h"
#include "libcore/print/piece_orientation.h"

/* The cheapest orientation of a true mesh, among those that fit the bed if any does: with filament
 * by the estimate, and with powder the lowest. `hints` may be NULL. At a quick effort it looks
 * further only if nothing fits. */
bool pyr_choose_orientation(const pyr_mesh *mesh, const pyr_costs *costs, const pyr_bases *hints,
                            pyr_orient_effort effort, pyr_oriented_cost *chosen, pyr_error *error);

/* The base that a part prints on: its own if it has one that fits the printer, and otherwise the
 * choice of pyr_choose_orientation. Here the bed counts even if it is only the default. */
bool pyr_part_orient(const pyr_part *part, const pyr_settings *settings, pyr_vec3 *base, bool *fits,
                     pyr_error *error);

#endif
