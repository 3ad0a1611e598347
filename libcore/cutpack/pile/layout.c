#include "libcore/cutpack/pile/layout.h"

#include <string.h>

#include "libcore/mesh/caps.h"
#include "libcore/mesh/cut.h"
#include "libcore/mesh/hull.h"

#define WAFER_MM 1.5      /* the mean thickness that a piece needs, */
#define WAFER_SHARE 0.5   /* or else this share of its parent's */
#define JUMP_FACTOR 3.0   /* a box that grows by more than this times the drift has jumped */
#define JUMP_SHARE 0.05   /* of the box's length, is never a jump */
#define LOST_FREEDOM 0.3F /* is what a cut keeps each time that its drift fails */
#define STILL_MM 0.02     /* a smaller drift is not worth a new cut */
#define DODGE_MM 0.04     /* the step by which a plane looks for room on a finer mesh */
#define DODGES 11
#define REGAINED_FREEDOM 1.2 /* at each drift */

/* A cut that is chosen must leave sound pieces. One that merely follows a change above it, or goes
 * to a finer mesh, need only leave no crumb. */
typedef enum { CHOSEN, FOLLOWING, REFINED } reason;

static void release_piece(pyr_layout_piece *piece)
{
    if (!piece || atomic_fetch_sub(&piece->users, 1) > 1)
        return;
    pyr_mesh_destroy(&piece->mesh);
    free(piece);
}

static void release_node(pyr_layout_node *node)
{
    release_piece(node->piece);
    pyr_piece_proxy_release(node->proxy);
    node->piece = NULL;
    node->proxy = NULL;
}

/* A piece too flat for a hull keeps the axes of the model. */
static pyr_transform tight_frame(const pyr_mesh *mesh, pyr_vec3 centroid)
{
    pyr_mesh hull = {0};
    pyr_transform rotation;
    if (!pyr_hull(&mesh->vertices, &hull, NULL) ||
        !pyr_hull_tightest_rotation(&hull, &rotation, NULL))
        rotation = pyr_transform_identity();
    pyr_mesh_destroy(&hull);
    return pyr_transform_then(pyr_translation(pyr_scale(centroid, -1)), rotation);
}

/* Gives the node a piece that takes over the mesh. It keeps the frame of an earlier piece. */
static bool set_piece(pyr_layout_context *context, pyr_layout_node *node, pyr_mesh *mesh)
{
    pyr_layout_piece *piece = PYR_ALLOC(1, pyr_layout_piece);
    if (!piece)
        return pyr_context_check(context, pyr_no_memory(&context->error));
    atomic_init(&piece->users, 1);
    piece->mesh = *mesh;
    *mesh = (pyr_mesh){0};
    piece->volume = pyr_mesh_volume(&piece->mesh);
    piece->centroid = pyr_mesh_centroid(&piece->mesh);
    piece->frame = node->piece ? node->piece->frame : tight_frame(&piece->mesh, piece->centroid);
    piece->size = pyr_box_size(pyr_mesh_box(&piece->mesh, &piece->frame));
    release_node(node);
    node->piece = piece;
    return true;
}

static bool set_copy(pyr_layout_context *context, pyr_layout_node *node, const pyr_mesh *mesh)
{
    pyr_mesh copy = {0};
    bool ok = pyr_context_check(context, pyr_mesh_append(&copy, mesh, NULL, &context->error)) &&
              set_piece(context, node, &copy);
    pyr_mesh_destroy(&copy);
    return ok;
}

void pyr_layout_clear(pyr_layout *layout)
{
    while (layout->count > 0)
        release_node(&layout->nodes[--layout->count]);
}

void pyr_layout_copy(pyr_layout *layout, const pyr_layout *from)
{
    pyr_layout_clear(layout);
    memcpy(layout, from,
           offsetof(pyr_layout, nodes) + (size_t)from->count * sizeof(pyr_layout_node));
    for (int i = 0; i < layout->count; i++) {
        atomic_fetch_add(&layout->nodes[i].piece->users, 1);
        pyr_piece_proxy_share(layout->nodes[i].proxy);
    }
}

