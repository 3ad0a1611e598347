#include "libcore/pack/room/allowance.h"

#include "libcore/base/random.h"
#include "libcore/print/estimate.h"
#include "libcore/print/printability.h"
#include "libcore/print/stability.h"
#include "libcore/spatial/collision.h"
#include "libcore/spatial/ray_grid.h"

/* PrusaSlicer widens the first layer of all supports by this much, and stretches grid supports to
 * the next line of their pattern. The trunks of trees stand beside the part; their figure is a
 * judgement, since they have no bound. */
#define FIRST_LAYER_EXPANSION_MM 3.0
#define GRID_PITCH_MM 2.5
#define SNUG_CLOSING_MM 0.5
#define TRUNK_MM 4.0

#define MIN_OVERHANG_MM2 1.0 /* less gets no support */
#define SAME_DIRECTION 1e-5  /* between unit vectors */
/* A second judgement of a part, in another frame, may find this many times the tolerated faults. */
#define CONFIRMING_SLACK 2
#define MIN_PITCH_MM 0.5
#define RAYS_ACROSS 200

/* A point on the outline of a part's shadow or of its first layer, and what lies around it. */
typedef struct {
    pyr_vec2 at;
    double reach;
} rim_point;

typedef struct {
    const pyr_placement *placement;
    pyr_part_allowance allowance;
    pyr_box box; /* flattened onto the bed */
    PYR_LIST(rim_point) rim;
} footprint;

static double spread_of(const pyr_settings *settings)
{
    static const double beyond[] = {[PYR_SUPPORTS_GRID] = GRID_PITCH_MM,
                                    [PYR_SUPPORTS_SNUG] = SNUG_CLOSING_MM,
                                    [PYR_SUPPORTS_TREE] = TRUNK_MM};
    return FIRST_LAYER_EXPANSION_MM + beyond[settings->supports];
}

bool pyr_part_is_on_base(const pyr_part *part, pyr_vec3 up)
{
    return pyr_part_has_base(part) &&
           pyr_length(pyr_add(pyr_unit(part->base), up)) < SAME_DIRECTION;
}

static bool has_overhangs(const pyr_mesh *mesh, const pyr_transform *upright,
                          const pyr_settings *settings)
{
    pyr_prices prices = pyr_prices_for(settings);
    pyr_vec3 up = upright->row[2];
    double too_low = pyr_mesh_box(mesh, upright).min.z + prices.free_drop, overhang = 0;
    for (size_t t = 0; t < mesh->triangles.count && overhang < MIN_OVERHANG_MM2; t++) {
        pyr_vec3 vector = pyr_mesh_area_vector(mesh, t);
        double area = pyr_length(vector), top = -INFINITY;
        for (int k = 0; k < 3; k++)
            top = pyr_max(top, pyr_dot(pyr_mesh_corner(mesh, t, k), up));
        if (area > 0 && top > too_low)
            overhang += area * pyr_overhang_fraction(&prices, pyr_dot(vector, up) / area);
    }
    return overhang >= MIN_OVERHANG_MM2;
}

bool pyr_part_allowance_of(const pyr_part *part, pyr_vec3 up, const pyr_settings *settings,
                           pyr_part_allowance *allowance, pyr_error *error)
{
    *allowance = (pyr_part_allowance){0};
    if (settings->process == PYR_POWDER)
        return true;
    /* Every stage judges in one frame, so that all find the same brim. */
    bool is_on_base = pyr_part_is_on_base(part, up);
    pyr_transform upright =
        pyr_rotation_upright(is_on_base ? pyr_scale(pyr_unit(part->base), -1) : up);
    pyr_stability stability;
    if (!pyr_stability_of(&part->mesh, &upright, settings, &stability, error))
        return false;
    allowance->brim = stability.brim;
    allowance->supports_off = is_on_base && part->need == PYR_NEEDS_NO_SUPPORT;
    if (!allowance->supports_off && has_overhangs(&part->mesh, &upright, settings))
        allowance->spread = spread_of(settings);
    return true;
}

static bool confirmed_allowance(const pyr_part *part, pyr_vec3 up, const pyr_settings *settings,
                                pyr_part_allowance *allowance, pyr_error *error)
{
    if (!pyr_part_allowance_of(part, up, settings, allowance, error))
        return false;
    pyr_transform upright = pyr_rotation_upright(up);
    if (!allowance->supports_off || !has_overhangs(&part->mesh, &upright, settings))
        return true;
    double limit = CONFIRMING_SLACK * pyr_tolerated_faults(settings), faults;
    upright = pyr_rotation_upright(pyr_scale(pyr_unit(part->base), -1));
    if (!pyr_unsupported_area(&part->mesh, &upright, settings, limit, &faults, error))
        return false;
    if (faults > limit)
        *allowance = (pyr_part_allowance){.brim = allowance->brim, .spread = spread_of(settings)};
    return true;
}

