/* Finds the intersections and seams. Every decision about an edge and a triangle is exact. */
#include "libcore/boolean/arrangement.h"

#include <assert.h>

#include "libcore/mesh/half_edge.h"
#include "libcore/spatial/bvh_visit.h"

#define BASE_WORK 50000000 /* pairs that may be tested in any mesh */
#define WORK_PER_TRIANGLE 200
#define MAX_INTERSECTIONS 2000000

/* Differences take 40 bits, so a determinant of them takes at most 123. */
__extension__ typedef __int128 wide;

typedef struct {
    int64_t x, y, z;
} grid_point;

typedef struct {
    pyr_arrangement *found;
    grid_point *points;
    pyr_table intersections; /* by edge and triangle */
    pyr_table seams;         /* by their triangles */
    size_t work_left;
    pyr_error *error;
} finder;

static grid_point difference(grid_point a, grid_point b)
{
    return (grid_point){a.x - b.x, a.y - b.y, a.z - b.z};
}

/* Positive if d lies in front of the triangle abc. */
static wide orient(const grid_point *points, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    grid_point u = difference(points[b], points[a]), v = difference(points[c], points[a]),
               w = difference(points[d], points[a]);
    return ((wide)u.y * v.z - (wide)u.z * v.y) * w.x + ((wide)u.z * v.x - (wide)u.x * v.z) * w.y +
           ((wide)u.x * v.y - (wide)u.y * v.x) * w.z;
}

static bool give_up(finder *job)
{
    job->found->hopeless = true;
    return pyr_fail(job->error, "its surfaces cross too often");
}

static bool spend(finder *job)
{
    return job->work_left-- > 0 || give_up(job);
}

static bool add_intersection_vertex(finder *job, uint32_t from, uint32_t to, double fraction)
{
    pyr_mesh *perturbed = &job->found->perturbed;
    if (perturbed->vertices.count >= job->found->manifold->mesh.vertices.count + MAX_INTERSECTIONS)
        return give_up(job);
    return pyr_mesh_add_vertex(
        perturbed,
        pyr_lerp(perturbed->vertices.items[from], perturbed->vertices.items[to], fraction),
        job->error);
}

/* `heights` are those of the half-edge's tail and head over the triangle. */
static bool find_intersection(finder *job, uint32_t half, uint32_t triangle, wide tail, wide head,
                              uint32_t *vertex)
{
    pyr_arrangement *found = job->found;
    uint32_t twin = found->manifold->twins.items[half], line = half < twin ? half : twin;
    uint32_t *known = pyr_table_at(&job->intersections, pyr_edge_key(line, triangle));
    if (!known)
        return pyr_no_memory(job->error);
    if (*known == PYR_NONE) {
        wide start = line == half ? tail : head, end = line == half ? head : tail;
        pyr_intersection intersection = {line,
                                         triangle,
                                         (uint32_t)found->perturbed.vertices.count,
                                         (double)start / (double)(start - end),
                                         start >= 0 ? 1 : -1,
                                         0};
        *known = intersection.vertex;
        if (!add_intersection_vertex(job, pyr_half_tail(&found->perturbed, line),
                                     pyr_half_head(&found->perturbed, line), intersection.fraction))
            return false;
        if (!PYR_PUSH(&found->edge_intersections, intersection))
            return pyr_no_memory(job->error);
    }
    *vertex = *known;
    return true;
}

/* Two triangles, with the heights of each one's corners over the other. */
typedef struct {
    pyr_seam seam;
    const uint32_t *corners[2];
    int shared[2]; /* the corner that is also the other's, or -1 */
    wide heights[2][3];
} triangle_pair;

static bool straddles(const finder *job, triangle_pair *two, int side)
{
    const uint32_t *own = two->corners[side], *other = two->corners[!side];
    bool seen[2] = {false, false};
    for (int k = 0; k < 3; k++) {
        if (k == two->shared[side])
            continue;
        two->heights[side][k] = orient(job->points, other[0], other[1], other[2], own[k]);
        seen[two->heights[side][k] >= 0] = true;
    }
    return seen[0] && seen[1];
}

static bool passes_through(const grid_point *points, uint32_t from, uint32_t to, const uint32_t *v)
{
    bool side = orient(points, from, to, v[0], v[1]) >= 0;
    return side == (orient(points, from, to, v[1], v[2]) >= 0) &&
           side == (orient(points, from, to, v[2], v[0]) >= 0);
}

/* Where a triangle's edge passes behind the other, the lower winding number's boundary leaves that
 * edge for the seam: so the seam starts there, as that triangle sees it. */
static bool find_ends(finder *job, triangle_pair *two, int side)
{
    const uint32_t *own = two->corners[side];
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        wide tail = two->heights[side][k], head = two->heights[side][next];
        if (k == two->shared[side] || next == two->shared[side] || (tail >= 0) == (head >= 0) ||
            !passes_through(job->points, own[k], own[next], two->corners[!side]))
            continue;
        if (!find_intersection(job, 3 * two->seam.triangles[side] + (uint32_t)k,
                               two->seam.triangles[!side], tail, head,
                               &two->seam.ends[(tail >= 0) == side]))
            return false;
    }
    return true;
}