int pyr_layout_parts(const pyr_layout *layout, uint32_t solid)
{
    int count = 0;
    for (const pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++)
        count += pyr_node_is_leaf(node) && (solid == PYR_NONE || node->solid == solid);
    return count;
}

bool pyr_layout_add(pyr_layout_context *context, pyr_layout *layout, const pyr_mesh *mesh,
                    uint32_t solid)
{
    pyr_layout_node node = {.parent = -1, .solid = solid, .pose = pyr_transform_identity()};
    if (layout->count == PYR_LAYOUT_NODES || !set_copy(context, &node, mesh))
        return false;
    layout->nodes[layout->count++] = node;
    return true;
}

static bool are_sound(const pyr_layout_context *context, const pyr_layout_piece *whole,
                      const pyr_meshes *pieces, uint32_t tag, reason why)
{
    double wafer = pyr_min(WAFER_MM, WAFER_SHARE * 2 * whole->volume / pyr_mesh_area(&whole->mesh));
    double sliver = why == REFINED     ? PYR_SLIVER_MM3
                    : why == FOLLOWING ? PYR_SAFE_SLIVER_MM3
                                       : context->sliver;
    for (const pyr_mesh *mesh = pieces->items; mesh < pieces->items + pieces->count; mesh++) {
        double volume = pyr_mesh_volume(mesh);
        if (volume < sliver || (why == CHOSEN && 2 * volume / pyr_mesh_area(mesh) < wafer) ||
            pyr_cut_spoils_keeps(context->options, mesh, tag))
            return false;
    }
    return pieces->count > 1;
}

/* Makes the cut and judges the pieces. The seeds then name just the regions that were cut, so that
 * the plane takes no crumb off whatever it comes to graze after a drift or on a finer mesh. */
static bool make_cut(pyr_layout_context *context, const pyr_layout_piece *piece,
                     pyr_layout_cut *cut, reason why, pyr_meshes *pieces)
{
    pyr_points seeds = {0};
    pyr_box section = pyr_box_empty();
    bool ok = pyr_context_check(context,
                                pyr_mesh_cut(&piece->mesh, cut->plane, cut->seeds, cut->seed_count,
                                             cut->tag, pieces, &context->error)) &&
              are_sound(context, piece, pieces, cut->tag, why);
    for (size_t i = 0; ok && i < pieces->count; i++) {
        section = pyr_mesh_cap_box(&pieces->items[i], cut->tag, section);
        ok = pyr_context_check(context,
                               pyr_mesh_cap_seeds(&pieces->items[i], cut->tag, cut->plane.normal,
                                                  &seeds, &context->error));
    }
    ok = ok && seeds.count > 0;
    if (ok) {
        cut->seed_count = seeds.count <= PYR_LAYOUT_SEEDS ? seeds.count : 0;
        memcpy(cut->seeds, seeds.items, cut->seed_count * sizeof *cut->seeds);
        pyr_vec3 middle = pyr_box_centre(section);
        cut->centre = pyr_step(middle, cut->plane.normal, -pyr_plane_height(cut->plane, middle));
        cut->radius = pyr_box_longest(section) / 2;
        cut->drift = (pyr_float4){0};
    }
    PYR_LIST_FREE(&seeds);
    return ok;
}

static uint32_t free_tag(const pyr_layout *layout)
{
    bool taken[PYR_LAYOUT_NODES] = {0};
    for (int i = 0; i < layout->count; i++)
        taken[layout->nodes[i].cut.tag] = true;
    uint32_t tag = 1;
    while (taken[tag])
        tag++;
    return tag;
}

static void put_where(pyr_layout_node *node, const pyr_layout_node *other)
{
    node->pose =
        pyr_transform_then(pyr_transform_inverse(node->piece->frame), pyr_node_transform(other));
    node->placed = other->placed;
    node->load = other->load;
}

