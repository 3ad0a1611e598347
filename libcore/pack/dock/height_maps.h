/* A pile while it is being built: the depth maps of its plates. It belongs to one thread. */
#ifndef PYR_PACK_DOCK_HEIGHT_MAPS_H
#define PYR_PACK_DOCK_HEIGHT_MAPS_H

#include "libcore/pack/dock/move.h"

#define PYR_MISFITS 64

typedef struct {
    PYR_LIST(pyr_docking) moves;
    int16_t *taken; /* PYR_SOLID under the parts */
    size_t taken_cells;
    /* Poses known to find no free place, so that copies do not all search a full plate again.
     * Pose p is kept as p + 1 at p % PYR_MISFITS. */
    uint32_t misfits[PYR_MISFITS];
    double height; /* mm */

    /* Most plates never get a stacked part, so these wait for pyr_plate_prepare. */
    int16_t *sides[PYR_SIDES]; /* the depth to which the pile reaches towards each side */
    int32_t *top_sums;         /* of the top map, from the start of the row up to each cell */
    int levels;                /* the greatest value of the top map */
    int layers;                /* of the other maps, that may be in use */
    size_t prepared;           /* moves that the maps hold */
} pyr_plate_maps;

/* Start from {.job = job}. */
typedef struct {
    const pyr_job *job;
    PYR_LIST(pyr_plate_maps) plates; /* those from `tally.plates` on are empty */
    pyrpack_pile tally;
    double ceiling; /* mm that no part may reach above; 0 for none but the printer's */
    PYR_LIST(struct pyr_dock_worker) workers; /* scratch space for each worker of a dock */
    bool failed;                              /* memory ran out */
} pyr_height_maps;

/* What is known of one pose at a block of neighbouring offsets. */
typedef struct {
    uint32_t rested; /* the lanes whose rests are known */
    bool summed, weighed;
    int16_t rests[PYR_OFFSET_LANES];   /* where it comes to rest from the top */
    int64_t tops[PYR_OFFSET_LANES];    /* the sum of the pile's top under its footprint */
    int64_t weights[PYR_OFFSET_LANES]; /* the same under its overhangs, by their weights */
} pyr_offsets;

struct pyr_dock_worker {
    pyr_docking best;
    pyr_offsets *blocks;
    bool failed;
};

void pyr_height_maps_destroy(pyr_height_maps *heights);

/* Takes all parts off. */
void pyr_height_maps_clear(pyr_height_maps *heights);

/* A plate in use, or the first empty one. NULL when memory runs out. Earlier results go stale. */
pyr_plate_maps *pyr_height_maps_plate(pyr_height_maps *heights, uint32_t index);

void pyr_height_maps_add(pyr_height_maps *heights, uint32_t part, const pyr_docking *move);

/* Brings the depth maps up to date. False when memory runs out. */
bool pyr_plate_prepare(pyr_plate_maps *plate, const pyr_job *job);

/* Sets a move's growth, drop and `stacked` from its offset on a prepared plate, cell by cell.
 * Returns whether any of the pile lies above it. */
bool pyr_plate_measure(const pyr_plate_maps *plate, const pyr_job *job, const pyr_pose_maps *maps,
                       pyr_docking *move);

#endif
