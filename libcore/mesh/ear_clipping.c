/* After Meisters 1975, with holes bridged to the outline as in Eberly 2002.
 *
 * Bridging and clipping only relink a ring, so the topology is right whichever corner is chosen.
 * Geometry picks the corners, and its tests are relaxed when none passes. */
#include "libcore/mesh/ear_clipping.h"

/* After this many laps with no true ear, the loops cross so badly that looking is a waste. */
#define MAX_FAILED_LAPS 64

typedef struct {
    pyr_vec2 at;
    uint32_t vertex, previous, next;
} node;

typedef struct {
    node *nodes;
    uint32_t count;
} ring;

static bool same_place(pyr_vec2 a, pyr_vec2 b)
{
    return a.x == b.x && a.y == b.y;
}

static double square_distance(pyr_vec2 a, pyr_vec2 b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

/* Returns the loop's rightmost node. */
static uint32_t add_loop(ring *r, const pyr_loops *loops, const pyr_loop *loop)
{
    uint32_t first = r->count, rightmost = first;
    for (uint32_t i = 0; i < loop->count; i++) {
        pyr_corner corner = loops->corners.items[loop->first + i];
        r->nodes[r->count++] =
            (node){corner.at, corner.vertex, first + (i + loop->count - 1) % loop->count,
                   first + (i + 1) % loop->count};
        if (corner.at.x > r->nodes[rightmost].at.x)
            rightmost = first + i;
    }
    return rightmost;
}

/* Whether the region opens from a node towards a point. */
static bool faces(const ring *r, uint32_t index, pyr_vec2 point)
{
    const node *n = &r->nodes[index];
    pyr_vec2 before = r->nodes[n->previous].at, after = r->nodes[n->next].at;
    bool left_of_in = pyr_orient(before, n->at, point) > 0;
    bool left_of_out = pyr_orient(n->at, after, point) > 0;
    return pyr_orient(before, n->at, after) > 0 ? left_of_in && left_of_out
                                                : left_of_in || left_of_out;
}

static bool is_blocked(const ring *r, pyr_vec2 from, pyr_vec2 to)
{
    for (uint32_t i = 0; i < r->count; i++) {
        pyr_vec2 a = r->nodes[i].at, b = r->nodes[r->nodes[i].next].at;
        if (same_place(a, from) || same_place(a, to) || same_place(b, from) || same_place(b, to))
            continue;
        if (pyr_orient(from, to, a) * pyr_orient(from, to, b) <= 0 &&
            pyr_orient(a, b, from) * pyr_orient(a, b, to) < 0)
            return true;
    }
    return false;
}

/* Joins a hole to the nearest node of the outline that it can see. */
static void bridge(ring *r, uint32_t hole, pyr_ranked *nearest)
{
    node *nodes = r->nodes;
    pyr_vec2 from = nodes[hole].at;
    size_t count = 0;
    uint32_t at = 0;
    do {
        nearest[count++] = (pyr_ranked){square_distance(from, nodes[at].at), at};
        at = nodes[at].next;
    } while (at != 0);
    pyr_rank(nearest, count);
    size_t pick = 0;
    for (; pick < count; pick++) {
        pyr_vec2 to = nodes[nearest[pick].index].at;
        if (same_place(from, to) ||
            (faces(r, nearest[pick].index, from) && faces(r, hole, to) && !is_blocked(r, from, to)))
            break;
    }
    uint32_t outer = nearest[pick < count ? pick : 0].index;

    uint32_t hole_again = r->count++, outer_again = r->count++;
    nodes[hole_again] = nodes[hole];
    nodes[outer_again] = nodes[outer];
    nodes[nodes[hole].previous].next = hole_again;
    nodes[nodes[outer].next].previous = outer_again;
    nodes[hole_again].next = outer_again;
    nodes[outer_again].previous = hole_again;
    nodes[outer].next = hole;
    nodes[hole].previous = outer;
}

/* `sense` is 1 for a ring that runs anticlockwise and -1 for one that does not. */
static bool is_ear(const node *nodes, uint32_t index, double sense)
{
    const node *tip = &nodes[index];
    pyr_vec2 a = nodes[tip->previous].at, b = tip->at, c = nodes[tip->next].at;
    if (same_place(a, b) || same_place(b, c) || same_place(c, a))
        return true;
    if (sense * pyr_orient(a, b, c) <= 0)
        return false;
    for (uint32_t i = nodes[tip->next].next; i != tip->previous; i = nodes[i].next) {
        pyr_vec2 p = nodes[i].at;
        if (sense * pyr_orient(c, a, p) >= 0 && sense * pyr_orient(a, b, p) >= 0 &&
            sense * pyr_orient(b, c, p) >= 0 && !same_place(p, a) && !same_place(p, b) &&
            !same_place(p, c))
            return false;
    }
    return true;
}

/* The corner whose triangle has the least area, and so does the least harm. */
static uint32_t smallest_corner(const node *nodes, uint32_t start)
{
    uint32_t best = start, at = start;
    double least = INFINITY;
    do {
        const node *n = &nodes[at];
        double area = fabs(pyr_orient(nodes[n->previous].at, n->at, nodes[n->next].at));
        if (area < least) {
            least = area;
            best = at;
        }
        at = n->next;
    } while (at != start);
    return best;
}

static bool clip(pyr_mesh *mesh, ring *r, double sense, uint32_t tag, pyr_error *error)
{
    node *nodes = r->nodes;
    uint32_t at = 0, failed_laps = 0;
    for (uint32_t left = r->count; left > 2; left--) {
        uint32_t tried = failed_laps < MAX_FAILED_LAPS ? 0 : left;
        for (; tried < left && !is_ear(nodes, at, sense); tried++)
            at = nodes[at].next;
        if (tried == left) {
            failed_laps++;
            at = smallest_corner(nodes, at);
        }
        node *before = &nodes[nodes[at].previous], *after = &nodes[nodes[at].next];
        uint32_t a = before->vertex, b = nodes[at].vertex, c = after->vertex;
        if (a != b && b != c && c != a && !pyr_mesh_add_triangle(mesh, a, b, c, tag, error))
            return false;
        before->next = nodes[at].next;
        after->previous = nodes[at].previous;
        /* Skipping a corner avoids fans of slivers. */
        at = after->next;
    }
    return true;
}

bool pyr_clip_ears(pyr_mesh *mesh, const pyr_loops *loops, uint32_t region, uint32_t tag,
                   pyr_error *error)
{
    const pyr_loop *all = loops->loops.items;
    size_t size = 0, hole_count = 0;
    for (size_t i = 0; i < loops->loops.count; i++)
        size += all[i].region == region ? all[i].count + 2 : 0;
    pyr_scratch scratch = {0};
    ring r = {PYR_TAKE(&scratch, size, node), 0};
    pyr_ranked *holes = PYR_TAKE(&scratch, size, pyr_ranked);
    pyr_ranked *nearest = PYR_TAKE(&scratch, size, pyr_ranked);
    bool ok = !scratch.failed || pyr_no_memory(error);
    if (ok) {
        add_loop(&r, loops, &all[region]);
        for (size_t i = 0; i < loops->loops.count; i++)
            if (all[i].region == region && i != region)
                holes[hole_count++] = (pyr_ranked){-all[i].box.max.x, add_loop(&r, loops, &all[i])};
        /* From the right, each hole sees something that is joined already. */
        pyr_rank(holes, hole_count);
        for (size_t i = 0; i < hole_count; i++)
            bridge(&r, holes[i].index, nearest);
        ok = clip(mesh, &r, all[region].area < 0 ? -1 : 1, tag, error);
    }
    pyr_scratch_release(&scratch);
    return ok;
}
