/* Simplification by quadric error metrics (Garland and Heckbert 1997).
 *
 * Edges are collapsed in passes. Each pass ranks all edges and collapses the cheapest ones whose
 * neighbourhoods do not touch, so no priority queue has to be kept up to date. */
#include "libcore/mesh/simplify.h"

#include <string.h>

#define MAX_PASSES 80
#define RANK_BINS 2048
/* A collapse may not rotate a triangle by more than about 75 degrees. */
#define MIN_NORMAL_COSINE 0.25
/* Pulls the new vertex towards the middle of the edge where the surface leaves it free. */
#define CENTRING 1e-3
#define MAX_VALENCE 64

/* The sum of area·(distance to a plane)², as x·Ax + 2b·x + c. */
typedef struct {
    double xx, xy, xz, yy, yz, zz;
    pyr_vec3 b;
    double c, area;
} quadric;

typedef struct {
    uint32_t a, b;
    float error; /* mm² */
} collapse;

typedef struct {
    pyr_mesh *mesh; /* centred on the origin, which keeps the quadrics precise */
    quadric *quadrics;
    uint32_t *first, *around; /* the triangles at each vertex */
    uint32_t *marks, mark;
    bool *locked;
    collapse *edges, *ranked;
} simplifier;

static quadric sum_of(const quadric *p, const quadric *q)
{
    return (quadric){p->xx + q->xx,       p->xy + q->xy, p->xz + q->xz,
                     p->yy + q->yy,       p->yz + q->yz, p->zz + q->zz,
                     pyr_add(p->b, q->b), p->c + q->c,   p->area + q->area};
}

static void gather_quadrics(simplifier *r)
{
    for (size_t t = 0; t < r->mesh->triangles.count; t++) {
        pyr_vec3 s = pyr_mesh_area_vector(r->mesh, t), n = pyr_unit(s);
        double d = -pyr_dot(n, pyr_mesh_corner(r->mesh, t, 0)), area = pyr_length(s);
        quadric q = {s.x * n.x, s.x * n.y,       s.x * n.z,    s.y * n.y, s.y * n.z,
                     s.z * n.z, pyr_scale(s, d), area * d * d, area};
        for (int k = 0; k < 3; k++) {
            quadric *at = &r->quadrics[r->mesh->triangles.items[t].v[k]];
            *at = sum_of(at, &q);
        }
    }
}

/* Where the ends of an edge should meet, and the mean square distance that this costs. */
static double best_place(const simplifier *r, uint32_t a, uint32_t b, pyr_vec3 *place)
{
    quadric q = sum_of(&r->quadrics[a], &r->quadrics[b]);
    pyr_vec3 from = r->mesh->vertices.items[a], to = r->mesh->vertices.items[b];
    *place = pyr_lerp(from, to, 0.5);
    if (q.area <= 0)
        return 0;
    double pull = CENTRING * q.area;
    pyr_vec3 x = {q.xx + pull, q.xy, q.xz}, y = {q.xy, q.yy + pull, q.yz};
    pyr_vec3 z = {q.xz, q.yz, q.zz + pull}, goal = pyr_sub(pyr_scale(*place, pull), q.b);
    pyr_vec3 yz = pyr_cross(y, z);
    pyr_vec3 p = {pyr_dot(goal, yz), pyr_dot(goal, pyr_cross(z, x)),
                  pyr_dot(goal, pyr_cross(x, y))};
    p = pyr_scale(p, 1 / pyr_dot(x, yz));
    if (isfinite(pyr_dot(p, p)))
        *place = p;
    p = *place;
    pyr_vec3 ap = pyr_step((pyr_vec3){pyr_dot(x, p), pyr_dot(y, p), pyr_dot(z, p)}, p, -pull);
    /* On a flat, short edges go first. */
    pyr_vec3 edge = pyr_sub(to, from);
    return fabs(pyr_dot(p, ap) + 2 * pyr_dot(q.b, p) + q.c) / q.area + 1e-9 * pyr_dot(edge, edge);
}

