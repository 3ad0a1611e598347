#include "libcore/cutpack/pile/layout.h"

#include <assert.h>
#include <string.h>

#include "libcore/mesh/caps.h"

#define WAFER_MM 1.5         /* the mean thickness that a piece needs, */
#define WAFER_FRACTION 0.5   /* or else this fraction of its parent's */
#define JUMP_FACTOR 3.0      /* a box that grows by more than this times the drift has jumped */
#define JUMP_FRACTION 0.05   /* of the box's length, is never a jump */
#define LOST_FREEDOM 0.3     /* is what a cut keeps each time that its drift fails */
#define MIN_DRIFT 0.02       /* cells: a smaller drift is not worth a new cut */
#define SAME_MM3 1e-6        /* volumes differ by less through rounding alone */
#define REGAINED_FREEDOM 1.2 /* at each drift */

/* A cut that is chosen must leave pieces that are worth a part. One that merely follows a change
 * above it need only leave no sliver. */
typedef enum { CHOSEN, FOLLOWING } reason;

static void release_node(pyr_layout_node *node)
{
    pyr_layout_piece *piece = node->piece;
    node->piece = NULL;
    if (!piece || --piece->users > 0)
        return;
    pyr_mesh_destroy(&piece->mesh);
    pyr_proxy_destroy(&piece->proxy);
    free(piece);
}

/* Gives the node a piece that takes over the mesh. It keeps the frame of an earlier piece. */
static bool set_piece(pyr_layout_context *context, pyr_layout_node *node, pyr_mesh *mesh)
{
    pyr_transform frame;
    if (node->piece)
        frame = node->piece->frame;
    else if (!pyr_context_check(context, pyr_tight_frame(mesh, &frame, &context->error)))
        return false;
    pyr_layout_piece *piece = PYR_ALLOC(1, pyr_layout_piece);
    if (!piece)
        return pyr_context_check(context, pyr_no_memory(&context->error));
    piece->users = 1;
    piece->mesh = *mesh;
    *mesh = (pyr_mesh){0};
    piece->volume = pyr_mesh_volume(&piece->mesh);
    piece->centroid = pyr_mesh_centroid(&piece->mesh);
    piece->frame = frame;
    piece->size = pyr_box_size(pyr_mesh_box(&piece->mesh, &piece->frame));
    for (size_t t = 0; t < piece->mesh.triangles.count; t++) {
        uint32_t tag = piece->mesh.triangles.items[t].tag;
        if (tag != PYR_TAG_SURFACE && tag < PYR_LAYOUT_NODES)
            piece->cap_areas[tag] =
                pyr_add(piece->cap_areas[tag], pyr_mesh_area_vector(&piece->mesh, t));
    }
    release_node(node);
    node->piece = piece;
    return true;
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
    for (int i = 0; i < layout->count; i++)
        layout->nodes[i].piece->users++;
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
    pyr_mesh copy = {0};
    assert(layout->count < PYR_LAYOUT_NODES);
    bool ok = pyr_context_check(context, pyr_mesh_append(&copy, mesh, NULL, &context->error)) &&
              set_piece(context, &node, &copy);
    if (ok)
        layout->nodes[layout->count++] = node;
    pyr_mesh_destroy(&copy);
    return ok;
}

static bool are_usable(const pyr_layout_context *context, const pyr_layout_piece *whole,
                       const pyr_meshes *pieces, uint32_t tag, reason why)
{
    double wafer =
        pyr_min(WAFER_MM, WAFER_FRACTION * 2 * whole->volume / pyr_mesh_area(&whole->mesh));
    double sliver = why == CHOSEN ? context->sliver : PYR_SAFE_SLIVER_MM3;
    for (const pyr_mesh *mesh = pieces->items; mesh < pieces->items + pieces->count; mesh++) {
        double volume = pyr_mesh_volume(mesh);
        if (volume < sliver || (why == CHOSEN && 2 * volume / pyr_mesh_area(mesh) < wafer) ||
            pyr_cut_spoils_keeps(context->options, mesh, tag))
            return false;
    }
    return pieces->count > 1;
}

