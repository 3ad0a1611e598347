/* The pile as depth maps, after Geng et al. 2016: one from the top and one from each side. Docking
 * a part raises each map to the maximum of its own depths and the part's. */
#include "libcore/pack/dock/height_maps.h"

#include <assert.h>
#include <string.h>

void pyr_height_maps_destroy(pyr_height_maps *heights)
{
    for (size_t i = 0; i < heights->plates.count; i++) {
        pyr_plate_maps *plate = &heights->plates.items[i];
        PYR_LIST_FREE(&plate->moves);
        free(plate->taken);
        free(plate->top_sums);
        for (int side = 0; side < PYR_SIDES; side++)
            free(plate->sides[side]);
    }
    for (size_t i = 0; i < heights->workers.count; i++)
        free(heights->workers.items[i].blocks);
    PYR_LIST_FREE(&heights->plates);
    PYR_LIST_FREE(&heights->workers);
}

static void clear_plate(pyr_plate_maps *plate, const pyr_job *job)
{
    size_t size = pyr_job_map_size(job);
    memset(plate->taken, 0, size * sizeof *plate->taken);
    memset(plate->misfits, 0, sizeof plate->misfits);
    if (plate->prepared > 0) {
        memset(plate->sides[PYRPACK_TOP], 0, size * sizeof(int16_t));
        memset(plate->top_sums, 0, size * sizeof *plate->top_sums);
        for (int side = PYRPACK_LEFT; side < PYR_SIDES; side++)
            memset(plate->sides[side], 0, sizeof(int16_t) * plate->layers * job->stride);
    }
    plate->moves.count = plate->taken_cells = plate->prepared = 0;
    plate->height = plate->levels = plate->layers = 0;
}

void pyr_height_maps_clear(pyr_height_maps *heights)
{
    for (uint32_t i = 0; i < heights->tally.plates; i++)
        clear_plate(&heights->plates.items[i], heights->job);
    heights->tally = (pyrpack_pile){0};
}

pyr_plate_maps *pyr_height_maps_plate(pyr_height_maps *heights, uint32_t index)
{
    assert(index <= heights->plates.count);
    if (index < heights->plates.count)
        return &heights->plates.items[index];
    pyr_plate_maps plate = {.taken = PYR_ALLOC(pyr_job_map_size(heights->job), int16_t)};
    if (plate.taken && PYR_PUSH(&heights->plates, plate))
        return &heights->plates.items[heights->plates.count - 1];
    free(plate.taken);
    heights->failed = true;
    return NULL;
}

void pyr_height_maps_add(pyr_height_maps *heights, uint32_t part, const pyr_docking *move)
{
    const pyr_job *job = heights->job;
    const pyr_pose_maps *maps = pyr_pose_maps_of(job, move->pose);
    pyr_plate_maps *plate = heights->failed ? NULL : pyr_height_maps_plate(heights, move->plate);
    if (!maps || !plate || !PYR_PUSH(&plate->moves, *move)) {
        heights->failed = true;
        return;
    }
    assert(move->x >= 0 && move->x + job->poses[move->pose].cells[0] <= job->cells[0]);
    assert(move->y >= 0 && move->y + job->poses[move->pose].cells[1] <= job->cells[1]);
    int16_t *corner = plate->taken + move->y * job->stride + move->x;
    for (size_t i = 0; i < maps->run_count; i++) {
        for (int32_t at = maps->runs[i].from; at < maps->runs[i].to; at++) {
            plate->taken_cells += corner[at] == 0;
            corner[at] = PYR_SOLID;
        }
    }
    pyr_dock_candidate candidate =
        pyr_dock_candidate_open(job, &heights->tally, part, move->pose, move->plate, plate->height);
    candidate.maps = maps;
    pyr_dock_candidate_describe(&candidate, move);
    pyr_tally_add(&heights->tally, &candidate.described);
    plate->height = pyr_max(plate->height, candidate.described.z + candidate.described.size[2]);
}

static void stamp(int16_t *corner, pyr_pose_map face, int depth)
{
    for (size_t i = 0; i < face.count; i++) {
        int16_t *cell = corner + face.cells[i].at, high = (int16_t)(depth + face.cells[i].high);
        *cell = high > *cell ? high : *cell;
    }
}

/* A part's layers lie anywhere between the pile's, so each is stamped on several. A part that is
 * docked from a side hangs up to half a layer lower than its grid; the pile makes up for that by
 * reaching half a layer higher. */