static bool cross_pair(void *user, uint32_t a, uint32_t b)
{
    finder *job = user;
    pyr_arrangement *found = job->found;
    triangle_pair two = {{{a < b ? a : b, a < b ? b : a}, {PYR_NONE, PYR_NONE}},
                         .shared = {-1, -1}};
    for (int side = 0; side < 2; side++)
        two.corners[side] = found->perturbed.triangles.items[two.seam.triangles[side]].v;
    int shared = 0;
    for (int i = 0; i < 9; i++) {
        if (two.corners[0][i / 3] == two.corners[1][i % 3]) {
            two.shared[0] = i / 3;
            two.shared[1] = i % 3;
            shared++;
        }
    }
    if (!spend(job))
        return false;
    if (shared > 1 || !straddles(job, &two, 0) || !straddles(job, &two, 1))
        return true;
    if (!find_ends(job, &two, 0) || !find_ends(job, &two, 1))
        return false;

    uint32_t *ends = two.seam.ends;
    int intersections = (ends[0] != PYR_NONE) + (ends[1] != PYR_NONE);
    if (intersections == 0)
        return true;
    if (intersections + shared != 2)
        return pyr_fail(job->error, "its surfaces meet in a tie");
    if (shared)
        ends[ends[1] == PYR_NONE] = two.corners[0][two.shared[0]];
    uint32_t *index =
        pyr_table_at(&job->seams, pyr_edge_key(two.seam.triangles[0], two.seam.triangles[1]));
    if (!index || !PYR_PUSH(&found->seams, two.seam))
        return pyr_no_memory(job->error);
    *index = (uint32_t)found->seams.count - 1;
    return true;
}

static bool find_seams(finder *job, bool self_union)
{
    pyr_arrangement *found = job->found;
    const pyr_components *components = &found->manifold->components;
    pyr_error_set(job->error, PYR_NO_MEMORY_TEXT); /* unless a visitor has more to say */
    if (!pyr_bvh_visit_pairs(&found->bvh, components->shell_of, NULL, cross_pair, job))
        return false;
    for (size_t s = 0; s < components->shells.count; s++)
        found->crossed[s] = self_union || found->manifold->non_manifold[s];
    for (size_t i = 0; i < 2 * found->seams.count; i++)
        found->crossed[components->shell_of[found->seams.items[i / 2].triangles[i % 2]]] = true;
    return pyr_bvh_visit_pairs(&found->bvh, components->shell_of, found->crossed, cross_pair, job);
}

/* Groups the members in their ranked order. `owners` is indexed by member. */
static bool group(pyr_scratch *scratch, const uint32_t *owners, size_t owner_count,
                  const pyr_ranked *ranked, size_t count, pyr_groups *groups)
{
    groups->first = PYR_TAKE(scratch, owner_count + 2, uint32_t);
    groups->members = PYR_TAKE(scratch, count, uint32_t);
    if (scratch->failed)
        return false;
    for (size_t i = 0; i < count; i++)
        groups->first[owners[i] + 2]++;
    for (size_t i = 0; i < owner_count; i++)
        groups->first[i + 2] += groups->first[i + 1];
    for (uint32_t i = 0; i < count; i++) {
        uint32_t member = ranked ? ranked[i].index : i;
        groups->members[groups->first[owners[member] + 1]++] = member;
    }
    return true;
}

static bool group_intersections(pyr_scratch *scratch, const pyr_intersections *intersections,
                                size_t line_count, pyr_groups *groups)
{
    uint32_t *lines = PYR_TAKE(scratch, intersections->count, uint32_t);
    pyr_ranked *ranked = PYR_TAKE(scratch, intersections->count, pyr_ranked);
    if (scratch->failed)
        return false;
    for (uint32_t i = 0; i < intersections->count; i++) {
        lines[i] = intersections->items[i].line;
        ranked[i] = (pyr_ranked){intersections->items[i].fraction, i};
    }
    pyr_rank(ranked, intersections->count);
    return group(scratch, lines, line_count, ranked, intersections->count, groups);
}

static bool group_seams(pyr_arrangement *found)
{
    size_t count = 2 * found->seams.count;
    uint32_t *triangles = PYR_TAKE(&found->scratch, count, uint32_t);
    for (size_t i = 0; triangles && i < count; i++)
        triangles[i] = found->seams.items[i / 2].triangles[i % 2];
    return triangles && group(&found->scratch, triangles, found->perturbed.triangles.count, NULL,
                              count, &found->seams_of_triangle);
}

