/* Points scattered over the surface pass from node to node, as in Danielsson's vector distance
 * transform (1980). Each node then measures to the triangle of the point that it has kept. */
#include "libcore/cutpack/pile/distances.h"

#include "libcore/spatial/ray_grid.h"

#define MAX_NODES 0x1p24 /* their indices are computed in single precision */
#define FAR_MM 1e9F
#define SHARPENING 0.09F

bool pyr_distances_create(pyr_distances *field, pyr_box box, double pitch, pyr_error *error)
{
    pyr_vec3 cells = pyr_scale(pyr_box_size(box), 1 / pitch);
    if (!((cells.x + 2) * (cells.y + 2) * (cells.z + 2) < MAX_NODES))
        return pyr_fail(error, "a part is too large for its distance grid");
    *field = (pyr_distances){
        .origin = pyr_float4_of(box.min), .pitch = (float)pitch, .per_mm = (float)(1 / pitch)};
    for (int axis = 0; axis < 3; axis++) {
        field->size[axis] = (int)pyr_component(cells, axis) + 2;
        field->end[axis] = (float)field->size[axis] - 1.01F;
    }
    field->values = PYR_ALLOC(pyr_distances_nodes(field), float);
    return field->values || pyr_no_memory(error);
}

/* Rows run along the longest edge, so a sliver gets few points. */
static bool scatter_over(const pyr_mesh *mesh, uint32_t triangle, double spacing,
                         pyr_surface_samples *samples)
{
    int first = 0;
    double longest = 0;
    for (int k = 0; k < 3; k++) {
        double length = pyr_distance(pyr_mesh_corner(mesh, triangle, k),
                                     pyr_mesh_corner(mesh, triangle, (k + 1) % 3));
        if (length > longest) {
            longest = length;
            first = k;
        }
    }
    pyr_vec3 a = pyr_mesh_corner(mesh, triangle, first);
    pyr_vec3 b = pyr_mesh_corner(mesh, triangle, (first + 1) % 3);
    pyr_vec3 apex = pyr_mesh_corner(mesh, triangle, (first + 2) % 3);
    double height =
        longest > 0 ? 2 * pyr_length(pyr_mesh_area_vector(mesh, triangle)) / longest : 0;
    int rows = (int)(height / spacing) + 1;
    for (int row = 0; row < rows; row++) {
        double up = (row + 1.0 / 3) / rows;
        pyr_vec3 from = pyr_lerp(a, apex, up), to = pyr_lerp(b, apex, up);
        int count = (int)(longest * (1 - up) / spacing) + 1;
        for (int i = 0; i < count; i++)
            if (!PYR_PUSH(samples,
                          (pyr_surface_sample){pyr_lerp(from, to, (i + 0.5) / count), triangle}))
                return false;
    }
    return true;
}

bool pyr_sample_surface(const pyr_mesh *mesh, double spacing, pyr_surface_samples *samples,
                        pyr_error *error)
{
    for (uint32_t t = 0; t < mesh->triangles.count; t++)
        if (!scatter_over(mesh, t, spacing, samples))
            return pyr_no_memory(error);
    return true;
}

/* While the grid is filled, `values` holds squared distances in cells. */
typedef struct {
    pyr_distances *field;
    pyr_float4 *samples; /* in grid coordinates */
    uint32_t *nearest;   /* the speck of each node */
} transform;

static inline void offer(const transform *job, int node, pyr_float4 at, uint32_t sample)
{
    pyr_float4 way = job->samples[sample] - at;
    float squared = pyr_float4_sum(way * way), old = job->field->values[node];
    uint32_t nearer = -(uint32_t)(squared < old);
    job->nearest[node] = (sample & nearer) | (job->nearest[node] & ~nearer);
    job->field->values[node] = squared < old ? squared : old;
}

