#include "libcore/pack/room/footprint.h"

#include "libcore/print/estimate.h"
#include "libcore/print/printability.h"
#include "libcore/print/stability.h"
#include "libcore/spatial/ray_grid.h"

/* PrusaSlicer widens the first layer of all supports by this much. Before that it stretches grid
 * supports to the next line of their pattern and a little past it; at the corners of the pattern
 * they were seen a further millimetre out, which the gap and the margin take up. The trunks of
 * trees stand beside the part; their figure is a judgement, since they have no bound. */
#define FIRST_LAYER_EXPANSION_MM 3.0
#define GRID_STRETCH_MM 3.3
#define SNUG_CLOSING_MM 1.0
#define TRUNK_MM 4.0

#define SAME_DIRECTION 1e-5 /* between unit vectors */
/* A second judgement of a part, in another frame, may find this many times the tolerated faults. */
#define CONFIRMING_SLACK 2
#define MIN_PITCH_MM 0.5
#define RAYS_ACROSS 300

enum { SHADOW = 1, FOOT = 2, OVERHANG = 4 };

/* The bed under a part that stands upright, with a cell for each ray. */
typedef struct {
    pyr_mesh mesh;
    pyr_ray_grid rays;
    uint8_t *marks;
    pyr_prices prices;
    double foot_top; /* what lies lower is in the first layer */
    double too_low;  /* what lies lower gets no support */
    double brim, spread;
} shadow;

static double spread_of(const pyr_settings *settings)
{
    static const double beyond[] = {[PYR_SUPPORTS_GRID] = GRID_STRETCH_MM,
                                    [PYR_SUPPORTS_SNUG] = SNUG_CLOSING_MM,
                                    [PYR_SUPPORTS_TREE] = TRUNK_MM};
    return FIRST_LAYER_EXPANSION_MM + beyond[settings->supports];
}

bool pyr_part_is_on_base(const pyr_part *part, pyr_vec3 up)
{
    return pyr_part_has_base(part) &&
           pyr_length(pyr_add(pyr_unit(part->base), up)) < SAME_DIRECTION;
}

static void mark_rays(shadow *self)
{
    const pyr_ray_grid *rays = &self->rays;
    for (size_t ray = 0; ray < (size_t)rays->width * rays->depth; ray++) {
        for (uint32_t h = rays->first[ray]; h < rays->first[ray + 1]; h++) {
            pyr_hit hit = rays->hits[h];
            self->marks[ray] |= hit.z < self->foot_top ? SHADOW | FOOT : SHADOW;
            if (hit.z > self->too_low && pyr_overhang_fraction(&self->prices, hit.normal_z) > 0)
                self->marks[ray] |= OVERHANG;
        }
    }
}

/* Marks the cells along an edge that is in the first layer or hangs over. The rim stays empty. */
static void mark_edge(shadow *self, pyr_vec3 from, pyr_vec3 to)
{
    const pyr_ray_grid *rays = &self->rays;
    int steps = 1 + (int)(pyr_length((pyr_vec3){to.x - from.x, to.y - from.y, 0}) / rays->pitch);
    for (int step = 0; step <= steps; step++) {
        pyr_vec3 p = pyr_lerp(from, to, (double)step / steps);
        double i = pyr_clamp(round((p.x - rays->origin.x) / rays->pitch), 1, rays->width - 2);
        double j = pyr_clamp(round((p.y - rays->origin.y) / rays->pitch), 1, rays->depth - 2);
        size_t cell = (size_t)j * rays->width + (size_t)i;
        if (p.z < self->foot_top)
            self->marks[cell] |= SHADOW | FOOT;
        if (p.z > self->too_low)
            self->marks[cell] |= SHADOW | OVERHANG;
    }
}

/* Rays miss narrow overhangs, and tips and ridges that point down, however steep their sides. */
static bool mark_edges(shadow *self, pyr_error *error)
{
    const pyr_mesh *mesh = &self->mesh;
    const pyr_vec3 *points = mesh->vertices.items;
    bool *is_carried = PYR_ALLOC(mesh->vertices.count, bool);
    if (!is_carried)
        return pyr_no_memory(error);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const uint32_t *v = mesh->triangles.items[t].v;
        for (int k = 0; k < 3; k++)
            is_carried[v[k]] |= points[v[(k + 1) % 3]].z < points[v[k]].z;
    }
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const uint32_t *v = mesh->triangles.items[t].v;
        pyr_vec3 normal = pyr_mesh_area_vector(mesh, t);
        if (!(normal.z < -SAME_DIRECTION * pyr_length(normal)))
            continue;
        bool hangs = pyr_overhang_fraction(&self->prices, pyr_unit(normal).z) > 0;
        for (int k = 0; k < 3; k++) {
            uint32_t from = v[k], to = v[(k + 1) % 3];
            if (hangs || !is_carried[from])
                mark_edge(self, points[from], points[hangs || !is_carried[to] ? to : from]);
        }
    }
    free(is_carried);
    return true;
}

