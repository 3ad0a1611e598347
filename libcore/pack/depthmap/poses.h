/* The orientations that each part of a job may take, with their depth maps. */
#ifndef PYR_PACK_DEPTHMAP_POSES_H
#define PYR_PACK_DEPTHMAP_POSES_H

#include "libcore/base/runtime.h"
#include "libcore/pack/depthmap/frame.h"
#include "libcore/print/part.h"
#include "libcore/print/settings.h"

#define PYR_MAX_BED_CELLS 2048       /* voxels along a side of the bed */
#define PYR_MAX_POSE_CELLS 200000000 /* cells in the depth maps of all poses of a job */

/* What copies of one part share. A pose is one quarter turn of one frame. */
typedef struct {
    PYR_LIST(pyr_frame) frames;
    double volume; /* mm³ */
} pyr_shape;

/* Start from {0}. */
typedef struct {
    double voxel;    /* mm */
    double yaw_step; /* degrees, if the user asked for one; else 0 */
    PYR_LIST(pyr_shape) shapes;
    pyr_indices shape_of; /* for each part */

    /* Padded poses come from pyr_poses_pad. They are never stacked, and keep this many mm from the
     * edge of the bed. */
    bool is_padded;
    double margin;
} pyr_poses;

typedef struct {
    double voxel;    /* mm; 0 to choose from the job */
    double fineness; /* scales the number of voxels that is chosen along each axis */
    double yaw_step; /* degrees between rotations about z; 0 to choose */
    int hull_faces;  /* the largest to rest on, with the tightest box; negative to choose */
} pyr_voxel_options;

pyr_voxel_options pyr_voxel_defaults(void);

/* Gives each part the six up axes of its best orientation, the rotations of each about z, and poses
 * on its hull's faces and its tightest box, as far as `rotate` allows. With filament it leaves out
 * those that lean off a flat face, are not firm, or stand a flat thing up. At least one pose of
 * each part fits the empty bed. If a part is the cause of a failure, `culprit` receives its index,
 * and otherwise PYR_NONE. */
bool pyr_voxelize(const pyr_parts *parts, const pyr_settings *settings,
                  const pyr_voxel_options *options, const pyr_runtime *runtime, pyr_poses *poses,
                  uint32_t *culprit, pyr_error *error);

void pyr_poses_destroy(pyr_poses *poses);

/* The side in mm of the voxels that pyr_voxelize chooses for these parts. */
double pyr_voxel_size(const pyr_parts *parts, const pyr_settings *settings, double fineness);

/* Whether each part of the pile has the orientation of one of its poses. */
bool pyr_poses_cover(const pyr_poses *poses, const pyr_pile *pile);

/* A hash of a mesh's vertices and triangles, by which stale poses are noticed. */
uint64_t pyr_mesh_fingerprint(const pyr_mesh *mesh);

/* The cells in the depth maps of all of a frame's poses. */
size_t pyr_frame_pose_cells(const pyr_frame *frame);

#endif
