#include "libcore/pack/dock/job.h"

#include "libcore/pack/depthmap/pose_price.h"
#include "libcore/pack/depthmap/shape.h"

#define MAX_CLEARANCE_LEVELS 700 /* keeps the highest pile within 15 bits */
/* The most that a pose may cost beyond the cheapest, to save a plate. */
#define WASTE_FRACTION 0.04
#define WASTE_GRAMS 0.1

/* Half the gap lies around every point of a part in its maps, so the bed may grow by that much,
 * and a keep-out area shrink by what such a circle reaches at its corners. Padded maps end where
 * the brim and the supports do. */
static bool cell_is_blocked(const pyr_job *job, pyr_rect cell)
{
    const pyr_settings *settings = job->settings;
    double reach = job->shapes->is_padded ? 0 : settings->gap / 2;
    if (settings->bed_shape == PYR_BED_ROUND) {
        pyr_vec2 middle = {settings->bed.x / 2, settings->bed.y / 2};
        double dx = pyr_max(cell.max.x - middle.x, middle.x - cell.min.x);
        double dy = pyr_max(cell.max.y - middle.y, middle.y - cell.min.y);
        if (sqrt(dx * dx + dy * dy) > pyr_min(middle.x, middle.y) + reach - job->shapes->margin)
            return true;
    }
    for (size_t i = 0; i < settings->keep_out_count; i++) {
        pyr_rect area = settings->keep_outs[i];
        double dx = pyr_min(reach * sqrt(0.5), (area.max.x - area.min.x) / 2);
        double dy = pyr_min(reach * sqrt(0.5), (area.max.y - area.min.y) / 2);
        if (cell.max.x >= area.min.x + dx && cell.min.x <= area.max.x - dx &&
            cell.max.y >= area.min.y + dy && cell.min.y <= area.max.y - dy)
            return true;
    }
    return false;
}

static bool map_obstacles(pyr_job *job, pyr_error *error)
{
    job->free_cells = (size_t)job->cells[0] * (size_t)job->cells[1];
    if (pyr_bed_is_plain(job->settings))
        return true;
    job->blocked = PYR_ALLOC(pyr_job_map_size(job), int16_t);
    if (!job->blocked)
        return pyr_no_memory(error);
    for (int j = 0; j < job->cells[1]; j++) {
        for (int i = 0; i < job->cells[0]; i++) {
            pyr_vec2 corner = {i * job->voxel - job->settings->gap / 2,
                               j * job->voxel - job->settings->gap / 2};
            pyr_rect cell = {corner, {corner.x + job->voxel, corner.y + job->voxel}};
            if (cell_is_blocked(job, cell))
                job->blocked[j * job->stride + i] = PYR_SOLID;
        }
    }
    return true;
}

/* False if the pose is nowhere inside the printer. */
static bool lay_pose(const pyr_job *job, const pyr_frame *frame, int quarter, pyr_pose *pose)
{
    pyr_transform rotation = pyr_frame_rotation(frame, quarter, job->voxel);
    pyr_vec3 a = pyr_apply(&rotation, frame->box.min), b = pyr_apply(&rotation, frame->box.max);
    pyr_box box = pyr_box_with((pyr_box){a, a}, b);
    *pose = (pyr_pose){.frame = frame,
                       .quarter = quarter,
                       .box = box,
                       .centre_height = pyr_apply(&rotation, frame->centre).z - box.min.z,
                       .price = frame->prices[quarter / 4]};
    for (int axis = 0; axis < 3; axis++)
        pose->cells[axis] = frame->cells[pyr_quarter_of(quarter).axis[axis]];

    const pyr_settings *settings = job->settings;
    for (int axis = 0; axis < 2; axis++) {
        int last = pyr_last_offset(pyr_component(settings->bed, axis), settings->gap,
                                   pyr_component(box.max, axis), job->voxel);
        if (job->shapes->is_padded) {
            pose->first[axis] = frame->first[axis];
            last = (int)pyr_min(last, frame->last[axis]);
        }
        if (frame->pinned)
            last = pose->first[axis] = frame->pin[axis];
        pose->last[axis] = (int)pyr_min(last, job->cells[axis] - pose->cells[axis]);
        if (pose->last[axis] < pose->first[axis])
            return false;
    }
    int last = pyr_last_offset(settings->bed.z, 0, pyr_box_size(box).z, job->level);
    pose->last[2] =
        frame->pinned ? 0 : (int)pyr_min(last, (PYR_MAX_CELLS - pose->cells[2]) * PYR_LEVELS);
    return pose->last[2] >= 0;
}

/* Keeps the poses of a shape in the order of their price: the cheap ones rule the dear ones out. */
static void insert_pose(pyr_job *job, pyr_pose_set *all, const pyr_pose *pose)
{
    size_t at = job->pose_count++;
    for (; at > all->first && job->poses[at - 1].price.grams > pose->price.grams; at--)
        job->poses[at] = job->poses[at - 1];
    job->poses[at] = *pose;

    all->count++;
    all->height = pyr_min(all->height, pyr_box_size(pose->box).z);
    all->lower_bound.grams = pyr_min(all->lower_bound.grams, pose->price.grams);
    all->lower_bound.support_grams =
        pyr_min(all->lower_bound.support_grams, pose->price.support_grams);
    all->lower_bound.minutes = pyr_min(all->lower_bound.minutes, pose->price.minutes);
    job->layers = (int)pyr_max(job->layers, (double)pose->last[2] / PYR_LEVELS + pose->cells[2]);
}

/* Fewer plates beat any score, so the search would set a part on a corner, under its own weight
 * in support, to save one. With plates to spare, such poses are not offered. */