bool pyr_layout_split(pyr_layout_context *context, pyr_layout *layout, int leaf,
                      const pyr_layout_cut *cut, int most)
{
    pyr_layout_node *parent = &layout->nodes[leaf];
    pyr_meshes pieces = {0};
    pyr_layout_cut made = *cut;
    made.tag = free_tag(layout);
    made.freedom = 1;
    bool ok = make_cut(context, parent->piece, &made, CHOSEN, &pieces) &&
              (int)pieces.count <= most && layout->count + (int)pieces.count <= PYR_LAYOUT_NODES;
    for (size_t i = 0; ok && i < pieces.count; i++) {
        pyr_layout_node child = {.parent = leaf, .solid = parent->solid};
        ok = set_piece(context, &child, &pieces.items[i]);
        if (ok) {
            put_where(&child, parent);
            layout->nodes[layout->count++] = child;
        }
    }
    if (ok) {
        parent->cut = made;
        pyr_piece_proxy_release(parent->proxy);
        parent->proxy = NULL;
    }
    pyr_meshes_destroy(&pieces);
    return ok;
}

bool pyr_layout_can_merge(const pyr_layout *layout, int node)
{
    for (int i = node + 1; i < layout->count; i++)
        if (layout->nodes[i].parent == node && !pyr_node_is_leaf(&layout->nodes[i]))
            return false;
    return !pyr_node_is_leaf(&layout->nodes[node]);
}

void pyr_layout_merge(pyr_layout *layout, int node)
{
    int moved_to[PYR_LAYOUT_NODES], kept = node + 1;
    double largest = 0;
    for (int i = node + 1; i < layout->count; i++) {
        pyr_layout_node *other = &layout->nodes[i];
        if (other->parent != node) {
            if (other->parent > node)
                other->parent = moved_to[other->parent];
            moved_to[i] = kept;
            layout->nodes[kept++] = *other;
            continue;
        }
        if (other->piece->volume > largest) {
            largest = other->piece->volume;
            put_where(&layout->nodes[node], other);
        }
        release_node(other);
    }
    layout->count = kept;
    layout->nodes[node].cut = (pyr_layout_cut){0};
}

bool pyr_layout_add_proxies(pyr_layout_context *context, pyr_layout *layout)
{
    for (pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++)
        if (pyr_node_is_leaf(node) && !node->proxy && context->resolution.pitch > 0) {
            node->proxy = pyr_piece_proxy_create(&node->piece->mesh, &node->piece->frame,
                                                 &context->resolution, &context->error);
            if (!pyr_context_check(context, node->proxy))
                return false;
        }
    return true;
}

static double drift_length(const pyr_layout_cut *cut)
{
    return fabsf(cut->drift[3]) + sqrtf(pyr_float4_dot(cut->drift, cut->drift));
}

static pyr_layout_cut drifted(pyr_layout_cut cut)
{
    pyr_vec3 through = pyr_step(cut.centre, cut.plane.normal, cut.drift[3]);
    cut.plane.normal =
        pyr_unit(pyr_step(cut.plane.normal, pyr_float4_point(cut.drift), -1 / cut.radius));
    cut.plane.offset = pyr_dot(cut.plane.normal, through);
    return cut;
}

/* Finds for each of the meshes the child that it replaces. A child that has grown by more than
 * `growth` mm has no match: the plane has run along a face and taken a film off it. */
static bool match_children(const pyr_layout *layout, int parent, const pyr_meshes *pieces,
                           double growth, int *children)
{
    size_t count = 0;
    for (int i = parent + 1; i < layout->count; i++)
        if (layout->nodes[i].parent == parent)
            children[count++] = i;
    for (size_t i = 0; i < count && count == pieces->count; i++) {
        pyr_vec3 centroid = pyr_mesh_centroid(&pieces->items[i]);
        for (size_t other = i + 1; other < count; other++)
            if (pyr_distance(centroid, layout->nodes[children[other]].piece->centroid) <
                pyr_distance(centroid, layout->nodes[children[i]].piece->centroid)) {
                int nearer = children[other];
                children[other] = children[i];
                children[i] = nearer;
            }
        const pyr_layout_piece *old = layout->nodes[children[i]].piece;
        pyr_vec3 more =
            pyr_sub(pyr_box_size(pyr_mesh_box(&pieces->items[i], &old->frame)), old->size);
        if (pyr_max(more.x, pyr_max(more.y, more.z)) > growth + JUMP_SHARE * old->size.x)
            return false;
    }
    return count == pieces->count;
}

