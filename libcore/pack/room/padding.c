/* A footprint is padded by stamping a disc around each point of its rim into the depth map from the
 * top. The maps from the sides stay empty, since a padded pose never goes over or under another. */
#include "libcore/pack/room/padding.h"

#include <string.h>

#include "libcore/pack/depthmap/pose_price.h"
#include "libcore/pack/depthmap/shape.h"

/* Makes the one place where a part fits with no padding a last resort. */
#define PINNED_GRAMS 0x1p-6

/* One pose on its own grid, before it is padded. Lengths are in mm. */
typedef struct {
    const pyr_settings *settings;
    double voxel, margin;
    pyr_frame frame; /* rotated, with only the map from the top */
    const pyr_footprint *footprint;
    pyr_padding padding;
} bare_pose;

static pyr_transform rotation_of(const pyr_frame *frame, int quarter)
{
    return pyr_transform_then(frame->transform, pyr_frame_rotation(frame, quarter, 0));
}

static bool add_choice(pyr_pose_menu *menu, pyr_pose_choices *choices, const pyr_part *part,
                       const pyr_frame *frame, int quarter, pyr_error *error)
{
    pyr_transform rotation = rotation_of(frame, quarter);
    pyr_vec3 up = rotation.row[2];
    pyr_pose_choice choice = {.frame = frame, .quarter = quarter};
    choice.keeps_yaw =
        part->need != PYR_NEEDS_SUPPORT && pyr_part_is_on_base(part, up) &&
        pyr_distance(rotation.row[0], pyr_rotation_upright(up).row[0]) < PYR_SAME_ROTATION;
    const pyr_pose_choice *like = NULL;
    for (size_t i = 0; i < choices->count && !like; i++) {
        const pyr_pose_choice *other = &choices->items[i];
        if (pyr_distance(rotation_of(other->frame, other->quarter).row[2], up) < PYR_SAME_ROTATION)
            like = other;
    }
    choice.footprint = like ? like->footprint : menu->footprints.count;
    if (!like && !PYR_PUSH(&menu->footprints, (pyr_footprint){0}))
        return pyr_no_memory(error);
    if (!like && !pyr_footprint_find(part, up, PYR_RESERVED, menu->settings,
                                     &menu->footprints.items[choice.footprint], error))
        return false;
    return PYR_PUSH(choices, choice) || pyr_no_memory(error);
}

static bool list_choices(pyr_pose_menu *menu, pyr_pose_choices *choices, const pyr_part *part,
                         const pyr_shape *shape, bool bases_only, pyr_error *error)
{
    bool knows_base = false;
    for (size_t i = 0; i < shape->frames.count; i++)
        knows_base |= shape->frames.items[i].on_base;
    for (size_t i = 0; i < shape->frames.count; i++) {
        const pyr_frame *frame = &shape->frames.items[i];
        uint32_t quarters = frame->quarters;
        if (bases_only && knows_base)
            quarters &= frame->on_base ? PYR_FIRST_UP_AXIS : 0;
        for (int quarter = 0; quarter < PYR_QUARTER_TURNS; quarter++)
            if ((quarters >> quarter & 1) &&
                !add_choice(menu, choices, part, frame, quarter, error))
                return false;
    }
    return true;
}

bool pyr_pose_menu_create(pyr_pose_menu *menu, const pyr_parts *parts, const pyr_poses *poses,
                          const pyr_settings *settings, bool bases_only, pyr_error *error)
{
    *menu = (pyr_pose_menu){poses, settings,
                            .of_shape = PYR_ALLOC(poses->shapes.count, pyr_pose_choices)};
    if (!menu->of_shape)
        return pyr_no_memory(error);
    for (size_t part = 0; part < parts->count; part++) {
        uint32_t shape = poses->shape_of.items[part];
        if (menu->of_shape[shape].count == 0 &&
            !list_choices(menu, &menu->of_shape[shape], &parts->items[part],
                          &poses->shapes.items[shape], bases_only, error))
            return false;
    }
    return true;
}

void pyr_pose_menu_destroy(pyr_pose_menu *menu)
{
    for (size_t i = 0; menu->of_shape && i < menu->poses->shapes.count; i++)
        PYR_LIST_FREE(&menu->of_shape[i]);
    free(menu->of_shape);
    for (size_t i = 0; i < menu->footprints.count; i++)
        PYR_LIST_FREE(&menu->footprints.items[i].rim);
    PYR_LIST_FREE(&menu->footprints);
    *menu = (pyr_pose_menu){0};
}