static void seed_corners(const transform *job, const pyr_surface_samples *samples)
{
    const pyr_distances *field = job->field;
    for (size_t node = 0; node < pyr_distances_nodes(field); node++)
        field->values[node] = FAR_MM;
    for (uint32_t s = 0; s < samples->count; s++) {
        pyr_float4 at = pyr_distances_locate(field, pyr_float4_of(samples->items[s].point));
        job->samples[s] = at;
        for (int corner = 0; corner < 8; corner++) {
            int i = (int)at[0] + (corner & 1), j = (int)at[1] + (corner >> 1 & 1);
            int k = (int)at[2] + (corner >> 2);
            offer(job, (k * field->size[1] + j) * field->size[0] + i,
                  (pyr_float4){(float)i, (float)j, (float)k, 0}, s);
        }
    }
}

/* Passes the specks along one axis. The innermost loop runs across it, so that its steps do not
 * wait for each other. */
static void sweep(const transform *job, int axis, int step)
{
    const int *size = job->field->size;
    int stride[3] = {1, size[0], size[0] * size[1]};
    int inner = axis == 0 ? 1 : 0, outer = 3 - axis - inner;
    pyr_float4 unit[3] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}};
    for (int o = 0; o < size[outer]; o++)
        for (int a = step > 0 ? 1 : size[axis] - 2; a >= 0 && a < size[axis]; a += step) {
            int node = o * stride[outer] + a * stride[axis];
            pyr_float4 at = unit[outer] * (float)o + unit[axis] * (float)a;
            for (int i = 0; i < size[inner]; i++, node += stride[inner], at += unit[inner])
                offer(job, node, at, job->nearest[node - step * stride[axis]]);
        }
}

/* A triangle, laid out to measure to its three edges at once. */
typedef struct {
    pyr_float4 from[3], along[3], inward[3]; /* a coordinate each, with an edge in each lane */
    pyr_float4 per_square;                   /* 1 / length² of each edge */
    pyr_float4 corner, normal;
} facet;

static facet facet_of(const pyr_mesh *mesh, size_t triangle)
{
    pyr_vec3 normal = pyr_unit(pyr_mesh_area_vector(mesh, triangle));
    facet made = {.corner = pyr_float4_of(pyr_mesh_corner(mesh, triangle, 0)),
                  .normal = pyr_float4_of(normal)};
    for (int lane = 0; lane < 4; lane++) {
        pyr_vec3 from = pyr_mesh_corner(mesh, triangle, lane % 3);
        pyr_vec3 along = pyr_sub(pyr_mesh_corner(mesh, triangle, (lane + 1) % 3), from);
        pyr_vec3 inward = pyr_cross(normal, along);
        made.per_square[lane] = (float)(1 / pyr_max(pyr_dot(along, along), 1e-20));
        for (int axis = 0; axis < 3; axis++) {
            made.from[axis][lane] = (float)pyr_component(from, axis);
            made.along[axis][lane] = (float)pyr_component(along, axis);
            made.inward[axis][lane] = (float)pyr_component(inward, axis);
        }
    }
    return made;
}

static inline float distance_to(const facet *face, pyr_float4 point)
{
    pyr_float4 x = point[0] - face->from[0], y = point[1] - face->from[1];
    pyr_float4 z = point[2] - face->from[2];
    if (pyr_float4_min_lane(x * face->inward[0] + y * face->inward[1] + z * face->inward[2]) > 0)
        return fabsf(pyr_float4_dot(point - face->corner, face->normal));
    pyr_float4 fraction = (x * face->along[0] + y * face->along[1] + z * face->along[2]);
    fraction = pyr_float4_max(fraction * face->per_square, (pyr_float4){0});
    fraction = pyr_float4_min(fraction, (pyr_float4){1, 1, 1, 1});
    x -= fraction * face->along[0];
    y -= fraction * face->along[1];
    z -= fraction * face->along[2];
    return sqrtf(pyr_float4_min_lane(x * x + y * y + z * z));
}

