/* Finds the winding number everywhere, and keeps the surface of winding number 0. One ray gives the
 * winding number at one place on each shell, and the rest follows by counting intersections. Each
 * winding number is reached by several ways, so a wrong decision shows as a contradiction and never
 * as a wrong solid. */
#include <limits.h>

#include "libcore/base/random.h"
#include "libcore/boolean/arrangement.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/triangulate.h"
#include "libcore/spatial/bvh_visit.h"

#define UNKNOWN INT_MIN

typedef struct {
    pyr_arrangement *found;
    int *windings;     /* for each half-edge, at its tail */
    int *corner_rises; /* for each half-edge: from the end of the one before it to its tail */
    uint32_t *queue;
    pyr_edges boundary; /* of the kept part of one triangle */
} extraction;

static bool contradiction(pyr_error *error)
{
    return pyr_fail(error, "its surfaces cross in a way that could not be resolved");
}

/* The intersections of an edge in the order in which one of its half-edges passes them. */
typedef struct {
    pyr_intersection *intersections;
    const uint32_t *members;
    uint32_t count;
    int sense; /* +1 if the half-edge is the intersections' line, else -1 */
} intersection_list;

static intersection_list intersections_along(const pyr_arrangement *found, uint32_t half)
{
    uint32_t twin = found->manifold->twins.items[half], line = half < twin ? half : twin;
    const uint32_t *first = found->intersections_of_edge.first + line;
    return (intersection_list){found->edge_intersections.items,
                               found->intersections_of_edge.members + first[0], first[1] - first[0],
                               line == half ? 1 : -1};
}

static pyr_intersection *intersection_at(const intersection_list *list, uint32_t i)
{
    return &list->intersections[list->members[list->sense > 0 ? i : list->count - 1 - i]];
}

/* Only triangles that share a vertex have a seam that ends at a corner. */
static void find_corner_rises(extraction *job)
{
    const pyr_arrangement *found = job->found;
    for (size_t s = 0; s < found->seams.count; s++) {
        const pyr_seam *seam = &found->seams.items[s];
        for (int side = 0; side < 2; side++) {
            for (uint32_t k = 0; k < 3; k++) {
                uint32_t half = 3 * seam->triangles[side] + k;
                uint32_t corner = pyr_half_tail(&found->perturbed, half);
                job->corner_rises[half] +=
                    (corner == seam->ends[side]) - (corner == seam->ends[!side]);
            }
        }
    }
}

/* A place on an edge from which to look out, in front of both its triangles. */
typedef struct {
    const pyr_arrangement *found;
    uint32_t half;
    double fraction, merit;
    pyr_vec3 direction;
    int rise;    /* from the tail to the place */
    int winding; /* as far as the ray has been followed */
} ray_start;

static void try_ray_starts(uint32_t half, ray_start *best)
{
    const pyr_mesh *perturbed = &best->found->perturbed;
    uint32_t twin = best->found->manifold->twins.items[half];
    if (twin < half)
        return;
    pyr_vec3 own = pyr_mesh_area_vector(perturbed, half / 3),
             other = pyr_mesh_area_vector(perturbed, twin / 3);
    pyr_vec3 between = pyr_add(pyr_unit(own), pyr_unit(other));
    double openness = pyr_length(between) * pyr_min(pyr_length(own), pyr_length(other)), from = 0;
    intersection_list list = intersections_along(best->found, half);
    int rise = 0;
    for (uint32_t i = 0; i <= list.count; i++) {
        double to = i < list.count ? intersection_at(&list, i)->fraction : 1;
        if (openness * (to - from) > best->merit)
            *best = (ray_start){best->found,
                                half,
                                0.4375 * from + 0.5625 * to,
                                openness * (to - from),
                                pyr_unit(between),
                                rise,
                                0};
        rise += i < list.count ? intersection_at(&list, i)->rise : 0;
        from = to;
    }
}

static bool count_crossing(void *user, pyr_ray_crossing crossing)
{
    ray_start *from = user;
    const pyr_manifold *manifold = from->found->manifold;
    uint32_t shell = manifold->components.shell_of[from->half / 3];
    bool ignored = from->found->crossed[shell]
                       ? crossing.triangle == from->half / 3 ||
                             crossing.triangle == manifold->twins.items[from->half] / 3
                       : manifold->components.shell_of[crossing.triangle] == shell;
    from->winding += ignored ? 0 : crossing.sign;
    return true;
}

/* A shell that was not searched for crossings with itself counts as if it had none. */
static uint32_t seed_winding(extraction *job, size_t index)
{
    const pyr_arrangement *found = job->found;
    const pyr_components *components = &found->manifold->components;
    const pyr_shell *shell = &components->shells.items[index];
    ray_start best = {.found = found, .half = 3 * components->order[shell->first]};
    for (uint32_t i = 0; i < 3 * shell->count; i++)
        try_ray_starts(3 * components->order[shell->first + i / 3] + i % 3, &best);
    pyr_vec3 tail = found->perturbed.vertices.items[pyr_half_tail(&found->perturbed, best.half)];
    best.winding = !found->crossed[index] && shell->volume < 0 ? -1 : 0;
    if (best.merit > 0)
        pyr_bvh_visit_along(
            &found->bvh,
            pyr_step(tail, pyr_half_vector(&found->perturbed, best.half), best.fraction),
            best.direction, count_crossing, &best);
    job->windings[best.half] = best.winding - best.rise;
    return best.half;
}

