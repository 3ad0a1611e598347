/* Filling holes with no new vertex. A flat hole gets a flat cap that goes around the islands
 * in it; any other gets the triangles of least area (Barequet and Sharir 1995). */
#include <assert.h>

#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/triangulate.h"
#include "libcore/repair/steps.h"

#define FLATNESS 1e-4    /* of a loop's size */
#define MAX_ISLANDS 3000 /* loops, largest first, that are tried as islands of each other */
#define MAX_CORNERS 80   /* of a loop whose best filling is searched, in cubic time */
#define CHORD_ENDS 64    /* places along a longer loop at which it may be divided */
#define CHORD_COST 0.02  /* of its squared length, in area: slivers lose ties */

/* It runs as the boundary of its filling will. */
typedef struct {
    uint32_t first, count; /* of its corners */
    uint32_t tag;
    pyr_vec3 normal;
    double area, slack; /* mm², and the mm that a flat loop may stray from its plane */
    bool flat, filled;
} loop;

typedef struct {
    double cost;
    uint32_t apex;
} choice;

typedef struct {
    pyr_mesh *mesh;
    pyr_indices corners;
    PYR_LIST(loop) loops;
    pyr_table taken; /* the edges that already join two corners, lesser end first */
    choice *choices; /* MAX_CORNERS squared */
} filling;

/* Notes the edges between vertices of the boundary. */
static bool find_taken(filling *job, const uint32_t *first)
{
    for (uint32_t h = 0; h < 3 * job->mesh->triangles.count; h++) {
        uint32_t a = pyr_half_tail(job->mesh, h), b = pyr_half_head(job->mesh, h);
        if (!first[a] || !first[b])
            continue;
        uint32_t *value = pyr_table_at(&job->taken, pyr_undirected_key(a, b));
        if (!value)
            return false;
        *value = 0;
    }
    return true;
}

/* The corner after the last is the first again. */
static pyr_vec3 corner_of(const filling *job, const loop *of, size_t i)
{
    return job->mesh->vertices.items[job->corners.items[of->first + (i < of->count ? i : 0)]];
}

static bool lies_in_plane(const filling *job, const loop *each, const loop *plane)
{
    for (size_t i = 0; i < each->count; i++)
        if (fabs(pyr_dot(pyr_sub(corner_of(job, each, i), corner_of(job, plane, 0)),
                         plane->normal)) > plane->slack)
            return false;
    return true;
}

static bool add_loop(filling *job, const uint32_t *corners, uint32_t count, uint32_t tag)
{
    assert(count > 0);
    loop added = {.first = (uint32_t)job->corners.count, .count = count, .tag = tag | PYR_FILL_BIT};
    for (size_t i = 0; i < count; i++)
        if (!PYR_PUSH(&job->corners, corners[i]))
            return false;
    pyr_box box = pyr_box_empty();
    pyr_vec3 origin = corner_of(job, &added, 0), sum = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        box = pyr_box_with(box, corner_of(job, &added, i));
        sum = pyr_add(sum, pyr_cross(pyr_sub(corner_of(job, &added, i), origin),
                                     pyr_sub(corner_of(job, &added, i + 1), origin)));
    }
    added.normal = pyr_unit(sum);
    added.area = pyr_length(sum) / 2;
    added.slack = FLATNESS * pyr_box_longest(box);
    added.flat =
        added.area > added.slack * pyr_box_longest(box) && lies_in_plane(job, &added, &added);
    return PYR_PUSH(&job->loops, added);
}

/* Follows the boundary backwards, and closes a loop whenever the path meets itself. As many of its
 * half-edges leave each vertex as reach it, so a path can end only where it began. */
