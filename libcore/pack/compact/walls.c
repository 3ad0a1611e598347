#include "libcore/pack/compact/walls.h"

static void add_depth(pyr_penetration *penetration, pyr_vec3 arm, pyr_vec3 deeper, double depth)
{
    pyr_vec3 slope = pyr_scale(deeper, depth);
    penetration->energy += depth * depth;
    penetration->depth = pyr_max(penetration->depth, depth);
    penetration->translation = pyr_add(penetration->translation, slope);
    penetration->rotation = pyr_add(penetration->rotation, pyr_cross(arm, slope));
}

/* Presses the tips against the plane that has `outward`, an axis or its opposite, as its normal. */
static void press_plane(const pyr_batches *tips, const pyr_transform *pose, int axis, double sign,
                        double offset, pyr_penetration *penetration)
{
    pyr_vec3 outward = {axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0};
    pyr_vec3 row = pyr_scale(pose->row[axis], sign);
    float x = (float)row.x, y = (float)row.y, z = (float)row.z;
    float room = (float)(offset - pyr_dot(outward, pose->translation));
    for (size_t b = 0; b < tips->count; b++) {
        const pyr_batch *batch = &tips->items[b];
        float depths[PYR_LANES];
        int pressed = 0;
        for (int k = 0; k < PYR_LANES; k++) {
            depths[k] =
                (batch->x[k] * x + batch->y[k] * y + batch->z[k] * z - room) * batch->value[k];
            pressed |= depths[k] > 0;
        }
        for (int k = 0; pressed && k < PYR_LANES; k++)
            if (depths[k] > 0)
                add_depth(penetration, pyr_rotate(pose, pyr_batch_point(batch, k)), outward,
                          depths[k]);
    }
    penetration->batches += (unsigned)tips->count;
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

static void press_outline(const pyr_settings *settings, const pyr_proxy_samples *samples,
                          const pyr_transform *pose, double margin, pyr_penetration *penetration)
{
    for (size_t c = 0; c < samples->clusters.count; c++) {
        const pyr_batch *balls = &samples->balls.items[c / PYR_LANES];
        const pyr_batch *cluster = &samples->clusters.items[c];
        pyr_vec3 deeper = {0}, centre = pyr_apply(pose, pyr_batch_point(balls, c % PYR_LANES));
        if (pyr_walls_violation(settings, centre, &deeper) + balls->value[c % PYR_LANES] < -margin)
            continue;
        for (int k = 0; k < PYR_LANES && cluster->value[k] > 0; k++) {
            pyr_vec3 arm = pyr_rotate(pose, pyr_batch_point(cluster, k));
            double depth =
                pyr_walls_violation(settings, pyr_add(arm, pose->translation), &deeper) + margin;
            if (depth > 0)
                add_depth(penetration, arm, deeper, depth);
        }
        penetration->batches += PYR_LANES / 4;
    }
    penetration->batches += (unsigned)samples->clusters.count / 4;
}

void pyr_walls_penetration(const pyr_penalty_model *model, size_t body, double margin,
                           pyr_penetration *penetration, double *on_lid)
{
    const pyr_settings *settings = model->problem->settings;
    const pyr_proxy_samples *samples = &pyr_problem_proxy(model->problem, body)->samples;
    const pyr_transform *pose = &model->poses[body];
    const pyr_box *box = &model->boxes[body];
    pyr_vec3 far = {settings->bed.x, settings->bed.y, model->lid};
    *penetration = (pyr_penetration){0};
    *on_lid = 0;
    for (int axis = 2; axis >= 0; axis--) {
        double limit = pyr_component(far, axis) - margin;
        if (pyr_component(box->max, axis) > limit)
            press_plane(&samples->tips, pose, axis, 1, limit, penetration);
        if (axis == 2)
            *on_lid = penetration->translation.z;
        if (pyr_component(box->min, axis) < margin)
            press_plane(&samples->tips, pose, axis, -1, -margin, penetration);
    }
    if (settings->bed_shape == PYR_BED_ROUND || settings->keep_out_count > 0)
        press_outline(settings, samples, pose, margin, penetration);
}
