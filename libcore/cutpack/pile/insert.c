/* Many random poses slide downhill in the distances to the pile, felt with a few probes. The best
 * of them go on with more probes. */
#include "libcore/cutpack/pile/insert.h"

#include "libcore/cutpack/pile/walls.h"

#define ROOM_NODES 20000.0
#define ROOM_ACROSS 100.0 /* nodes, at most */
#define ROOM_PITCHES 1.4  /* the finest pitch of the room, in those of the figures */
#define ROOM_GIVES 2.0    /* and for thin parts, in the grain's give */
#define SIGHT_PITCHES 2.0 /* how far beyond its box a part is felt, in pitches of the room */
#define STARTS 192
#define DRAWS 10       /* nodes, of which a start takes the one with most room */
#define OVERSHOOT 1.6F /* of a first step, over the mean overlap */
#define SNUG 0.015F    /* pitches of overlap that weigh as much as open air */
#define SAME_TURN 2.5  /* poses whose turns have a greater trace are alike */

/* Stands for the figure's points in place of its probes, between which a thin wall can pass. */
#define ALL_POINTS 0
#define LAST_POSES 12

typedef struct {
    int poses, probes, steps;
} heat;

static const heat HEATS[] = {
    {STARTS, 16, 3}, {48, PYR_PROXY_PROBES, 5}, {LAST_POSES, ALL_POINTS, 6}};

static bool create_room(pyr_layout_context *context, double height, pyr_distances *room)
{
    pyr_vec3 size = context->options->settings->bed;
    size.z = height;
    double pitch =
        pyr_max(pyr_clamp(ROOM_GIVES * context->resolution.give, context->resolution.pitch,
                          ROOM_PITCHES * context->resolution.pitch),
                cbrt(size.x * size.y * size.z / ROOM_NODES));
    pitch = pyr_max(pitch, pyr_max(size.x, size.y) / ROOM_ACROSS);
    pyr_vec3 rim = {pitch / 2, pitch / 2, pitch / 2};
    if (!pyr_context_check(context, pyr_distances_create(room, (pyr_box){pyr_scale(rim, -1), size},
                                                         pitch, &context->error)))
        return false;
    pyr_walls tray = pyr_walls_of(context->options->settings, height, context->resolution.inset);
    int layer = room->size[0] * room->size[1];
    for (int column = 0; column < layer; column++) {
        pyr_float4 foot =
            pyr_distances_node(room, column % room->size[0], column / room->size[0], 0);
        double sides = INFINITY;
        for (int w = PYR_WALL_LID + 1; w < tray.count; w++)
            sides = pyr_min(sides, pyr_wall_clearance(&tray.walls[w], foot)[3]);
        for (int k = 0; k < room->size[2]; k++) {
            double z = foot[2] + k * pitch;
            room->values[k * layer + column] = (float)pyr_min(sides, pyr_min(z, height - z));
        }
    }
    return true;
}

static void add_to_room(pyr_distances *room, const pyr_layout_node *node, float clearance)
{
    const pyr_distances *field = &node->proxy->field;
    pyr_float4_transform to_bed = pyr_float4_transform_of(node->pose);
    pyr_float4_transform to_grid =
        pyr_distances_onto(field, pyr_float4_transform_of(pyr_transform_inverse(node->pose)));
    pyr_float4 centre = pyr_float4_apply(&to_bed, node->proxy->middle);
    pyr_float4 extent =
        pyr_piece_proxy_extent(node->proxy, &to_bed) + (float)SIGHT_PITCHES * room->pitch;
    pyr_float4 low = pyr_distances_locate(room, centre - extent);
    pyr_float4 high = pyr_distances_locate(room, centre + extent) + 0.5F;
    for (int k = (int)low[2]; k <= (int)high[2]; k++)
        for (int j = (int)low[1]; j <= (int)high[1]; j++)
            for (int i = (int)low[0]; i <= (int)high[0]; i += 4) {
                float *values = &room->values[(k * room->size[1] + j) * room->size[0] + i];
                pyr_float4 first = pyr_distances_node(room, i, j, k);
                pyr_quad nodes = {first[0] + (pyr_float4){0, 1, 2, 3} * room->pitch,
                                  pyr_float4_splat(first[1]), pyr_float4_splat(first[2])};
                pyr_reading at = pyr_distances_read(field, pyr_quad_transform(&to_grid, nodes));
                pyr_float4 distance =
                    at.value - clearance + pyr_float4_sqrt(at.beyond) * field->pitch;
                for (int lane = 0; lane < 4 && i + lane < room->size[0]; lane++)
                    values[lane] = distance[lane] < values[lane] ? distance[lane] : values[lane];
            }
}

