#include "libcore/boolean/boolean.h"

#include "libcore/base/random.h"
#include "libcore/boolean/arrangement.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/topology.h"

/* In units of the tolerance. */
#define PERTURBATION 0.2
#define TOOL_OFFSET (-4.0) /* against its flipped normals, and well past the solid's own offset */
#define MAX_OFFSET 3.0     /* at a sharp corner, for each unit that its faces move */
#define SLIVER_REACH 8.0

#define GRID_BITS 38 /* for the longest side */
#define OFFSET_ROUNDS 4
#define ATTEMPTS 4

typedef struct {
    pyr_manifold manifold;
    pyr_vec3 *offset; /* for each vertex, in units of the tolerance */
    pyr_box box;
    double tolerance;
    bool self_union;
} operands;

/* Zero for a sliver, whose normal is noise. */
static pyr_vec3 firm_normal(const pyr_mesh *mesh, uint32_t triangle, double tolerance)
{
    pyr_vec3 normal = pyr_mesh_area_vector(mesh, triangle);
    double span = pyr_length(pyr_half_vector(mesh, 3 * triangle)) +
                  pyr_length(pyr_half_vector(mesh, 3 * triangle + 1));
    return pyr_scale(pyr_unit(normal), pyr_length(normal) > 0.1 * tolerance * span);
}

/* Finds a move for each vertex that takes all its faces outwards by one, by meeting each face's
 * demand in turn. The shells from triangle `first_tool` on are tools. */
static void find_offsets(operands *job, size_t first_tool)
{
    const pyr_mesh *mesh = &job->manifold.mesh;
    const pyr_components *components = &job->manifold.components;
    for (int round = 0; round < OFFSET_ROUNDS; round++) {
        for (uint32_t t = 0; t < mesh->triangles.count; t++) {
            bool is_tool =
                components->order[components->shells.items[components->shell_of[t]].first] >=
                first_tool;
            double wanted = is_tool ? TOOL_OFFSET : 1;
            pyr_vec3 normal = firm_normal(mesh, t, job->tolerance);
            for (int k = 0; k < 3; k++) {
                pyr_vec3 *move = &job->offset[mesh->triangles.items[t].v[k]];
                double lack = pyr_max(1 - pyr_dot(*move, normal) / wanted, 0);
                *move = pyr_step(*move, normal, lack * wanted);
                double excess = pyr_length(*move) / fabs(MAX_OFFSET * wanted);
                *move = excess > 1 ? pyr_scale(*move, 1 / excess) : *move;
            }
        }
    }
}

static bool perturb(const operands *job, uint64_t seed, pyr_arrangement *arrangement,
                    pyr_error *error)
{
    int exponent;
    frexp(pyr_box_longest(job->box), &exponent);
    double step = arrangement->step = ldexp(1, exponent - GRID_BITS);
    pyr_mesh *perturbed = &arrangement->perturbed;
    if (!pyr_mesh_append(perturbed, &job->manifold.mesh, NULL, error))
        return false;
    pyr_random random = {seed};
    for (size_t v = 0; v < perturbed->vertices.count; v++) {
        pyr_vec3 move = job->offset[v];
        move.x += pyr_random_between(&random, -PERTURBATION, PERTURBATION);
        move.y += pyr_random_between(&random, -PERTURBATION, PERTURBATION);
        move.z += pyr_random_between(&random, -PERTURBATION, PERTURBATION);
        pyr_vec3 p = pyr_step(pyr_sub(perturbed->vertices.items[v], pyr_box_centre(job->box)), move,
                              job->tolerance);
        perturbed->vertices.items[v] =
            pyr_scale((pyr_vec3){round(p.x / step), round(p.y / step), round(p.z / step)}, step);
    }
    return true;
}

/* The intersection's place on its line as that was before the perturbation: where the line meets
 * the triangle's plane, unless they are so nearly parallel that this is somewhere else. */
static pyr_vec3 unperturbed_point(const operands *job, const pyr_intersection *intersection,
                                  pyr_vec3 from, pyr_vec3 to)
{
    const pyr_mesh *mesh = &job->manifold.mesh;
    pyr_vec3 normal = pyr_mesh_area_vector(mesh, intersection->triangle), along = pyr_sub(to, from);
    double height =
        pyr_dot(normal, pyr_sub(pyr_mesh_corner(mesh, intersection->triangle, 0), from));
    double speed = pyr_dot(normal, along);
    double fraction = speed != 0 ? pyr_clamp(height / speed, 0, 1) : intersection->fraction;
    bool near =
        fabs(fraction - intersection->fraction) * pyr_length(along) < SLIVER_REACH * job->tolerance;
    return pyr_step(from, along, near ? fraction : intersection->fraction);
}

