/* Cracks and T-junctions, closed by contracting boundary vertices onto vertices and edges (Borodin,
 * Novotni and Klein 2002). Only vertices on open edges ever move, and the narrowest gaps close
 * first, so that a wide reach cannot join what a narrow one would have joined better. */
#include "libcore/base/union_find.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/repair/steps.h"
#include "libcore/spatial/bvh_visit.h"

#define WIDEST_CRACK 4e-3   /* of the model's size; anything wider is a hole */
#define REACH_STEP 7        /* from one round to the next */
#define WELD_FRACTION 0.3   /* of a vertex's shortest open edge that it may move */
#define SPLIT_FRACTION 0.1  /* of an edge's length that it may bend to meet a vertex */
#define EXACT_FRACTION 1e-3 /* the same, near its ends */
#define ALONG_COSINE 0.9    /* between open edges that run side by side */
#define MAX_NEIGHBOURS 256  /* edges that are looked at for one vertex */
#define SPLIT_ROUNDS 3      /* one for each edge of a triangle */

typedef struct {
    uint32_t edges[2]; /* two of its open edges in the rim, plus one; 0 for none */
    double shortest;
} rim_vertex;

/* The open edges, as flat triangles in a BVH. Their tag is their half-edge in the mesh. */
typedef struct {
    pyr_mesh *mesh;
    pyr_mesh edges; /* borrows the mesh's vertices */
    pyr_bvh bvh;
    rim_vertex *vertices;
    double tolerance, widest; /* mm: the least and the greatest reach */
} rim;

typedef struct {
    const rim *open;
    uint32_t vertex;
    double reach;
    int visits;
    uint32_t *sets;  /* when welding */
    uint32_t edge;   /* when splitting: the nearest so far */
    double fraction; /* how far along it */
} search;

static void release_rim(rim *open)
{
    pyr_bvh_destroy(&open->bvh);
    PYR_LIST_FREE(&open->edges.triangles);
    free(open->vertices);
    open->vertices = NULL;
}

static bool find_rim(rim *open, pyr_error *error)
{
    const pyr_mesh *mesh = open->mesh;
    release_rim(open);
    pyr_indices radial = {0};
    open->edges.vertices = mesh->vertices;
    open->vertices = PYR_ALLOC(mesh->vertices.count, rim_vertex);
    bool ok = (open->vertices || pyr_no_memory(error)) && pyr_radial_find(mesh, &radial, error);
    for (uint32_t h = 0; ok && h < radial.count; h++) {
        if (radial.items[h] != h)
            continue;
        uint32_t ends[2] = {pyr_half_tail(mesh, h), pyr_half_head(mesh, h)};
        double length = pyr_length(pyr_half_vector(mesh, h));
        ok = pyr_mesh_add_triangle(&open->edges, ends[0], ends[1], ends[1], h, error);
        for (int k = 0; k < 2; k++) {
            rim_vertex *end = &open->vertices[ends[k]];
            end->shortest = end->edges[0] ? pyr_min(end->shortest, length) : length;
            end->edges[end->edges[0] != 0] = (uint32_t)open->edges.triangles.count;
        }
    }
    PYR_LIST_FREE(&radial);
    return ok && pyr_bvh_build(&open->bvh, &open->edges, error);
}

static double weld_limit(const rim *open, uint32_t a, uint32_t b)
{
    return WELD_FRACTION * pyr_min(open->vertices[a].shortest, open->vertices[b].shortest);
}

static bool weld_to_ends(void *user, uint32_t edge)
{
    search *from = user;
    const rim *open = from->open;
    const pyr_vec3 *points = open->mesh->vertices.items;
    for (int k = 0; k < 2; k++) {
        uint32_t other = open->edges.triangles.items[edge].v[k];
        if (pyr_distance(points[from->vertex], points[other]) <=
            pyr_clamp(weld_limit(open, from->vertex, other), open->tolerance, from->reach))
            pyr_sets_join(from->sets, from->vertex, other);
    }
    return ++from->visits < MAX_NEIGHBOURS;
}

static bool weld(rim *open, double reach, pyr_error *error)
{
    pyr_mesh *mesh = open->mesh;
    uint32_t *sets = PYR_ALLOC(mesh->vertices.count, uint32_t);
    if (!sets)
        return pyr_no_memory(error);
    pyr_sets_reset(sets, mesh->vertices.count);
    bool changed = false;
    for (uint32_t v = 0; v < mesh->vertices.count; v++) {
        search from = {.open = open, .vertex = v, .reach = reach, .sets = sets};
        if (open->vertices[v].edges[0])
            pyr_bvh_visit_near(&open->bvh, mesh->vertices.items[v], reach, weld_to_ends, &from);
        changed |= sets[v] != v;
    }
    if (changed)
        pyr_mesh_merge(mesh, sets);
    free(sets);
    return !changed || find_rim(open, error);
}