/* A signed permutation of the axes that does not mirror. */
static pyr_transform any_quarter_turn(pyr_random *random)
{
    static const pyr_vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    uint32_t bits = pyr_random_below(random, 24), first = bits / 8;
    pyr_vec3 x = pyr_scale(axes[first], bits & 1 ? -1 : 1);
    pyr_vec3 y = pyr_scale(axes[(first + 1 + (bits >> 2 & 1)) % 3], bits & 2 ? -1 : 1);
    return (pyr_transform){{x, y, pyr_cross(x, y)}, {0, 0, 0}};
}

/* A turn that takes `up` to +z, and `along` as near to +x as that allows. */
static pyr_transform turn_of(pyr_vec3 up, pyr_vec3 along)
{
    pyr_vec3 y = pyr_cross(up, along);
    if (pyr_dot(y, y) < 1e-3)
        return pyr_rotation_upright(up);
    y = pyr_unit(y);
    return (pyr_transform){{pyr_cross(y, up), y, up}, {0, 0, 0}};
}

/* The box's sides or the caps square to the bed, or a turn like any other. */
static pyr_transform any_turn(pyr_random *random, const pyr_piece_proxy *proxy)
{
    uint32_t kind = pyr_random_below(random, 8), caps = (uint32_t)proxy->cap_count;
    if (kind == 0)
        return pyr_random_rotation(random);
    pyr_vec3 up = {0, 0, 1}, along = {1, 0, 0};
    if (kind >= 4 && caps > 0) {
        up = pyr_float4_point(proxy->caps[pyr_random_below(random, caps)].normal);
        if (kind >= 6)
            along = pyr_float4_point(proxy->caps[pyr_random_below(random, caps)].normal);
    }
    if (kind == 1 || kind == 4)
        along = pyr_random_direction(random);
    return pyr_transform_then(turn_of(up, along), any_quarter_turn(random));
}

/* The part's core goes to a node that has more room than a few others. */
static pyr_transform any_pose(pyr_layout_context *context, const pyr_distances *room,
                              const pyr_piece_proxy *proxy)
{
    pyr_transform pose = any_turn(&context->random, proxy);
    int widest = 0, row = room->size[0], layer = row * room->size[1];
    for (int draw = 0; draw < DRAWS; draw++) {
        int node = (int)pyr_random_below(&context->random, (uint32_t)pyr_distances_nodes(room));
        widest = room->values[node] > room->values[widest] ? node : widest;
    }
    pyr_float4_transform rotation = pyr_float4_transform_of(pose);
    pyr_float4 translation =
        pyr_distances_node(room, widest % row, widest % layer / row, widest / layer) -
        pyr_float4_rotate(&rotation, pyr_quad_point(&proxy->probes[0].centres, 0));
    pyr_float4 low = {0}, high = {0};
    for (int p = 1; p < HEATS[0].probes; p++) {
        pyr_float4 point =
            pyr_float4_rotate(&rotation, pyr_quad_point(&proxy->probes[p / 4].centres, p % 4));
        low = pyr_float4_min(low, point);
        high = pyr_float4_max(high, point);
    }
    pyr_float4 least = -low, most = room->origin + (room->end - 0.5F) * room->pitch - high;
    pyr_float4 middle = (least + most) * 0.5F;
    translation = pyr_float4_max(translation, pyr_float4_min(least, middle));
    pose.translation = pyr_float4_point(pyr_float4_min(translation, pyr_float4_max(most, middle)));
    return pose;
}

static pyr_float4 total(pyr_quad quad)
{
    return (pyr_float4){pyr_float4_sum(quad.x), pyr_float4_sum(quad.y), pyr_float4_sum(quad.z), 0};
}