static bool chain_loops(filling *job, const pyr_indices *boundary, pyr_scratch *scratch)
{
    const pyr_mesh *mesh = job->mesh;
    /* The boundary's half-edges that reach each vertex form a list, by their index plus one. */
    uint32_t *first = PYR_TAKE(scratch, mesh->vertices.count, uint32_t);
    uint32_t *next = PYR_TAKE(scratch, boundary->count, uint32_t);
    uint32_t *place = PYR_TAKE(scratch, mesh->vertices.count, uint32_t);
    uint32_t *path = PYR_TAKE(scratch, mesh->vertices.count, uint32_t);
    if (scratch->failed)
        return false;
    for (uint32_t i = 0; i < boundary->count; i++) {
        uint32_t head = pyr_half_head(mesh, boundary->items[i]);
        next[i] = first[head];
        first[head] = i + 1;
    }
    if (!find_taken(job, first))
        return false;
    for (uint32_t start = 0; start < mesh->vertices.count; start++) {
        uint32_t length = 0;
        for (uint32_t at = start; first[at];) {
            path[length++] = at;
            place[at] = length;
            uint32_t half = boundary->items[first[at] - 1];
            first[at] = next[first[at] - 1];
            at = pyr_half_tail(mesh, half);
            if (place[at] == 0)
                continue;
            uint32_t from = place[at] - 1;
            if (!add_loop(job, path + from, length - from, mesh->triangles.items[half / 3].tag))
                return false;
            while (length > from)
                place[path[--length]] = 0;
        }
        assert(length == 0);
    }
    return true;
}

static bool surrounds(const filling *job, const loop *outer, pyr_vec3 point)
{
    pyr_transform view = pyr_rotation_upright(outer->normal);
    bool inside = false;
    for (size_t i = 0; i < outer->count; i++) {
        pyr_vec3 a = pyr_rotate(&view, pyr_sub(corner_of(job, outer, i), point));
        pyr_vec3 b = pyr_rotate(&view, pyr_sub(corner_of(job, outer, i + 1), point));
        if ((a.y > 0) != (b.y > 0) && (a.x * b.y > a.y * b.x) == (b.y > 0))
            inside = !inside;
    }
    return inside;
}

/* An island runs against the loop around it. One that lies in another island is not that loop's. */
static bool is_island(const filling *job, const loop *each, const pyr_indices *members)
{
    enum { CORNERS_TO_TRY = 16 };
    const loop *outer = &job->loops.items[members->items[0]];
    if (each->filled || !each->flat || pyr_dot(each->normal, outer->normal) >= 0 ||
        !lies_in_plane(job, each, outer))
        return false;
    for (size_t i = 0; i < each->count; i += 1 + each->count / CORNERS_TO_TRY)
        if (!surrounds(job, outer, corner_of(job, each, i)))
            return false;
    for (size_t m = 1; m < members->count; m++)
        if (surrounds(job, &job->loops.items[members->items[m]], corner_of(job, each, 0)))
            return false;
    return true;
}

/* Caps the first of the ranked loops, around the islands among the rest. */
static bool fill_flat(filling *job, const pyr_ranked *ranked, size_t count, pyr_error *error)
{
    const loop *outer = &job->loops.items[ranked[0].index];
    pyr_indices members = {0};
    pyr_edges edges = {0};
    bool ok = true;
    for (size_t r = 0; ok && r < count; r++) {
        loop *each = &job->loops.items[ranked[r].index];
        if (r > 0 && !is_island(job, each, &members))
            continue;
        each->filled = true;
        const uint32_t *corners = job->corners.items + each->first;
        ok = PYR_PUSH(&members, ranked[r].index);
        for (size_t i = 0; ok && i < each->count; i++)
            ok = PYR_PUSH(&edges, (pyr_edge){corners[i], corners[(i + 1) % each->count]});
    }
    ok = (ok || pyr_no_memory(error)) &&
         pyr_triangulate(job->mesh, edges.items, edges.count, outer->normal, outer->tag, error);
    PYR_LIST_FREE(&members);
    PYR_LIST_FREE(&edges);
    return ok;
}

/* A chord that is already an edge would fold the filling back onto the surface. */
static double chord_cost(const filling *job, uint32_t a, uint32_t b)
{
    const double folding = 1e6;
    pyr_vec3 chord = pyr_sub(job->mesh->vertices.items[a], job->mesh->vertices.items[b]);
    bool taken = pyr_table_get(&job->taken, pyr_undirected_key(a, b)) != PYR_NONE;
    return (taken ? folding : CHORD_COST) * pyr_dot(chord, chord);
}

static bool add_chosen(filling *job, const uint32_t *corners, uint32_t from, uint32_t to,
                       uint32_t tag, pyr_error *error)
{
    if (to - from < 2)
        return true;
    uint32_t apex = job->choices[from * MAX_CORNERS + to].apex;
    return pyr_mesh_add_triangle(job->mesh, corners[from], corners[apex], corners[to], tag,
                                 error) &&
           add_chosen(job, corners, from, apex, tag, error) &&
           add_chosen(job, corners, apex, to, tag, error);
}

