#include "libcore/pack/dock/pose_maps.h"

#include <stdatomic.h>
#include <string.h>

#define DEPTH_BANDS 4

typedef struct {
    pyr_span *spans;
    int width, rows;
    int depth; /* levels */
    size_t filled;
} dense_map;

static pyr_span span_at(const dense_map *map, int i, int j)
{
    bool inside = i >= 0 && j >= 0 && i < map->width && j < map->rows;
    return inside ? map->spans[j * map->width + i] : (pyr_span){0, 0};
}

static dense_map depth_map_along(const pyr_pose *pose, int along, pyr_scratch *scratch)
{
    dense_map map = {.width = pose->cells[along == 0 ? 1 : 0],
                     .rows = pose->cells[along == 2 ? 1 : 2],
                     .depth = pose->cells[along] * PYR_LEVELS};
    size_t size = (size_t)map.width * (size_t)map.rows;
    map.spans = PYR_TAKE(scratch, size, pyr_span);
    if (map.spans)
        pyr_frame_map(pose->frame, pose->quarter, along, map.spans);
    for (size_t i = 0; map.spans && i < size; i++)
        map.filled += map.spans[i].high > 0;
    return map;
}

/* Counts depths from the part's lowest point instead of the grid's, rounding outwards. */
static void rebase_on_lowest_point(dense_map *map, const pyr_job *job, const pyr_pose *pose)
{
    double margin = pyr_max((pose->box.min.z - job->settings->gap / 2) / job->level, 0);
    int down = (int)ceil(margin - PYR_CELL_SLACK), up = (int)floor(margin + PYR_CELL_SLACK);
    for (int i = 0; i < map->width * map->rows; i++) {
        pyr_span *span = &map->spans[i];
        if (span->high > 0)
            *span = (pyr_span){(int16_t)pyr_max(span->low - down, 0),
                               (int16_t)(pyr_max(span->high - up, 1) + job->clearance)};
    }
}

/* A stride near the golden section that visits each of so many items once. */
static size_t coprime_step(size_t count)
{
    const double golden = 0.6180339887;
    for (size_t step = (size_t)((double)count * golden) + 1;; step++) {
        size_t a = step, b = count;
        while (b > 0) {
            size_t rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1)
            return step < count ? step : 0;
    }
}

static int band_of(const pyr_cell *cell, int depth)
{
    return cell->low >= depth ? DEPTH_BANDS - 1 : cell->low * DEPTH_BANDS / depth;
}

/* Lists the cells so that a kernel soon meets one that rules an offset out: the leading ones
 * first, and scattered over the whole face. `spare` has room for them all. */
static pyr_pose_map list_cells(const dense_map *map, bool mirrored, int stride, pyr_cell *spare,
                               pyr_cell *cells)
{
    size_t count = 0, starts[DEPTH_BANDS + 1] = {0};
    for (int j = 0; j < map->rows; j++) {
        for (int i = 0; i < map->width; i++) {
            pyr_span span = map->spans[j * map->width + i];
            if (span.high <= 0)
                continue;
            if (mirrored)
                span =
                    (pyr_span){(int16_t)(map->depth - span.high), (int16_t)(map->depth - span.low)};
            spare[count] = (pyr_cell){j * stride + i, span.low, span.high};
            starts[band_of(&spare[count++], map->depth) + 1]++;
        }
    }
    for (int band = 1; band < DEPTH_BANDS; band++)
        starts[band] += starts[band - 1];
    size_t step = coprime_step(count);
    for (size_t k = 0, at = 0; k < count; k++) {
        cells[starts[band_of(&spare[at], map->depth)]++] = spare[at];
        at += at + step < count ? step : step - count;
    }
    return (pyr_pose_map){cells, count};
}

/* The underside's slope along one axis. Beside a step it is that of the smoother side. */
static double slope_at(pyr_span before, pyr_span here, pyr_span after)
{
    double down = (double)(here.low - before.low) / PYR_LEVELS;
    double up = (double)(after.low - here.low) / PYR_LEVELS;
    if (before.high <= 0 || after.high <= 0)
        return before.high > 0 ? down : after.high > 0 ? up : 0;
    if (fabs(up - down) > 1)
        return fabs(up) < fabs(down) ? up : down;
    return (up + down) / 2;
}

/* A cell's weight is the support that one more level of drop under it takes: the air in its
 * column, and the sides that no supported neighbour shares. `fractions` has a rim of zeros. */
