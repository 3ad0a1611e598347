/* The nodes around each triangle are measured exactly. Their closest points then pass from node to
 * node, as in the vector distance transform (Danielsson 1980, "Euclidean distance mapping"). The
 * sign comes from vertical rays and a flood fill of the air. */
#include "libcore/spatial/sdf.h"

#include <assert.h>

#include "libcore/base/float4.h"
#include "libcore/base/simd.h"
#include "libcore/spatial/ray_grid.h"
#include "libcore/spatial/surface_samples.h"

#define SEED_STEP 1.2 /* cells between samples: under √2, so that no column of nodes is missed */
#define PASSED_ERROR 0.75 /* cells by which a closest point that was passed on may be too far */
/* One round drops points that are closest only further along another axis. */
#define SWEEP_ROUNDS 2
#define FAR 1e9F /* cells: beyond any grid */

enum { UNREACHED, SOLID, OPEN };

/* What is known of a node's closest point on the surface. Lengths are in cells. */
typedef struct {
    pyr_float4 foot; /* in grid coordinates */
    float squared;   /* its distance */
    uint32_t triangle;
    uint32_t measured; /* one more than the triangle that the node was last measured to */
} closest;

typedef struct {
    pyr_sdf *sdf;
    const pyr_mesh *mesh;
    uint8_t *kind;
    closest *nodes;
} builder;

static size_t node_count(const pyr_sdf *sdf)
{
    return (size_t)sdf->size[0] * sdf->size[1] * sdf->size[2];
}

/* Lays the grid so that its columns are the rays, with `rim` more all round. */
static void lay_grid(pyr_sdf *sdf, const pyr_ray_grid *rays, int rim)
{
    double cell = rays->pitch;
    int spans[3] = {rays->width - 1, rays->depth - 1,
                    (int)ceil(pyr_box_size(rays->box).z / cell) + 1};
    sdf->cell = cell;
    sdf->origin = (pyr_vec3){rays->origin.x - rim * cell, rays->origin.y - rim * cell,
                             rays->box.min.z - (rim + 0.5) * cell};
    for (int axis = 0; axis < 3; axis++)
        sdf->size[axis] = spans[axis] + 2 * rim + 1;
}

static void mark_solid(builder *job, const pyr_ray_grid *rays, int rim)
{
    const pyr_sdf *sdf = job->sdf;
    for (int ray = 0; ray < rays->width * rays->depth; ray++) {
        uint32_t hit = rays->first[ray], end = rays->first[ray + 1];
        for (int z = 0, winding = 0; z < sdf->size[2] && hit < end; z++) {
            for (; hit < end && rays->hits[hit].z < sdf->origin.z + z * sdf->cell; hit++)
                winding += rays->hits[hit].normal_z < 0 ? 1 : -1;
            if (winding > 0 && hit < end)
                job->kind[pyr_sdf_index(sdf, ray % rays->width + rim, ray / rays->width + rim, z)] =
                    SOLID;
        }
    }
}

/* Floods the air from a corner. Steps that wrap round a side land in the rim, which is air too. */
static void mark_open(builder *job, uint32_t *queue)
{
    const int *size = job->sdf->size;
    size_t count = node_count(job->sdf), end = 1;
    size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * size[1]};
    queue[0] = 0;
    job->kind[0] = OPEN;
    for (size_t next = 0; next < end; next++)
        for (int side = 0; side < 6; side++) {
            size_t to = side < 3 ? queue[next] + strides[side] : queue[next] - strides[side - 3];
            if (to < count && job->kind[to] == UNREACHED) {
                job->kind[to] = OPEN;
                queue[end++] = (uint32_t)to;
            }
        }
}

static pyr_vec3 to_grid(const pyr_sdf *sdf, pyr_vec3 point)
{
    return pyr_scale(pyr_sub(point, sdf->origin), 1 / sdf->cell);
}

static inline void offer(closest *node, pyr_float4 at, pyr_float4 foot, uint32_t triangle)
{
    float squared = pyr_float4_dot(foot - at, foot - at);
    if (squared < node->squared)
        *node = (closest){foot, squared, triangle, node->measured};
}