static bool fill_least(filling *job, const uint32_t *corners, uint32_t count, uint32_t tag,
                       pyr_error *error)
{
    const pyr_vec3 *points = job->mesh->vertices.items;
    for (uint32_t span = 2; span < count; span++) {
        for (uint32_t from = 0, to = span; to < count; from++, to++) {
            pyr_vec3 origin = points[corners[from]], chord = pyr_sub(points[corners[to]], origin);
            choice best = {INFINITY, from + 1};
            for (uint32_t apex = from + 1; apex < to; apex++) {
                double cost =
                    pyr_length(pyr_cross(chord, pyr_sub(points[corners[apex]], origin))) / 2 +
                    job->choices[from * MAX_CORNERS + apex].cost +
                    job->choices[apex * MAX_CORNERS + to].cost;
                if (cost < best.cost)
                    best = (choice){cost, apex};
            }
            best.cost += span + 1 < count ? chord_cost(job, corners[from], corners[to]) : 0;
            job->choices[from * MAX_CORNERS + to] = best;
        }
    }
    return add_chosen(job, corners, 0, count - 1, tag, error);
}

/* Divides a long loop at its narrowest waist until the pieces are short enough to search. */
static bool fill_bent(filling *job, const uint32_t *corners, uint32_t count, uint32_t tag,
                      pyr_error *error)
{
    if (count <= MAX_CORNERS)
        return fill_least(job, corners, count, tag, error);
    uint32_t step = 1 + count / CHORD_ENDS, least_span = count / 4, from = 0, to = count / 2;
    double least = INFINITY;
    for (uint32_t a = 0; a < count; a += step) {
        for (uint32_t b = a + least_span; b < count && b - a <= count - least_span; b += step) {
            double cost = chord_cost(job, corners[a], corners[b]);
            if (cost < least) {
                least = cost;
                from = a;
                to = b;
            }
        }
    }
    uint32_t rest_count = count - (to - from) + 1, *rest = PYR_ALLOC(rest_count, uint32_t);
    if (!rest)
        return pyr_no_memory(error);
    for (uint32_t i = 0; i < rest_count; i++)
        rest[i] = corners[(to + i) % count];
    bool ok = fill_bent(job, corners + from, to - from + 1, tag, error) &&
              fill_bent(job, rest, rest_count, tag, error);
    free(rest);
    return ok;
}

static bool fill_loops(filling *job, pyr_defects *defects, pyr_error *error)
{
    size_t count = job->loops.count;
    pyr_ranked *ranked = PYR_ALLOC(count, pyr_ranked);
    job->choices = PYR_ALLOC(MAX_CORNERS * MAX_CORNERS, choice);
    bool ok = (ranked && job->choices) || pyr_no_memory(error);
    for (uint32_t i = 0; ok && i < count; i++)
        ranked[i] = (pyr_ranked){-job->loops.items[i].area, i};
    if (ok)
        pyr_rank(ranked, count);
    size_t searched = count < MAX_ISLANDS ? count : MAX_ISLANDS;
    for (size_t r = 0; ok && r < count; r++) {
        const loop *each = &job->loops.items[ranked[r].index];
        if (each->filled)
            continue;
        defects->holes++;
        ok = each->flat && (r < searched || each->count > 3)
                 ? fill_flat(job, ranked + r, r < searched ? searched - r : 1, error)
                 : fill_bent(job, job->corners.items + each->first, each->count, each->tag, error);
    }
    free(ranked);
    return ok;
}

bool pyr_fill_holes(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error)
{
    filling job = {.mesh = mesh};
    pyr_indices boundary = {0};
    pyr_scratch scratch = {0};
    bool ok = pyr_mesh_boundary(mesh, &boundary, error);
    if (ok && boundary.count > 0) {
        ok = chain_loops(&job, &boundary, &scratch) || pyr_no_memory(error);
        ok = ok && fill_loops(&job, defects, error);
    }
    pyr_scratch_release(&scratch);
    PYR_LIST_FREE(&boundary);
    PYR_LIST_FREE(&job.corners);
    PYR_LIST_FREE(&job.loops);
    pyr_table_destroy(&job.taken);
    free(job.choices);
    return ok;
}