static void measure(const transform *job, const pyr_surface_samples *samples, const facet *facets)
{
    const pyr_distances *field = job->field;
    int node = 0;
    for (int k = 0; k < field->size[2]; k++)
        for (int j = 0; j < field->size[1]; j++)
            for (int i = 0; i < field->size[0]; i++, node++)
                field->values[node] =
                    distance_to(facets + samples->items[job->nearest[node]].triangle,
                                pyr_distances_node(field, i, j, k));
}

/* The rays stand on the grid's columns, from column (`rim`, `rim`) on. */
static void negate_inside(pyr_distances *field, const pyr_ray_grid *rays, int rim)
{
    for (int j = 0; j < rays->depth; j++)
        for (int i = 0; i < rays->width; i++) {
            uint32_t hit = rays->first[j * rays->width + i];
            uint32_t end = rays->first[j * rays->width + i + 1];
            int winding = 0;
            for (int k = 0; k < field->size[2] && hit < end; k++) {
                float z = field->origin[2] + (float)k * field->pitch;
                for (; hit < end && rays->hits[hit].z < z; hit++)
                    winding += rays->hits[hit].normal_z < 0 ? 1 : -1;
                if (winding > 0)
                    field->values[(k * field->size[1] + j + rim) * field->size[0] + i + rim] *= -1;
            }
        }
}

/* Interpolation rounds off edges and thins limbs, on average by a twelfth of the second
 * differences. This takes that off the nodes beforehand. */
static void sharpen(pyr_distances *field, float *before)
{
    int row = field->size[0], layer = row * field->size[1];
    memcpy(before, field->values, pyr_distances_nodes(field) * sizeof *before);
    for (int k = 1; k < field->size[2] - 1; k++)
        for (int j = 1; j < field->size[1] - 1; j++)
            for (int node = k * layer + j * row + 1; node < k * layer + (j + 1) * row - 1; node++) {
                const float *at = before + node;
                float bend =
                    at[-1] + at[1] + at[-row] + at[row] + at[-layer] + at[layer] - 6 * at[0];
                field->values[node] -= SHARPENING * (bend > 0 ? bend : 0);
            }
}

bool pyr_distances_of_mesh(pyr_distances *field, const pyr_mesh *mesh, double pitch, double margin,
                           pyr_error *error)
{
    pyr_ray_grid rays = {0};
    pyr_surface_samples samples = {0};
    pyr_scratch scratch = {0};
    bool ok = pyr_ray_grid_cast(&rays, mesh, NULL, pitch, error) &&
              pyr_sample_surface(mesh, pitch, &samples, error);
    int rim = (int)(margin / pitch) + 1;
    pyr_box box = {
        {rays.origin.x - rim * pitch, rays.origin.y - rim * pitch, rays.box.min.z - margin},
        pyr_step(rays.box.max, (pyr_vec3){1, 1, 1}, margin)};
    ok = ok && pyr_distances_create(field, box, pitch, error);
    if (ok) {
        transform job = {field, PYR_TAKE(&scratch, samples.count, pyr_float4),
                         PYR_TAKE(&scratch, pyr_distances_nodes(field), uint32_t)};
        facet *facets = PYR_TAKE(&scratch, mesh->triangles.count, facet);
        float *before = PYR_TAKE(&scratch, pyr_distances_nodes(field), float);
        ok = !scratch.failed || pyr_no_memory(error);
        for (size_t t = 0; ok && t < mesh->triangles.count; t++)
            facets[t] = facet_of(mesh, t);
        if (ok) {
            seed_corners(&job, &samples);
            for (int pass = 0; pass < 6; pass++)
                sweep(&job, pass / 2, pass % 2 ? -1 : 1);
            measure(&job, &samples, facets);
            negate_inside(field, &rays, rim);
            sharpen(field, before);
        }
    }
    pyr_scratch_release(&scratch);
    PYR_LIST_FREE(&samples);
    pyr_ray_grid_destroy(&rays);
    return ok;
}