static void drop_wasteful_poses(pyr_job *job, pyr_pose_set *all)
{
    if (!job->scorer->saves_filament || job->settings->plates > 0)
        return;
    double limit = all->lower_bound.grams * (1 + WASTE_FRACTION) + WASTE_GRAMS;
    for (; all->count > 1 && job->poses[job->pose_count - 1].price.grams > limit; all->count--)
        job->pose_count--;
}

static void lay_shape(pyr_job *job, const pyr_shape *shape, pyr_pose_set *all)
{
    *all = (pyr_pose_set){.first = (uint32_t)job->pose_count,
                          .volume = shape->volume,
                          .height = INFINITY,
                          .lower_bound = {INFINITY, INFINITY, INFINITY, 0}};
    for (size_t i = 0; i < shape->frames.count; i++) {
        const pyr_frame *frame = &shape->frames.items[i];
        uint32_t footprints[3] = {pyr_frame_footprint(frame, 0), pyr_frame_footprint(frame, 1),
                                  pyr_frame_footprint(frame, 2)};
        for (int quarter = 0; quarter < PYR_QUARTER_TURNS; quarter++) {
            pyr_pose pose;
            if (!(frame->quarters >> quarter & 1) || !lay_pose(job, frame, quarter, &pose))
                continue;
            pose.footprint = footprints[pyr_quarter_of(quarter).axis[2]];
            insert_pose(job, all, &pose);
        }
    }
    drop_wasteful_poses(job, all);
}

static bool lay_poses(pyr_job *job, pyr_error *error)
{
    const pyr_poses *poses = job->shapes;
    size_t limit = 0;
    for (size_t s = 0; s < poses->shapes.count; s++)
        for (size_t i = 0; i < poses->shapes.items[s].frames.count; i++)
            limit += (size_t)__builtin_popcount(poses->shapes.items[s].frames.items[i].quarters);
    job->poses = PYR_ALLOC(limit, pyr_pose);
    job->pose_sets = PYR_ALLOC(poses->shapes.count, pyr_pose_set);
    if (!job->poses || !job->pose_sets)
        return pyr_no_memory(error);
    for (size_t s = 0; s < poses->shapes.count; s++)
        lay_shape(job, &poses->shapes.items[s], &job->pose_sets[s]);
    for (size_t part = 0; part < job->part_count; part++) {
        pyr_pose_set *all = &job->pose_sets[poses->shape_of.items[part]];
        all->copies++;
        if (all->count == 0)
            return pyr_fail(error, "part %zu fits no plate in any of its poses", part + 1);
    }
    job->layers += job->clearance / PYR_LEVELS + 4;
    return true;
}

bool pyr_job_create(pyr_job *job, const pyr_poses *poses, const pyr_settings *settings,
                    const pyr_scorer *scorer, pyr_kernel_kind kernel, pyr_error *error)
{
    double voxel = poses->voxel;
    *job = (pyr_job){.settings = settings,
                     .shapes = poses,
                     .scorer = scorer,
                     .kernel = pyr_kernel_find(kernel),
                     .part_count = poses->shape_of.count,
                     .voxel = voxel,
                     .level = voxel / PYR_LEVELS,
                     .cells = {pyr_cells_over(settings->bed.x + settings->gap, voxel) + 1,
                               pyr_cells_over(settings->bed.y + settings->gap, voxel) + 1},
                     .prices = pyr_prices_for(settings)};
    if (!job->kernel && kernel != PYR_KERNEL_REFERENCE)
        return pyr_fail(error, "this processor cannot run that --kernel");
    int widest = job->cells[0] > job->cells[1] ? job->cells[0] : job->cells[1];
    if (widest > PYR_MAX_BED_CELLS + 1)
        return pyr_fail(error, "voxels of %g mm are too small for this bed", voxel);
    job->stride = widest + PYR_OFFSET_LANES;

    if (settings->process == PYR_FDM) {
        const double *support = job->prices.support.of;
        double clearance = ceil((PYR_SUPPORT_ROOM - settings->gap) / job->level);
        job->clearance = (int)pyr_clamp(clearance, 0, MAX_CLEARANCE_LEVELS);
        job->lift = (int)pyr_min(ceil(PYR_SUPPORT_ROOM / job->level), MAX_CLEARANCE_LEVELS);
        job->weight_unit =
            (support[PYR_SUPPORT_AIR] * voxel * voxel + 4 * support[PYR_SUPPORT_SIDES] * voxel) /
            PYR_MAX_WEIGHT;
        pyr_estimate air = pyr_estimate_of(&job->prices, &(pyr_measures){{[PYR_SUPPORT_AIR] = 1}});
        job->minutes_per_gram = air.grams > 0 ? air.minutes / air.grams : 0;
    }
    job->minutes_per_mm = job->prices.seconds.of[PYR_HEIGHT] / 60;
    return map_obstacles(job, error) && lay_poses(job, error);
}

void pyr_job_destroy(pyr_job *job)
{
    for (size_t i = 0; i < job->pose_count; i++)
        free(job->poses[i].maps);
    free(job->poses);
    free(job->pose_sets);
    free(job->blocked);
    *job = (pyr_job){0};
}

pyr_transform pyr_job_transform(const pyr_job *job, const pyr_pose *pose, int x, int y, int z)
{
    pyr_transform rotation = pyr_frame_rotation(pose->frame, pose->quarter, job->voxel);
    pyr_transform transform = pyr_transform_then(pose->frame->transform, rotation);
    double corner = -job->settings->gap / 2;
    pyr_vec3 translation = {corner + x * job->voxel, corner + y * job->voxel,
                            z * job->level - pose->box.min.z};
    transform.translation = pyr_add(transform.translation, translation);
    return transform;
}
