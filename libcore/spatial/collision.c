/* Every query descends both BVHs at once, in the frame of the second mesh, and drops the pairs
 * of boxes that cannot improve on what it has found. */
#include "libcore/spatial/collision.h"

#include "libcore/spatial/triangle.h"

#define FACET_STEPS 4 /* a test of two triangles costs about as much as this many of two boxes */

typedef enum { DISTANCE, OVERLAP, TRAVEL, BLOCK } question;

typedef struct {
    question asked;
    const pyr_bvh *a, *b;
    pyr_transform to_b, to_a;
    pyr_transform spread_b, spread_a; /* the same rotations with all entries positive */
    pyr_vec3 direction;               /* in the frame of b */
    double bound;                     /* the answer so far; negative once nothing can change it */
    uint64_t steps;
} descent;

static pyr_vec3 positive(pyr_vec3 a)
{
    return (pyr_vec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}

/* No pair of triangles in these nodes gives a lesser answer. The sides of both boxes are tried. */
static double least_answer(descent *walk, const pyr_bvh_node *a, const pyr_bvh_node *b)
{
    walk->steps++;
    pyr_vec3 arm_b = pyr_sub(b->centre, pyr_apply(&walk->to_b, a->centre));
    pyr_vec3 half_b = pyr_add(b->half, pyr_rotate(&walk->spread_b, a->half));
    pyr_vec3 arm_a = pyr_rotate(&walk->to_a, arm_b);
    pyr_vec3 half_a = pyr_add(a->half, pyr_rotate(&walk->spread_a, b->half));
    if (walk->asked == DISTANCE || walk->asked == OVERLAP)
        return sqrt(pyr_max(pyr_squared_to_box(arm_b, half_b), pyr_squared_to_box(arm_a, half_a)));
    double enter = 0, leave = INFINITY;
    bool meet =
        pyr_slabs_clip(arm_b, half_b, walk->direction, &enter, &leave) &&
        pyr_slabs_clip(arm_a, half_a, pyr_rotate(&walk->to_a, walk->direction), &enter, &leave);
    return meet ? enter : INFINITY;
}

static bool lies_deep_in(const pyr_bvh *bvh, pyr_vec3 point)
{
    pyr_surface_hit hit;
    return pyr_bvh_contains(bvh, point) && !pyr_bvh_closest(bvh, point, PYR_TOUCH, &hit);
}

/* Whether the solid just behind the triangle is inside the other too. Solids whose faces lie in
 * common planes, such as two copies in one place, can overlap with no triangles crossing. */
static bool backs_into(const pyr_bvh *own, uint32_t triangle, const pyr_bvh *other,
                       const pyr_transform *to_other)
{
    pyr_facet facet = pyr_facet_of(own->mesh, triangle);
    pyr_vec3 behind =
        pyr_step(pyr_facet_centre(&facet), pyr_unit(pyr_facet_normal(&facet)), -2 * PYR_TOUCH);
    return lies_deep_in(other, pyr_apply(to_other, behind)) && lies_deep_in(own, behind);
}

static void test_facets(descent *walk, const pyr_facet *a, uint32_t in_a, uint32_t in_b)
{
    pyr_facet b = pyr_facet_of(walk->b->mesh, in_b);
    walk->steps += FACET_STEPS;
    if (walk->asked == DISTANCE) {
        walk->bound = pyr_min(walk->bound, pyr_facet_distance(a, &b, walk->bound));
    } else if (walk->asked == OVERLAP) {
        if (pyr_facet_distance(a, &b, PYR_TOUCH) < PYR_TOUCH &&
            (pyr_facet_depth(a, &b) > PYR_TOUCH ||
             backs_into(walk->a, in_a, walk->b, &walk->to_b) ||
             backs_into(walk->b, in_b, walk->a, &walk->to_a)))
            walk->bound = -1;
    } else {
        double travel = pyr_facet_travel(a, &b, walk->direction, PYR_TOUCH / 2);
        if (travel < walk->bound)
            walk->bound = walk->asked == BLOCK ? -1 : travel;
    }
}

static void test_leaves(descent *walk, const pyr_bvh_node *a, const pyr_bvh_node *b)
{
    for (uint32_t i = a->first; i < a->first + a->count; i++) {
        uint32_t in_a = walk->a->order[i];
        pyr_facet moved = pyr_facet_transformed(pyr_facet_of(walk->a->mesh, in_a), &walk->to_b);
        for (uint32_t j = b->first; j < b->first + b->count && walk->bound > 0; j++)
            test_facets(walk, &moved, in_a, walk->b->order[j]);
    }
}

static void descend(descent *walk, const pyr_bvh_node *a, const pyr_bvh_node *b)
{
    if (a->count > 0 && b->count > 0) {
        test_leaves(walk, a, b);
        return;
    }
    bool split_a =
        b->count > 0 || (a->count == 0 && pyr_dot(a->half, a->half) > pyr_dot(b->half, b->half));
    const pyr_bvh_node *of_a[2] = {a, a}, *of_b[2] = {b, b};
    double least[2];
    for (int k = 0; k < 2; k++) {
        if (split_a)
            of_a[k] = &walk->a->nodes.items[a->first + k];
        else
            of_b[k] = &walk->b->nodes.items[b->first + k];
        least[k] = least_answer(walk, of_a[k], of_b[k]);
    }
    int first = least[1] < least[0];
    if (least[first] < walk->bound)
        descend(walk, of_a[first], of_b[first]);
    if (least[!first] < walk->bound)
        descend(walk, of_a[!first], of_b[!first]);
}

static pyr_transform frame_change(const pyr_solid *from, const pyr_solid *to)
{
    return pyr_transform_then(from->transform, pyr_transform_inverse(to->transform));
}

static double ask(question asked, const pyr_solid *a, const pyr_solid *b, pyr_vec3 direction,
                  double bound, uint64_t *steps)
{
    if (a->bvh->nodes.count == 0 || b->bvh->nodes.count == 0)
        return bound;
    pyr_transform from_world = pyr_transform_inverse(b->transform);
    descent walk = {.asked = asked,
                    .a = a->bvh,
                    .b = b->bvh,
                    .to_b = frame_change(a, b),
                    .to_a = frame_change(b, a),
                    .direction = pyr_rotate(&from_world, direction),
                    .bound = bound};
    for (int k = 0; k < 3; k++) {
        walk.spread_b.row[k] = positive(walk.to_b.row[k]);
        walk.spread_a.row[k] = positive(walk.to_a.row[k]);
    }
    if (least_answer(&walk, a->bvh->nodes.items, b->bvh->nodes.items) < bound)
        descend(&walk, a->bvh->nodes.items, b->bvh->nodes.items);
    if (steps)
        *steps += walk.steps;
    return walk.bound;
}

double pyr_solids_distance(const pyr_solid *a, const pyr_solid *b, double within, uint64_t *steps)
{
    return ask(DISTANCE, a, b, (pyr_vec3){0}, within, steps);
}

static bool has_shell_in(const pyr_solid *inner, const pyr_solid *outer)
{
    pyr_transform to_outer = frame_change(inner, outer);
    const pyr_bvh *bvh = inner->bvh;
    for (size_t i = 0; i < bvh->shells.count; i++)
        if (lies_deep_in(outer->bvh,
                         pyr_apply(&to_outer, bvh->mesh->vertices.items[bvh->shells.items[i]])))
            return true;
    return false;
}

bool pyr_solids_nest(const pyr_solid *a, const pyr_solid *b)
{
    return has_shell_in(a, b) || has_shell_in(b, a);
}

bool pyr_solids_overlap(const pyr_solid *a, const pyr_solid *b)
{
    return pyr_solids_nest(a, b) || ask(OVERLAP, a, b, (pyr_vec3){0}, PYR_TOUCH, NULL) < 0;
}

double pyr_solids_travel(const pyr_solid *a, const pyr_solid *b, pyr_vec3 direction, double within,
                         uint64_t *steps)
{
    return ask(TRAVEL, a, b, direction, within, steps);
}

bool pyr_solids_block(const pyr_solid *a, const pyr_solid *b, pyr_vec3 direction, uint64_t *steps)
{
    return ask(BLOCK, a, b, direction, INFINITY, steps) < 0;
}
