/* Where surfaces were flush, the steps between their perturbed copies shrink to nothing. Each
 * operation here keeps every edge balanced, so the mesh stays watertight whatever is left. */
#include "libcore/base/union_find.h"
#include "libcore/boolean/arrangement.h"
#include "libcore/mesh/half_edge.h"

#define MAX_ROUNDS 12
#define MAX_SWEEPS 64
#define FLAT_FRACTION 0.1 /* of the reach: the height of a triangle that counts as flat */
#define MAX_FAN 4096      /* triangles that are looked at around one vertex */

typedef struct {
    pyr_mesh *mesh;
    pyr_indices radial;
    bool *near_seam; /* for each vertex */
    double reach;
    bool changed;
} sliver_removal;

static bool is_near_seam(const sliver_removal *job, uint32_t triangle)
{
    const uint32_t *v = job->mesh->triangles.items[triangle].v;
    return job->near_seam[v[0]] || job->near_seam[v[1]] || job->near_seam[v[2]];
}

static bool collapse_short_edges(sliver_removal *job, pyr_error *error)
{
    pyr_mesh *mesh = job->mesh;
    uint32_t *sets = PYR_ALLOC(mesh->vertices.count, uint32_t);
    if (!sets)
        return pyr_no_memory(error);
    pyr_sets_reset(sets, mesh->vertices.count);
    for (uint32_t h = 0; h < 3 * mesh->triangles.count; h++) {
        uint32_t a = pyr_sets_find(sets, pyr_half_tail(mesh, h));
        uint32_t b = pyr_sets_find(sets, pyr_half_head(mesh, h));
        if (a == b || !(job->near_seam[a] || job->near_seam[b]) ||
            pyr_distance(mesh->vertices.items[a], mesh->vertices.items[b]) > job->reach)
            continue;
        pyr_sets_join(sets, a, b);
        job->near_seam[a] = job->near_seam[b] = job->changed = true;
    }
    pyr_mesh_merge(mesh, sets);
    free(sets);
    return true;
}

/* Collapsing leaves pairs of triangles back to back. */
static bool cancel_pairs(sliver_removal *job, pyr_error *error)
{
    pyr_mesh *mesh = job->mesh;
    bool *dropped = PYR_ALLOC(mesh->triangles.count, bool), any = false;
    bool ok = (dropped || pyr_no_memory(error)) && pyr_radial_find(mesh, &job->radial, error);
    for (uint32_t start = 0; ok && start < job->radial.count; start += 3) {
        for (uint32_t h = start; h != PYR_NONE && !dropped[start / 3];
             h = pyr_radial_step(&job->radial, start, h))
            if (!dropped[h / 3] && pyr_half_tail(mesh, h) == pyr_half_head(mesh, start) &&
                pyr_half_apex(mesh, h) == pyr_half_apex(mesh, start))
                any = dropped[h / 3] = dropped[start / 3] = true;
    }
    if (any)
        pyr_mesh_drop(mesh, dropped);
    free(dropped);
    job->changed |= any;
    return ok && (!any || pyr_radial_find(mesh, &job->radial, error));
}

/* The half-edge of a flat triangle that its apex lies on; PYR_NONE if it is not flat. */
static uint32_t flat_base(const sliver_removal *job, uint32_t triangle)
{
    uint32_t longest = PYR_NONE;
    double length = 0;
    for (uint32_t h = 3 * triangle; h < 3 * triangle + 3; h++) {
        double each = pyr_length(pyr_half_vector(job->mesh, h));
        longest = each > length ? h : longest;
        length = pyr_max(length, each);
    }
    double area = pyr_length(pyr_mesh_area_vector(job->mesh, triangle));
    return 2 * area < FLAT_FRACTION * job->reach * length ? longest : PYR_NONE;
}

/* Whether the fan around the half-edge's tail has an edge to `vertex`. */
static bool fan_reaches(const sliver_removal *job, uint32_t start, uint32_t vertex)
{
    uint32_t half = start;
    for (int i = 0; i < MAX_FAN; i++) {
        if (pyr_half_head(job->mesh, half) == vertex)
            return true;
        uint32_t twin = pyr_radial_partner(&job->radial, half);
        if (twin == PYR_NONE || (half = pyr_half_next(twin)) == start)
            break;
    }
    return false;
}

/* The half-edge `to` takes the place of `from` in its radial cycle. */
static void hand_over(pyr_indices *radial, uint32_t from, uint32_t to)
{
    uint32_t before = from;
    while (radial->items[before] != from)
        before = radial->items[before];
    radial->items[to] = radial->items[from];
    radial->items[before] = to;
}

/* Swaps the edge for the other diagonal, which splits the neighbour at the flat one's apex. The
 * cycles stay whole but lose their order. */
static bool flip(sliver_removal *job, uint32_t half)
{
    pyr_mesh *mesh = job->mesh;
    uint32_t twin = pyr_radial_partner(&job->radial, half);
    if (twin == PYR_NONE)
        return false;
    uint32_t other_base = flat_base(job, twin / 3);
    uint32_t next = pyr_half_next(half), twin_next = pyr_half_next(twin);
    uint32_t apex = pyr_half_apex(mesh, half), far = pyr_half_apex(mesh, twin);
    if ((other_base != PYR_NONE && other_base != twin) || apex == far ||
        fan_reaches(job, pyr_half_next(next), far))
        return false;
    mesh->triangles.items[half / 3].v[next % 3] = far;
    mesh->triangles.items[twin / 3].v[twin_next % 3] = apex;
    mesh->triangles.items[half / 3].tag = mesh->triangles.items[twin / 3].tag;
    hand_over(&job->radial, twin_next, half);
    hand_over(&job->radial, next, twin);
    job->radial.items[next] = twin_next;
    job->radial.items[twin_next] = next;
    return true;
}

static bool flip_flats(sliver_removal *job, pyr_error *error)
{
    pyr_indices flats = {0};
    bool ok = true, any = true;
    for (uint32_t t = 0; ok && t < job->mesh->triangles.count; t++)
        if (is_near_seam(job, t) && flat_base(job, t) != PYR_NONE)
            ok = PYR_PUSH(&flats, t) || pyr_no_memory(error);
    for (int sweep = 0; ok && any && sweep < MAX_SWEEPS; sweep++) {
        any = false;
        for (size_t i = 0; i < flats.count; i++) {
            uint32_t base = flat_base(job, flats.items[i]);
            any |= base != PYR_NONE && flip(job, base);
        }
        job->changed |= any;
    }
    PYR_LIST_FREE(&flats);
    return ok;
}

bool pyr_remove_slivers(pyr_mesh *mesh, uint32_t first_new, double reach, pyr_error *error)
{
    sliver_removal job = {.mesh = mesh,
                          .near_seam = PYR_ALLOC(mesh->vertices.count, bool),
                          .reach = reach,
                          .changed = first_new < mesh->vertices.count};
    bool ok = job.near_seam || pyr_no_memory(error);
    for (size_t v = first_new; ok && v < mesh->vertices.count; v++)
        job.near_seam[v] = true;
    for (int round = 0; ok && job.changed; round++) {
        job.changed = false;
        ok = collapse_short_edges(&job, error) && cancel_pairs(&job, error);
        if (round == MAX_ROUNDS)
            break;
        ok = ok && flip_flats(&job, error);
    }
    PYR_LIST_FREE(&job.radial);
    free(job.near_seam);
    return ok;
}