/* Yields the cost of the pose, which charges a little for air around the part too. */
static float feel(const pyr_distances *room, const pyr_piece_proxy *proxy, int probes,
                  const pyr_transform *pose, pyr_float4 *translation, pyr_float4 *angular)
{
    pyr_float4_transform transform = pyr_float4_transform_of(*pose);
    pyr_float4_transform to_grid = pyr_distances_onto(room, transform);
    const pyr_float4 zero = {0}, sight = pyr_float4_splat(room->pitch), snug = sight * SNUG;
    pyr_quad force = {0}, torque = {0};
    pyr_float4 cost = zero, pressed = zero;
    size_t count = probes == ALL_POINTS ? proxy->quads.count : (size_t)probes / 4;
    for (size_t q = 0; q < count; q++) {
        pyr_balls balls =
            probes == ALL_POINTS ? (pyr_balls){proxy->quads.items[q], zero} : proxy->probes[q];
        pyr_quad at = pyr_quad_transform(&to_grid, balls.centres);
        pyr_reading reading = pyr_distances_read(room, at);
        pyr_float4 depth =
            balls.radii - reading.value + pyr_float4_sqrt(reading.beyond) * room->pitch;
        pyr_float4 overlap = pyr_float4_max(depth, zero), air = overlap - depth;
        cost += overlap * overlap + snug * pyr_float4_min(air, sight);
        pressed += pyr_float4_select(depth > zero, zero + 1, zero);
        pyr_float4 pull =
            overlap - pyr_float4_select((air > zero) & (air < sight), snug * 0.5F, zero);
        pyr_quad push = {reading.gradient.x * pull, reading.gradient.y * pull,
                         reading.gradient.z * pull};
        pyr_quad arm = {at.x - to_grid.translation[0], at.y - to_grid.translation[1],
                        at.z - to_grid.translation[2]};
        force = (pyr_quad){force.x + push.x, force.y + push.y, force.z + push.z};
        torque = (pyr_quad){torque.x + (arm.y * push.z - arm.z * push.y),
                            torque.y + (arm.z * push.x - arm.x * push.z),
                            torque.z + (arm.x * push.y - arm.y * push.x)};
    }
    float gain = OVERSHOOT / (1 + pyr_float4_sum(pressed));
    *translation = pyr_float4_rotate_back(&transform, total(force)) * (gain * room->per_mm);
    *angular =
        pyr_float4_rotate_back(&transform, total(torque)) * proxy->per_arm * proxy->per_arm * gain;
    return pyr_float4_sum(cost);
}

static double slide(const pyr_distances *room, const pyr_piece_proxy *proxy, heat round,
                    pyr_transform *pose)
{
    pyr_float4 translation, angular, next_shift, next_spin;
    float cost = feel(room, proxy, round.probes, pose, &translation, &angular), stride = 1;
    for (int step = 0; step < round.steps; step++) {
        pyr_transform next = pyr_transform_nudged(*pose, angular * stride, translation * stride);
        float next_cost = feel(room, proxy, round.probes, &next, &next_shift, &next_spin);
        if (next_cost < cost) {
            *pose = next;
            cost = next_cost;
            translation = next_shift;
            angular = next_spin;
            stride *= 1.3F;
        } else {
            stride *= 0.4F;
        }
    }
    return cost;
}

static bool alike(const pyr_piece_proxy *proxy, const pyr_transform *a, const pyr_transform *b)
{
    double trace = 0;
    for (int k = 0; k < 3; k++)
        trace += pyr_dot(a->row[k], b->row[k]);
    return trace > SAME_TURN && pyr_distance(a->translation, b->translation) < proxy->half[1];
}

static void find_place(pyr_layout_context *context, const pyr_distances *room,
                       pyr_layout_node *node, bool elsewhere)
{
    pyr_transform poses[STARTS];
    pyr_ranked order[STARTS];
    for (uint32_t i = 0; i < STARTS; i++) {
        poses[i] = i == 0 && !elsewhere ? node->pose : any_pose(context, room, node->proxy);
        order[i].index = i;
    }
    for (size_t round = 0; round < PYR_COUNT_OF(HEATS); round++) {
        for (int i = 0; i < HEATS[round].poses; i++) {
            pyr_transform *pose = &poses[order[i].index];
            order[i].key = slide(room, node->proxy, HEATS[round], pose);
            if (elsewhere && alike(node->proxy, pose, &node->pose))
                order[i].key = INFINITY;
        }
        pyr_rank(order, (size_t)HEATS[round].poses);
    }
    node->pose = poses[order[0].index];
    node->placed = true;
}

bool pyr_layout_insert(pyr_layout_context *context, pyr_layout *layout, bool elsewhere)
{
    pyr_distances room = {0};
    if (!pyr_layout_add_proxies(context, layout) || !create_room(context, layout->height, &room))
        return false;
    float clearance = (float)context->resolution.clearance;
    pyr_ranked waiting[PYR_LAYOUT_NODES];
    size_t count = 0;
    for (int i = 0; i < layout->count; i++) {
        const pyr_layout_node *node = &layout->nodes[i];
        pyr_vec3 size = node->piece->size;
        if (node->proxy && node->placed)
            add_to_room(&room, node, clearance);
        else if (node->proxy)
            waiting[count++] = (pyr_ranked){-size.x * size.x * size.y * sqrt(size.z) *
                                                pyr_random_between(&context->random, 1, 2),
                                            (uint32_t)i};
    }
    pyr_rank(waiting, count);
    for (size_t i = 0; i < count; i++) {
        pyr_layout_node *node = &layout->nodes[waiting[i].index];
        find_place(context, &room, node, elsewhere && i == 0);
        if (i + 1 < count)
            add_to_room(&room, node, clearance);
    }
    free(room.values);
    return true;
}