static void stamp_sides(pyr_plate_maps *plate, const pyr_job *job, const pyr_docking *move,
                        const pyr_pose_maps *maps)
{
    const pyr_pose *pose = &job->poses[move->pose];
    double margin = (pose->box.min.z - job->settings->gap / 2) / job->level;
    double bottom = move->z - pyr_clamp(margin, 0, PYR_LEVELS);
    int first = (int)floor((bottom - job->clearance) / PYR_LEVELS + PYR_CELL_SLACK);
    int last = (int)ceil((bottom + job->clearance) / PYR_LEVELS + 0.5 - PYR_CELL_SLACK);
    int offsets[2] = {move->x, move->y};

    for (int side = PYRPACK_LEFT; side < PYR_SIDES; side++) {
        int axis = pyr_side_axis(side), start = offsets[axis];
        if (pyr_side_is_mirrored(side))
            start = job->cells[axis] - pose->cells[axis] - start;
        pyr_pose_map face = maps->sides[side];
        for (int layer = first; layer <= last; layer++) {
            int corner = layer * job->stride + offsets[1 - axis];
            if (layer >= 0) {
                stamp(plate->sides[side] + corner, face, start * PYR_LEVELS);
                continue;
            }
            for (size_t i = 0; i < face.count; i++) {
                pyr_cell cell = face.cells[i];
                cell.at += corner;
                if (cell.at >= 0)
                    stamp(plate->sides[side], (pyr_pose_map){&cell, 1}, start * PYR_LEVELS);
            }
        }
    }
    plate->layers = (int)pyr_max(plate->layers, last + pose->cells[2]);
}

static void sum_rows(pyr_plate_maps *plate, const pyr_job *job, int first, int last)
{
    for (int j = first; j < last; j++) {
        const int16_t *top = plate->sides[PYRPACK_TOP] + j * job->stride;
        int32_t *sums = plate->top_sums + j * job->stride;
        for (int i = 0; i < job->cells[0]; i++) {
            sums[i + 1] = sums[i] + top[i];
            plate->levels = top[i] > plate->levels ? top[i] : plate->levels;
        }
    }
}

static bool allocate_maps(pyr_plate_maps *plate, const pyr_job *job)
{
    for (int side = 0; side < PYR_SIDES; side++) {
        size_t rows = (size_t)(side == PYRPACK_TOP ? job->cells[1] : job->layers);
        if (!plate->sides[side])
            plate->sides[side] = PYR_ALLOC(rows * (size_t)job->stride, int16_t);
        if (!plate->sides[side])
            return false;
    }
    plate->top_sums = PYR_ALLOC(pyr_job_map_size(job), int32_t);
    return plate->top_sums != NULL;
}

bool pyr_plate_prepare(pyr_plate_maps *plate, const pyr_job *job)
{
    if (!plate->top_sums && !allocate_maps(plate, job))
        return false;
    int first_row = job->cells[1], last_row = 0;
    for (; plate->prepared < plate->moves.count; plate->prepared++) {
        const pyr_docking *move = &plate->moves.items[plate->prepared];
        const pyr_pose_maps *maps = pyr_pose_maps_of(job, move->pose);
        stamp(plate->sides[PYRPACK_TOP] + move->y * job->stride + move->x, maps->sides[PYRPACK_TOP],
              move->z);
        stamp_sides(plate, job, move, maps);
        first_row = (int)pyr_min(first_row, move->y);
        last_row = (int)pyr_max(last_row, move->y + job->poses[move->pose].cells[1]);
    }
    sum_rows(plate, job, first_row, last_row);
    return true;
}

bool pyr_plate_measure(const pyr_plate_maps *plate, const pyr_job *job, const pyr_pose_maps *maps,
                       pyr_docking *move)
{
    const int16_t *top = plate->sides[PYRPACK_TOP] + move->y * job->stride + move->x;
    pyr_pose_map face = maps->sides[PYRPACK_TOP];
    int z = move->z, any = 0, covered = 0;
    int64_t growth = 0, drop = 0;
    for (size_t i = 0; i < face.count; i++) {
        int pile = top[face.cells[i].at], rise = z + face.cells[i].high - pile;
        any |= pile;
        covered |= pile > z + face.cells[i].low;
        growth += rise > 0 ? rise : 0;
    }
    /* The maps do not show what lies under a covered cell, so its support reaches the bed. */
    for (size_t i = 0; i < maps->overhangs.count; i++) {
        pyr_cell cell = maps->overhangs.cells[i];
        drop += cell.high * (top[cell.at] > z + cell.low ? z : z - top[cell.at]);
    }
    move->stacked = any != 0;
    move->growth = growth;
    move->drop = drop;
    return covered != 0;
}