static void unperturb(const operands *job, const pyr_arrangement *arrangement, pyr_vec3 *points)
{
    const pyr_mesh *mesh = &job->manifold.mesh;
    for (size_t v = 0; v < mesh->vertices.count; v++)
        points[v] = mesh->vertices.items[v];
    for (size_t i = 0; i < arrangement->edge_intersections.count; i++) {
        const pyr_intersection *intersection = &arrangement->edge_intersections.items[i];
        points[intersection->vertex] =
            unperturbed_point(job, intersection, points[pyr_half_tail(mesh, intersection->line)],
                              points[pyr_half_head(mesh, intersection->line)]);
    }
    for (size_t i = 0; i < arrangement->seam_intersections.count; i += 3) {
        const pyr_intersection *intersection = &arrangement->seam_intersections.items[i];
        const uint32_t *ends = arrangement->seams.items[intersection->line].ends;
        points[intersection->vertex] =
            unperturbed_point(job, intersection, points[ends[0]], points[ends[1]]);
    }
}

static bool attempt(const operands *job, uint64_t seed, pyr_mesh *result, bool *hopeless,
                    pyr_error *error)
{
    pyr_arrangement arrangement = {.manifold = &job->manifold};
    bool ok = perturb(job, seed, &arrangement, error) &&
              pyr_arrange(&arrangement, job->self_union, error) &&
              pyr_arrangement_extract(&arrangement, result, error);
    if (ok)
        unperturb(job, &arrangement, result->vertices.items);
    *hopeless = arrangement.hopeless;
    pyr_arrangement_destroy(&arrangement);
    uint32_t first_new = (uint32_t)job->manifold.mesh.vertices.count;
    ok = ok && pyr_remove_slivers(result, first_new, SLIVER_REACH * job->tolerance, error);
    ok = ok && pyr_mesh_drop_slivers(result, job->tolerance, 0, error);
    ok = ok && pyr_mesh_weld(result, error);
    if (ok && result->triangles.count > 0)
        ok = pyr_mesh_check(result, error);
    return ok;
}

static bool combine(const pyr_mesh *mesh, size_t first_tool, bool self_union, pyr_mesh *result,
                    pyr_error *error)
{
    if (mesh->triangles.count == 0)
        return true;
    operands job = {.box = pyr_mesh_box(mesh, NULL),
                    .tolerance = pyr_mesh_tolerance(mesh),
                    .self_union = self_union};
    pyr_error cause;
    bool ready = pyr_manifold_create(&job.manifold, mesh, &cause);
    job.offset = PYR_ALLOC(job.manifold.mesh.vertices.count, pyr_vec3);
    ready = ready && (job.offset || pyr_no_memory(&cause));
    if (ready)
        find_offsets(&job, first_tool);
    bool done = false, hopeless = !ready;
    for (uint64_t seed = 0; !done && !hopeless && seed < ATTEMPTS; seed++) {
        pyr_mesh_destroy(result);
        done = attempt(&job, seed, result, &hopeless, &cause);
        hopeless |= !done && pyr_error_is_no_memory(&cause);
    }
    free(job.offset);
    pyr_manifold_destroy(&job.manifold);
    return done || pyr_fail(error, "%s", cause.message);
}

bool pyr_mesh_unite(const pyr_mesh *mesh, bool self_union, pyr_mesh *united, pyr_error *error)
{
    return combine(mesh, SIZE_MAX, self_union, united, error);
}

bool pyr_mesh_subtract(const pyr_mesh *solid, const pyr_mesh *tool, pyr_mesh *rest,
                       pyr_error *error)
{
    pyr_mesh both = {0};
    bool ok =
        pyr_mesh_append(&both, solid, NULL, error) && pyr_mesh_append(&both, tool, NULL, error);
    for (size_t t = solid->triangles.count; ok && t < both.triangles.count; t++)
        pyr_triangle_flip(&both.triangles.items[t]);
    ok = ok && combine(&both, solid->triangles.count, false, rest, error);
    pyr_mesh_destroy(&both);
    return ok;
}
