/* A binary hierarchy of axis-aligned boxes, built from the top down by splits at the spatial median
 * (Ericson, Real-Time Collision Detection, chapter 6). */
#include "libcore/spatial/bvh.h"

#include <assert.h>

#include "libcore/base/union_find.h"
#include "libcore/mesh/components.h"
#include "libcore/spatial/bvh_visit.h"
#include "libcore/spatial/triangle.h"

#define LEAF_TRIANGLES 2
#define SPATIAL_DEPTH (PYR_BVH_DEPTH - 33) /* below it runs are halved, which 32 levels end */
#define BOX_PAD 1e-9                       /* mm, for the rounding of centre and half */

typedef struct {
    pyr_vec3 centre;
    uint32_t triangle;
} item;

/* Splits at the middle of the longest side, and returns how many items come first. */
static uint32_t split(item *items, uint32_t count)
{
    pyr_box box = pyr_box_empty();
    for (uint32_t i = 0; i < count; i++)
        box = pyr_box_with(box, items[i].centre);
    pyr_vec3 size = pyr_box_size(box);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    double middle = pyr_component(pyr_box_centre(box), axis);
    uint32_t before = 0;
    for (uint32_t i = 0; i < count; i++) {
        item each = items[i];
        items[i] = items[before];
        items[before] = each;
        before += pyr_component(each.centre, axis) < middle;
    }
    return before > 0 && before < count ? before : count / 2;
}

/* Fills the node with the given run of items, and returns the box around them. */
static pyr_box build_node(pyr_bvh *bvh, item *items, uint32_t node, uint32_t first, uint32_t count,
                          int depth)
{
    assert(depth <= PYR_BVH_DEPTH);
    pyr_box box = pyr_box_empty();
    if (count <= LEAF_TRIANGLES) {
        for (uint32_t i = first; i < first + count; i++) {
            bvh->order[i] = items[i].triangle;
            for (int k = 0; k < 3; k++)
                box = pyr_box_with(box, pyr_mesh_corner(bvh->mesh, items[i].triangle, k));
        }
    } else {
        uint32_t before = depth < SPATIAL_DEPTH ? split(items + first, count) : count / 2;
        uint32_t child = (uint32_t)bvh->nodes.count;
        bvh->nodes.count += 2;
        box = build_node(bvh, items, child, first, before, depth + 1);
        pyr_box other =
            build_node(bvh, items, child + 1, first + before, count - before, depth + 1);
        box = pyr_box_union(box, other);
        first = child;
        count = 0;
    }
    pyr_vec3 half = pyr_step((pyr_vec3){BOX_PAD, BOX_PAD, BOX_PAD}, pyr_box_size(box), 0.5);
    bvh->nodes.items[node] = (pyr_bvh_node){pyr_box_centre(box), half, first, count};
    return box;
}

static bool find_shells(pyr_bvh *bvh, uint32_t *parent, bool *seen)
{
    const pyr_mesh *mesh = bvh->mesh;
    pyr_mesh_join_vertices(mesh, parent);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        uint32_t root = pyr_sets_find(parent, mesh->triangles.items[t].v[0]);
        if (!seen[root] && !PYR_PUSH(&bvh->shells, root))
            return false;
        seen[root] = true;
    }
    return true;
}

