/* "poses" records: one for each part, or for each set of copies of a part. */
#ifndef PYR_STREAM_POSES_H
#define PYR_STREAM_POSES_H

#include "formats/stream/stream.h"
#include "libcore/pack/depthmap/poses.h"

/* Reads the poses of these parts, which are the stream's. If there are none, or they were made
 * for other parts, the message says which stage is missing. */
bool pyr_stream_get_poses(const pyr_stream *stream, const pyr_parts *parts, pyr_poses *poses,
                          pyr_error *error);

/* Reads only the side of their voxels in mm, which is 0 if no poses suit the bed. */
bool pyr_stream_get_voxel(const pyr_stream *stream, double *voxel, pyr_error *error);

/* Replaces the poses. */
bool pyr_stream_put_poses(pyr_stream *stream, const pyr_parts *parts, const pyr_poses *poses,
                          pyr_error *error);

#endif
