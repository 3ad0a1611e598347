/* The greedy docking step of Geng, Shi, Wei and Zhang 2016, doi 10.3788/OPE.20162406.1439, as a
 * branch and bound: a pose is scanned only if the scorer's lower bound leaves it a chance. */
#include "libcore/pack/dock/dock.h"

#include "libcore/base/random.h"
#include "libcore/pack/dock/scan.h"

typedef enum { FLAT, STACKED, REFERENCE } scan_kind;

typedef struct {
    pyr_height_maps *heights;
    const pyr_pick *step;
    const pyr_pose_set *poses;
    const pyr_runtime *runtime;
    pyr_docking best;
    uint32_t plate; /* being scanned */
    scan_kind kind;
} docking;

/* `index` counts from 0 among the poses of the step's part. */
static bool step_allows(const pyr_pick *step, uint32_t index)
{
    if (step->pose > 0)
        return index + 1 == step->pose;
    return step->one_in < 2 || pyr_mix(pyr_edge_key(step->sieve, index)) % step->one_in == 0;
}

/* Sets a scan up, all but its faces. False if the pose cannot beat `best`. */
static bool open_scan(const docking *self, uint32_t index, pyr_docking *best, pyr_scan *scan)
{
    if (!step_allows(self->step, index))
        return false;
    const pyr_height_maps *heights = self->heights;
    const pyr_job *job = heights->job;
    const pyr_plate_maps *plate = &heights->plates.items[self->plate];
    uint32_t pose = self->poses->first + index;
    if (self->kind == FLAT && plate->taken_cells + job->poses[pose].footprint > job->free_cells)
        return false;

    *scan = (pyr_scan){.candidate = pyr_dock_candidate_open(job, &heights->tally, self->step->part,
                                                            pose, self->plate, plate->height),
                       .plate = plate,
                       .step = self->step,
                       .blank = {.pose = pose, .plate = self->plate},
                       .last_z = job->poses[pose].last[2],
                       .best = best};
    if (heights->ceiling > 0) {
        double under = floor((heights->ceiling - scan->candidate.described.size[2]) / job->level);
        scan->last_z = (int)pyr_clamp(under, -1, scan->last_z);
    }
    if (scan->last_z < 0 || self->kind == REFERENCE)
        return scan->last_z >= 0;
    pyr_docking lower_bound = scan->blank;
    lower_bound.stacked = self->kind == STACKED;
    lower_bound.rating = pyr_dock_candidate_bound(&scan->candidate, &lower_bound);
    return pyr_docking_compare_rank(&lower_bound, best) <= 0;
}

/* Flat scans run on one thread, so they may write to the plate. */
static void scan_flat(const docking *self, pyr_scan *scan)
{
    uint32_t pose = scan->blank.pose;
    uint32_t *misfit = &self->heights->plates.items[self->plate].misfits[pose % PYR_MISFITS];
    if (*misfit != pose + 1 && !pyr_scan_flat(scan))
        *misfit = pose + 1;
}

static void scan_pose(void *context, size_t index, int worker)
{
    const docking *self = context;
    struct pyr_dock_worker *scratch = &self->heights->workers.items[worker];
    pyr_scan scan;
    if (!open_scan(self, (uint32_t)index, &scratch->best, &scan))
        return;
    scan.blocks = scratch->blocks;
    scan.candidate.maps = pyr_pose_maps_of(self->heights->job, scan.blank.pose);
    if (!scan.candidate.maps)
        scratch->failed = true;
    else if (self->kind == FLAT)
        scan_flat(self, &scan);
    else if (self->kind == STACKED)
        pyr_scan_stacked(&scan);
    else
        pyr_scan_reference(&scan);
}

static bool reserve_workers(pyr_height_maps *heights, size_t count)
{
    while (heights->workers.count < count) {
        size_t blocks = pyr_job_map_size(heights->job) / PYR_OFFSET_LANES;
        struct pyr_dock_worker scratch = {.blocks = PYR_ALLOC(blocks, pyr_offsets)};
        if (!scratch.blocks || !PYR_PUSH(&heights->workers, scratch)) {
            free(scratch.blocks);
            return false;
        }
    }
    return true;
}

