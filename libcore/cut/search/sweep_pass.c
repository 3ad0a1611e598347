/* A plane moves down through the piece, level by level. The bodies above it grow and join, as in
 * the join tree of Carr, Snoeyink and Axen 2003. */
#include "libcore/cut/search/sweep_pass.h"

#include <string.h>

#include "libcore/base/union_find.h"

#define LEVELS PYR_SWEEP_LEVELS

/* The body that a set of vertices is at this level; new if there is none yet. */
static uint32_t body_for(pyr_sweep_pass *p, uint32_t vertex, int level)
{
    uint32_t root = pyr_sets_find(p->sets, vertex), known = p->fresh[root];
    if (known < p->bodies.count && p->bodies.items[known].root == root &&
        p->bodies.items[known].level == level)
        return known;
    pyr_sweep_body made = {
        .top = level, .next = PYR_NONE, .root = root, .level = level, .lowest = LEVELS};
    for (int l = 0; l < PYR_LANES; l++)
        made.reach.of[l] = -INFINITY;
    return p->fresh[root] = PYR_PUSH(&p->bodies, made) ? (uint32_t)p->bodies.count - 1 : PYR_NONE;
}

/* Chains the vertices of each level, and the edges whose lower end is at each level. */
static void sort_into_levels(pyr_sweep_pass *p, uint32_t *first_vertex, uint32_t *first_edge)
{
    const pyr_piece *piece = p->sweeper->piece;
    uint32_t *vertex_links = p->links + 3 * piece->mesh.triangles.count;
    float scale = (float)(1 / p->step);
    for (uint32_t v = 0; v < piece->mesh.vertices.count; v++) {
        int level = (int)pyr_minf(p->view.z[v] * scale, LEVELS - 1);
        p->levels[v] = (uint8_t)level;
        vertex_links[v] = first_vertex[level];
        first_vertex[level] = v;
    }
    for (uint32_t t = 0; t < piece->mesh.triangles.count; t++)
        for (uint32_t k = 0; k < 3; k++) {
            const uint32_t *v = piece->mesh.triangles.items[t].v;
            uint32_t a = v[k], b = v[k == 2 ? 0 : k + 1];
            /* The other half of the edge goes to a list that is never read. */
            int level = a > b ? LEVELS : p->levels[a] < p->levels[b] ? p->levels[a] : p->levels[b];
            p->links[3 * t + k] = first_edge[level];
            first_edge[level] = 3 * t + k;
        }
}

static bool grow_bodies(pyr_sweep_pass *p)
{
    const pyr_piece *piece = p->sweeper->piece;
    const uint32_t *vertex_links = p->links + 3 * piece->mesh.triangles.count;
    uint32_t first_vertex[LEVELS], first_edge[LEVELS + 1];
    memset(first_vertex, 0xff, sizeof first_vertex);
    memset(first_edge, 0xff, sizeof first_edge);
    sort_into_levels(p, first_vertex, first_edge);
    pyr_sets_reset(p->sets, piece->mesh.vertices.count);
    p->bodies.count = 0;
    size_t above = 0;
    for (int level = LEVELS - 1; level >= 0; level--) {
        for (uint32_t half = first_edge[level]; half != PYR_NONE; half = p->links[half])
            pyr_sets_join(p->sets, pyr_half_tail(&piece->mesh, half),
                          pyr_half_head(&piece->mesh, half));
        for (size_t end = p->bodies.count; above < end; above++) {
            uint32_t next = body_for(p, p->bodies.items[above].root, level);
            if (next == PYR_NONE)
                return false;
            p->bodies.items[above].next = next;
        }
        for (uint32_t v = first_vertex[level]; v != PYR_NONE; v = vertex_links[v])
            if ((p->body_of[v] = body_for(p, v, level)) == PYR_NONE)
                return false;
    }
    return true;
}

/* A triangle's costs are spread evenly over the levels from its top to its bottom. */
PYR_SIMD_PROCEDURE(book_triangles, (pyr_sweep_pass * p), (p))
{
    const pyr_sweeper *s = p->sweeper;
    const uint8_t *levels = p->levels;
    for (size_t t = 0; t < s->piece->mesh.triangles.count; t++) {
        const uint32_t *v = s->piece->mesh.triangles.items[t].v;
        uint32_t high = levels[v[1]] > levels[v[0]] ? v[1] : v[0], low = v[0] ^ v[1] ^ high;
        high = levels[v[2]] > levels[high] ? v[2] : high;
        low = levels[v[2]] < levels[low] ? v[2] : low;
        pyr_sweep_body *from = &p->bodies.items[p->body_of[high]],
                       *to = &p->bodies.items[p->body_of[low]];
        float section = s->costs[t].of[PYR_SUM_AREA] * p->view.lean[t], skin = p->view.skin[t];
        int span = levels[high] - levels[low];
        float fraction = span ? 1.0F / (float)span : 1;
        pyr_lanes rate;
        for (int l = 0; l < PYR_LANES; l++)
            rate.of[l] = fraction * (s->costs[t].of[l] + (l == PYR_SUM_SECTION ? section
                                                          : l == PYR_SUM_SKIN  ? skin
                                                                               : 0));
        pyr_lanes *target = span ? &from->rate : &from->sum;
        for (int l = 0; l < PYR_LANES; l++)
            target->of[l] += rate.of[l];
        if (!span)
            continue;
        for (int l = 0; l < PYR_LANES; l++)
            to->rate.of[l] -= rate.of[l];
        from->kept += s->is_kept[t];
        to->kept -= s->is_kept[t];
        if (levels[low] < from->lowest) {
            from->lowest = levels[low];
            from->high = high;
            from->low = low;
        }
    }
}

