/* Surfaces by marching tetrahedra (Doi and Koide 1991). */
#include "libcore/mesh/lattice.h"

#define MARGIN 4          /* nodes */
#define MIN_FRACTION 0.02 /* keeps the vertices around one node apart */
#define BATCH 1024        /* vertices placed by one task */

bool pyr_lattice_create(pyr_lattice *lattice, pyr_box box, double pitch, pyr_error *error)
{
    const pyr_vec3 lead = {MARGIN - 0.41421356, MARGIN - 0.73205081, MARGIN - 0.23606798};
    double count = 1;
    for (int axis = 0; axis < 3; axis++) {
        double size = ceil(pyr_component(pyr_box_size(box), axis) / pitch) + 2 * MARGIN;
        if (!(count * size <= PYR_MAX_LATTICE_NODES))
            return pyr_fail(error, "a grid of %.3g mm would pass the limit of %d voxels", pitch,
                            PYR_MAX_LATTICE_NODES);
        lattice->stride[axis] = (size_t)count;
        lattice->size[axis] = (size_t)size;
        count *= size;
    }
    lattice->origin = pyr_step(box.min, lead, -pitch);
    lattice->pitch = pitch;
    lattice->count = (size_t)count;
    lattice->nodes = PYR_ALLOC(lattice->count, uint8_t);
    return lattice->nodes || pyr_no_memory(error);
}

pyr_vec3 pyr_lattice_point(const pyr_lattice *lattice, size_t node)
{
    size_t i = node % lattice->size[0], j = node / lattice->stride[1] % lattice->size[1],
           k = node / lattice->stride[2];
    return pyr_step(lattice->origin, (pyr_vec3){(double)i, (double)j, (double)k}, lattice->pitch);
}

size_t pyr_lattice_cell(const pyr_lattice *lattice, pyr_vec3 point)
{
    pyr_vec3 at = pyr_scale(pyr_sub(point, lattice->origin), 1 / lattice->pitch);
    return (size_t)at.x + (size_t)at.y * lattice->stride[1] + (size_t)at.z * lattice->stride[2];
}

typedef struct {
    const pyr_lattice *lattice;
    pyr_lattice_crossing *crossing;
    const void *user;
    pyr_table vertices;       /* by their edge */
    PYR_LIST(uint64_t) edges; /* for each vertex: its inside node, then its outside one */
    pyr_mesh *surface;
    uint32_t tag;
} marcher;

static bool vertex_between(marcher *job, uint32_t a, uint32_t b, uint32_t *vertex)
{
    uint64_t edge = job->lattice->nodes[a] ? pyr_edge_key(a, b) : pyr_edge_key(b, a);
    uint32_t *known = pyr_table_at(&job->vertices, edge);
    if (!known || (*known == PYR_NONE && !PYR_PUSH(&job->edges, edge)))
        return false;
    *vertex = *known = *known == PYR_NONE ? (uint32_t)job->edges.count - 1 : *known;
    return true;
}

/* The nodes form a right-handed tetrahedron. Even permutations keep it so, and one of them brings
 * the marked nodes to the front, or the only unmarked one. */
