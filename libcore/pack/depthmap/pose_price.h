/* Which way up a part is printed when there is room for it. */
#ifndef PYR_PACK_DEPTHMAP_POSE_PRICE_H
#define PYR_PACK_DEPTHMAP_POSE_PRICE_H

#include "libcore/pack/depthmap/frame.h"
#include "libcore/print/estimate.h"
#include "libcore/print/orientation.h"

/* Prices the mesh as it stands after `rotation`. `instability` receives the fraction, from 0 to 1,
 * that it lacks of a firm bed contact. */
bool pyr_pose_price_of(const pyr_mesh *mesh, const pyr_transform *rotation, bool supports_off,
                       const pyr_prices *prices, pyr_pose_price *price, double *instability,
                       pyr_error *error);

/* Charges a view for its instability. Unless it then clearly beats the chosen view, and stands
 * firmly or at least as well, it is made to cost a little more than that. A `loyal` part never
 * changes. */
void pyr_pose_penalise(pyr_pose_price *view, double instability, const pyr_pose_price *chosen,
                       bool loyal);

static inline bool pyr_bed_is_plain(const pyr_settings *settings)
{
    return settings->bed_shape == PYR_BED_RECTANGLE && settings->keep_out_count == 0;
}

/* As pyr_part_orient, but it fails if the part fits the printer in no orientation. */
bool pyr_choose_base(const pyr_part *part, const pyr_settings *settings, pyr_orientation *chosen,
                     pyr_error *error);

/* Stands the mesh with `down` pointing down, and turns it about z into a tight rectangle. */
bool pyr_rotation_square(const pyr_mesh *mesh, pyr_vec3 down, pyr_transform *rotation,
                         pyr_error *error);

#endif
