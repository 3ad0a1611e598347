#include "libcore/spatial/bvh_visit.h"

#include <assert.h>

#include "libcore/spatial/triangle.h"

static bool boxes_meet(const pyr_bvh_node *a, const pyr_bvh_node *b)
{
    return fabs(a->centre.x - b->centre.x) <= a->half.x + b->half.x &&
           fabs(a->centre.y - b->centre.y) <= a->half.y + b->half.y &&
           fabs(a->centre.z - b->centre.z) <= a->half.z + b->half.z;
}

typedef struct {
    uint32_t nodes[PYR_BVH_DEPTH + 2];
    size_t count;
} node_stack;

static void descend(node_stack *stack, const pyr_bvh_node *node)
{
    if (node->count == 0) {
        assert(stack->count + 2 <= PYR_COUNT_OF(stack->nodes));
        stack->nodes[stack->count++] = node->first + 1;
        stack->nodes[stack->count++] = node->first;
    }
}

bool pyr_bvh_visit_near(const pyr_bvh *bvh, pyr_vec3 point, double reach,
                        bool (*visit)(void *user, uint32_t triangle), void *user)
{
    pyr_bvh_node around = {.centre = point, .half = {reach, reach, reach}};
    for (node_stack stack = {.count = bvh->nodes.count > 0}; stack.count > 0;) {
        const pyr_bvh_node *node = &bvh->nodes.items[stack.nodes[--stack.count]];
        if (!boxes_meet(node, &around))
            continue;
        descend(&stack, node);
        for (uint32_t i = 0; i < node->count; i++)
            if (!visit(user, bvh->order[node->first + i]))
                return false;
    }
    return true;
}

bool pyr_bvh_visit_along(const pyr_bvh *bvh, pyr_vec3 origin, pyr_vec3 direction,
                         bool (*visit)(void *user, pyr_ray_crossing crossing), void *user)
{
    for (node_stack stack = {.count = bvh->nodes.count > 0}; stack.count > 0;) {
        const pyr_bvh_node *node = &bvh->nodes.items[stack.nodes[--stack.count]];
        double enter = 0, leave = INFINITY;
        if (!pyr_slabs_clip(pyr_sub(node->centre, origin), node->half, direction, &enter, &leave))
            continue;
        descend(&stack, node);
        for (uint32_t i = 0; i < node->count; i++) {
            pyr_ray_crossing crossing = {.triangle = bvh->order[node->first + i]};
            pyr_facet facet = pyr_facet_of(bvh->mesh, crossing.triangle);
            crossing.distance = pyr_facet_ray(&facet, origin, direction);
            crossing.sign = pyr_dot(pyr_facet_normal(&facet), direction) > 0 ? 1 : -1;
            if (crossing.distance < INFINITY && !visit(user, crossing))
                return false;
        }
    }
    return true;
}

typedef struct {
    const pyr_bvh *bvh;
    const uint32_t *group_of;
    const bool *within;
    uint32_t *node_group; /* PYR_NONE for a node that holds several */
    bool (*visit)(void *user, uint32_t a, uint32_t b);
    void *user;
} pairing;

static bool groups_pair(const pairing *walk, uint32_t a, uint32_t b)
{
    if (!walk->within)
        return a != b || a == PYR_NONE;
    if (a == PYR_NONE || b == PYR_NONE)
        return a == b || walk->within[a == PYR_NONE ? b : a];
    return a == b && walk->within[a];
}

static bool pair_leaves(const pairing *walk, const pyr_bvh_node *a, const pyr_bvh_node *b)
{
    for (uint32_t i = a->first; i < a->first + a->count; i++) {
        for (uint32_t j = a == b ? i + 1 : b->first; j < b->first + b->count; j++) {
            uint32_t s = walk->bvh->order[i], t = walk->bvh->order[j];
            if (groups_pair(walk, walk->group_of[s], walk->group_of[t]) &&
                !walk->visit(walk->user, s, t))
                return false;
        }
    }
    return true;
}

static bool pair_nodes(const pairing *walk, uint32_t i, uint32_t j)
{
    const pyr_bvh_node *a = &walk->bvh->nodes.items[i], *b = &walk->bvh->nodes.items[j];
    if (!groups_pair(walk, walk->node_group[i], walk->node_group[j]) || !boxes_meet(a, b))
        return true;
    if (a->count > 0 && b->count > 0)
        return pair_leaves(walk, a, b);
    if (i == j)
        return pair_nodes(walk, a->first, a->first) &&
               pair_nodes(walk, a->first + 1, a->first + 1) &&
               pair_nodes(walk, a->first, a->first + 1);
    if (b->count > 0 || (a->count == 0 && pyr_dot(a->half, a->half) > pyr_dot(b->half, b->half)))
        return pair_nodes(walk, a->first, j) && pair_nodes(walk, a->first + 1, j);
    return pair_nodes(walk, i, b->first) && pair_nodes(walk, i, b->first + 1);
}

static uint32_t group_node(const pairing *walk, uint32_t index)
{
    const pyr_bvh_node *node = &walk->bvh->nodes.items[index];
    uint32_t group;
    if (node->count == 0) {
        group = group_node(walk, node->first);
        if (group != group_node(walk, node->first + 1))
            group = PYR_NONE;
    } else {
        group = walk->group_of[walk->bvh->order[node->first]];
        for (uint32_t i = 1; i < node->count; i++)
            if (group != walk->group_of[walk->bvh->order[node->first + i]])
                group = PYR_NONE;
    }
    return walk->node_group[index] = group;
}

bool pyr_bvh_visit_pairs(const pyr_bvh *bvh, const uint32_t *group_of, const bool *within,
                         bool (*visit)(void *user, uint32_t a, uint32_t b), void *user)
{
    if (bvh->nodes.count == 0)
        return true;
    pairing walk = {bvh, group_of, within, PYR_ALLOC(bvh->nodes.count, uint32_t), visit, user};
    if (!walk.node_group)
        return false;
    group_node(&walk, 0);
    bool finished = pair_nodes(&walk, 0, 0);
    free(walk.node_group);
    return finished;
}