/* The pose as a frame of its own, with no quarter turn and no maps. */
static pyr_frame rotated_frame(const pyr_pose_choice *choice, double voxel)
{
    const pyr_frame *from = choice->frame;
    pyr_transform rotation = pyr_frame_rotation(from, choice->quarter, voxel);
    pyr_vec3 corner = pyr_apply(&rotation, from->box.min);
    pyr_frame frame = {
        .transform = pyr_transform_then(from->transform, rotation),
        .box = pyr_box_with((pyr_box){corner, corner}, pyr_apply(&rotation, from->box.max)),
        .centre = pyr_apply(&rotation, from->centre),
        .quarters = 1,
        .prices = {from->prices[choice->quarter / 4]},
        .pinned = from->pinned,
        .pin = {from->pin[0], from->pin[1]}};
    for (int axis = 0; axis < 3; axis++)
        frame.cells[axis] = from->cells[pyr_quarter_of(choice->quarter).axis[axis]];
    return frame;
}

/* The box around the part, with its brim and supports and with `spare` mm around all of it. */
static pyr_box apron_of(const bare_pose *pose, double spare)
{
    pyr_box apron = pose->frame.box;
    for (size_t i = 0; i < pose->footprint->rim.count; i++) {
        const pyr_rim_point *point = &pose->footprint->rim.items[i];
        double reach = pose->padding.fraction * point->reach + spare;
        pyr_vec3 at = pyr_apply(&pose->frame.transform, point->at), corner = {reach, reach, 0};
        if (reach > 0)
            apron = pyr_box_union(apron, (pyr_box){pyr_sub(at, corner), pyr_add(at, corner)});
    }
    return apron;
}

/* Sets the padded frame's size and offsets along an axis, and `before` to the cells that are added
 * in front. `outer` is the box that the padding fills. Returns whether the apron stays inside the
 * margin. */
static bool pad_axis(const bare_pose *pose, pyr_box outer, int axis, pyr_frame *padded, int *before)
{
    const pyr_frame *bare = &pose->frame;
    double voxel = pose->voxel, gap = pose->settings->gap;
    double bed = pyr_component(pose->settings->bed, axis);
    double low = pyr_component(padded->apron.min, axis);
    double high = pyr_component(padded->apron.max, axis);
    int on_grid = pyr_cells_over(bed + gap, voxel) + 1 - bare->cells[axis];
    double on_bed = pyr_last_offset(bed, gap, pyr_component(bare->box.max, axis), voxel);
    on_bed = pyr_max(pyr_min(on_bed, on_grid), 0);
    double first = pyr_max(ceil((pose->margin + gap / 2 - low) / voxel - PYR_CELL_SLACK), 0);
    double last = pyr_min(pyr_last_offset(bed - pose->margin, gap, high, voxel), on_bed);
    double middle = pyr_clamp(round((bed + gap - low - high) / 2 / voxel), 0, on_bed);
    if (first > last || bare->pinned)
        first = last = bare->pinned ? bare->pin[axis] : middle;
    middle = pyr_clamp(middle, first, last);

    double ahead = pyr_max(ceil(-pyr_component(outer.min, axis) / voxel), 0);
    double behind = pyr_max(ceil(pyr_component(outer.max, axis) / voxel) - bare->cells[axis], 0);
    first = pyr_min(pyr_max(first, ahead), middle);
    last = pyr_max(pyr_min(last, on_grid - behind), middle);
    *before = (int)pyr_min(ahead, first);
    padded->cells[axis] += *before + (int)pyr_clamp(on_grid - last, 0, behind);
    padded->first[axis] = padded->pin[axis] = (int)first - *before;
    padded->last[axis] = (int)last - *before;
    return !bare->pinned && high - low <= bed - 2 * pose->margin + PYR_CELL_SLACK * voxel;
}

/* Takes every free cell that has a point within `reach` of (x, y), all in voxels. */
static void stamp_disc(pyr_frame *padded, double x, double y, double reach)
{
    for (int j = (int)pyr_max(y - reach, 0); j < y + reach && j < padded->cells[1]; j++) {
        double along = pyr_max(pyr_max(j - y, y - j - 1), 0);
        double half = sqrt(pyr_max(reach * reach - along * along, 0));
        pyr_span *row = padded->maps[2] + j * padded->cells[0];
        for (int i = (int)pyr_max(x - half, 0); i < x + half && i < padded->cells[0]; i++)
            if (row[i].high <= 0)
                row[i] = (pyr_span){0, 1};
    }
}

static void dilate(const bare_pose *pose, const int before[2], pyr_frame *padded)
{
    const pyr_frame *bare = &pose->frame;
    for (int j = 0; j < bare->cells[1]; j++)
        memcpy(padded->maps[2] + (j + before[1]) * padded->cells[0] + before[0],
               bare->maps[2] + j * bare->cells[0], sizeof(pyr_span) * bare->cells[0]);
    for (size_t i = 0; i < pose->footprint->rim.count; i++) {
        const pyr_rim_point *point = &pose->footprint->rim.items[i];
        double reach = pose->padding.fraction * point->reach + pose->padding.spare;
        pyr_vec3 at = pyr_scale(pyr_apply(&bare->transform, point->at), 1 / pose->voxel);
        if (reach > 0)
            stamp_disc(padded, at.x + before[0], at.y + before[1], reach / pose->voxel);
    }
}