static void index_triangles(simplifier *r)
{
    const pyr_mesh *mesh = r->mesh;
    memset(r->first, 0, (mesh->vertices.count + 1) * sizeof *r->first);
    memset(r->locked, 0, mesh->vertices.count * sizeof *r->locked);
    for (size_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 0; k < 3; k++)
            r->first[mesh->triangles.items[t].v[k]]++;
    for (size_t v = 0; v < mesh->vertices.count; v++)
        r->first[v + 1] += r->first[v];
    for (uint32_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 0; k < 3; k++)
            r->around[--r->first[mesh->triangles.items[t].v[k]]] = t;
}

/* The top bits of a float rank it well enough. */
static uint32_t bin_of(float error)
{
    uint32_t bits;
    memcpy(&bits, &error, sizeof bits);
    return (bits >> 20) % RANK_BINS;
}

static size_t rank_edges(simplifier *r, double tolerance)
{
    uint32_t starts[RANK_BINS + 1] = {0};
    size_t count = 0;
    for (size_t t = 0; t < r->mesh->triangles.count; t++)
        for (int k = 0; k < 3; k++) {
            const uint32_t *v = r->mesh->triangles.items[t].v;
            uint32_t a = v[k], b = v[(k + 1) % 3];
            pyr_vec3 place;
            double error = a < b ? best_place(r, a, b, &place) : INFINITY;
            if (a < b && error <= tolerance * tolerance) {
                r->edges[count++] = (collapse){a, b, (float)error};
                starts[bin_of((float)error) + 1]++;
            }
        }
    for (int bin = 0; bin < RANK_BINS; bin++)
        starts[bin + 1] += starts[bin];
    for (size_t i = 0; i < count; i++)
        r->ranked[starts[bin_of(r->edges[i].error)]++] = r->edges[i];
    return count;
}

/* The link condition: the ends share just the two neighbours across the edge. */
static bool keeps_topology(simplifier *r, uint32_t a, uint32_t b)
{
    uint32_t near_a = ++r->mark, counted = ++r->mark, shared = 0, on_edge = 0, live = 0;
    for (int end = 0; end < 2; end++)
        for (uint32_t i = r->first[end ? b : a]; i < r->first[(end ? b : a) + 1]; i++) {
            const pyr_triangle *triangle = &r->mesh->triangles.items[r->around[i]];
            for (int k = 0; !pyr_triangle_is_collapsed(*triangle) && k < 3; k++) {
                uint32_t v = triangle->v[k];
                live += k == 0;
                on_edge += !end && v == b;
                shared += end && v != a && v != b && r->marks[v] == near_a;
                r->marks[v] = end ? counted : near_a;
            }
        }
    return shared == 2 && on_edge == 2 && live > 6 && live <= MAX_VALENCE;
}

static bool keeps_facing(const simplifier *r, uint32_t moved, uint32_t other, pyr_vec3 place)
{
    const pyr_vec3 *points = r->mesh->vertices.items;
    for (uint32_t i = r->first[moved]; i < r->first[moved + 1]; i++) {
        const pyr_triangle *triangle = &r->mesh->triangles.items[r->around[i]];
        int k = triangle->v[0] == moved ? 0 : triangle->v[1] == moved ? 1 : 2;
        uint32_t b = triangle->v[(k + 1) % 3], c = triangle->v[(k + 2) % 3];
        if (b == other || c == other || pyr_triangle_is_collapsed(*triangle))
            continue;
        pyr_vec3 side = pyr_sub(points[c], points[b]);
        pyr_vec3 before = pyr_cross(side, pyr_sub(points[moved], points[b]));
        pyr_vec3 after = pyr_cross(side, pyr_sub(place, points[b]));
        if (pyr_dot(before, after) <
            MIN_NORMAL_COSINE * sqrt(pyr_dot(before, before) * pyr_dot(after, after)))
            return false;
    }
    return true;
}