static bool runs_along(const rim *open, uint32_t vertex, pyr_vec3 direction)
{
    for (int k = 0; k < 2; k++) {
        uint32_t edge = open->vertices[vertex].edges[k];
        if (edge && fabs(pyr_dot(pyr_unit(pyr_half_vector(&open->edges, 3 * (edge - 1))),
                                 direction)) > ALONG_COSINE)
            return true;
    }
    return false;
}

static bool try_edge(void *user, uint32_t edge)
{
    search *from = user;
    const pyr_mesh *mesh = from->open->mesh;
    uint32_t half = from->open->edges.triangles.items[edge].tag;
    pyr_vec3 along = pyr_half_vector(mesh, half);
    pyr_vec3 arm = pyr_sub(mesh->vertices.items[from->vertex],
                           mesh->vertices.items[pyr_half_tail(mesh, half)]);
    double length = pyr_length(along), fraction = pyr_dot(arm, along) / (length * length);
    double distance = pyr_distance(arm, pyr_scale(along, fraction));
    double to_end = pyr_min(fraction, 1 - fraction) * length, limit = 2 * SPLIT_FRACTION * to_end;
    /* A vertex that is about as far off the edge as from its end belongs to the end, and a wider
     * round will weld it there. */
    uint32_t end = fraction < 0.5 ? pyr_half_tail(mesh, half) : pyr_half_head(mesh, half);
    if (to_end < pyr_min(weld_limit(from->open, from->vertex, end), from->open->widest))
        limit = EXACT_FRACTION * to_end;
    if (from->vertex != pyr_half_head(mesh, half) && from->vertex != pyr_half_apex(mesh, half) &&
        distance < from->reach && distance < limit &&
        runs_along(from->open, from->vertex, pyr_unit(along))) {
        from->reach = distance;
        from->edge = edge;
        from->fraction = fraction;
    }
    return ++from->visits < MAX_NEIGHBOURS;
}

/* Splits open edges at the vertices that lie on them, one edge of a triangle at a time. */
static bool split(rim *open, double reach, bool *changed, pyr_error *error)
{
    pyr_mesh *mesh = open->mesh;
    PYR_LIST(pyr_ranked) splits = {0}; /* the key is the edge, plus the fraction from its head */
    bool ok = true;
    for (uint32_t v = 0; ok && v < mesh->vertices.count; v++) {
        search from = {.open = open, .vertex = v, .reach = reach, .edge = PYR_NONE};
        if (open->vertices[v].edges[0])
            pyr_bvh_visit_near(&open->bvh, mesh->vertices.items[v], reach, try_edge, &from);
        if (from.edge != PYR_NONE)
            ok = PYR_PUSH(&splits, (pyr_ranked){from.edge + (1 - from.fraction) / 2, v}) ||
                 pyr_no_memory(error);
    }
    *changed = splits.count > 0;
    if (*changed)
        pyr_rank(splits.items, splits.count);
    uint32_t latest = PYR_NONE;
    for (size_t i = 0; ok && i < splits.count; i++) {
        uint32_t half = open->edges.triangles.items[(size_t)splits.items[i].key].tag;
        if (half == latest || half / 3 != latest / 3) {
            ok = pyr_half_split(mesh, half, splits.items[i].index, error);
            latest = half;
        }
    }
    PYR_LIST_FREE(&splits);
    return ok && (!*changed || find_rim(open, error));
}

bool pyr_stitch(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error)
{
    rim open = {.mesh = mesh,
                .tolerance = pyr_mesh_tolerance(mesh),
                .widest = WIDEST_CRACK * pyr_box_longest(pyr_mesh_box(mesh, NULL))};
    bool ok = find_rim(&open, error);
    size_t before = open.edges.triangles.count;
    double reach = open.tolerance;
    while (ok && open.edges.triangles.count > 0) {
        ok = weld(&open, reach, error);
        bool changed = true;
        for (int round = 0; ok && changed && round < SPLIT_ROUNDS; round++)
            ok = split(&open, reach, &changed, error);
        if (reach >= open.widest)
            break;
        reach = pyr_min(REACH_STEP * reach, open.widest);
    }
    if (before > open.edges.triangles.count)
        defects->cracked += before - open.edges.triangles.count;
    release_rim(&open);
    return ok;
}