static void scan_plate(docking *self, uint32_t index, scan_kind kind)
{
    const uint32_t min_for_threads = 8;
    pyr_height_maps *heights = self->heights;
    pyr_plate_maps *plate = heights->failed ? NULL : pyr_height_maps_plate(heights, index);
    if (!plate || (kind == STACKED && plate->moves.count == 0))
        return;
    self->plate = index;
    self->kind = kind;

    uint32_t viable = 0;
    pyr_scan unused;
    for (uint32_t i = 0; i < self->poses->count && viable < min_for_threads; i++)
        viable += open_scan(self, i, &self->best, &unused);
    if (viable == 0)
        return;
    bool threaded = kind == STACKED && viable == min_for_threads;
    const pyr_runtime *runtime = threaded ? self->runtime : NULL;
    size_t worker_count = (size_t)pyr_workers(runtime);
    if (!reserve_workers(heights, worker_count) ||
        (kind != FLAT && !pyr_plate_prepare(plate, heights->job))) {
        heights->failed = true;
        return;
    }

    for (size_t i = 0; i < worker_count; i++)
        heights->workers.items[i].best = self->best;
    pyr_parallel_for(runtime, self->poses->count, scan_pose, self);
    for (size_t i = 0; i < worker_count; i++) {
        heights->failed |= heights->workers.items[i].failed;
        if (pyr_docking_is_better(&heights->workers.items[i].best, &self->best))
            self->best = heights->workers.items[i].best;
    }
}

/* The flat moves of all plates come first: they are quick to find and rule most others out. */
static void scan_plates(docking *self, uint32_t first, uint32_t end)
{
    bool reference = !self->heights->job->kernel;
    bool may_stack = !reference && !self->heights->job->shapes->is_padded;
    for (uint32_t plate = first; plate < end; plate++)
        scan_plate(self, plate, reference ? REFERENCE : FLAT);
    for (uint32_t plate = first; plate < end && may_stack; plate++)
        scan_plate(self, plate, STACKED);
}

pyr_docking pyr_dock(pyr_height_maps *heights, const pyr_pick *step, const pyr_runtime *runtime)
{
    const pyr_settings *settings = heights->job->settings;
    docking self = {.heights = heights,
                    .step = step,
                    .poses = pyr_job_pose_set(heights->job, step->part),
                    .runtime = runtime,
                    .best = PYR_NOWHERE};
    uint32_t used = heights->tally.plates;
    bool may_open = used == 0 || (heights->ceiling <= 0 &&
                                  (settings->plates == 0 || used < (uint32_t)settings->plates));
    if (settings->process == PYR_POWDER) {
        for (uint32_t plate = 0; plate < used + may_open && self.best.pose == PYR_NONE; plate++)
            scan_plates(&self, plate, plate + 1);
    } else {
        scan_plates(&self, used, used + may_open);
        scan_plates(&self, 0, used);
    }
    return heights->failed ? PYR_NOWHERE : self.best;
}

/* The time that scanning a pose takes, counted in the time of a kernel's step over one cell, and
 * judged by what the best move of all leaves to be done. The constants are fitted by profiling. */
static double scan_work(pyr_scan *scan, scan_kind kind)
{
    const double block_cells = 60, rating_cells = 12, early_fraction = 0.06, full_fraction = 0.6;
    const double rows_per_layer = 2, max_layers = 64;
    const pyr_pose *pose = scan->candidate.pose;
    double rows = pose->last[1] - pose->first[1] + 1;
    int across = (pose->last[0] - pose->first[0]) / PYR_OFFSET_LANES + 1;
    pyr_docking worst = {.stacked = kind == STACKED, .z = kind == STACKED ? scan->last_z : 0};
    double bound = pyr_dock_candidate_bound(&scan->candidate, &worst), best = scan->best->rating;

    double block = block_cells;
    block += pose->footprint * (kind == STACKED && bound <= best ? full_fraction : early_fraction);
    if (bound == -INFINITY || (kind == FLAT && bound < best && !scan->best->stacked))
        block += PYR_OFFSET_LANES * rating_cells;
    if (kind == STACKED && !scan->step->low_insertions)
        rows +=
            rows_per_layer * pyr_min(scan->plate->height / scan->candidate.job->voxel, max_layers);
    return across * rows * block;
}

uint64_t pyr_dock_work(pyr_height_maps *heights, const pyr_pick *step, const pyr_docking *move)
{
    const double cells_per_microsecond = 650, overhead = 10;
    docking self = {.heights = heights,
                    .step = step,
                    .poses = pyr_job_pose_set(heights->job, step->part),
                    .best = *move};
    scan_kind last_kind = heights->job->shapes->is_padded ? FLAT : STACKED;
    double cells = 0;
    uint32_t last =
        move->pose != PYR_NONE ? move->plate : heights->tally.plates - !!heights->tally.plates;
    for (; !heights->failed && self.plate <= last; self.plate++) {
        for (uint32_t i = 0; i < self.poses->count; i++) {
            pyr_scan scan;
            for (self.kind = FLAT; self.kind <= last_kind; self.kind++)
                if (open_scan(&self, i, &self.best, &scan))
                    cells += scan_work(&scan, self.kind);
        }
    }
    return (uint64_t)(overhead + cells / cells_per_microsecond);
}
