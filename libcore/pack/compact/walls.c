#include "libcore/pack/compact/walls.h"

/* One body against the walls. */
typedef struct {
    const pyr_settings *settings;
    const pyr_transform *pose;
    const pyr_proxy_samples *samples;
    pyr_drifting_caps *caps;
    pyr_penetration *sum;
} wall_contact;

/* The factors of a cap's drift in how far it takes a sample along, as in the kernel. */
static pyr_float4 drift_factors(const pyr_drifting_cap *cap, pyr_float4 sample)
{
    float at[3];
    for (int k = 0; k < 3; k++)
        at[k] = pyr_float4_dot(cap->row[k], sample) + cap->row[k][3];
    float fraction = pyr_minf(cap->width - fabsf(at[2]), 3 - (at[0] * at[0] + at[1] * at[1]));
    return (pyr_float4){at[0], at[1], 1} * pyr_minf(pyr_maxf(fraction, 0), 1);
}

/* `depth` is that of the sample before any drift, and `deeper` the way in which it grows. */
static void add_depth(const wall_contact *self, pyr_vec3 sample, pyr_vec3 deeper, double depth)
{
    pyr_penetration *penetration = self->sum;
    pyr_drifting_cap *caps = self->caps->items;
    pyr_float4 rates[PYR_MAX_CAPS];
    int count = self->caps->count;
    for (int c = 0; c < count; c++) {
        rates[c] = drift_factors(&caps[c], pyr_float4_of(sample)) *
                   pyr_float4_dot(caps[c].direction, pyr_float4_of(deeper));
        depth += pyr_float4_dot(rates[c], caps[c].drift);
    }
    if (depth <= 0)
        return;
    for (int c = 0; c < count; c++)
        caps[c].gradient = pyr_step(caps[c].gradient, pyr_float4_point(rates[c]), depth);
    pyr_vec3 arm = pyr_rotate(self->pose, sample), gradient = pyr_scale(deeper, depth);
    penetration->energy += depth * depth;
    penetration->depth = pyr_max(penetration->depth, depth);
    penetration->translation = pyr_add(penetration->translation, gradient);
    penetration->rotation = pyr_add(penetration->rotation, pyr_cross(arm, gradient));
}

/* Against the plane whose outward normal is an axis times `sign`. */
static void penetrate_plane(const wall_contact *self, int axis, double sign, double offset)
{
    const pyr_batches *extremes = &self->samples->extremes;
    const pyr_transform *pose = self->pose;
    pyr_vec3 outward = {axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0};
    pyr_vec3 row = pyr_scale(pose->row[axis], sign);
    float x = (float)row.x, y = (float)row.y, z = (float)row.z, slack = self->caps->slack;
    float room = (float)(offset - pyr_dot(outward, pose->translation));
    for (size_t b = 0; b < extremes->count; b++) {
        const pyr_batch *batch = &extremes->items[b];
        float depths[PYR_LANES];
        int touching = 0;
        for (int k = 0; k < PYR_LANES; k++) {
            depths[k] = batch->x[k] * x + batch->y[k] * y + batch->z[k] * z - room;
            touching |= depths[k] > -slack;
        }
        for (int k = 0; touching && k < PYR_LANES && batch->value[k] > 0; k++)
            if (depths[k] > -slack)
                add_depth(self, pyr_batch_point(batch, k), outward, depths[k]);
    }
    self->sum->batches += (unsigned)extremes->count;
}

double pyr_walls_violation(const pyr_settings *settings, pyr_vec3 point, pyr_vec3 *deeper)
{
    double most = -INFINITY;
    if (settings->bed_shape == PYR_BED_ROUND) {
        pyr_vec3 arm = {point.x - settings->bed.x / 2, point.y - settings->bed.y / 2, 0};
        most = pyr_length(arm) - pyr_min(settings->bed.x, settings->bed.y) / 2;
        *deeper = pyr_unit(arm);
    }
    for (size_t k = 0; k < settings->keep_out_count; k++) {
        static const pyr_vec3 inward[4] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
        pyr_rect area = settings->keep_outs[k];
        /* A side that lies on the bed's edge is no way out. */
        double depths[4] = {
            area.min.x > 0 ? point.x - area.min.x : PYR_MAX_COORDINATE,
            area.min.y > 0 ? point.y - area.min.y : PYR_MAX_COORDINATE,
            area.max.x < settings->bed.x ? area.max.x - point.x : PYR_MAX_COORDINATE,
            area.max.y < settings->bed.y ? area.max.y - point.y : PYR_MAX_COORDINATE};
        int side = 0;
        for (int other = 1; other < 4; other++)
            side = depths[other] < depths[side] ? other : side;
        if (depths[side] > most) {
            most = depths[side];
            *deeper = inward[side];
        }
    }
    return most;
}

/* Against the rim of a round bed, and the keep-out areas. */
static void penetrate_outline(const wall_contact *self, double margin)
{
    const pyr_settings *settings = self->settings;
    const pyr_proxy_samples *samples = self->samples;
    const pyr_transform *pose = self->pose;
    for (size_t c = 0; c < samples->clusters.count; c++) {
        const pyr_batch *balls = &samples->balls.items[c / PYR_LANES];
        const pyr_batch *cluster = &samples->clusters.items[c];
        pyr_vec3 deeper = {0}, centre = pyr_apply(pose, pyr_batch_point(balls, c % PYR_LANES));
        if (pyr_walls_violation(settings, centre, &deeper) + balls->value[c % PYR_LANES] <
            -margin - self->caps->slack)
            continue;
        for (int k = 0; k < PYR_LANES && cluster->value[k] > 0; k++) {
            pyr_vec3 sample = pyr_batch_point(cluster, k);
            double depth = pyr_walls_violation(settings, pyr_apply(pose, sample), &deeper) + margin;
            if (depth > -self->caps->slack)
                add_depth(self, sample, deeper, depth);
        }
        self->sum->batches += PYR_LANES / 4;
    }
    self->sum->batches += (unsigned)samples->clusters.count / 4;
}

void pyr_walls_penetration(const pyr_penalty_model *model, uint32_t body, double margin,
                           pyr_drifting_caps *caps, pyr_penetration *penetration, double *on_lid)
{
    const pyr_settings *settings = model->problem->settings;
    wall_contact self = {settings, &model->poses[body], &model->problem->proxies[body]->samples,
                         caps, penetration};
    const pyr_box *box = &model->boxes[body];
    pyr_vec3 far = {settings->bed.x, settings->bed.y, model->lid};
    *penetration = (pyr_penetration){0};
    *on_lid = 0;
    for (int axis = 2; axis >= 0; axis--) {
        double limit = pyr_component(far, axis) - margin;
        if (pyr_component(box->max, axis) + caps->slack > limit)
            penetrate_plane(&self, axis, 1, limit);
        if (axis == 2)
            *on_lid = penetration->translation.z;
        if (pyr_component(box->min, axis) - caps->slack < margin)
            penetrate_plane(&self, axis, -1, -margin);
    }
    if (settings->bed_shape == PYR_BED_ROUND || settings->keep_out_count > 0)
        penetrate_outline(&self, margin);
}