static void shift_frame(pyr_frame *frame, pyr_vec3 shift)
{
    frame->transform.translation = pyr_add(frame->transform.translation, shift);
    frame->box = (pyr_box){pyr_add(frame->box.min, shift), pyr_add(frame->box.max, shift)};
    frame->apron = (pyr_box){pyr_add(frame->apron.min, shift), pyr_add(frame->apron.max, shift)};
    frame->centre = pyr_add(frame->centre, shift);
}

/* `padded` is the caller's to destroy either way. False when memory runs out. */
static bool pad_pose(const pyr_pose_menu *menu, const pyr_pose_choice *choice, pyr_padding padding,
                     pyr_frame *padded, bool *keeps_margin)
{
    const pyr_settings *settings = menu->settings;
    double voxel = menu->poses->voxel;
    *padded = rotated_frame(choice, voxel);
    bare_pose pose = {.settings = settings,
                      .voxel = voxel,
                      .margin = padding.fraction * pyr_margin_of(settings),
                      .frame = *padded,
                      .footprint = &menu->footprints.items[choice->footprint],
                      .padding = padding};
    pose.frame.maps[2] = PYR_ALLOC(pyr_frame_map_size(padded, 2), pyr_span);
    if (!pose.frame.maps[2])
        return false;
    pyr_frame_map(choice->frame, choice->quarter, 2, pose.frame.maps[2]);

    padded->apron = apron_of(&pose, 0);
    pyr_box outer = apron_of(&pose, padding.spare);
    int before[2];
    bool ok = true;
    *keeps_margin = true;
    for (int axis = 0; axis < 2; axis++)
        *keeps_margin &= pad_axis(&pose, outer, axis, padded, &before[axis]);
    for (int axis = 0; axis < 3; axis++) {
        padded->maps[axis] = PYR_ALLOC(pyr_frame_map_size(padded, axis), pyr_span);
        ok &= padded->maps[axis] != NULL;
    }
    if (ok)
        dilate(&pose, before, padded);
    shift_frame(padded, (pyr_vec3){before[0] * voxel, before[1] * voxel, 0});
    pyr_frame_destroy(&pose.frame);
    return ok;
}

/* Leaves in `shape` the choices that suit best: those that keep the margin, and among them those
 * that keep the yaw if that is wanted. On a bed that is not plain, only a pinned pose is sure to
 * find a place, so that one always stays. */
static bool pad_shape(const pyr_pose_menu *menu, const pyr_pose_choices *choices,
                      pyr_padding padding, pyr_shape *shape, pyr_error *error)
{
    int best = -1;
    pyr_frame last_resort = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < choices->count; i++) {
        const pyr_pose_choice *choice = &choices->items[i];
        pyr_frame frame;
        bool keeps_margin = false;
        ok = pad_pose(menu, choice, padding, &frame, &keeps_margin);
        int rank = 2 * keeps_margin + (padding.keeps_yaws && choice->keeps_yaw);
        if (frame.pinned && !pyr_bed_is_plain(menu->settings)) {
            pyr_frame_destroy(&last_resort);
            last_resort = frame;
            last_resort.prices[0].grams += PINNED_GRAMS;
            continue;
        }
        if (rank > best) {
            pyr_shape_destroy(shape);
            best = rank;
        }
        ok = ok && (rank < best || PYR_PUSH(&shape->frames, frame));
        if (!ok || rank < best)
            pyr_frame_destroy(&frame);
    }
    ok = ok && (!last_resort.pinned || PYR_PUSH(&shape->frames, last_resort));
    if (!ok)
        pyr_frame_destroy(&last_resort);
    return ok || pyr_no_memory(error);
}

bool pyr_poses_pad(const pyr_pose_menu *menu, const pyr_indices *parts, pyr_padding padding,
                   pyr_poses *padded, pyr_error *error)
{
    const pyr_poses *poses = menu->poses;
    *padded = (pyr_poses){.voxel = poses->voxel,
                          .is_padded = true,
                          .margin = padding.fraction * pyr_margin_of(menu->settings)};
    pyr_table known = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < parts->count; i++) {
        uint32_t shape = poses->shape_of.items[parts->items[i]];
        uint32_t *own = pyr_table_at(&known, shape);
        bool is_new = own && *own == PYR_NONE;
        if (is_new)
            *own = (uint32_t)padded->shapes.count;
        if (!own || !PYR_PUSH(&padded->shape_of, *own) ||
            (is_new &&
             !PYR_PUSH(&padded->shapes, (pyr_shape){.volume = poses->shapes.items[shape].volume})))
            ok = pyr_no_memory(error);
        else if (is_new)
            ok = pad_shape(menu, &menu->of_shape[shape], padding, &padded->shapes.items[*own],
                           error);
    }
    pyr_table_destroy(&known);
    return ok;
}
