/* A packing job, laid out on the bed's grid. Many threads may dock from one job at once.
 *
 * The grid starts half a gap outside the bed's corner and half a gap under it, since depth maps
 * enclose the parts grown by that much. Offsets along x and y count voxels; z counts levels. */
#ifndef PYR_PACK_DOCK_JOB_H
#define PYR_PACK_DOCK_JOB_H

#include "libcore/pack/depthmap/poses.h"
#include "libcore/pack/dock/kernel.h"
#include "libcore/pack/scorers.h"

#define PYR_SIDES 5          /* PYRPACK_TOP to PYRPACK_BACK */
#define PYR_SUPPORT_ROOM 1.0 /* mm under a raised part; slicers put no support in much less */
#define PYR_SOLID INT16_MAX  /* in a map of the bed: no part can go here */

typedef struct pyr_pose_maps pyr_pose_maps;

typedef struct {
    const pyr_frame *frame;
    int quarter;
    int cells[3];
    pyr_box box;           /* around the true part on its own grid, mm */
    double centre_height;  /* of its centre of mass above its lowest point, mm */
    int first[2], last[3]; /* the offsets at which it is inside the printer */
    uint32_t footprint;    /* cells */
    pyr_pose_price price;
    _Atomic(pyr_pose_maps *) maps; /* built when first needed: see pyr_pose_maps_of */
} pyr_pose;

/* The poses of one shape, cheapest first, and the least that any of them costs. */
typedef struct {
    uint32_t first, count;
    uint32_t copies; /* the parts of this shape */
    double volume, height;
    pyr_pose_price lower_bound;
} pyr_pose_set;

typedef struct {
    const pyr_settings *settings;
    const pyr_poses *shapes;
    const pyr_scorer *scorer;
    const pyr_kernel *kernel; /* NULL for the reference */
    size_t part_count;

    pyr_pose *poses;
    size_t pose_count;
    pyr_pose_set *pose_sets; /* for each shape */

    double voxel, level; /* mm */
    int cells[2];        /* of the grid, which has one to spare along each axis */
    int layers;          /* of voxels, enough for any pile */
    int stride;          /* of all maps; rows have room for a kernel to read past their end */
    int16_t *blocked;    /* PYR_SOLID off the bed and on keep-out areas; NULL for a plain bed */
    size_t free_cells;

    int clearance; /* levels between stacked parts, beyond the gap */
    int lift;      /* levels: a part is on the bed, or at least this far above it */

    pyr_prices prices;
    double weight_unit;      /* mm³ of support for each mm of drop and unit of a cell's weight */
    double minutes_per_gram; /* of support */
    double minutes_per_mm;   /* of height */
} pyr_job;

/* The job refers to its arguments, which must outlive it. Destroy it even if this fails. */
bool pyr_job_create(pyr_job *job, const pyr_poses *poses, const pyr_settings *settings,
                    const pyr_scorer *scorer, pyr_kernel_kind kernel, pyr_error *error);
void pyr_job_destroy(pyr_job *job);

static inline const pyr_pose_set *pyr_job_pose_set(const pyr_job *job, uint32_t part)
{
    return &job->pose_sets[job->shapes->shape_of.items[part]];
}

/* The values in a map of the bed. */
static inline size_t pyr_job_map_size(const pyr_job *job)
{
    return (size_t)job->stride * (size_t)job->cells[1];
}

/* From the model to the plate, for a pose at an offset. */
pyr_transform pyr_job_transform(const pyr_job *job, const pyr_pose *pose, int x, int y, int z);

#endif
