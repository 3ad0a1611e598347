/* One way to add one part to a pile: where it goes, what it costs, and how it is rated. */
#ifndef PYR_PACK_DOCK_MOVE_H
#define PYR_PACK_DOCK_MOVE_H

#include "libcore/pack/dock/pose_maps.h"

/* Where equally rated moves gather. 0 to 3 are corners, with a bit each for the far x and y. */
enum { PYR_PULL_MIDDLE = 4, PYR_PULLS };

/* How one part is to be docked. All members but `part` may be 0. */
typedef struct {
    uint32_t part;
    uint32_t pose;   /* from 1 among those of its shape; 0 to take the best */
    uint32_t sieve;  /* the seed by which poses are left out */
    uint16_t one_in; /* about one pose in so many is tried; 0 for all */
    uint8_t pull;
    bool low_insertions; /* it is brought in from the sides only along the bed */
} pyr_pick;

typedef struct {
    uint32_t pose; /* among the job's; PYR_NONE if the part fits nowhere */
    uint32_t plate;
    int side, x, y, z;
    bool stacked;
    int64_t growth; /* levels that it adds to the pile's top, summed over the cells */
    int64_t drop;   /* Σ weight·(z - the pile's top) over its overhangs */
    int64_t pull;   /* how far it is from where the step pulls it */
    double rating;
} pyr_docking;

#define PYR_NOWHERE ((pyr_docking){.pose = PYR_NONE, .plate = PYR_NONE, .rating = INFINITY})

/* Compares what bounds can tell: rating, then the earlier plate, the lower place, the pull. */
static inline int pyr_docking_compare_rank(const pyr_docking *a, const pyr_docking *b)
{
    if (a->rating != b->rating)
        return a->rating < b->rating ? -1 : 1;
    if (a->plate != b->plate)
        return a->plate < b->plate ? -1 : 1;
    if (a->stacked != b->stacked)
        return a->stacked ? 1 : -1;
    if (a->z != b->z)
        return a->z < b->z ? -1 : 1;
    return (a->pull > b->pull) - (a->pull < b->pull);
}

/* A total order, so the best move does not depend on the order in which moves are tried. */
bool pyr_docking_is_better(const pyr_docking *a, const pyr_docking *b);

/* One pose of one part on one plate, as the scorer is told of it. */
typedef struct {
    const pyr_job *job;
    const pyr_pose *pose;
    const pyr_pose_maps *maps; /* may be NULL for a bound with no drop */
    const pyrpack_pile *pile;  /* before the move */
    pyrpack_move described;
} pyr_dock_candidate;

pyr_dock_candidate pyr_dock_candidate_open(const pyr_job *job, const pyrpack_pile *pile,
                                           uint32_t part, uint32_t pose, uint32_t plate,
                                           double plate_height);

/* Fills `described` for a move. */
void pyr_dock_candidate_describe(pyr_dock_candidate *candidate, const pyr_docking *move);

double pyr_dock_candidate_rate(pyr_dock_candidate *candidate, const pyr_docking *move);

/* At most the rating of any move whose z, growth, drop and `stacked` are at least these. */
double pyr_dock_candidate_bound(pyr_dock_candidate *candidate, const pyr_docking *lower_bound);

/* The offset along an axis that a pull likes best. */
static inline int pyr_pull_target(const pyr_job *job, const pyr_pose *pose, int pull, int axis)
{
    int target = (job->cells[axis] - 1 - pose->cells[axis]) / 2;
    if (pull != PYR_PULL_MIDDLE)
        target = pull >> axis & 1 ? pose->last[axis] : 0;
    return target < pose->first[axis]  ? pose->first[axis]
           : target > pose->last[axis] ? pose->last[axis]
                                       : target;
}

/* A corner fills the bed row by row, and likes poses that reach least far into it. */
static inline int64_t pyr_pull_distance(const pyr_job *job, const pyr_pose *pose, int pull, int x,
                                        int y)
{
    if (pull == PYR_PULL_MIDDLE) {
        int64_t dx = 2 * x + pose->cells[0] - (job->cells[0] - 1);
        int64_t dy = 2 * y + pose->cells[1] - (job->cells[1] - 1);
        return dx * dx + dy * dy;
    }
    int64_t dx = pull & 1 ? job->cells[0] - x : x + pose->cells[0];
    int64_t dy = pull & 2 ? job->cells[1] - y : y + pose->cells[1];
    return dy * job->stride + dx;
}

#endif