static bool lie_alike(const pyr_parts *parts, const pyr_placement *a, const pyr_placement *b)
{
    const pyr_part *p = &parts->items[a->part], *q = &parts->items[b->part];
    return pyr_distance(a->transform.row[2], b->transform.row[2]) < SAME_DIRECTION &&
           p->need == q->need && pyr_distance(p->base, q->base) == 0 &&
           pyr_mesh_equal(&p->mesh, &q->mesh);
}

/* Copies are judged once. A part that is off the bed has no brim, and stands on supports. */
static bool find_allowances(const pyr_parts *parts, const pyr_settings *settings, footprint *all,
                            size_t count, pyr_error *error)
{
    pyr_table judged = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        const pyr_placement *each = all[i].placement;
        const pyr_part *part = &parts->items[each->part];
        if (all[i].box.min.z > PYR_TOUCH) {
            all[i].allowance.spread = spread_of(settings);
            continue;
        }
        uint32_t *like =
            pyr_table_at(&judged, pyr_mix(pyr_point_hash(part->mesh.vertices.items[0]) +
                                          part->mesh.triangles.count));
        if (!like) {
            ok = pyr_no_memory(error);
        } else if (*like != PYR_NONE && lie_alike(parts, all[*like].placement, each)) {
            all[i].allowance = all[*like].allowance;
        } else {
            *like = i;
            ok = confirmed_allowance(part, each->transform.row[2], settings, &all[i].allowance,
                                     error);
        }
    }
    pyr_table_destroy(&judged);
    return ok;
}

static double widest(const pyr_part_allowance *allowance)
{
    return pyr_max(allowance->brim, allowance->spread);
}

/* Negative for a ray that misses the part. */
static double reach_at(const pyr_ray_grid *rays, size_t ray, const pyr_part_allowance *allowance,
                       double layer)
{
    if (rays->first[ray] == rays->first[ray + 1])
        return -1;
    return rays->hits[rays->first[ray]].z < layer / 2 ? widest(allowance) : allowance->spread;
}

static bool trace_rim(footprint *self, const pyr_mesh *mesh, double layer, pyr_error *error)
{
    pyr_vec3 size = pyr_box_size(self->box);
    double pitch = pyr_max(MIN_PITCH_MM, pyr_max(size.x, size.y) / RAYS_ACROSS);
    pyr_ray_grid rays = {0};
    bool ok = pyr_ray_grid_cast(&rays, mesh, &self->placement->transform, pitch, error);
    for (size_t ray = 0; ok && ray < (size_t)rays.width * rays.depth; ray++) {
        double reach = reach_at(&rays, ray, &self->allowance, layer);
        size_t beside[4] = {ray - 1, ray + 1, ray - rays.width, ray + rays.width};
        bool is_rim = false;
        for (int k = 0; k < 4 && reach >= 0; k++)
            is_rim |= reach_at(&rays, beside[k], &self->allowance, layer) < reach;
        size_t column = ray % rays.width, row = ray / rays.width;
        pyr_vec2 at = {rays.origin.x + (double)column * pitch, rays.origin.y + (double)row * pitch};
        if (is_rim && !PYR_PUSH(&self->rim, (rim_point){at, reach}))
            ok = pyr_no_memory(error);
    }
    pyr_ray_grid_destroy(&rays);
    return ok;
}

static double distance_to_edge(const pyr_settings *settings, double x, double y)
{
    pyr_vec3 bed = settings->bed;
    if (settings->bed_shape == PYR_BED_ROUND)
        return pyr_min(bed.x, bed.y) / 2 - pyr_length((pyr_vec3){x - bed.x / 2, y - bed.y / 2, 0});
    return pyr_min(pyr_min(x, bed.x - x), pyr_min(y, bed.y - y));
}

static void meet_bed(const footprint *self, const pyr_mesh *mesh, const pyr_settings *settings,
                     pyr_room *room)
{
    for (size_t v = 0; v < mesh->vertices.count; v++) {
        pyr_vec3 p = pyr_apply(&self->placement->transform, mesh->vertices.items[v]);
        room->edge = pyr_min(room->edge, distance_to_edge(settings, p.x, p.y));
    }
    for (size_t i = 0; i < self->rim.count; i++) {
        rim_point p = self->rim.items[i];
        room->edge = pyr_min(room->edge, distance_to_edge(settings, p.at.x, p.at.y) - p.reach);
        for (size_t k = 0; k < settings->keep_out_count && room->crowding == PYR_ROOMY; k++) {
            pyr_rect area = settings->keep_outs[k];
            pyr_box box = {{area.min.x, area.min.y, 0}, {area.max.x, area.max.y, 0}};
            if (pyr_box_distance(box, (pyr_vec3){p.at.x, p.at.y, 0}) < p.reach - PYR_TOUCH)
                room->crowding = PYR_CROWDED;
        }
    }
}