/* Makes the cut, checks the pieces, and measures the section. */
static bool make_cut(pyr_layout_context *context, const pyr_layout_piece *piece,
                     pyr_layout_cut *cut, reason why, pyr_meshes *pieces)
{
    pyr_error *error = &context->error;
    if (!pyr_context_check(
            context, pyr_cut_apply(&cut->made, &piece->mesh, cut->tag, false, pieces, error)) ||
        !are_usable(context, piece, pieces, cut->tag, why) ||
        !pyr_context_check(context, pyr_cut_pin_regions(&cut->made, pieces, cut->tag, error)))
        return false;
    pyr_box section = pyr_box_empty();
    for (size_t i = 0; i < pieces->count; i++)
        section = pyr_mesh_cap_box(&pieces->items[i], cut->tag, section);
    pyr_vec3 middle = pyr_box_centre(section);
    cut->centre =
        pyr_step(middle, cut->made.plane.normal, -pyr_plane_height(cut->made.plane, middle));
    cut->radius = pyr_box_longest(section) / 2;
    pyr_cut_scale_drift(cut, 0);
    return cut->radius > 0;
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

bool pyr_layout_split(pyr_layout_context *context, pyr_layout *layout, int leaf, const pyr_cut *cut,
                      int most)
{
    pyr_layout_node *parent = &layout->nodes[leaf];
    pyr_meshes pieces = {0};
    pyr_layout_cut made = {.tag = free_tag(layout), .made = *cut, .freedom = 1};
    assert(pyr_node_is_leaf(parent));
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
    if (ok)
        parent->cut = made;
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
    assert(pyr_layout_can_merge(layout, node));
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

static pyr_layout_cut drifted(pyr_layout_cut cut)
{
    pyr_vec3 through = pyr_step(cut.centre, cut.made.plane.normal, cut.rise);
    cut.made.plane.normal = pyr_unit(pyr_step(cut.made.plane.normal, cut.tilt, -1 / cut.radius));
    cut.made.plane.offset = pyr_dot(cut.made.plane.normal, through);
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
        if (pyr_max(more.x, pyr_max(more.y, more.z)) > growth + JUMP_FRACTION * old->size.x)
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
    for (size_t i = 0; ok && i < pieces.count; i++) {
        /* A piece that the change has not reached keeps its proxy. */
        pyr_layout_node *child = &layout->nodes[children[i]];
        if (fabs(pyr_mesh_volume(&pieces.items[i]) - child->piece->volume) > SAME_MM3)
            ok = set_piece(context, child, &pieces.items[i]);
    }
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
        double drift = fabs(node->cut.rise) + pyr_length(node->cut.tilt);
        growth[i] = JUMP_FACTOR * drift + (is_new ? growth[node->parent] : 0);
        if (drift > MIN_DRIFT * context->resolution.cell) {
            remade[i] = cut_again(context, layout, i, drifted(node->cut), CHOSEN, growth[i]);
            node->cut.freedom *= remade[i] ? 1 : LOST_FREEDOM;
        }
        pyr_cut_scale_drift(&node->cut, 0);
        node->cut.freedom = pyr_min(node->cut.freedom * REGAINED_FREEDOM, 1);
        if (is_new && !remade[i] && !cut_again(context, layout, i, node->cut, FOLLOWING, growth[i]))
            return false;
        remade[i] |= is_new;
    }
    return !context->failed;
}

bool pyr_layout_follow_drift(pyr_layout_context *context, pyr_layout *layout)
{
    pyr_layout *trial = PYR_ALLOC(1, pyr_layout);
    if (!trial)
        return pyr_context_check(context, pyr_no_memory(&context->error));
    for (int attempt = 0; attempt < 2 && !context->failed; attempt++) {
        pyr_layout_copy(trial, layout);
        if (follow_all(context, trial)) {
            pyr_layout_copy(layout, trial);
            break;
        }
        pyr_layout_restrain(context, layout);
    }
    for (int i = 0; i < layout->count; i++)
        pyr_cut_scale_drift(&layout->nodes[i].cut, 0);
    pyr_layout_clear(trial);
    free(trial);
    return !context->failed;
}

void pyr_layout_restrain(pyr_layout_context *context, pyr_layout *layout)
{
    for (pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++) {
        double kept = pyr_random_below(&context->random, 2) ? 1 : LOST_FREEDOM / 2;
        node->cut.freedom *= kept;
        pyr_cut_scale_drift(&node->cut, kept);
    }
}

bool pyr_layout_replay(pyr_layout_context *context, const pyr_layout *layout,
                       const pyr_meshes *meshes, uint32_t *next_tag, pyr_cut_tree *tree)
{
    pyr_cut_node nodes[PYR_LAYOUT_NODES]; /* they borrow the meshes */
    pyr_cut_tree from = {nodes, (size_t)layout->count, PYR_LAYOUT_NODES};
    pyr_replay_rules rules = {context->options, PYR_SLIVER_MM3, .keeps_parents = meshes != NULL};
    for (int i = 0; i < layout->count; i++) {
        const pyr_layout_node *node = &layout->nodes[i];
        uint32_t parent = node->parent < 0 ? PYR_NONE : (uint32_t)node->parent;
        nodes[i] = (pyr_cut_node){node->piece->mesh, parent, node->cut.tag, node->cut.made};
        const pyr_mesh *root =
            meshes ? &meshes->items[node->solid] : &context->solids->items[node->solid].mesh;
        if (parent == PYR_NONE && !pyr_cut_tree_add_root(tree, root, &context->error))
            return pyr_context_check(context, false);
    }
    bool alike = false;
    if (!pyr_cut_tree_replay(&from, &rules, next_tag, tree, &alike, &context->error))
        return pyr_context_check(context, false);
    assert(!alike || tree->count == from.count);
    return alike;
}

bool pyr_layout_refine(pyr_layout_context *context, pyr_layout *layout, const pyr_meshes *meshes)
{
    pyr_cut_tree tree = {0};
    bool ok = pyr_layout_replay(context, layout, meshes, &(uint32_t){1}, &tree);
    for (int i = 0; ok && i < layout->count; i++) {
        pyr_layout_cut *cut = &layout->nodes[i].cut;
        cut->tag = tree.items[i].tag;
        cut->made = tree.items[i].cut;
        cut->centre = pyr_step(cut->centre, cut->made.plane.normal,
                               -pyr_plane_height(cut->made.plane, cut->centre));
        pyr_cut_scale_drift(cut, 0);
        ok = set_piece(context, &layout->nodes[i], &tree.items[i].mesh);
    }
    pyr_cut_tree_destroy(&tree);
    return ok;
}
