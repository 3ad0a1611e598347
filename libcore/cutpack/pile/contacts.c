#include "libcore/cutpack/pile/contacts.h"

#include "libcore/cutpack/pile/walls.h"

#define WALL_STIFFNESS 2.0F /* two parts feel each other twice, once from either side */
#define MIN_PULL 0.2F       /* a contact that a cap moves by less than this share is not its own */

typedef struct {
    const pyr_layout_node *node;
    const pyr_piece_proxy *proxy;
    uint16_t index;
    pyr_float4_transform to_bed, from_bed, to_model;
    pyr_float4 centre, extent; /* of a box around it on the bed */
    int cuts[PYR_PROXY_CAPS];  /* the node that holds the cut of each cap */
} body;

typedef struct {
    const pyr_layout *layout;
    const pyr_resolution *resolution;
    float margin;
    bool drifting;
    pyr_layout_contact_list *contacts;
} survey;

static body body_of(const pyr_layout *layout, int index)
{
    const pyr_layout_node *node = &layout->nodes[index];
    body made = {.node = node,
                 .proxy = node->proxy,
                 .index = (uint16_t)index,
                 .to_bed = pyr_float4_transform_of(node->pose),
                 .from_bed = pyr_float4_transform_of(pyr_transform_inverse(node->pose)),
                 .to_model = pyr_float4_transform_of(pyr_transform_inverse(node->piece->frame))};
    made.centre = pyr_float4_apply(&made.to_bed, made.proxy->middle);
    made.extent = pyr_piece_proxy_extent(made.proxy, &made.to_bed);
    for (int c = 0; c < made.proxy->cap_count; c++) {
        made.cuts[c] = node->parent;
        while (made.cuts[c] >= 0 && layout->nodes[made.cuts[c]].cut.tag != made.proxy->caps[c].tag)
            made.cuts[c] = layout->nodes[made.cuts[c]].parent;
    }
    return made;
}

static void add_rate(pyr_layout_contact *contact, int block, pyr_float4 rate)
{
    for (int k = 0; k < contact->count; k++)
        if (contact->blocks[k] == block) {
            contact->rates[k] += rate;
            return;
        }
    contact->blocks[contact->count] = (uint16_t)block;
    contact->rates[contact->count++] = rate;
}

/* A cap that moves out takes the contacts on it and on its rim along. */
static void add_drift(const survey *self, pyr_layout_contact *contact, const body *part,
                      pyr_float4 point, pyr_float4 outward)
{
    int pulling = -1;
    float most = MIN_PULL;
    for (int c = 0; c < part->proxy->cap_count; c++) {
        const pyr_cap *cap = &part->proxy->caps[c];
        pyr_float4 way = point - cap->centre;
        float off = fabsf(pyr_float4_dot(way, cap->normal)) * part->proxy->field.per_mm;
        float pull = pyr_float4_dot(outward, cap->normal) * (off < 0.5F ? 1 : 2 - 2 * off);
        float radius = cap->radius + part->proxy->field.pitch;
        if (off < 1 && pull > most && pyr_float4_dot(way, way) < radius * radius) {
            most = pull;
            pulling = c;
        }
    }
    if (pulling < 0 || part->cuts[pulling] < 0)
        return;
    const pyr_layout_cut *cut = &self->layout->nodes[part->cuts[pulling]].cut;
    pyr_float4 normal = pyr_float4_rotate(&part->to_model, part->proxy->caps[pulling].normal);
    pyr_float4 rate = (pyr_float4_apply(&part->to_model, point) - pyr_float4_of(cut->centre)) /
                      (float)cut->radius;
    rate[3] = 1;
    rate *= copysignf(most, pyr_float4_dot(normal, pyr_float4_of(cut->plane.normal)));
    contact->depth += pyr_float4_sum(rate * cut->drift);
    add_rate(contact, PYR_NODE_BLOCKS * part->cuts[pulling] + PYR_BLOCK_DRIFT, rate);
}

