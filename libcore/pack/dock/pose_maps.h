/* A pose's depth maps as the kernels take them: lists of cells, one for each docking side. */
#ifndef PYR_PACK_DOCK_POSE_MAPS_H
#define PYR_PACK_DOCK_POSE_MAPS_H

#include "libcore/pack/dock/job.h"

typedef struct {
    const pyr_cell *cells;
    size_t count;
} pyr_pose_map;

/* One allocation. Depth grows towards the side that the part comes from, so `low` leads. From the
 * top it counts from the part's lowest point, and `high` includes the job's clearance. The rows of
 * the other sides are layers of voxels. */
struct pyr_pose_maps {
    pyr_pose_map sides[PYR_SIDES];
    pyr_pose_map
        overhangs; /* the underside's cells that need support, with their weight as `high` */
    const pyr_run *runs;
    size_t run_count;
    int64_t low_sum, high_sum; /* from the top */
    int64_t weight_sum;
};

/* The axis along which a part from a side other than the top slides. */
static inline int pyr_side_axis(int side)
{
    return side == PYRPACK_LEFT || side == PYRPACK_RIGHT ? 0 : 1;
}

/* Whether depth from that side runs against the axis. */
static inline bool pyr_side_is_mirrored(int side)
{
    return side == PYRPACK_LEFT || side == PYRPACK_FRONT;
}

/* Builds the faces on first use; any thread may ask. NULL when memory runs out. */
const pyr_pose_maps *pyr_pose_maps_of(const pyr_job *job, uint32_t pose);

/* Frees the faces of a shape's poses but one. No other thread may be at work on the job. */
void pyr_pose_maps_forget(const pyr_job *job, const pyr_pose_set *poses, uint32_t kept);

#endif