static void meet_neighbour(const footprint *a, const footprint *b, pyr_room *room)
{
    double spread = pyr_max(a->allowance.spread, b->allowance.spread);
    for (size_t i = 0; i < a->rim.count && room->crowding != PYR_CLASHING; i++) {
        rim_point p = a->rim.items[i];
        if (pyr_box_distance(b->box, (pyr_vec3){p.at.x, p.at.y, 0}) >
            p.reach + widest(&b->allowance))
            continue;
        for (size_t j = 0; j < b->rim.count && room->crowding != PYR_CLASHING; j++) {
            rim_point q = b->rim.items[j];
            double apart = pyr_length((pyr_vec3){p.at.x - q.at.x, p.at.y - q.at.y, 0}) + PYR_TOUCH;
            if (apart < p.reach + q.reach)
                room->crowding = apart < spread ? PYR_CLASHING : PYR_CROWDED;
        }
    }
}

static bool measure_room(const pyr_parts *parts, const pyr_settings *settings, footprint *all,
                         size_t count, pyr_room *room, pyr_error *error)
{
    bool any_reaches = false;
    for (size_t i = 0; i < count; i++)
        any_reaches |= widest(&all[i].allowance) > 0;
    for (size_t i = 0; i < count; i++) {
        const pyr_mesh *mesh = &parts->items[all[i].placement->part].mesh;
        all[i].box.min.z = all[i].box.max.z = 0;
        if (any_reaches && !trace_rim(&all[i], mesh, settings->layer, error))
            return false;
        meet_bed(&all[i], mesh, settings, room);
        for (size_t j = 0; any_reaches && j < i; j++) {
            double reach = widest(&all[i].allowance) + widest(&all[j].allowance);
            if (reach > 0 && pyr_boxes_near(&all[i].box, &all[j].box, reach))
                meet_neighbour(&all[i], &all[j], room);
        }
    }
    return true;
}

bool pyr_plate_room(const pyr_parts *parts, const pyr_pile *pile, size_t plate,
                    const pyr_settings *settings, pyr_part_allowance *allowances, pyr_room *room,
                    pyr_error *error)
{
    *room = (pyr_room){INFINITY, PYR_ROOMY};
    footprint *all = PYR_ALLOC(pile->count, footprint);
    if (!all)
        return pyr_no_memory(error);
    size_t count = 0;
    for (const pyr_placement *each = pile->items; each < pile->items + pile->count; each++)
        if (each->plate == plate)
            all[count++] =
                (footprint){.placement = each,
                            .box = pyr_mesh_box(&parts->items[each->part].mesh, &each->transform)};
    bool ok =
        settings->process == PYR_POWDER || find_allowances(parts, settings, all, count, error);
    ok = ok && measure_room(parts, settings, all, count, room, error);
    for (size_t i = 0; i < count; i++) {
        allowances[all[i].placement->part] = all[i].allowance;
        PYR_LIST_FREE(&all[i].rim);
    }
    free(all);
    return ok;
}

bool pyr_pile_room(const pyr_parts *parts, const pyr_pile *pile, const pyr_settings *settings,
                   pyr_room *room, pyr_error *error)
{
    *room = (pyr_room){INFINITY, PYR_ROOMY};
    pyr_part_allowance *allowances = PYR_ALLOC(parts->count, pyr_part_allowance);
    if (!allowances)
        return pyr_no_memory(error);
    bool ok = true;
    for (size_t plate = 0, plates = pyr_pile_plates(pile); ok && plate < plates; plate++) {
        pyr_room own;
        ok = pyr_plate_room(parts, pile, plate, settings, allowances, &own, error);
        room->edge = pyr_min(room->edge, own.edge);
        room->crowding = own.crowding > room->crowding ? own.crowding : room->crowding;
    }
    free(allowances);
    return ok;
}

bool pyr_room_keeps_margin(const pyr_room *room, const pyr_settings *settings)
{
    return room->edge >= pyr_margin_of(settings) - PYR_TOUCH;
}

pyr_settings pyr_bed_inside_margin(const pyr_settings *settings)
{
    double margin = pyr_margin_of(settings);
    pyr_settings inside = *settings;
    inside.margin = 0;
    inside.bed = pyr_step(settings->bed, (pyr_vec3){1, 1, 0}, -2 * margin);
    for (pyr_rect *area = inside.keep_outs; area < inside.keep_outs + inside.keep_out_count; area++)
        *area = (pyr_rect){{area->min.x - margin, area->min.y - margin},
                           {area->max.x - margin, area->max.y - margin}};
    return inside;
}

void pyr_pile_shift(pyr_pile *pile, double distance)
{
    for (size_t i = 0; i < pile->count; i++) {
        pile->items[i].transform.translation.x += distance;
        pile->items[i].transform.translation.y += distance;
    }
}
