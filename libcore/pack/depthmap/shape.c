#include "libcore/pack/depthmap/shape.h"

#include "libcore/base/random.h"
#include "libcore/pack/depthmap/pose_price.h"
#include "libcore/print/build_volume.h"

#define FIRST_VIEW 0xfU /* the quarter turns of a frame as it stands */
#define MAX_FLATS 64
#define SAME_DIRECTION 0.9995 /* the cosine of about two degrees */

typedef struct {
    pyr_shape *shape;
    const pyr_mesh *mesh;
    const pyr_settings *settings;
    const pyr_voxel_options *options;
    pyr_prices prices;
    pyr_vec3 centre;
    pyr_view_price home; /* of the view that the part stands in when there is room */
    bool loyal;          /* no other view counts as cheaper */
    pyr_table seen;      /* hashes of the poses so far */
    size_t cells_left;
} builder;

size_t pyr_frame_pose_cells(const pyr_frame *frame)
{
    return (size_t)__builtin_popcount(frame->quarters) *
           (pyr_frame_map_size(frame, 0) + pyr_frame_map_size(frame, 1) +
            pyr_frame_map_size(frame, 2));
}

/* Those of the quarter turns whose grid fits that of the bed. */
static uint32_t fitting_quarters(const builder *self, pyr_vec3 size, uint32_t quarters)
{
    double voxel = self->options->voxel, gap = self->settings->gap;
    for (int q = 0; q < PYR_QUARTER_TURNS; q++) {
        pyr_quarter rotation = pyr_quarter_of(q);
        for (int a = 0; a < 3; a++) {
            double length = pyr_component(size, rotation.axis[a]);
            double grid = a < 2 ? pyr_cells_over(length + gap, voxel) * voxel : length + gap;
            if (pyr_last_offset(pyr_component(self->settings->bed, a), gap, (grid + length) / 2,
                                voxel) < 0)
                quarters &= ~(1U << q);
        }
    }
    return quarters;
}

static uint64_t pose_hash(const pyr_frame *frame, int quarter, pyr_span *map)
{
    pyr_quarter rotation = pyr_quarter_of(quarter);
    uint64_t hash = 0;
    for (int along = 0; along < 3; along++) {
        pyr_frame_map(frame, quarter, along, map);
        hash = pyr_mix(hash + (uint64_t)frame->cells[rotation.axis[along]]);
        for (size_t i = 0, size = pyr_frame_map_size(frame, rotation.axis[along]); i < size; i++)
            hash = (hash << 5 | hash >> 59) * 0x9e3779b97f4a7c15U +
                   (uint64_t)(map[i].low << 16 | map[i].high);
    }
    return pyr_mix(hash);
}

/* A symmetric part looks the same in several poses; only the first of them is kept. */
static bool drop_repeats(builder *self, pyr_frame *frame, pyr_error *error)
{
    size_t largest = 0;
    for (int axis = 0; axis < 3; axis++)
        if (pyr_frame_map_size(frame, axis) > largest)
            largest = pyr_frame_map_size(frame, axis);
    pyr_span *map = PYR_ALLOC(largest, pyr_span);
    bool ok = map != NULL;
    for (int q = 0; ok && q < PYR_QUARTER_TURNS; q++) {
        if (!(frame->quarters >> q & 1))
            continue;
        uint32_t *seen = pyr_table_at(&self->seen, pose_hash(frame, q, map));
        ok = seen != NULL;
        if (ok && *seen != PYR_NONE)
            frame->quarters &= ~(1U << q);
        else if (ok)
            *seen = 0;
    }
    free(map);
    return ok || pyr_no_memory(error);
}

/* Adds a frame with those of the quarter turns that fit and are new, if there are any. */
static bool add_frame(builder *self, const pyr_transform *rotation, bool pinned, uint32_t quarters,
                      const pyr_view_price prices[PYR_VIEWS], pyr_error *error)
{
    if (!pinned)
        quarters =
            fitting_quarters(self, pyr_box_size(pyr_mesh_box(self->mesh, rotation)), quarters);
    if (!quarters)
        return true;
    pyr_frame frame = {.quarters = quarters};
    bool ok = pyr_frame_create(&frame, self->mesh, rotation, pinned, self->options->voxel,
                               self->settings->gap, error) &&
              (pinned || drop_repeats(self, &frame, error));
    if (ok && pyr_frame_pose_cells(&frame) > self->cells_left)
        ok = pyr_fail(error, "its poses need too many voxels; give a larger --voxel or --yaw-step");
    if (ok && frame.quarters) {
        self->cells_left -= pyr_frame_pose_cells(&frame);
        frame.centre = pyr_apply(&frame.transform, self->centre);
        for (int view = 0; view < PYR_VIEWS; view++)
            if (frame.quarters >> (4 * view) & FIRST_VIEW)
                frame.prices[view] = prices[view];
        if (PYR_PUSH(&self->shape->frames, frame))
            return true;
        ok = pyr_no_memory(error);
    }
    pyr_frame_destroy(&frame);
    return ok;
}

