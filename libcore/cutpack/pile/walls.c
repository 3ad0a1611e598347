#include "libcore/cutpack/pile/walls.h"

static void add_flat(pyr_walls *walls, pyr_vec3 inward, double reach)
{
    walls->walls[walls->count++] =
        (pyr_wall){.kind = PYR_WALL_FLAT, .at = pyr_float4_of(inward), .reach = (float)reach};
}

pyr_walls pyr_walls_of(const pyr_settings *settings, double height, double inset)
{
    pyr_walls walls = {0};
    pyr_vec3 bed = settings->bed;
    add_flat(&walls, (pyr_vec3){0, 0, 1}, 0);
    add_flat(&walls, (pyr_vec3){0, 0, -1}, height);
    if (settings->bed_shape == PYR_BED_ROUND) {
        walls.walls[walls.count++] =
            (pyr_wall){.kind = PYR_WALL_ROUND,
                       .at = pyr_float4_of(pyr_scale(bed, 0.5)),
                       .reach = (float)(pyr_min(bed.x, bed.y) / 2 - inset)};
    } else {
        add_flat(&walls, (pyr_vec3){1, 0, 0}, -inset);
        add_flat(&walls, (pyr_vec3){0, 1, 0}, -inset);
        add_flat(&walls, (pyr_vec3){-1, 0, 0}, bed.x - inset);
        add_flat(&walls, (pyr_vec3){0, -1, 0}, bed.y - inset);
    }
    for (size_t i = 0; i < settings->keep_out_count; i++) {
        pyr_rect area = settings->keep_outs[i];
        /* An area at the rim reaches far beyond it, so that nothing is pushed out on that side. */
        pyr_box box = {{area.min.x > 0 ? area.min.x - inset : -bed.x,
                        area.min.y > 0 ? area.min.y - inset : -bed.y, 0},
                       {area.max.x < bed.x ? area.max.x + inset : 2 * bed.x,
                        area.max.y < bed.y ? area.max.y + inset : 2 * bed.y, 0}};
        walls.walls[walls.count++] = (pyr_wall){.kind = PYR_WALL_PILLAR,
                                                .at = pyr_float4_of(pyr_box_centre(box)),
                                                .half = pyr_float4_of(pyr_box_size(box)) * 0.5F};
    }
    return walls;
}

pyr_float4 pyr_wall_clearance(const pyr_wall *wall, pyr_float4 point)
{
    pyr_float4 away = wall->at;
    if (wall->kind == PYR_WALL_FLAT) {
        away[3] = pyr_float4_dot(wall->at, point) + wall->reach;
        return away;
    }
    pyr_float4 way = (point - wall->at) * (pyr_float4){1, 1, 0, 0};
    if (wall->kind == PYR_WALL_ROUND) {
        float length = sqrtf(pyr_float4_dot(way, way) + 1e-12F);
        return (pyr_float4){-way[0] / length, -way[1] / length, 0, wall->reach - length};
    }
    pyr_float4 beyond = pyr_float4_max(way, -way) - wall->half;
    away = pyr_float4_max(beyond, (pyr_float4){0});
    float length = sqrtf(pyr_float4_dot(away, away));
    if (length > 0)
        return (pyr_float4){copysignf(away[0] / length, way[0]),
                            copysignf(away[1] / length, way[1]), 0, length};
    int axis = beyond[1] > beyond[0];
    away[axis] = copysignf(1, way[axis]);
    away[3] = beyond[axis];
    return away;
}