/* The point is on the part's surface, and moving it `outward` deepens the contact. */
static void add_side(const survey *self, pyr_layout_contact *contact, const body *part,
                     pyr_float4 point, pyr_float4 outward)
{
    add_rate(contact, PYR_NODE_BLOCKS * part->index + PYR_BLOCK_TRANSLATION, outward);
    add_rate(contact, PYR_NODE_BLOCKS * part->index + PYR_BLOCK_ROTATION,
             pyr_float4_cross(point, outward) * part->proxy->per_arm);
    if (self->drifting)
        add_drift(self, contact, part, point, outward);
}

static pyr_layout_contact *open_contact(const survey *self, const body *part, int against,
                                        size_t patch)
{
    if (!PYR_RESERVE(self->contacts, self->contacts->count + 1))
        return NULL;
    pyr_layout_contact *contact = &self->contacts->items[self->contacts->count++];
    contact->key = (uint64_t)part->index << 48 | (uint64_t)against << 32 | patch;
    contact->nodes[0] = contact->nodes[1] = part->index;
    contact->count = 0;
    return contact;
}

/* Two parts, with the motions from the first to the other's frame and to its grid. */
typedef struct {
    const body *part, *other;
    pyr_float4_transform to_other, to_grid;
    float reach;
} pairing;

static bool patch_against_part(const survey *self, const pairing *pair, size_t patch)
{
    const pyr_piece_proxy *proxy = pair->part->proxy;
    const pyr_distances *field = &pair->other->proxy->field;
    const pyr_quad *quad = proxy->quads.items + proxy->patches.items[patch].first, *deepest = quad;
    float distance = INFINITY;
    for (; quad < proxy->quads.items + proxy->patches.items[patch].end; quad++) {
        float least = pyr_float4_min_lane(
            pyr_distances_read(field, pyr_quad_transform(&pair->to_grid, *quad)).value);
        deepest = least < distance ? quad : deepest;
        distance = least < distance ? least : distance;
    }
    if (distance > pair->reach)
        return true;
    pyr_reading reading = pyr_distances_read(field, pyr_quad_transform(&pair->to_grid, *deepest));
    int lane = pyr_float4_find(reading.value, distance);
    pyr_float4 point = pyr_quad_point(deepest, lane),
               normal = pyr_quad_point(&reading.gradient, lane);
    normal /= sqrtf(pyr_float4_dot(normal, normal) + 1e-6F * field->pitch * field->pitch);
    pyr_layout_contact *contact = open_contact(self, pair->part, pair->other->index, patch);
    if (!contact)
        return false;
    contact->nodes[1] = pair->other->index;
    contact->depth = (float)self->resolution->clearance - distance;
    contact->stiffness = 1;
    add_side(self, contact, pair->part, point, -pyr_float4_rotate_back(&pair->to_other, normal));
    add_side(self, contact, pair->other,
             pyr_float4_apply(&pair->to_other, point) - normal * distance, normal);
    return true;
}

static bool against_part(const survey *self, const body *part, const body *other)
{
    pairing pair = {part, other, .reach = (float)self->resolution->clearance + self->margin};
    pyr_float4 way = part->centre - other->centre;
    pyr_float4 apart = pyr_float4_max(way, -way) - part->extent - other->extent;
    if (apart[0] > pair.reach || apart[1] > pair.reach || apart[2] > pair.reach)
        return true;
    const pyr_distances *field = &other->proxy->field;
    for (int k = 0; k < 3; k++)
        pair.to_other.column[k] = pyr_float4_rotate(&other->from_bed, part->to_bed.column[k]);
    pair.to_other.translation = pyr_float4_apply(&other->from_bed, part->to_bed.translation);
    pair.to_grid = pyr_distances_onto(field, pair.to_other);
    for (size_t b = 0; b < part->proxy->bounds.count; b++) {
        const pyr_balls *balls = &part->proxy->bounds.items[b];
        pyr_reading at =
            pyr_distances_read(field, pyr_quad_transform(&pair.to_grid, balls->centres));
        pyr_float4 outside = pyr_float4_max(at.value, (pyr_float4){0});
        pyr_float4 within = pyr_float4_max(balls->radii + pair.reach, (pyr_float4){0});
        pyr_float4 room =
            outside * outside + at.beyond * (field->pitch * field->pitch) - within * within;
        if (pyr_float4_min_lane(room) >= 0)
            continue;
        for (int lane = 0; lane < 4; lane++)
            if (room[lane] < 0 && !patch_against_part(self, &pair, 4 * b + (size_t)lane))
                return false;
    }
    return true;
}