static bool try_collapse(simplifier *r, uint32_t a, uint32_t b)
{
    pyr_vec3 place;
    if (r->locked[a] || r->locked[b] ||
        r->first[a + 1] - r->first[a] + r->first[b + 1] - r->first[b] > 2 * MAX_VALENCE ||
        !keeps_topology(r, a, b))
        return false;
    best_place(r, a, b, &place);
    if (!keeps_facing(r, a, b, place) || !keeps_facing(r, b, a, place))
        return false;
    for (uint32_t i = r->first[b]; i < r->first[b + 1]; i++)
        for (int k = 0; k < 3; k++) {
            uint32_t *corner = &r->mesh->triangles.items[r->around[i]].v[k];
            *corner = *corner == b ? a : *corner;
        }
    r->mesh->vertices.items[a] = place;
    r->quadrics[a] = sum_of(&r->quadrics[a], &r->quadrics[b]);
    r->locked[a] = r->locked[b] = true; /* their lists of triangles are stale until the next pass */
    return true;
}

/* Returns whether it got anywhere. */
static bool run_pass(simplifier *r, size_t goal, double tolerance)
{
    pyr_mesh *mesh = r->mesh;
    size_t before = mesh->triangles.count, left = before;
    index_triangles(r);
    size_t count = rank_edges(r, tolerance);
    /* Costly edges wait for a later pass, unless the cheap ones cannot be collapsed. */
    size_t reach = (before - goal) * 3 / 2 < before / 2 ? (before - goal) * 3 / 2 : before / 2;
    for (size_t i = 0; i < count && left > goal && (i < reach || before - left < reach / 8); i++)
        left -= try_collapse(r, r->ranked[i].a, r->ranked[i].b) ? 2 : 0;
    mesh->triangles.count = 0;
    for (size_t t = 0; t < before; t++)
        if (!pyr_triangle_is_collapsed(mesh->triangles.items[t]))
            mesh->triangles.items[mesh->triangles.count++] = mesh->triangles.items[t];
    return before - left > before / 200;
}

bool pyr_mesh_simplify(const pyr_mesh *mesh, size_t triangles, double tolerance,
                       pyr_mesh *simplified, pyr_error *error)
{
    if (mesh->triangles.count <= triangles)
        return pyr_mesh_append(simplified, mesh, NULL, error);
    size_t vertices = mesh->vertices.count, halves = 3 * mesh->triangles.count;
    pyr_scratch scratch = {0};
    simplifier r = {.mesh = simplified};
    r.quadrics = PYR_TAKE(&scratch, vertices, quadric);
    r.first = PYR_TAKE(&scratch, vertices + 1, uint32_t);
    r.around = PYR_TAKE(&scratch, halves, uint32_t);
    r.marks = PYR_TAKE(&scratch, vertices, uint32_t);
    r.locked = PYR_TAKE(&scratch, vertices, bool);
    r.edges = PYR_TAKE(&scratch, 2 * halves / 3, collapse);
    r.ranked = PYR_TAKE(&scratch, 2 * halves / 3, collapse);
    pyr_transform back = pyr_translation(pyr_box_centre(pyr_mesh_box(mesh, NULL)));
    pyr_transform centring = pyr_transform_inverse(back);
    bool ok =
        scratch.failed ? pyr_no_memory(error) : pyr_mesh_append(simplified, mesh, &centring, error);
    if (ok) {
        gather_quadrics(&r);
        for (int pass = 0; pass < MAX_PASSES && simplified->triangles.count > triangles; pass++)
            if (!run_pass(&r, triangles, tolerance))
                break;
        ok = pyr_mesh_compact(simplified, error);
        pyr_mesh_transform(simplified, &back);
    }
    pyr_scratch_release(&scratch);
    return ok;
}