static void measure(builder *job, int x, int y, int z, uint32_t triangle)
{
    const pyr_sdf *sdf = job->sdf;
    closest *node = &job->nodes[pyr_sdf_index(sdf, x, y, z)];
    if (node->measured == triangle + 1)
        return;
    node->measured = triangle + 1;
    pyr_facet facet = pyr_facet_of(job->mesh, triangle);
    pyr_vec3 at = {x, y, z}, foot = pyr_facet_closest(&facet, pyr_step(sdf->origin, at, sdf->cell));
    offer(node, pyr_float4_of(at), pyr_float4_of(to_grid(sdf, foot)), triangle);
}

/* Measures to a triangle from the corners of the cells that its samples lie in. A node that has a
 * closer point than the triangle's box is passed over. */
static void seed_triangle(builder *job, uint32_t triangle, const pyr_surface_samples *samples)
{
    const pyr_sdf *sdf = job->sdf;
    pyr_float4 low = {FAR, FAR, FAR}, high = {0};
    for (int k = 0; k < 3; k++) {
        pyr_float4 corner = pyr_float4_of(to_grid(sdf, pyr_mesh_corner(job->mesh, triangle, k)));
        low = pyr_float4_min(low, corner);
        high = pyr_float4_max(high, corner);
    }
    for (size_t s = 0, last = SIZE_MAX; s < samples->count; s++) {
        pyr_vec3 cell = to_grid(sdf, samples->items[s].point);
        size_t first = pyr_sdf_index(sdf, (int)cell.x, (int)cell.y, (int)cell.z);
        for (int k = 0; k < 8 && first != last; k++) {
            int x = (int)cell.x + (k & 1), y = (int)cell.y + (k >> 1 & 1),
                z = (int)cell.z + (k >> 2);
            pyr_float4 at = {(float)x, (float)y, (float)z};
            pyr_float4 off = at - pyr_float4_min(pyr_float4_max(at, low), high);
            if (pyr_float4_dot(off, off) < job->nodes[pyr_sdf_index(sdf, x, y, z)].squared)
                measure(job, x, y, z, triangle);
        }
        last = first;
    }
}

static bool seed(builder *job)
{
    double step = SEED_STEP * job->sdf->cell;
    pyr_surface_samples samples = {0};
    bool ok = true;
    for (size_t node = 0; node < node_count(job->sdf); node++)
        job->nodes[node] = (closest){.foot = {FAR}, .squared = FAR};
    for (uint32_t t = 0; ok && t < job->mesh->triangles.count; t++) {
        samples.count = 0;
        ok = pyr_sample_triangle(job->mesh, t, step, step, NULL, &samples);
        seed_triangle(job, t, &samples);
    }
    PYR_LIST_FREE(&samples);
    return ok;
}

/* Passes the closest points along one axis, forwards or backwards. */
static void sweep(builder *job, int axis, int step)
{
    static const pyr_float4 units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const int *size = job->sdf->size;
    ptrdiff_t stride[3] = {1, size[0], (ptrdiff_t)size[0] * size[1]};
    int inner = axis == 0 ? 1 : 0, outer = 3 - axis - inner;
    for (int o = 0; o < size[outer]; o++)
        for (int a = step > 0 ? 1 : size[axis] - 2; a >= 0 && a < size[axis]; a += step) {
            pyr_float4 at = units[outer] * (float)o + units[axis] * (float)a;
            for (int i = 0; i < size[inner]; i++, at += units[inner]) {
                closest *node =
                    job->nodes + o * stride[outer] + a * stride[axis] + i * stride[inner];
                const closest *before = node - step * stride[axis];
                offer(node, at, before->foot, before->triangle);
            }
        }
}

/* Writes a node's value into the four nodes that hold it. */
static void store(pyr_sdf *sdf, size_t node, double cells)
{
    size_t row = (size_t)sdf->size[0], layer = row * sdf->size[1];
    size_t back[4] = {0, row, layer, row + layer};
    double value = pyr_clamp(cells * PYR_SDF_UNITS, -INT16_MAX, INT16_MAX);
    for (int k = 0; k < 4 && back[k] <= node; k++)
        sdf->nodes[node - back[k]].value[k] = (int16_t)(value + (value < 0 ? -0.5 : 0.5));
}

/* Within `reach` cells, a neighbour's closest point gives way to the node's own on that triangle.
 */
static void store_all(builder *job, double reach)
{
    const int *size = job->sdf->size;
    size_t index = 0;
    for (int z = 0; z < size[2]; z++)
        for (int y = 0; y < size[1]; y++)
            for (int x = 0; x < size[0]; x++, index++) {
                const closest *node = &job->nodes[index];
                assert(node->squared < FAR);
                if (node->squared < reach * reach)
                    measure(job, x, y, z, node->triangle);
                store(job->sdf, index,
                      sqrtf(node->squared) * (job->kind[index] == OPEN ? 1.0 : -1.0));
            }
}