static bool patch_against_wall(const survey *self, const body *part, const pyr_walls *tray,
                               int number, size_t patch)
{
    const pyr_piece_proxy *proxy = part->proxy;
    pyr_float4 point = {0};
    float distance = self->margin;
    for (uint32_t q = proxy->patches.items[patch].first; q < proxy->patches.items[patch].end; q++) {
        pyr_float4 rooms = pyr_wall_clearances(
            &tray->walls[number], pyr_quad_transform(&part->to_bed, proxy->quads.items[q]));
        if (pyr_float4_min_lane(rooms) < distance) {
            distance = pyr_float4_min_lane(rooms);
            point = pyr_quad_point(&proxy->quads.items[q], pyr_float4_find(rooms, distance));
        }
    }
    if (distance == self->margin)
        return true;
    pyr_layout_contact *contact = open_contact(self, part, PYR_LAYOUT_NODES + number, patch);
    if (!contact)
        return false;
    contact->depth = -distance;
    contact->stiffness = WALL_STIFFNESS;
    pyr_float4 away =
        pyr_wall_clearance(&tray->walls[number], pyr_float4_apply(&part->to_bed, point));
    add_side(self, contact, part, point, -pyr_float4_rotate(&part->from_bed, away));
    if (number == PYR_WALL_LID)
        add_rate(contact, PYR_LID_BLOCK, (pyr_float4){-1, 0, 0, 0});
    return true;
}

static bool against_wall(const survey *self, const body *part, const pyr_walls *tray, int number)
{
    const pyr_wall *wall = &tray->walls[number];
    pyr_float4 away = pyr_wall_clearance(wall, part->centre);
    if (wall->kind == PYR_WALL_FLAT &&
        away[3] - pyr_float4_dot(part->extent, pyr_float4_max(away, -away)) > self->margin)
        return true;
    for (size_t b = 0; b < part->proxy->bounds.count; b++) {
        const pyr_balls *balls = &part->proxy->bounds.items[b];
        pyr_float4 room =
            pyr_wall_clearances(wall, pyr_quad_transform(&part->to_bed, balls->centres)) -
            balls->radii;
        if (pyr_float4_min_lane(room) >= self->margin)
            continue;
        for (int lane = 0; lane < 4; lane++)
            if (room[lane] < self->margin &&
                !patch_against_wall(self, part, tray, number, 4 * b + (size_t)lane))
                return false;
    }
    return true;
}

bool pyr_layout_contacts(pyr_layout_context *context, const pyr_layout *layout, float margin,
                         bool drifting, pyr_layout_contact_list *contacts)
{
    survey self = {layout, &context->resolution, margin, drifting, contacts};
    pyr_walls walls =
        pyr_walls_of(context->options->settings, layout->height, context->resolution.inset);
    body parts[PYR_LAYOUT_NODES];
    int count = 0;
    for (int i = 0; i < layout->count; i++)
        if (layout->nodes[i].proxy && layout->nodes[i].placed)
            parts[count++] = body_of(layout, i);
    contacts->count = 0;
    bool ok = true;
    for (int a = 0; ok && a < count; a++) {
        for (int b = 0; ok && b < count; b++)
            ok = a == b || against_part(&self, &parts[a], &parts[b]);
        for (int w = 0; ok && w < walls.count; w++)
            ok = against_wall(&self, &parts[a], &walls, w);
    }
    return ok || pyr_context_check(context, pyr_no_memory(&context->error));
}