static pyr_rim_point point_at(const shadow *self, size_t cell)
{
    uint8_t marks = self->marks[cell];
    double spread = marks & OVERHANG ? self->spread : 0;
    double reach = pyr_max(spread, marks & FOOT ? self->brim : 0);
    return (pyr_rim_point){.reach = marks ? reach : -1, .spread = spread};
}

static bool trace_rim(const shadow *self, const pyr_transform *upright, pyr_footprint *footprint,
                      pyr_error *error)
{
    const pyr_ray_grid *rays = &self->rays;
    pyr_transform to_model = pyr_transform_inverse(*upright);
    size_t width = (size_t)rays->width;
    for (size_t cell = 0; cell < width * rays->depth; cell++) {
        if (!self->marks[cell])
            continue;
        pyr_rim_point point = point_at(self, cell);
        size_t beside[4] = {cell - 1, cell + 1, cell - width, cell + width};
        size_t column = cell % width, row = cell / width;
        bool is_rim = false;
        for (int k = 0; k < 4; k++)
            is_rim |= point_at(self, beside[k]).reach < point.reach;
        point.at = pyr_apply(&to_model, (pyr_vec3){rays->origin.x + (double)column * rays->pitch,
                                                   rays->origin.y + (double)row * rays->pitch,
                                                   rays->box.min.z});
        if (is_rim && !PYR_PUSH(&footprint->rim, point))
            return pyr_no_memory(error);
        footprint->reach = pyr_max(footprint->reach, point.reach);
    }
    return true;
}

static bool cast_shadow(shadow *self, const pyr_settings *settings, pyr_footprint_kind kind,
                        pyr_error *error)
{
    pyr_box box = pyr_mesh_box(&self->mesh, NULL);
    pyr_vec3 size = pyr_box_size(box);
    double pitch = pyr_max(MIN_PITCH_MM, pyr_max(size.x, size.y) / RAYS_ACROSS);
    if (!pyr_ray_grid_cast(&self->rays, &self->mesh, NULL, pitch, error))
        return false;
    self->marks = PYR_ALLOC((size_t)self->rays.width * self->rays.depth, uint8_t);
    if (!self->marks)
        return pyr_no_memory(error);
    self->foot_top = box.min.z + settings->layer / 2;
    self->too_low = kind == PYR_RAISED ? -INFINITY : box.min.z + self->prices.free_drop;
    mark_rays(self);
    return mark_edges(self, error);
}

static bool choose_slicing(const shadow *self, bool may_do_without, pyr_footprint_kind kind,
                           const pyr_settings *settings, pyr_part_settings *slicing,
                           pyr_error *error)
{
    if (kind == PYR_RAISED)
        return true;
    pyr_stability stability;
    if (!pyr_stability_of(&self->mesh, NULL, settings, &stability, error))
        return false;
    bool has_overhangs = false;
    for (size_t cell = 0; cell < (size_t)self->rays.width * self->rays.depth; cell++)
        has_overhangs |= (self->marks[cell] & OVERHANG) != 0;
    double limit = CONFIRMING_SLACK * pyr_tolerated_faults(settings), faults = 0;
    if (may_do_without && kind == PYR_PRINTED && has_overhangs &&
        !pyr_unsupported_area(&self->mesh, NULL, settings, limit, &faults, error))
        return false;
    *slicing = (pyr_part_settings){stability.brim, may_do_without && faults <= limit};
    return true;
}

bool pyr_footprint_find(const pyr_part *part, pyr_vec3 up, pyr_footprint_kind kind,
                        const pyr_settings *settings, pyr_footprint *footprint, pyr_error *error)
{
    if (settings->process == PYR_POWDER)
        return true;
    /* Every stage judges in one frame, so that all find the same footprint. */
    bool is_on_base = pyr_part_is_on_base(part, up);
    pyr_transform upright =
        pyr_rotation_upright(is_on_base ? pyr_scale(pyr_unit(part->base), -1) : up);
    shadow self = {.prices = pyr_prices_for(settings)};
    bool ok = pyr_mesh_append(&self.mesh, &part->mesh, &upright, error);
    ok = ok && cast_shadow(&self, settings, kind, error);
    ok = ok && choose_slicing(&self, is_on_base && part->need == PYR_NEEDS_NO_SUPPORT, kind,
                              settings, &footprint->slicing, error);
    self.brim = footprint->slicing.brim;
    self.spread = footprint->slicing.supports_off && kind != PYR_RESERVED ? 0 : spread_of(settings);
    ok = ok && trace_rim(&self, &upright, footprint, error);
    free(self.marks);
    pyr_ray_grid_destroy(&self.rays);
    pyr_mesh_destroy(&self.mesh);
    return ok;
}