bool pyr_bvh_build(pyr_bvh *bvh, const pyr_mesh *mesh, pyr_error *error)
{
    uint32_t count = (uint32_t)mesh->triangles.count;
    bvh->mesh = mesh;
    if (count == 0)
        return true;
    pyr_scratch scratch = {0};
    item *items = PYR_TAKE(&scratch, count, item);
    uint32_t *parent = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    bool *seen = PYR_TAKE(&scratch, mesh->vertices.count, bool);
    bvh->order = PYR_ALLOC(count, uint32_t);
    bool ok = !scratch.failed && bvh->order && PYR_RESERVE(&bvh->nodes, 2 * (size_t)count) &&
              find_shells(bvh, parent, seen);
    if (ok) {
        for (uint32_t t = 0; t < count; t++) {
            pyr_facet facet = pyr_facet_of(mesh, t);
            items[t] = (item){pyr_facet_centre(&facet), t};
        }
        bvh->nodes.count = 1;
        build_node(bvh, items, 0, 0, count, 0);
    }
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

void pyr_bvh_destroy(pyr_bvh *bvh)
{
    PYR_LIST_FREE(&bvh->nodes);
    PYR_LIST_FREE(&bvh->shells);
    free(bvh->order);
    *bvh = (pyr_bvh){0};
}

/* The nodes still to visit, each with a bound on what it can offer; the most promising on top. */
typedef struct {
    pyr_ranked items[PYR_BVH_DEPTH + 2];
    int count;
} traversal_stack;

static void start(traversal_stack *todo, const pyr_bvh *bvh)
{
    todo->items[0] = (pyr_ranked){0, 0};
    todo->count = bvh->nodes.count > 0;
}

static void push_children(traversal_stack *todo, uint32_t first, double key, double second_key)
{
    bool swap = key < second_key;
    todo->items[todo->count + swap] = (pyr_ranked){key, first};
    todo->items[todo->count + !swap] = (pyr_ranked){second_key, first + 1};
    todo->count += 2;
}

static double squared_to_node(const pyr_bvh_node *node, pyr_vec3 point)
{
    return pyr_squared_to_box(pyr_sub(point, node->centre), node->half);
}

bool pyr_bvh_closest(const pyr_bvh *bvh, pyr_vec3 point, double within, pyr_surface_hit *hit)
{
    double least = within * within;
    bool found = false;
    traversal_stack todo;
    for (start(&todo, bvh); todo.count > 0;) {
        pyr_ranked next = todo.items[--todo.count];
        if (next.key >= least)
            continue;
        const pyr_bvh_node *node = &bvh->nodes.items[next.index];
        if (node->count == 0) {
            const pyr_bvh_node *child = &bvh->nodes.items[node->first];
            push_children(&todo, node->first, squared_to_node(child, point),
                          squared_to_node(child + 1, point));
        }
        for (uint32_t i = node->first; i < node->first + node->count; i++) {
            pyr_facet facet = pyr_facet_of(bvh->mesh, bvh->order[i]);
            pyr_vec3 foot = pyr_facet_closest(&facet, point), arm = pyr_sub(foot, point);
            if (pyr_dot(arm, arm) < least) {
                least = pyr_dot(arm, arm);
                *hit = (pyr_surface_hit){foot, sqrt(least), bvh->order[i]};
                found = true;
            }
        }
    }
    return found;
}

/* Where the ray enters the node's box; INFINITY for a miss. */
static double ray_to_node(const pyr_bvh_node *node, pyr_vec3 origin, pyr_vec3 direction)
{
    double enter = 0, leave = INFINITY;
    pyr_vec3 arm = pyr_sub(node->centre, origin);
    return pyr_slabs_clip(arm, node->half, direction, &enter, &leave) ? enter : INFINITY;
}

bool pyr_bvh_ray(const pyr_bvh *bvh, pyr_vec3 origin, pyr_vec3 direction, double within,
                 pyr_surface_hit *hit)
{
    bool found = false;
    traversal_stack todo;
    for (start(&todo, bvh); todo.count > 0;) {
        pyr_ranked next = todo.items[--todo.count];
        if (next.key >= within)
            continue;
        const pyr_bvh_node *node = &bvh->nodes.items[next.index];
        if (node->count == 0) {
            const pyr_bvh_node *child = &bvh->nodes.items[node->first];
            push_children(&todo, node->first, ray_to_node(child, origin, direction),
                          ray_to_node(child + 1, origin, direction));
        }
        for (uint32_t i = node->first; i < node->first + node->count; i++) {
            pyr_facet facet = pyr_facet_of(bvh->mesh, bvh->order[i]);
            double along = pyr_facet_ray(&facet, origin, direction);
            if (along < within) {
                within = along;
                *hit = (pyr_surface_hit){pyr_step(origin, direction, along), along, bvh->order[i]};
                found = true;
            }
        }
    }
    return found;
}

static bool add_crossing(void *winding, pyr_ray_crossing crossing)
{
    *(int *)winding += crossing.sign;
    return true;
}

bool pyr_bvh_contains(const pyr_bvh *bvh, pyr_vec3 point)
{
    /* A ray through an edge miscounts, so three slanted ones vote. */
    static const pyr_vec3 rays[3] = {
        {0.8147, 0.3271, 0.4788}, {-0.4219, 0.7922, -0.4409}, {-0.2785, -0.5469, 0.7895}};
    if (bvh->nodes.count == 0 || squared_to_node(bvh->nodes.items, point) > 0)
        return false;
    int votes = 0;
    for (int i = 0; i < 3 && (i < 2 || votes == 1); i++) {
        int winding = 0;
        pyr_bvh_visit_along(bvh, point, rays[i], add_crossing, &winding);
        votes += winding > 0;
    }
    return votes >= 2;
}