static pyr_transform view_of(const pyr_transform *rotation, int view)
{
    return pyr_transform_then(*rotation, pyr_frame_rotation(&(pyr_frame){0}, 4 * view, 0));
}

/* Prices the chosen view, or a rival of it. With powder all cost the same. */
static bool price_view(const builder *self, const pyr_transform *rotation, bool rival,
                       pyr_view_price *price, pyr_error *error)
{
    double instability;
    if (self->settings->process == PYR_POWDER) {
        *price = (pyr_view_price){.grams = self->shape->volume * self->prices.grams_per_mm3};
        return true;
    }
    if (!pyr_view_price_of(self->mesh, rotation, &self->prices, price, &instability, error))
        return false;
    if (rival)
        pyr_view_penalise(price, instability, &self->home, self->loyal);
    return true;
}

/* The quarter turns q for which `angle` + 90q degrees is a whole number of steps. */
static uint32_t quarters_at(double angle, double step)
{
    uint32_t quarters = 0;
    for (int q = 0; q < 4; q++)
        if (fabs(remainder(angle + 90 * q, step)) < 1e-6)
            quarters |= 1U << q;
    return quarters;
}

/* Adds the turns of one view that are no quarter turns. Those a quarter apart share a frame. */
static bool add_fine_turns(builder *self, const pyr_transform *view, pyr_view_price price,
                           pyr_error *error)
{
    double step = self->options->yaw_step;
    for (int k = 1; k * step < 360 - 1e-6; k++) {
        int quarter = (int)((k * step + 1e-6) / 90);
        double angle = k * step - 90 * quarter;
        uint32_t quarters = quarters_at(angle, step);
        if (angle < 1e-5 || (quarters & ((1U << quarter) - 1)))
            continue;
        pyr_transform rotation =
            pyr_transform_then(*view, pyr_rotation_about((pyr_vec3){0, 0, 1}, angle * PYR_DEGREE));
        if (!add_frame(self, &rotation, false, quarters, (pyr_view_price[PYR_VIEWS]){price}, error))
            return false;
    }
    return true;
}

/* A flat on which the part fits at no quarter turn may still fit at some angle. */
static bool add_slanted(builder *self, const pyr_mesh *hull, pyr_vec3 down, pyr_error *error)
{
    pyr_view_price prices[PYR_VIEWS] = {0};
    pyr_transform place;
    bool fits;
    return pyr_bed_fit(self->settings, &hull->vertices, down, &fits, &place, error) &&
           (!fits || (price_view(self, &place, true, &prices[0], error) &&
                      add_frame(self, &place, false, FIRST_VIEW, prices, error)));
}

/* Adds the first `views` views of a turn. Those of the chosen turn get the finer turns about z. */
static bool add_views(builder *self, const pyr_transform *rotation, int views, bool is_home,
                      pyr_error *error)
{
    pyr_view_price prices[PYR_VIEWS] = {self->home};
    uint32_t quarters = 0;
    for (int view = 0; view < views; view++) {
        pyr_transform standing = view_of(rotation, view);
        if (!(is_home && view == 0) && !price_view(self, &standing, true, &prices[view], error))
            return false;
        quarters |= quarters_at(0, self->options->yaw_step) << (4 * view);
    }
    if (!add_frame(self, rotation, false, quarters, prices, error))
        return false;
    for (int view = 0; is_home && view < views; view++) {
        pyr_transform standing = view_of(rotation, view);
        if (!add_fine_turns(self, &standing, prices[view], error))
            return false;
    }
    return true;
}

/* Whether a frame already has a view with this direction down. */
static bool stands_on(const pyr_shape *shape, pyr_vec3 down)
{
    for (size_t i = 0; i < shape->frames.count; i++) {
        const pyr_frame *frame = &shape->frames.items[i];
        for (int view = 0; view < PYR_VIEWS; view++)
            if ((frame->quarters >> (4 * view) & FIRST_VIEW) &&
                pyr_dot(view_of(&frame->transform, view).row[2], down) < -SAME_DIRECTION)
                return true;
    }
    return false;
}