PYR_SIMD_PROCEDURE(book_reach, (pyr_sweep_pass * p), (p))
{
    pyr_lanes across, along;
    for (int l = 0; l < PYR_LANES; l++) {
        across.of[l] = (float)cos(l * 2 * PYR_PI / PYR_LANES);
        along.of[l] = (float)sin(l * 2 * PYR_PI / PYR_LANES);
    }
    for (size_t v = 0; v < p->sweeper->piece->mesh.vertices.count; v++) {
        float *reach = p->bodies.items[p->body_of[v]].reach.of, x = p->view.x[v], y = p->view.y[v];
        for (int l = 0; l < PYR_LANES; l++)
            reach[l] = pyr_maxf(reach[l], across.of[l] * x + along.of[l] * y);
    }
}

/* An overhang's column grows from its own level down to the level of its floor. */
static void book_overhangs(pyr_sweep_pass *p)
{
    for (size_t i = 0; i < p->view.overhangs.count; i++) {
        const pyr_overhang *overhang = &p->view.overhangs.items[i];
        pyr_sweep_body *b = &p->bodies.items[p->body_of[overhang->vertex]];
        float plane = (float)(b->level * p->step);
        b->support +=
            overhang->roof + overhang->column * (overhang->z - pyr_maxf(plane, overhang->floor));
        b->column += overhang->column;
        while (overhang->floor > 0 && b->next != PYR_NONE &&
               (b->level - 0.5) * p->step > overhang->floor)
            b = &p->bodies.items[b->next];
        b->column -= overhang->floor > 0 ? overhang->column : 0;
    }
    for (size_t lane = 0; lane < p->sweeper->bases.count; lane++)
        p->bodies.items[p->body_of[p->sweeper->stands[lane].foot]].feet |= 1U << lane;
}

PYR_SIMD_PROCEDURE(sum_downwards, (pyr_sweep_pass * p), (p))
{
    float step = (float)p->step;
    for (size_t i = 0; i < p->bodies.count; i++) {
        pyr_sweep_body b = p->bodies.items[i];
        for (int l = 0; l < PYR_LANES; l++) {
            b.sum.of[l] += b.entering.of[l] + b.rate.of[l] / 2;
            b.rate.of[l] += b.entering.of[l];
        }
        b.volume += b.sum.of[PYR_SUM_SECTION] * step / 2;
        p->bodies.items[i] = b;
        if (b.next == PYR_NONE)
            continue;
        pyr_sweep_body *next = &p->bodies.items[b.next];
        for (int l = 0; l < PYR_LANES; l++) {
            next->sum.of[l] += b.sum.of[l];
            next->entering.of[l] += b.rate.of[l];
            next->reach.of[l] = pyr_maxf(next->reach.of[l], b.reach.of[l]);
        }
        next->volume += b.volume + b.sum.of[PYR_SUM_SECTION] * step / 2;
        next->support += b.support + b.column * step;
        next->column += b.column;
        next->top = b.top > next->top ? b.top : next->top;
        next->kept += b.kept;
        next->feet |= b.feet;
        if (b.lowest < next->lowest) {
            next->lowest = b.lowest;
            next->high = b.high;
            next->low = b.low;
        }
    }
}

bool pyr_sweep_pass_run(pyr_sweep_pass *p, pyr_vec3 up)
{
    const pyr_sweeper *s = p->sweeper;
    /* With x along the piece, its extents are those of a tight box. */
    pyr_transform frame = pyr_rotation_upright(up);
    pyr_vec3 along = pyr_rotate(&frame, s->long_axis);
    frame = pyr_transform_then(frame,
                               pyr_rotation_about((pyr_vec3){0, 0, 1}, -atan2(along.y, along.x)));
    frame.row[2] = up;
    if (!pyr_view_price_piece(&p->view, s->piece, &s->rules->costs, frame))
        return false;
    p->step = pyr_max(p->view.height, 1e-6) / LEVELS;
    if (!grow_bodies(p))
        return false;
    book_triangles(p);
    book_overhangs(p);
    if (s->may_not_fit)
        book_reach(p);
    sum_downwards(p);
    return true;
}

bool pyr_sweep_pass_create(pyr_sweep_pass *p, const pyr_sweeper *sweeper)
{
    size_t vertices = sweeper->piece->mesh.vertices.count;
    *p = (pyr_sweep_pass){.sweeper = sweeper};
    p->levels = PYR_TAKE(&p->memory, vertices, uint8_t);
    p->body_of = PYR_TAKE(&p->memory, vertices, uint32_t);
    p->sets = PYR_TAKE(&p->memory, vertices, uint32_t);
    p->fresh = PYR_TAKE(&p->memory, vertices, uint32_t);
    p->links = PYR_TAKE(&p->memory, 3 * sweeper->piece->mesh.triangles.count + vertices, uint32_t);
    return !p->memory.failed;
}

void pyr_sweep_pass_destroy(pyr_sweep_pass *p)
{
    pyr_view_destroy(&p->view);
    PYR_LIST_FREE(&p->bodies);
    pyr_scratch_release(&p->memory);
}