bool pyr_sdf_build(pyr_sdf *sdf, const pyr_mesh *mesh, double cell, double reach, pyr_error *error)
{
    pyr_ray_grid rays = {0};
    pyr_scratch scratch = {0};
    int rim = (int)ceil(reach / cell);
    assert(rim > 0 && mesh->triangles.count > 0);
    bool ok = pyr_ray_grid_cast(&rays, mesh, NULL, cell, error);
    if (ok) {
        lay_grid(sdf, &rays, rim);
        size_t count = node_count(sdf);
        uint32_t *queue = PYR_TAKE(&scratch, count, uint32_t);
        builder job = {sdf, mesh, PYR_TAKE(&scratch, count, uint8_t),
                       PYR_TAKE(&scratch, count, closest)};
        sdf->nodes = PYR_ALLOC(count, pyr_sdf_node);
        ok = sdf->nodes && !scratch.failed && seed(&job);
        if (ok) {
            mark_solid(&job, &rays, rim);
            mark_open(&job, queue);
            for (int pass = 0; pass < 6 * SWEEP_ROUNDS; pass++)
                sweep(&job, pass / 2 % 3, pass % 2 ? -1 : 1);
            store_all(&job, reach / cell + PASSED_ERROR);
        }
    }
    pyr_scratch_release(&scratch);
    pyr_ray_grid_destroy(&rays);
    return ok || pyr_no_memory(error);
}

void pyr_sdf_destroy(pyr_sdf *sdf)
{
    free(sdf->nodes);
    *sdf = (pyr_sdf){0};
}

/* A point in its cell: the first node, and the weights of the corners in the order stored. */
typedef struct {
    size_t node;
    pyr_float4 weights[2];
} location;

PYR_ALWAYS_INLINE location locate(const pyr_sdf *sdf, pyr_vec3 point)
{
    pyr_float4 last =
        __builtin_convertvector((pyr_int4){sdf->size[0], sdf->size[1], sdf->size[2]}, pyr_float4) -
        1.001F;
    pyr_float4 place =
        pyr_float4_min(pyr_float4_max(pyr_float4_of(to_grid(sdf, point)), (pyr_float4){0}), last);
    pyr_int4 at = __builtin_convertvector(place, pyr_int4);
    pyr_float4 far = place - __builtin_convertvector(at, pyr_float4), near = 1 - far;
    pyr_float4 across = (pyr_float4){near[1], far[1], near[1], far[1]} *
                        (pyr_float4){near[2], near[2], far[2], far[2]};
    return (location){pyr_sdf_index(sdf, at[0], at[1], at[2]), {across * near[0], across * far[0]}};
}

/* In cells. */
PYR_ALWAYS_INLINE double blend(const pyr_sdf *sdf, const location *at)
{
    pyr_float4 sum = {0};
    for (int k = 0; k < 2; k++) {
        const int16_t *value = sdf->nodes[at->node + k].value;
        sum += at->weights[k] * __builtin_convertvector(
                                    (pyr_int4){value[0], value[1], value[2], value[3]}, pyr_float4);
    }
    return (pyr_float4_sum(sum) + sum[3]) / PYR_SDF_UNITS;
}

double pyr_sdf_at(const pyr_sdf *sdf, pyr_vec3 point)
{
    location at = locate(sdf, point);
    return blend(sdf, &at) * sdf->cell;
}

void pyr_sdf_enclose(pyr_sdf *sdf, pyr_vec3 point, double tolerance)
{
    location at = locate(sdf, point);
    double excess = blend(sdf, &at) - tolerance;
    if (excess * PYR_SDF_UNITS < 1)
        return;
    pyr_float4 squares = at.weights[0] * at.weights[0] + at.weights[1] * at.weights[1];
    double norm = pyr_float4_sum(squares) + squares[3];
    for (int k = 0; k < 8; k++) {
        size_t corner = at.node + pyr_sdf_index(sdf, k >> 2, k & 1, k >> 1 & 1);
        double cells = (double)sdf->nodes[corner].value[0] / PYR_SDF_UNITS;
        store(sdf, corner, cells - excess * at.weights[k / 4][k % 4] / norm);
    }
}
