/* A part on a grid of voxels, kept as six depth maps.
 *
 * The maps enclose the part grown by half the gap, so parts whose maps do not cross keep the whole
 * gap. One frame serves all 24 quarter turns, since those only swap and mirror its maps. */
#ifndef PYR_PACK_DEPTHMAP_FRAME_H
#define PYR_PACK_DEPTHMAP_FRAME_H

#include "libcore/mesh/mesh.h"

#define PYR_LEVELS 8         /* steps of depth to a voxel */
#define PYR_MAX_CELLS 4000   /* voxels along one axis; their levels fit 15 bits */
#define PYR_MAX_MAP 4000000  /* cells in one depth map */
#define PYR_CELL_SLACK 1e-6  /* voxels that are put down to rounding */
#define PYR_UP_AXES 6        /* up is +z, -z, +x, -x, +y, -y of the frame */
#define PYR_QUARTER_TURNS 24 /* up axis · 4 + quarter turns about z */
#define PYR_ALL_QUARTERS 0xffffffU
#define PYR_FIRST_UP_AXIS 0xfU /* the quarter turns that keep a frame's +z up */
#define PYR_SAME_ROTATION 1e-9 /* between rows of two matrices that differ only by rounding */

/* The levels that a row of voxels holds; high is 0 where it holds nothing. */
typedef struct {
    int16_t low, high;
} pyr_span;

/* What printing the part costs in one orientation, alone on the bed. Minutes leave out the height.
 */
typedef struct {
    double grams, support_grams, minutes;
    double bed_contact; /* mm² on the bed */
} pyr_pose_price;

/* Start from {0}. */
typedef struct {
    pyr_transform transform; /* from the model to the grid, whose corner is the origin */
    pyr_box box;             /* around the true part on the grid, mm */
    pyr_vec3 centre;         /* of mass */
    int cells[3];

    /* maps[a] looks along axis a. With u = (a + 1) % 3 and v = (a + 2) % 3, the row of voxels at
     * (i, j) along u and v has the index j·cells[u] + i. */
    pyr_span *maps[3];

    uint32_t quarters; /* a bit for each quarter turn that may be used */
    pyr_pose_price prices[PYR_UP_AXES];
    bool on_base; /* with its +z up, the part lies on the base that was chosen for it */

    /* A part with no slack for voxels is pinned: it may rest on the bed at this one offset, in
     * voxels, where it is known to fit. */
    bool pinned;
    int pin[2];

    /* Only among padded poses: the box around the part with its brim and supports, and the offsets
     * between which that keeps the margin. */
    pyr_box apron;
    int first[2], last[2];
} pyr_frame;

/* Axis a of the rotated part is axis[a] of the frame, reversed if flip[a]. */
typedef struct {
    int axis[3];
    bool flip[3];
} pyr_quarter;

pyr_quarter pyr_quarter_of(int index);

/* The whole voxels that cover a length. */
static inline int pyr_cells_over(double length, double voxel)
{
    return (int)pyr_clamp(ceil(length / voxel - PYR_CELL_SLACK), 1, INT16_MAX);
}

/* Lays a grid over the mesh as it is after `rotation`, with the part in its middle, and fills the
 * maps. With `pinned`, `rotation` places the part on the bed and the grid is that of the bed. */
bool pyr_frame_create(pyr_frame *frame, const pyr_mesh *mesh, const pyr_transform *rotation,
                      bool pinned, double voxel, double gap, pyr_error *error);

void pyr_frame_destroy(pyr_frame *frame);

static inline size_t pyr_frame_map_size(const pyr_frame *frame, int axis)
{
    return (size_t)frame->cells[(axis + 1) % 3] * (size_t)frame->cells[(axis + 2) % 3];
}

/* The cells of one map that hold any of the part. */
uint32_t pyr_frame_footprint(const pyr_frame *frame, int axis);

/* From the grid to the grid after a quarter turn, whose corner is the origin again. */
pyr_transform pyr_frame_rotation(const pyr_frame *frame, int quarter, double voxel);

/* Whether the quarter turn may be used, and rotates the part as `transform` does. */
bool pyr_frame_has_rotation(const pyr_frame *frame, int quarter, const pyr_transform *transform);

/* The map along one axis of the rotated part. The lower of the other two axes runs fastest. */
void pyr_frame_map(const pyr_frame *frame, int quarter, int along, pyr_span *map);

/* Whether the part may reach into this voxel: it lies within its spans in all three maps. */
bool pyr_frame_holds(const pyr_frame *frame, const int voxel[3]);

#endif
