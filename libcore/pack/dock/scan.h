/* The search for the best place of one pose on one plate.
 *
 * The moves are these. From the top, the pose comes down at each offset until it meets the pile or
 * the bed. From each other side, it slides in at each layer and offset until it meets the pile or
 * the far wall; that counts only if it ends under something, since the top is better if
 * not. scan.c prunes and vectorises the search, and reference.c does neither. */
#ifndef PYR_PACK_DOCK_SCAN_H
#define PYR_PACK_DOCK_SCAN_H

#include "libcore/pack/dock/height_maps.h"

/* Side moves start no deeper under the pile's top, or the time would grow with its height. */
#define PYR_INSERTION_LAYERS 128

typedef struct {
    pyr_dock_candidate candidate;
    const pyr_plate_maps *plate;
    const pyr_pick *step;
    pyr_docking blank;   /* with the pose and the plate set */
    int last_z;          /* under the printer's top and the height cutoff */
    pyr_docking *best;   /* replaced by any better move */
    pyr_offsets *blocks; /* scratch, enough to cover the bed */
} pyr_scan;

/* The moves that end on the bed with no other part above or below. False only if there is
 * none at all. */
bool pyr_scan_flat(pyr_scan *scan);

/* All the other moves, on a prepared plate. */
void pyr_scan_stacked(pyr_scan *scan);

/* Both kinds by the plain exhaustive loop, on a prepared plate. */
void pyr_scan_reference(pyr_scan *scan);

/* Rates a measured move, and keeps it if it is the best so far. */
static inline void pyr_scan_offer(pyr_scan *scan, pyr_docking *move)
{
    move->rating = pyr_dock_candidate_rate(&scan->candidate, move);
    if (move->rating > scan->best->rating || move->rating == INFINITY)
        return;
    move->pull = pyr_pull_distance(scan->candidate.job, scan->candidate.pose, scan->step->pull,
                                   move->x, move->y);
    if (pyr_docking_is_better(move, scan->best))
        *scan->best = *move;
}

/* Whether the pose is over the bed's edge or a keep-out area. */
static inline bool pyr_scan_is_blocked(const pyr_scan *scan, int x, int y)
{
    const pyr_job *job = scan->candidate.job;
    pyr_pose_map face = scan->candidate.maps->sides[PYRPACK_TOP];
    if (!job->blocked || scan->candidate.pose->frame->pinned)
        return false;
    for (size_t i = 0; i < face.count; i++)
        if (job->blocked[y * job->stride + x + face.cells[i].at])
            return true;
    return false;
}

/* Raises a part that would hang too close over the bed for supports. */
static inline int pyr_scan_lifted(const pyr_scan *scan, int z)
{
    return z > 0 && z < scan->candidate.job->lift ? scan->candidate.job->lift : z;
}

/* The layers at which side moves are tried; none if `last` is less than `first`. */
static inline void pyr_scan_layers(const pyr_scan *scan, int *first, int *last)
{
    int top = (scan->plate->levels + PYR_LEVELS - 1) / PYR_LEVELS;
    *first = (int)pyr_max(top - scan->candidate.pose->cells[2] - PYR_INSERTION_LAYERS, 0);
    *last = (int)pyr_min(top - 1, floor((double)scan->last_z / PYR_LEVELS));
    if (scan->step->low_insertions) {
        *first = 0;
        *last = *last < 0 ? *last : 0;
    }
    if (scan->candidate.pose->frame->pinned)
        *last = -1;
}

/* The greatest depth at which a pose from a side is inside the printer. */
static inline int pyr_scan_deepest(const pyr_scan *scan, int side)
{
    const pyr_pose *pose = scan->candidate.pose;
    int axis = pyr_side_axis(side), room = scan->candidate.job->cells[axis] - pose->cells[axis];
    return (pyr_side_is_mirrored(side) ? room : pose->last[axis]) * PYR_LEVELS;
}

/* The move of a pose that slid in from a side, at a layer and an offset across, to that depth. */
static inline pyr_docking pyr_scan_slid(const pyr_scan *scan, int side, int layer, int across,
                                        int depth)
{
    const pyr_pose *pose = scan->candidate.pose;
    int axis = pyr_side_axis(side), along = (depth + PYR_LEVELS - 1) / PYR_LEVELS;
    if (pyr_side_is_mirrored(side))
        along = scan->candidate.job->cells[axis] - pose->cells[axis] - along;
    along = along < pose->last[axis] ? along : pose->last[axis];
    pyr_docking move = scan->blank;
    move.side = side;
    move.x = axis == 0 ? along : across;
    move.y = axis == 0 ? across : along;
    move.z = layer * PYR_LEVELS;
    return move;
}

#endif