static bool march_tetrahedron(marcher *job, const uint32_t *nodes)
{
    static const uint8_t orders[][4] = {{0, 1, 2, 3}, {1, 0, 3, 2}, {2, 3, 0, 1}, {3, 2, 1, 0},
                                        {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}};
    const uint8_t *marks = job->lattice->nodes;
    int inside = 0;
    for (int k = 0; k < 4; k++)
        inside += marks[nodes[k]] != 0;
    for (size_t i = 0; inside % 4 != 0 && i < PYR_COUNT_OF(orders); i++) {
        uint32_t a = nodes[orders[i][0]], b = nodes[orders[i][1]], c = nodes[orders[i][2]],
                 d = nodes[orders[i][3]], v[4];
        if (inside == 2 && marks[a] && marks[b])
            return vertex_between(job, a, c, &v[0]) && vertex_between(job, a, d, &v[1]) &&
                   vertex_between(job, b, d, &v[2]) && vertex_between(job, b, c, &v[3]) &&
                   pyr_mesh_add_triangle(job->surface, v[0], v[1], v[2], job->tag, NULL) &&
                   pyr_mesh_add_triangle(job->surface, v[0], v[2], v[3], job->tag, NULL);
        if (inside != 2 && (marks[a] != 0) == (inside == 1))
            return vertex_between(job, a, b, &v[0]) && vertex_between(job, a, c, &v[1]) &&
                   vertex_between(job, a, d, &v[2]) &&
                   pyr_mesh_add_triangle(job->surface, v[0], v[inside == 1 ? 1 : 2],
                                         v[inside == 1 ? 2 : 1], job->tag, NULL);
    }
    return true;
}

/* Six tetrahedra around the cell's diagonal; bit n of a corner is a step along axis n. */
static bool march_cell(marcher *job, size_t node)
{
    static const uint8_t sides[6][2] = {{1, 3}, {3, 2}, {2, 6}, {6, 4}, {4, 5}, {5, 1}};
    const pyr_lattice *lattice = job->lattice;
    uint32_t corners[8];
    int inside = 0;
    for (size_t k = 0; k < 8; k++) {
        corners[k] = (uint32_t)(node + (k & 1) + (k >> 1 & 1) * lattice->stride[1] +
                                k / 4 * lattice->stride[2]);
        inside += lattice->nodes[corners[k]] != 0;
    }
    for (int i = 0; inside % 8 != 0 && i < 6; i++)
        if (!march_tetrahedron(job, (uint32_t[]){corners[0], corners[sides[i][0]],
                                                 corners[sides[i][1]], corners[7]}))
            return false;
    return true;
}

static void place_vertices(void *context, size_t batch, int worker)
{
    (void)worker;
    const marcher *job = context;
    for (size_t v = batch * BATCH; v < (batch + 1) * BATCH && v < job->edges.count; v++) {
        pyr_vec3 inside = pyr_lattice_point(job->lattice, job->edges.items[v] >> 32);
        pyr_vec3 outside = pyr_lattice_point(job->lattice, (uint32_t)job->edges.items[v]);
        double fraction = job->crossing(job->user, inside, outside);
        job->surface->vertices.items[v] =
            pyr_lerp(inside, outside, pyr_clamp(fraction, MIN_FRACTION, 1 - MIN_FRACTION));
    }
}

bool pyr_lattice_surface(const pyr_lattice *lattice, pyr_lattice_crossing *crossing,
                         const void *user, const pyr_runtime *runtime, uint32_t tag,
                         pyr_mesh *surface, pyr_error *error)
{
    marcher job = {lattice, crossing, user, .surface = surface, .tag = tag};
    /* Cells that wrap around the lattice have only nodes of its rim, so they yield nothing. */
    size_t cells = lattice->count - lattice->stride[2] - lattice->stride[1] - 1;
    bool ok = true;
    for (size_t node = 0; ok && node < cells; node++)
        if (!march_cell(&job, node))
            ok = pyr_no_memory(error);
        else if (surface->triangles.count > PYR_MAX_TRIANGLES)
            ok = pyr_fail(error, "a grid of %.3g mm would pass the limit of %d triangles",
                          lattice->pitch, PYR_MAX_TRIANGLES);
    pyr_table_destroy(&job.vertices);
    ok = ok && (PYR_RESERVE(&surface->vertices, job.edges.count + 1) || pyr_no_memory(error));
    if (ok) {
        surface->vertices.count = job.edges.count;
        pyr_parallel_for(runtime, (job.edges.count + BATCH - 1) / BATCH, place_vertices, &job);
    }
    PYR_LIST_FREE(&job.edges);
    return ok;
}
