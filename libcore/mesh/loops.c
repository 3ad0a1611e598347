#include "libcore/mesh/loops.h"

typedef struct {
    const pyr_vec3 *vertices;
    const pyr_edge *edges;
    pyr_table leaving; /* from a vertex to the first edge that leaves it */
    uint32_t *sibling; /* the next edge that leaves the same vertex */
    bool *used;
} chainer;

static pyr_vec2 flatten(const pyr_transform *frame, pyr_vec3 point)
{
    return (pyr_vec2){pyr_dot(frame->row[0], point), pyr_dot(frame->row[1], point)};
}

/* How far left one turns from one edge into another. */
static double turn_between(const chainer *chain, const pyr_transform *frame, uint32_t in,
                           uint32_t out)
{
    pyr_vec2 a = flatten(frame, chain->vertices[chain->edges[in].from]);
    pyr_vec2 b = flatten(frame, chain->vertices[chain->edges[in].to]);
    pyr_vec2 c = flatten(frame, chain->vertices[chain->edges[out].to]);
    return atan2(pyr_orient(a, b, c), (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y));
}

/* Where loops touch, the sharpest left turn stays with the same region. */
static uint32_t edge_after(const chainer *chain, const pyr_transform *frame, uint32_t edge,
                           uint32_t start)
{
    uint32_t best = PYR_NONE;
    uint32_t next = pyr_table_get(&chain->leaving, chain->edges[edge].to);
    for (; next != PYR_NONE; next = chain->sibling[next])
        if ((!chain->used[next] || next == start) &&
            (best == PYR_NONE ||
             turn_between(chain, frame, edge, next) > turn_between(chain, frame, edge, best)))
            best = next;
    return best;
}

static bool add_loop(pyr_loops *loops, chainer *chain, uint32_t start, pyr_error *error)
{
    pyr_loop loop = {.first = (uint32_t)loops->corners.count,
                     .region = (uint32_t)loops->loops.count,
                     .box = pyr_box_empty()};
    pyr_corner *corners = loops->corners.items + loop.first;
    uint32_t edge = start;
    do {
        uint32_t vertex = chain->edges[edge].from;
        pyr_vec2 at = flatten(&loops->frame, chain->vertices[vertex]);
        if (!isfinite(at.x + at.y))
            return pyr_fail(error, "an outline has a point that is not finite");
        chain->used[edge] = true;
        corners[loop.count++] = (pyr_corner){at, vertex, edge};
        loop.box = pyr_box_with(loop.box, (pyr_vec3){at.x, at.y, 0});
        edge = edge_after(chain, &loops->frame, edge, start);
        if (edge == PYR_NONE)
            return pyr_fail(error, "an outline does not close: the mesh is not watertight");
    } while (edge != start);
    for (uint32_t i = 2; i < loop.count; i++)
        loop.area += pyr_orient(corners[0].at, corners[i - 1].at, corners[i].at) / 2;
    loops->corners.count += loop.count;
    return PYR_PUSH(&loops->loops, loop) || pyr_no_memory(error);
}

static bool encloses(const pyr_loops *loops, const pyr_loop *loop, pyr_vec2 point)
{
    if (pyr_box_distance(loop->box, (pyr_vec3){point.x, point.y, 0}) > 0)
        return false;
    const pyr_corner *corners = loops->corners.items + loop->first;
    int winding = 0;
    for (uint32_t i = 0, before = loop->count - 1; i < loop->count; before = i++) {
        pyr_vec2 a = corners[before].at, b = corners[i].at;
        if (a.y <= point.y && b.y > point.y)
            winding += pyr_orient(a, b, point) > 0;
        else if (a.y > point.y && b.y <= point.y)
            winding -= pyr_orient(a, b, point) < 0;
    }
    return winding != 0;
}

/* The smallest loop around the point with more than this area. */
static uint32_t outline_around(const pyr_loops *loops, pyr_vec2 point, double area)
{
    const pyr_loop *all = loops->loops.items;
    uint32_t best = PYR_NONE;
    for (uint32_t i = 0; i < loops->loops.count; i++)
        if (all[i].area > area && (best == PYR_NONE || all[i].area < all[best].area) &&
            encloses(loops, &all[i], point))
            best = i;
    return best;
}

static void assign_holes(pyr_loops *loops)
{
    for (size_t i = 0; i < loops->loops.count; i++) {
        pyr_loop *hole = &loops->loops.items[i];
        if (hole->area >= 0)
            continue;
        /* The middle of an edge: a corner may lie on the outline. */
        const pyr_corner *c = loops->corners.items + hole->first;
        pyr_vec2 point = {(c[0].at.x + c[1].at.x) / 2, (c[0].at.y + c[1].at.y) / 2};
        uint32_t outline = outline_around(loops, point, -hole->area);
        if (outline != PYR_NONE)
            hole->region = outline;
    }
}

bool pyr_loops_find(pyr_loops *loops, const pyr_vec3 *vertices, const pyr_edge *edges, size_t count,
                    pyr_vec3 normal, pyr_error *error)
{
    pyr_scratch scratch = {0};
    chainer chain = {.vertices = vertices, .edges = edges};
    chain.sibling = PYR_TAKE(&scratch, count, uint32_t);
    chain.used = PYR_TAKE(&scratch, count, bool);
    loops->frame = pyr_rotation_upright(normal);
    bool ok = (!scratch.failed && PYR_RESERVE(&loops->corners, count)) || pyr_no_memory(error);
    for (uint32_t edge = 0; ok && edge < count; edge++) {
        uint32_t *first = pyr_table_at(&chain.leaving, edges[edge].from);
        ok = first || pyr_no_memory(error);
        if (ok) {
            chain.sibling[edge] = *first;
            *first = edge;
        }
    }
    for (uint32_t edge = 0; ok && edge < count; edge++)
        if (!chain.used[edge])
            ok = add_loop(loops, &chain, edge, error);
    if (ok)
        assign_holes(loops);
    pyr_table_destroy(&chain.leaving);
    pyr_scratch_release(&scratch);
    return ok;
}

void pyr_loops_destroy(pyr_loops *loops)
{
    PYR_LIST_FREE(&loops->corners);
    PYR_LIST_FREE(&loops->loops);
}

static double distance_to_edge(pyr_vec2 point, pyr_vec2 a, pyr_vec2 b)
{
    double dx = b.x - a.x, dy = b.y - a.y, px = point.x - a.x, py = point.y - a.y;
    double square = dx * dx + dy * dy;
    double along = square > 0 ? pyr_clamp((px * dx + py * dy) / square, 0, 1) : 0;
    px -= along * dx;
    py -= along * dy;
    return sqrt(px * px + py * py);
}

/* Inside a region, the nearest edge is one of its own, so one rule serves both cases. */
uint32_t pyr_loops_region_at(const pyr_loops *loops, pyr_vec3 point)
{
    pyr_vec2 foot = flatten(&loops->frame, point);
    uint32_t region = PYR_NONE;
    double least = INFINITY;
    for (size_t l = 0; l < loops->loops.count; l++) {
        const pyr_loop *loop = &loops->loops.items[l];
        const pyr_corner *corners = loops->corners.items + loop->first;
        for (uint32_t i = 0, before = loop->count - 1; i < loop->count; before = i++) {
            double distance = distance_to_edge(foot, corners[before].at, corners[i].at);
            if (distance < least) {
                least = distance;
                region = loop->region;
            }
        }
    }
    return region;
}
