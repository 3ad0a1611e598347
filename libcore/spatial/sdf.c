#include "libcore/spatial/sdf.h"

#include "libcore/spatial/ray_grid.h"
#include "libcore/spatial/triangle.h"

#define COARSEST 4      /* cells between the nodes that are measured wherever they are */
#define INSIDE_BAND 1.5 /* cells under the surface that are measured exactly */
#define SLACK_BAND 0.5  /* cells by which an interpolated value may be off, for each of stride */

enum { UNREACHED, SOLID, OPEN };

typedef struct {
    pyr_sdf *sdf;
    const pyr_bvh *bvh;
    pyr_transform to_mesh;
    uint8_t *kind;
    float *distance; /* cells */
    uint32_t last;   /* the triangle that was nearest to the node before */
} survey;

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
        sdf->size[axis] = (spans[axis] + 2 * rim + COARSEST - 1) / COARSEST * COARSEST + 1;
}

static void mark_solid(survey *job, const pyr_ray_grid *rays, int rim)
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
static void mark_open(survey *job, uint32_t *queue)
{
    const int *size = job->sdf->size;
    size_t count = node_count(job->sdf), end = 1;
    size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * size[1]};
    queue[0] = 0;
    job->kind[0] = OPEN;
    for (size_t next = 0; next < end; next++)
        for (int way = 0; way < 6; way++) {
            size_t to = way < 3 ? queue[next] + strides[way] : queue[next] - strides[way - 3];
            if (to < count && job->kind[to] == UNREACHED) {
                job->kind[to] = OPEN;
                queue[end++] = (uint32_t)to;
            }
        }
}

static float measure(survey *job, int x, int y, int z)
{
    const pyr_sdf *sdf = job->sdf;
    pyr_vec3 point =
        pyr_apply(&job->to_mesh, pyr_step(sdf->origin, (pyr_vec3){x, y, z}, sdf->cell));
    pyr_facet before = pyr_facet_of(job->bvh->mesh, job->last);
    pyr_surface_hit hit = {.distance = pyr_distance(point, pyr_facet_closest(&before, point)),
                           .triangle = job->last};
    pyr_bvh_closest(job->bvh, point, hit.distance, &hit);
    job->last = hit.triangle;
    bool open = job->kind[pyr_sdf_index(sdf, x, y, z)] == OPEN;
    return (float)((open ? hit.distance : -hit.distance) / sdf->cell);
}

/* The mean of the nodes around this one that are twice the stride apart. */
static float interpolate(const survey *job, int x, int y, int z, int stride)
{
    int dx = x & stride, dy = y & stride, dz = z & stride;
    float sum = 0;
    for (int corner = 0; corner < 8; corner++)
        sum += job->distance[pyr_sdf_index(job->sdf, corner & 1 ? x + dx : x - dx,
                                           corner & 2 ? y + dy : y - dy,
                                           corner & 4 ? z + dz : z - dz)];
    return sum / 8;
}

static void refine(survey *job, int stride, double reach)
{
    const int *size = job->sdf->size;
    double slack = SLACK_BAND * stride * stride;
    for (int z = 0; z < size[2]; z += stride)
        for (int y = 0; y < size[1]; y += stride)
            for (int x = 0; x < size[0]; x += stride) {
                bool coarsest = stride == COARSEST;
                if (!coarsest && !((x | y | z) & stride))
                    continue;
                float guess = coarsest ? 0 : interpolate(job, x, y, z, stride);
                bool near = guess < reach + slack && guess > -INSIDE_BAND - slack;
                job->distance[pyr_sdf_index(job->sdf, x, y, z)] =
                    near ? measure(job, x, y, z) : guess;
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

bool pyr_sdf_build(pyr_sdf *sdf, const pyr_bvh *bvh, const pyr_transform *frame, double cell,
                   double reach, pyr_error *error)
{
    pyr_ray_grid rays = {0};
    pyr_scratch scratch = {0};
    survey job = {.sdf = sdf, .bvh = bvh, .to_mesh = pyr_transform_inverse(*frame)};
    int rim = (int)ceil(reach / cell);
    uint32_t *queue = NULL;
    bool ok = pyr_ray_grid_cast(&rays, bvh->mesh, frame, cell, error);
    if (ok) {
        lay_grid(sdf, &rays, rim);
        sdf->nodes = PYR_ALLOC(node_count(sdf), pyr_sdf_node);
        job.kind = PYR_TAKE(&scratch, node_count(sdf), uint8_t);
        job.distance = PYR_TAKE(&scratch, node_count(sdf), float);
        queue = PYR_TAKE(&scratch, node_count(sdf), uint32_t);
        ok = (sdf->nodes && !scratch.failed) || pyr_no_memory(error);
    }
    if (ok) {
        mark_solid(&job, &rays, rim);
        mark_open(&job, queue);
        for (int stride = COARSEST; stride > 0; stride /= 2)
            refine(&job, stride, reach / cell);
        for (size_t node = 0; node < node_count(sdf); node++)
            store(sdf, node, job.distance[node]);
    }
    pyr_scratch_release(&scratch);
    pyr_ray_grid_destroy(&rays);
    return ok;
}

void pyr_sdf_destroy(pyr_sdf *sdf)
{
    free(sdf->nodes);
    *sdf = (pyr_sdf){0};
}

/* The first node of the point's cell, and how much each corner counts, in the order stored. */
static size_t locate(const pyr_sdf *sdf, pyr_vec3 point, double weights[8])
{
    pyr_vec3 place = pyr_scale(pyr_sub(point, sdf->origin), 1 / sdf->cell);
    double fraction[3] = {place.x, place.y, place.z};
    int at[3];
    for (int axis = 0; axis < 3; axis++) {
        fraction[axis] = pyr_clamp(fraction[axis], 0, sdf->size[axis] - 1.001);
        at[axis] = (int)fraction[axis];
        fraction[axis] -= at[axis];
    }
    double across[4] = {(1 - fraction[1]) * (1 - fraction[2]), fraction[1] * (1 - fraction[2]),
                        (1 - fraction[1]) * fraction[2], fraction[1] * fraction[2]};
    for (int k = 0; k < 4; k++) {
        weights[k] = across[k] * (1 - fraction[0]);
        weights[k + 4] = across[k] * fraction[0];
    }
    return pyr_sdf_index(sdf, at[0], at[1], at[2]);
}

static double blend(const pyr_sdf_node *nodes, const double weights[8])
{
    double sum = 0;
    for (int k = 0; k < 4; k++)
        sum += weights[k] * nodes[0].value[k] + weights[k + 4] * nodes[1].value[k];
    return sum / PYR_SDF_UNITS;
}

double pyr_sdf_at(const pyr_sdf *sdf, pyr_vec3 point)
{
    double weights[8];
    size_t node = locate(sdf, point, weights);
    return blend(&sdf->nodes[node], weights) * sdf->cell;
}

void pyr_sdf_enclose(pyr_sdf *sdf, pyr_vec3 point)
{
    double weights[8], norm = 0;
    size_t node = locate(sdf, point, weights);
    double excess = blend(&sdf->nodes[node], weights);
    if (excess * PYR_SDF_UNITS < 1)
        return;
    for (int k = 0; k < 8; k++)
        norm += weights[k] * weights[k];
    for (int k = 0; k < 8; k++) {
        size_t corner = node + pyr_sdf_index(sdf, k >> 2, k & 1, k >> 1 & 1);
        double cells = (double)sdf->nodes[corner].value[0] / PYR_SDF_UNITS;
        store(sdf, corner, cells - excess * weights[k] / norm);
    }
}