/* In powder a flat is as useful against a wall as on the floor, so it gets all six views. */
static bool add_flats(builder *self, pyr_error *error)
{
    int views = self->settings->process == PYR_POWDER ? PYR_VIEWS : 1;
    pyr_mesh hull = {0};
    pyr_transform rotation;
    pyr_vec3 flats[MAX_FLATS];
    size_t count = 0;
    /* A sheet that is too thin for a hull has no flats but its views. */
    if (!pyr_hull(&self->mesh->vertices, &hull, NULL)) {
        pyr_mesh_destroy(&hull);
        return true;
    }
    bool ok = pyr_hull_tightest_rotation(&hull, &rotation, error) &&
              pyr_mesh_flats(&hull, flats, MAX_FLATS, &count, error);
    if (ok && !(stands_on(self->shape, rotation.row[0]) && stands_on(self->shape, rotation.row[2])))
        ok = add_views(self, &rotation, PYR_VIEWS, false, error);
    for (size_t i = 0, added = 0; ok && i < count && added < (size_t)self->options->flats; i++) {
        if (stands_on(self->shape, flats[i]))
            continue;
        ok = pyr_rotation_square(&hull, flats[i], &rotation, error) &&
             add_views(self, &rotation, views, false, error) &&
             (fitting_quarters(self, pyr_box_size(pyr_mesh_box(&hull, &rotation)), FIRST_VIEW) ||
              add_slanted(self, &hull, flats[i], error));
        added++;
    }
    pyr_mesh_destroy(&hull);
    return ok;
}

/* Where voxels may leave no room for the chosen view, takes the place that the true outline has. */
static bool add_sure_place(builder *self, pyr_vec3 down, const pyr_transform *home,
                           pyr_error *error)
{
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(self->mesh, home));
    if (pyr_bed_is_plain(self->settings) &&
        fitting_quarters(self, size, quarters_at(0, self->options->yaw_step)))
        return true;
    const pyr_view_price prices[PYR_VIEWS] = {self->home};
    pyr_transform place;
    bool fits;
    if (!pyr_bed_fit(self->settings, &self->mesh->vertices, down, &fits, &place, error))
        return false;
    if (!fits)
        return pyr_fail(error, "it fits no plate");
    return add_frame(self, &place, false, FIRST_VIEW, prices, error) &&
           add_frame(self, &place, true, 1, prices, error);
}

/* Holes and labels are shaped to print on the base, in ways too fine for the estimate. */
static bool is_shaped_for_base(const pyr_part *part)
{
    for (size_t t = 0; pyr_part_has_base(part) && t < part->mesh.triangles.count; t++)
        if (part->mesh.triangles.items[t].tag == PYR_TAG_MADE)
            return true;
    return false;
}

bool pyr_shape_create(pyr_shape *shape, const pyr_part *part, const pyr_settings *settings,
                      const pyr_voxel_options *options, size_t most_cells, pyr_error *error)
{
    builder self = {.shape = shape,
                    .mesh = &part->mesh,
                    .settings = settings,
                    .options = options,
                    .prices = pyr_prices_for(settings),
                    .centre = pyr_mesh_centroid(&part->mesh),
                    .loyal = is_shaped_for_base(part),
                    .cells_left = most_cells};
    /* A pin that is printed standing snaps between its layers. */
    bool one_view = part->role == PYR_ROLE_PIN && settings->process == PYR_FDM;
    shape->volume = pyr_mesh_volume(&part->mesh);
    pyr_vec3 down;
    pyr_transform home;
    bool ok = pyr_choose_base(part, settings, &down, error) &&
              pyr_rotation_square(&part->mesh, down, &home, error) &&
              price_view(&self, &home, false, &self.home, error) &&
              add_views(&self, &home, one_view ? 1 : PYR_VIEWS, true, error) &&
              add_sure_place(&self, down, &home, error) &&
              (options->flats == 0 || one_view || add_flats(&self, error));
    pyr_table_destroy(&self.seen);
    return ok;
}

void pyr_shape_destroy(pyr_shape *shape)
{
    for (size_t i = 0; i < shape->frames.count; i++)
        pyr_frame_destroy(&shape->frames.items[i]);
    PYR_LIST_FREE(&shape->frames);
}
