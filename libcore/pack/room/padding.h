/* Poses whose footprints are padded by their brims and supports, for docking side by side. */
#ifndef PYR_PACK_ROOM_PADDING_H
#define PYR_PACK_ROOM_PADDING_H

#include "libcore/pack/depthmap/poses.h"
#include "libcore/pack/room/footprint.h"

typedef struct {
    const pyr_frame *frame;
    int quarter;
    size_t footprint; /* among those of the menu */
    bool keeps_yaw;   /* the part was drawn to be printed, and this pose gives it no yaw */
} pyr_pose_choice;

typedef PYR_LIST(pyr_pose_choice) pyr_pose_choices;

/* The poses that parts may take side by side. It borrows `poses` and `settings`. Start from {0}. */
typedef struct {
    const pyr_poses *poses;
    const pyr_settings *settings;
    pyr_pose_choices *of_shape;
    PYR_LIST(pyr_footprint) footprints;
} pyr_pose_menu;

/* With `bases_only`, a part is offered only on the base that was chosen for it. */
bool pyr_pose_menu_create(pyr_pose_menu *menu, const pyr_parts *parts, const pyr_poses *poses,
                          const pyr_settings *settings, bool bases_only, pyr_error *error);
void pyr_pose_menu_destroy(pyr_pose_menu *menu);

typedef struct {
    double fraction; /* of the brims, the spread of supports and the margin */
    double spare;    /* mm around each part, beyond those */
    bool keeps_yaws; /* parts that were drawn to be printed get no yaw */
} pyr_padding;

/* Fills `padded` for a job that consists of these parts, in this order. Along a side of the bed
 * that is too short for its padding, a part keeps to the middle and gets the padding that fits. */
bool pyr_poses_pad(const pyr_pose_menu *menu, const pyr_indices *parts, pyr_padding padding,
                   pyr_poses *padded, pyr_error *error);

#endif