/* The normal is exact before it is rounded, which matters for slivers. */
static double height_over(const finder *job, uint32_t triangle, uint32_t vertex)
{
    const pyr_mesh *perturbed = &job->found->perturbed;
    const uint32_t *corners = perturbed->triangles.items[triangle].v;
    grid_point u = difference(job->points[corners[1]], job->points[corners[0]]),
               v = difference(job->points[corners[2]], job->points[corners[0]]);
    pyr_vec3 normal = {(double)((wide)u.y * v.z - (wide)u.z * v.y),
                       (double)((wide)u.z * v.x - (wide)u.x * v.z),
                       (double)((wide)u.x * v.y - (wide)u.y * v.x)};
    return pyr_dot(
        normal, pyr_sub(perturbed->vertices.items[vertex], perturbed->vertices.items[corners[0]]));
}

/* Three triangles that cross in pairs may meet in a point. Seam k is the one not in triangle k. */
static bool cross_three(finder *job, const uint32_t *triangles, const uint32_t *seams)
{
    pyr_arrangement *found = job->found;
    pyr_intersection intersections[3];
    for (int k = 0; k < 3; k++) {
        const uint32_t *ends = found->seams.items[seams[k]].ends;
        const uint32_t *others = found->seams.items[seams[(k + 1) % 3]].ends;
        double start = height_over(job, triangles[k], ends[0]);
        double end = height_over(job, triangles[k], ends[1]);
        if ((start >= 0) == (end >= 0) || ends[0] == others[0] || ends[0] == others[1] ||
            ends[1] == others[0] || ends[1] == others[1])
            return true;
        intersections[k] = (pyr_intersection){seams[k],
                                              triangles[k],
                                              (uint32_t)found->perturbed.vertices.count,
                                              start / (start - end),
                                              start >= 0 ? 1 : -1,
                                              0};
    }
    for (int k = 0; k < 3; k++)
        if (!PYR_PUSH(&found->seam_intersections, intersections[k]))
            return pyr_no_memory(job->error);
    const uint32_t *ends = found->seams.items[seams[0]].ends;
    return add_intersection_vertex(job, ends[0], ends[1], intersections[0].fraction);
}

static bool find_triples(finder *job)
{
    const pyr_arrangement *found = job->found;
    const uint32_t *first = found->seams_of_triangle.first;
    for (uint32_t s = 0; s < found->seams.count; s++) {
        const uint32_t *pair = found->seams.items[s].triangles;
        bool fewer = first[pair[1] + 1] - first[pair[1]] < first[pair[0] + 1] - first[pair[0]];
        uint32_t near = pair[fewer], far = pair[!fewer];
        for (uint32_t i = first[near]; i < first[near + 1]; i++) {
            uint32_t member = found->seams_of_triangle.members[i];
            uint32_t third = found->seams.items[member / 2].triangles[!(member % 2)];
            uint32_t closing =
                third > pair[1] ? pyr_table_get(&job->seams, pyr_edge_key(far, third)) : PYR_NONE;
            if (!spend(job) ||
                (closing != PYR_NONE && !cross_three(job, (uint32_t[]){third, far, near},
                                                     (uint32_t[]){s, member / 2, closing})))
                return false;
        }
    }
    return true;
}

bool pyr_arrange(pyr_arrangement *arrangement, bool self_union, pyr_error *error)
{
    const pyr_mesh *perturbed = &arrangement->perturbed;
    pyr_scratch *scratch = &arrangement->scratch;
    finder job = {.found = arrangement,
                  .points = PYR_TAKE(scratch, perturbed->vertices.count, grid_point),
                  .work_left = BASE_WORK + WORK_PER_TRIANGLE * perturbed->triangles.count,
                  .error = error};
    arrangement->crossed = PYR_TAKE(scratch, arrangement->manifold->components.shells.count, bool);
    if (scratch->failed)
        return pyr_no_memory(error);
    for (size_t v = 0; v < perturbed->vertices.count; v++) {
        pyr_vec3 p = pyr_scale(perturbed->vertices.items[v], 1 / arrangement->step);
        assert(pyr_max(fabs(p.x), pyr_max(fabs(p.y), fabs(p.z))) <= 0x1p39);
        job.points[v] = (grid_point){(int64_t)p.x, (int64_t)p.y, (int64_t)p.z};
    }
    bool ok = pyr_bvh_build(&arrangement->bvh, perturbed, error) && find_seams(&job, self_union) &&
              (group_seams(arrangement) || pyr_no_memory(error)) && find_triples(&job);
    pyr_table_destroy(&job.intersections);
    pyr_table_destroy(&job.seams);
    if (!ok)
        return false;
    ok = group_intersections(scratch, &arrangement->edge_intersections,
                             3 * perturbed->triangles.count, &arrangement->intersections_of_edge) &&
         group_intersections(scratch, &arrangement->seam_intersections, arrangement->seams.count,
                             &arrangement->intersections_of_seam);
    return ok || pyr_no_memory(error);
}

void pyr_arrangement_destroy(pyr_arrangement *arrangement)
{
    pyr_bvh_destroy(&arrangement->bvh);
    pyr_mesh_destroy(&arrangement->perturbed);
    PYR_LIST_FREE(&arrangement->edge_intersections);
    PYR_LIST_FREE(&arrangement->seam_intersections);
    PYR_LIST_FREE(&arrangement->seams);
    pyr_scratch_release(&arrangement->scratch);
}