static pyr_pose_map list_overhangs(const dense_map *map, const pyr_job *job, double *fractions,
                                   pyr_cell *cells)
{
    int wide = map->width + 2;
    for (int j = 0; j < map->rows; j++) {
        for (int i = 0; i < map->width; i++) {
            pyr_span here = span_at(map, i, j);
            if (here.high <= 0)
                continue;
            double gx = slope_at(span_at(map, i - 1, j), here, span_at(map, i + 1, j));
            double gy = slope_at(span_at(map, i, j - 1), here, span_at(map, i, j + 1));
            fractions[(j + 1) * wide + i + 1] =
                pyr_overhang_fraction(&job->prices, -1 / sqrt(1 + gx * gx + gy * gy));
        }
    }
    const double *price = job->prices.support.of;
    size_t count = 0;
    for (int j = 0; j < map->rows; j++) {
        for (int i = 0; i < map->width; i++) {
            const double *fraction = &fractions[(j + 1) * wide + i + 1];
            double sides =
                pyr_max(*fraction - fraction[-1], 0) + pyr_max(*fraction - fraction[1], 0) +
                pyr_max(*fraction - fraction[-wide], 0) + pyr_max(*fraction - fraction[wide], 0);
            double support = job->voxel * (price[PYR_SUPPORT_AIR] * job->voxel * *fraction +
                                           price[PYR_SUPPORT_SIDES] * sides);
            int16_t weight =
                (int16_t)pyr_clamp(support / job->weight_unit + 0.5, 0, PYR_MAX_WEIGHT);
            if (weight > 0)
                cells[count++] = (pyr_cell){j * job->stride + i, span_at(map, i, j).low, weight};
        }
    }
    return (pyr_pose_map){cells, count};
}

/* With `runs` NULL it only counts them. */
static size_t list_runs(const dense_map *map, int stride, pyr_run *runs)
{
    size_t count = 0;
    for (int j = 0; j < map->rows; j++) {
        const pyr_span *row = map->spans + j * map->width;
        for (int i = 0; i < map->width; i++) {
            int from = i;
            while (i < map->width && row[i].high > 0)
                i++;
            if (i > from && runs)
                runs[count] = (pyr_run){j * stride + from, j * stride + i};
            count += i > from;
        }
    }
    return count;
}

static void add_up(pyr_pose_maps *maps)
{
    for (size_t i = 0; i < maps->sides[PYRPACK_TOP].count; i++) {
        maps->low_sum += maps->sides[PYRPACK_TOP].cells[i].low;
        maps->high_sum += maps->sides[PYRPACK_TOP].cells[i].high;
    }
    for (size_t i = 0; i < maps->overhangs.count; i++)
        maps->weight_sum += maps->overhangs.cells[i].high;
}

static pyr_pose_maps *build_faces(const pyr_job *job, const pyr_pose *pose, pyr_scratch *scratch)
{
    dense_map dense[3] = {depth_map_along(pose, 0, scratch), depth_map_along(pose, 1, scratch),
                          depth_map_along(pose, 2, scratch)};
    dense_map *top = &dense[2];
    bool supported = job->weight_unit > 0;
    size_t max_cells = 2 * (dense[0].filled + dense[1].filled) + (supported ? 2 : 1) * top->filled;
    pyr_cell *spare = PYR_TAKE(scratch, dense[0].filled + dense[1].filled + top->filled, pyr_cell);
    double *fractions =
        PYR_TAKE(scratch, supported ? (top->width + 2) * (top->rows + 2) : 0, double);
    if (scratch->failed)
        return NULL;
    rebase_on_lowest_point(top, job, pose);
    size_t run_count = list_runs(top, job->stride, NULL);
    pyr_pose_maps *maps =
        malloc(sizeof *maps + max_cells * sizeof(pyr_cell) + run_count * sizeof(pyr_run));
    if (!maps)
        return NULL;

    pyr_cell *cells = (pyr_cell *)(maps + 1);
    pyr_run *runs = (pyr_run *)(cells + max_cells);
    *maps = (pyr_pose_maps){.runs = runs, .run_count = list_runs(top, job->stride, runs)};
    for (int side = 0; side < PYR_SIDES; side++) {
        const dense_map *map = side == PYRPACK_TOP ? top : &dense[pyr_side_axis(side)];
        maps->sides[side] = list_cells(map, pyr_side_is_mirrored(side), job->stride, spare, cells);
        cells += map->filled;
    }
    if (supported)
        maps->overhangs = list_overhangs(top, job, fractions, cells);
    add_up(maps);
    return maps;
}

const pyr_pose_maps *pyr_pose_maps_of(const pyr_job *job, uint32_t pose)
{
    pyr_pose_maps *known = atomic_load(&job->poses[pose].maps);
    if (known)
        return known;
    pyr_scratch scratch = {0};
    pyr_pose_maps *maps = build_faces(job, &job->poses[pose], &scratch);
    pyr_scratch_release(&scratch);
    if (!maps || atomic_compare_exchange_strong(&job->poses[pose].maps, &known, maps))
        return maps;
    free(maps); /* another thread was faster */
    return known;
}

void pyr_pose_maps_forget(const pyr_job *job, const pyr_pose_set *poses, uint32_t kept)
{
    for (uint32_t i = poses->first; i < poses->first + poses->count; i++)
        if (i != kept)
            free(atomic_exchange(&job->poses[i].maps, NULL));
}