static bool cut_again(pyr_layout_context *context, pyr_layout *layout, int parent,
                      pyr_layout_cut cut, reason why, double growth)
{
    pyr_meshes pieces = {0};
    int children[PYR_LAYOUT_NODES];
    bool ok = make_cut(context, layout->nodes[parent].piece, &cut, why, &pieces) &&
              match_children(layout, parent, &pieces, growth, children);
    for (size_t i = 0; ok && i < pieces.count; i++)
        ok = set_piece(context, &layout->nodes[children[i]], &pieces.items[i]);
    if (ok)
        layout->nodes[parent].cut = cut;
    pyr_meshes_destroy(&pieces);
    return ok;
}

static bool follow_all(pyr_layout_context *context, pyr_layout *layout)
{
    bool remade[PYR_LAYOUT_NODES] = {0}; /* the node's children are new */
    double growth[PYR_LAYOUT_NODES] = {0};
    for (int i = 0; i < layout->count; i++) {
        pyr_layout_node *node = &layout->nodes[i];
        if (pyr_node_is_leaf(node))
            continue;
        bool is_new = node->parent >= 0 && remade[node->parent];
        double drift = drift_length(&node->cut);
        growth[i] = JUMP_FACTOR * drift + (is_new ? growth[node->parent] : 0);
        if (drift > STILL_MM) {
            remade[i] = cut_again(context, layout, i, drifted(node->cut), CHOSEN, growth[i]);
            node->cut.freedom *= remade[i] ? 1 : LOST_FREEDOM;
        }
        node->cut.drift = (pyr_float4){0};
        node->cut.freedom = (float)pyr_min(node->cut.freedom * REGAINED_FREEDOM, 1);
        if (is_new && !remade[i] && !cut_again(context, layout, i, node->cut, FOLLOWING, growth[i]))
            return false;
        remade[i] |= is_new;
    }
    return !context->failed && pyr_layout_add_proxies(context, layout);
}

bool pyr_layout_follow_drift(pyr_layout_context *context, pyr_layout *layout, pyr_layout *spare)
{
    for (int attempt = 0; attempt < 2 && !context->failed; attempt++) {
        pyr_layout_copy(spare, layout);
        if (follow_all(context, spare)) {
            pyr_layout_copy(layout, spare);
            return true;
        }
        pyr_layout_restrain(context, layout);
    }
    for (int i = 0; i < layout->count; i++)
        layout->nodes[i].cut.drift = (pyr_float4){0};
    return !context->failed;
}

void pyr_layout_restrain(pyr_layout_context *context, pyr_layout *layout)
{
    for (pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++) {
        float kept = pyr_random_below(&context->random, 2) ? 1 : LOST_FREEDOM / 2;
        node->cut.freedom *= kept;
        node->cut.drift *= kept;
    }
}

/* Tries the plane where it is, and then a little to either side. At last it puts up with a jump. */
static bool cut_near(pyr_layout_context *context, pyr_layout *layout, int parent)
{
    for (int attempt = 0; attempt < 2 * DODGES && !context->failed; attempt++) {
        pyr_layout_cut cut = layout->nodes[parent].cut;
        int dodge = attempt % DODGES, steps = dodge == 0 ? 0 : 1 << ((dodge - 1) / 2);
        cut.plane.offset += DODGE_MM * (dodge % 2 ? steps : -steps);
        if (cut_again(context, layout, parent, cut, REFINED,
                      attempt < DODGES ? context->resolution.spacing : INFINITY))
            return true;
    }
    return false;
}

bool pyr_layout_refine(pyr_layout_context *context, pyr_layout *layout, const pyr_meshes *meshes)
{
    for (int i = 0; i < layout->count; i++) {
        pyr_layout_node *node = &layout->nodes[i];
        if ((node->parent < 0 && !set_copy(context, node, &meshes->items[node->solid])) ||
            (!pyr_node_is_leaf(node) && !cut_near(context, layout, i)))
            return false;
    }
    return pyr_layout_add_proxies(context, layout);
}
