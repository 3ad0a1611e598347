/* Docking by blocks of 32 offsets. The scorer's bound becomes a height above which no move can
 * win, and the kernel gives a block up as soon as all its offsets are over that height. */
#include "libcore/pack/dock/scan.h"

#include <string.h>

/* The lanes of a block that starts at `first`, where offsets end at `last`. */
static uint32_t lanes_up_to(int first, int last)
{
    return last - first + 1 >= PYR_OFFSET_LANES ? UINT32_MAX : (1U << (last - first + 1)) - 1;
}

/* Takes the lowest lane out of the set. */
static int next_lane(uint32_t *lanes)
{
    int lane = __builtin_ctz(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

/* The lanes at which the pose is over no solid cell of a map of the bed. */
static uint32_t clear_of(const pyr_scan *scan, const int16_t *map, int at, uint32_t lanes)
{
    pyr_pose_map face = scan->candidate.maps->sides[PYRPACK_TOP];
    int16_t unused[PYR_OFFSET_LANES];
    return scan->candidate.job->kernel->rest(map + at, face.cells, face.count, 0, lanes, unused);
}

static uint32_t on_the_bed(const pyr_scan *scan, int at, uint32_t lanes)
{
    const int16_t *blocked = scan->candidate.job->blocked;
    return lanes && blocked && !scan->candidate.pose->frame->pinned
               ? clear_of(scan, blocked, at, lanes)
               : lanes;
}

/* Whether a move that is at best like `lower_bound`, at this offset, must lose. */
static bool loses_at(const pyr_scan *scan, pyr_docking *lower_bound, int x, int y)
{
    lower_bound->pull =
        pyr_pull_distance(scan->candidate.job, scan->candidate.pose, scan->step->pull, x, y);
    return pyr_docking_compare_rank(lower_bound, scan->best) > 0;
}

/* False if no move in this row can win, and so none in a row that is pulled less. It sets
 * `has_space` unless it sees that the whole row is taken. */
static bool scan_flat_row(pyr_scan *scan, pyr_docking *lower_bound, int y, bool *has_space)
{
    const pyr_job *job = scan->candidate.job;
    const pyr_pose *pose = scan->candidate.pose;
    int target = pyr_pull_target(job, pose, scan->step->pull, 0);
    if (loses_at(scan, lower_bound, target, y)) {
        *has_space = true;
        return false;
    }
    for (int x = pose->first[0]; x <= pose->last[0]; x += PYR_OFFSET_LANES) {
        if (loses_at(scan, lower_bound, (int)pyr_clamp(target, x, x + PYR_OFFSET_LANES - 1), y)) {
            *has_space = true;
            continue;
        }
        uint32_t lanes = lanes_up_to(x, pose->last[0]);
        if (scan->plate->taken_cells > 0)
            lanes = clear_of(scan, scan->plate->taken, y * job->stride + x, lanes);
        lanes = on_the_bed(scan, y * job->stride + x, lanes);
        *has_space |= lanes != 0;
        while (lanes) {
            pyr_docking move = *lower_bound;
            move.x = x + next_lane(&lanes);
            move.y = y;
            if (!loses_at(scan, lower_bound, move.x, y))
                pyr_scan_offer(scan, &move);
        }
    }
    return true;
}

bool pyr_scan_flat(pyr_scan *scan)
{
    const pyr_pose *pose = scan->candidate.pose;
    bool has_space = false;
    pyr_docking lower_bound = scan->blank;
    lower_bound.growth = scan->candidate.maps->high_sum;
    lower_bound.rating = pyr_dock_candidate_bound(&scan->candidate, &lower_bound);
    int target = pyr_pull_target(scan->candidate.job, pose, scan->step->pull, 1);
    for (int y = target; y <= pose->last[1] && scan_flat_row(scan, &lower_bound, y, &has_space);)
        y++;
    for (int y = target - 1;
         y >= pose->first[1] && scan_flat_row(scan, &lower_bound, y, &has_space);)
        y--;
    return has_space;
}

/* Both are exact for a move from the top, and lower limits for a side insertion. */
static int64_t growth_at(const pyr_pose_maps *maps, int z, int64_t tops)
{
    return maps->high_sum + z * (int64_t)maps->sides[PYRPACK_TOP].count - tops;
}

static int64_t drop_at(const pyr_pose_maps *maps, int z, int64_t weights)
{
    return z * maps->weight_sum - weights;
}

static int64_t lesser(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t greater(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The height up to which a stacked move with at least this growth may still win. */
typedef struct {
    pyr_docking lower_bound; /* on the bed, with its bound as the rating */
    int z;                   /* negative if none can */
    int64_t tops;            /* at least the sum of the pile's top under the pose, at any offset */
    pyr_docking best;        /* when `z` was found */
} height_limit;

static height_limit open_limit(pyr_scan *scan, int64_t growth, int64_t tops)
{
    height_limit limit = {
        .tops = tops, .lower_bound = scan->blank, .z = scan->last_z, .best = PYR_NOWHERE};
    limit.lower_bound.stacked = true;
    limit.lower_bound.growth = growth;
    limit.lower_bound.rating = pyr_dock_candidate_bound(&scan->candidate, &limit.lower_bound);
    return limit;
}

static bool may_win_at(pyr_scan *scan, const height_limit *limit, int z)
{
    pyr_docking lower_bound = limit->lower_bound;
    lower_bound.growth =
        greater(lower_bound.growth, growth_at(scan->candidate.maps, z, limit->tops));
    lower_bound.z = z;
    lower_bound.pull = 0;
    lower_bound.rating = pyr_dock_candidate_bound(&scan->candidate, &lower_bound);
    return pyr_docking_compare_rank(&lower_bound, scan->best) <= 0;
}

static int current_limit(pyr_scan *scan, height_limit *limit)
{
    if (limit->z < 0 ||
        (limit->best.rating == scan->best->rating && limit->best.z == scan->best->z))
        return limit->z;
    limit->best = *scan->best;
    if (may_win_at(scan, limit, limit->z))
        return limit->z;
    int low = -1, high = limit->z;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(may_win_at(scan, limit, middle) ? &low : &high) = middle;
    }
    return limit->z = low;
}

/* The block that holds an offset. */
static pyr_offsets *block_at(const pyr_scan *scan, int x, int y)
{
    const pyr_pose *pose = scan->candidate.pose;
    int across = (pose->last[0] - pose->first[0]) / PYR_OFFSET_LANES + 1;
    return &scan->blocks[(y - pose->first[1]) * across + (x - pose->first[0]) / PYR_OFFSET_LANES];
}

/* `at` is the index of the block's first offset, here and below. */
static const int64_t *tops_under(const pyr_scan *scan, pyr_offsets *block, int at)
{
    const pyr_pose_maps *maps = scan->candidate.maps;
    if (block->summed)
        return block->tops;
    block->summed = true;
    memset(block->tops, 0, sizeof block->tops);
    for (size_t i = 0; i < maps->run_count; i += PYR_SUM_BATCH) {
        uint32_t batch[PYR_OFFSET_LANES];
        size_t count = maps->run_count - i < PYR_SUM_BATCH ? maps->run_count - i : PYR_SUM_BATCH;
        scan->candidate.job->kernel->sum(scan->plate->top_sums + at, maps->runs + i, count, batch);
        for (int k = 0; k < PYR_OFFSET_LANES; k++)
            block->tops[k] += batch[k];
    }
    return block->tops;
}

static const int64_t *weights_under(const pyr_scan *scan, pyr_offsets *block, int at)
{
    pyr_pose_map face = scan->candidate.maps->overhangs;
    if (block->weighed)
        return block->weights;
    block->weighed = true;
    memset(block->weights, 0, sizeof block->weights);
    for (size_t i = 0; i < face.count; i += PYR_WEIGH_BATCH) {
        int32_t batch[PYR_OFFSET_LANES];
        size_t count = face.count - i < PYR_WEIGH_BATCH ? face.count - i : PYR_WEIGH_BATCH;
        scan->candidate.job->kernel->weigh(scan->plate->sides[PYRPACK_TOP] + at, face.cells + i,
                                           count, batch);
        for (int k = 0; k < PYR_OFFSET_LANES; k++)
            block->weights[k] += batch[k];
    }
    return block->weights;
}

static bool is_hopeless(pyr_scan *scan, const pyr_docking *lower_bound)
{
    return pyr_dock_candidate_bound(&scan->candidate, lower_bound) > scan->best->rating;
}

/* Measures and offers the moves of a block whose rests are known. Each sum is taken only if the
 * least of all that is known so far may still win. */
static void offer_block(pyr_scan *scan, pyr_offsets *block, int x, int y)
{
    const pyr_pose_maps *maps = scan->candidate.maps;
    int at = y * scan->candidate.job->stride + x, heights[PYR_OFFSET_LANES];
    uint32_t lanes = block->rested;
    pyr_docking lower_bound = {.stacked = true, .z = INT16_MAX, .growth = INT64_MAX};

    const int64_t *tops = tops_under(scan, block, at);
    for (uint32_t left = lanes; left;) {
        int k = next_lane(&left), z = heights[k] = pyr_scan_lifted(scan, block->rests[k]);
        if (tops[k] == 0 || z > scan->last_z) {
            lanes &= ~(1U << k);
            continue;
        }
        lower_bound.z = z < lower_bound.z ? z : lower_bound.z;
        lower_bound.growth = lesser(lower_bound.growth, growth_at(maps, z, tops[k]));
    }
    if (!lanes || is_hopeless(scan, &lower_bound))
        return;

    const int64_t *weights = weights_under(scan, block, at);
    lower_bound.drop = INT64_MAX;
    for (uint32_t left = lanes; left;) {
        int k = next_lane(&left);
        lower_bound.drop = lesser(lower_bound.drop, drop_at(maps, heights[k], weights[k]));
    }
    if (lower_bound.drop > 0 && is_hopeless(scan, &lower_bound))
        return;

    pyr_docking move = scan->blank;
    move.stacked = true;
    move.y = y;
    while (lanes) {
        int k = next_lane(&lanes);
        move.x = x + k;
        move.z = heights[k];
        move.growth = growth_at(maps, move.z, tops[k]);
        move.drop = drop_at(maps, move.z, weights[k]);
        pyr_scan_offer(scan, &move);
    }
}

static void scan_top_row(pyr_scan *scan, height_limit *limit, int y)
{
    const pyr_job *job = scan->candidate.job;
    const pyr_pose *pose = scan->candidate.pose;
    pyr_pose_map face = scan->candidate.maps->sides[PYRPACK_TOP];
    int target = pyr_pull_target(job, pose, scan->step->pull, 0);
    pyr_offsets *block = block_at(scan, pose->first[0], y);
    for (int x = pose->first[0]; x <= pose->last[0]; x += PYR_OFFSET_LANES, block++) {
        block->rested = block->summed = block->weighed = false;
        int highest = current_limit(scan, limit), at = y * job->stride + x;
        if (highest < 0 ||
            (highest == 0 && loses_at(scan, &limit->lower_bound,
                                      (int)pyr_clamp(target, x, x + PYR_OFFSET_LANES - 1), y)))
            continue;
        uint32_t lanes = on_the_bed(scan, at, lanes_up_to(x, pose->last[0]));
        block->rested = job->kernel->rest(scan->plate->sides[PYRPACK_TOP] + at, face.cells,
                                          face.count, (int16_t)highest, lanes, block->rests);
        if (block->rested)
            offer_block(scan, block, x, y);
    }
}

/* Whether a move from a side may win, by all that is known without visiting its cells. */
static bool is_promising(pyr_scan *scan, pyr_docking move, height_limit *limit)
{
    const pyr_pose_maps *maps = scan->candidate.maps;
    pyr_offsets *block = block_at(scan, move.x, move.y);
    int k = (move.x - scan->candidate.pose->first[0]) % PYR_OFFSET_LANES;
    int at = move.y * scan->candidate.job->stride + move.x - k;
    if ((block->rested >> k & 1) && block->rests[k] <= move.z)
        return false;
    if (move.z == 0 && loses_at(scan, &limit->lower_bound, move.x, move.y))
        return false;
    move.stacked = true;
    move.growth = greater(growth_at(maps, move.z, tops_under(scan, block, at)[k]), 0);
    if (is_hopeless(scan, &move))
        return false;
    move.drop = move.z > 0 ? drop_at(maps, move.z, weights_under(scan, block, at)[k]) : 0;
    return move.drop <= 0 || !is_hopeless(scan, &move);
}

static void scan_layer(pyr_scan *scan, int side, int layer, height_limit *limit)
{
    const pyr_job *job = scan->candidate.job;
    pyr_pose_map face = scan->candidate.maps->sides[side];
    int last = scan->candidate.pose->last[1 - pyr_side_axis(side)];
    for (int across = 0; across <= last; across += PYR_OFFSET_LANES) {
        int16_t depths[PYR_OFFSET_LANES];
        uint32_t lanes = job->kernel->rest(
            scan->plate->sides[side] + layer * job->stride + across, face.cells, face.count,
            (int16_t)pyr_scan_deepest(scan, side), lanes_up_to(across, last), depths);
        while (lanes) {
            int k = next_lane(&lanes);
            pyr_docking move = pyr_scan_slid(scan, side, layer, across + k, depths[k]);
            if (is_promising(scan, move, limit) && !pyr_scan_is_blocked(scan, move.x, move.y) &&
                pyr_plate_measure(scan->plate, job, scan->candidate.maps, &move))
                pyr_scan_offer(scan, &move);
        }
    }
}

/* The greatest sum of the pile's top under the pose, if the scan from the top took them all. */
static int64_t greatest_tops(const pyr_scan *scan, int64_t otherwise)
{
    const pyr_pose *pose = scan->candidate.pose;
    const pyr_offsets *block = scan->blocks;
    int64_t highest = 0;
    for (int y = pose->first[1]; y <= pose->last[1]; y++) {
        for (int x = pose->first[0]; x <= pose->last[0]; x += PYR_OFFSET_LANES, block++) {
            if (!block->summed)
                return otherwise;
            for (int k = 0; k < PYR_OFFSET_LANES && x + k <= pose->last[0]; k++)
                highest = greater(highest, block->tops[k]);
        }
    }
    return highest;
}

void pyr_scan_stacked(pyr_scan *scan)
{
    const pyr_pose *pose = scan->candidate.pose;
    const pyr_pose_maps *maps = scan->candidate.maps;
    int64_t full = scan->plate->levels * (int64_t)maps->sides[PYRPACK_TOP].count;
    height_limit limit = open_limit(scan, maps->high_sum - maps->low_sum, full);
    int target = pyr_pull_target(scan->candidate.job, pose, scan->step->pull, 1);
    for (int y = target; y <= pose->last[1]; y++)
        scan_top_row(scan, &limit, y);
    for (int y = target - 1; y >= pose->first[1]; y--)
        scan_top_row(scan, &limit, y);

    int first, last;
    pyr_scan_layers(scan, &first, &last);
    limit = open_limit(scan, 0, last > first ? greatest_tops(scan, full) : full);
    for (int layer = first; layer <= last; layer++) {
        int z = layer * PYR_LEVELS;
        if (z > current_limit(scan, &limit))
            break;
        for (int side = PYRPACK_LEFT; side < PYR_SIDES && pyr_scan_lifted(scan, z) == z; side++)
            scan_layer(scan, side, layer, &limit);
    }
}