static bool spread_windings(extraction *job, uint32_t seed)
{
    size_t count = 0;
    job->queue[count++] = seed;
    for (size_t at = 0; at < count; at++) {
        uint32_t half = job->queue[at];
        int winding = job->windings[half];
        intersection_list list = intersections_along(job->found, half);
        for (uint32_t i = 0; i < list.count; i++) {
            pyr_intersection *intersection = intersection_at(&list, i);
            int rise = list.sense * intersection->rise;
            intersection->winding = rise > 0 ? winding : winding - 1;
            winding += rise;
        }
        uint32_t next[2] = {job->found->manifold->twins.items[half], pyr_half_next(half)};
        int windings[2] = {winding, winding + job->corner_rises[next[1]]};
        for (int k = 0; k < 2; k++) {
            if (job->windings[next[k]] == UNKNOWN)
                job->queue[count++] = next[k];
            else if (job->windings[next[k]] != windings[k])
                return false;
            job->windings[next[k]] = windings[k];
        }
    }
    return true;
}

static bool bound_by_edge(extraction *job, uint32_t half)
{
    const pyr_mesh *perturbed = &job->found->perturbed;
    intersection_list list = intersections_along(job->found, half);
    uint32_t from = pyr_half_tail(perturbed, half);
    int winding = job->windings[half];
    for (uint32_t i = 0; i <= list.count; i++) {
        uint32_t to =
            i < list.count ? intersection_at(&list, i)->vertex : pyr_half_head(perturbed, half);
        if (winding == 0 && !PYR_PUSH(&job->boundary, (pyr_edge){from, to}))
            return false;
        winding += i < list.count ? list.sense * intersection_at(&list, i)->rise : 0;
        from = to;
    }
    return true;
}

/* A stretch of a seam parts two winding numbers. It bounds what is kept if either is 0. */
static bool bound_by_seam(extraction *job, uint32_t index, bool second)
{
    const pyr_arrangement *found = job->found;
    const pyr_seam *seam = &found->seams.items[index];
    const uint32_t *first = found->intersections_of_seam.first + index;
    intersection_list list = {found->seam_intersections.items,
                              found->intersections_of_seam.members + first[0], first[1] - first[0],
                              1};
    size_t originals = found->manifold->mesh.vertices.count;
    bool starts_at_intersection = seam->ends[0] >= originals;
    int winding =
        found->edge_intersections.items[seam->ends[!starts_at_intersection] - originals].winding;
    for (uint32_t i = 0; !starts_at_intersection && i < list.count; i++)
        winding -= intersection_at(&list, i)->rise;

    uint32_t from = seam->ends[0];
    for (uint32_t i = 0; i <= list.count; i++) {
        uint32_t to = i < list.count ? intersection_at(&list, i)->vertex : seam->ends[1];
        pyr_edge stretch = (winding == 0) != second ? (pyr_edge){from, to} : (pyr_edge){to, from};
        if ((winding == 0 || winding == -1) && !PYR_PUSH(&job->boundary, stretch))
            return false;
        winding += i < list.count ? intersection_at(&list, i)->rise : 0;
        from = to;
    }
    return true;
}

static bool extract_triangle(extraction *job, uint32_t triangle, pyr_mesh *kept, pyr_error *error)
{
    const pyr_groups *seams = &job->found->seams_of_triangle;
    job->boundary.count = 0;
    bool ok = true;
    for (uint32_t k = 0; ok && k < 3; k++)
        ok = bound_by_edge(job, 3 * triangle + k);
    for (uint32_t i = seams->first[triangle]; ok && i < seams->first[triangle + 1]; i++)
        ok = bound_by_seam(job, seams->members[i] / 2, seams->members[i] % 2);
    if (!ok || job->boundary.count == 0)
        return ok || pyr_no_memory(error);

    const pyr_edge *edges = job->boundary.items;
    uint64_t balance = 0;
    for (size_t i = 0; i < job->boundary.count; i++)
        balance += pyr_mix(edges[i].from) - pyr_mix(edges[i].to);
    if (balance != 0)
        return contradiction(error);
    const pyr_mesh *perturbed = &job->found->perturbed;
    uint32_t tag = perturbed->triangles.items[triangle].tag;
    if (job->boundary.count == 3)
        return pyr_mesh_add_triangle(kept, edges[0].from, edges[0].to,
                                     edges[edges[1].from == edges[0].to ? 1 : 2].to, tag, error);
    return pyr_triangulate(kept, edges, job->boundary.count,
                           pyr_unit(pyr_mesh_area_vector(perturbed, triangle)), tag, error);
}

bool pyr_arrangement_extract(pyr_arrangement *arrangement, pyr_mesh *kept, pyr_error *error)
{
    const pyr_mesh *perturbed = &arrangement->perturbed;
    size_t halves = 3 * perturbed->triangles.count;
    pyr_scratch scratch = {0};
    extraction job = {arrangement,
                      PYR_TAKE(&scratch, halves, int),
                      PYR_TAKE(&scratch, halves, int),
                      PYR_TAKE(&scratch, halves, uint32_t),
                      {0}};
    bool ok = !scratch.failed || pyr_no_memory(error);
    for (size_t h = 0; ok && h < halves; h++)
        job.windings[h] = UNKNOWN;
    if (ok)
        find_corner_rises(&job);
    for (size_t s = 0; ok && s < arrangement->manifold->components.shells.count; s++)
        ok = spread_windings(&job, seed_winding(&job, s)) || contradiction(error);
    ok = ok && pyr_mesh_append(kept, &(pyr_mesh){.vertices = perturbed->vertices}, NULL, error);
    for (uint32_t t = 0; ok && t < perturbed->triangles.count; t++)
        ok = extract_triangle(&job, t, kept, error);
    PYR_LIST_FREE(&job.boundary);
    pyr_scratch_release(&scratch);
    return ok;
}
