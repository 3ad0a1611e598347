/* Poisson-disk sampling by greedy elimination, with a radius that follows the curvature. */
#include "libcore/pack/compact/samples.h"

#include "libcore/spatial/surface_samples.h"

/* All lengths here are in cells of the field. */

#define EDGE_STEP 0.45    /* between the candidates on an edge */
#define FACE_STEP 1.2     /* and on a face */
#define BULGE_ARM 1.5     /* how far around a candidate its bulge is measured */
#define SHARP_BULGE 0.3   /* from which samples are closest together */
#define SHARP_SPACING 1.3 /* between samples */
#define FLAT_SPACING 4.5
#define COARSE_SPACING 0.8   /* the factor on both in a coarse field */
#define PROUD 0.3            /* a sample does not stand in for a point this far in front of it */
#define FINE_TRIANGLES 20000 /* of those smaller than a cell, about this many are looked at */
#define EXTREME_DIRECTIONS 600
#define CORE_DEPTH 1.0   /* under the surface, from which the core is sampled */
#define CORE_STEP 3      /* between its samples, at least */
#define CORE_LATTICE 300 /* points over the whole field, roughly, at most */

/* Added to the bulge, so that corners are picked first and edges next. */
static const double BONUS[] = {[PYR_ON_CORNER] = 0.2, [PYR_ON_EDGE] = 0.1, [PYR_ON_FACE] = 0};

typedef struct {
    pyr_vec3 point, normal;
    double spacing;
} candidate;

static bool sample_surface(pyr_surface_samples *all, const pyr_mesh *mesh, double cell)
{
    size_t stride = 1 + mesh->triangles.count / FINE_TRIANGLES;
    bool *seen = PYR_ALLOC(mesh->vertices.count, bool), ok = seen != NULL;
    for (uint32_t t = 0; ok && t < mesh->triangles.count; t++) {
        pyr_facet facet = pyr_facet_of(mesh, t);
        bool fine = pyr_distance(facet.p[0], facet.p[1]) < cell &&
                    pyr_distance(facet.p[0], facet.p[2]) < cell;
        if (!fine || t % stride == 0)
            ok = pyr_sample_triangle(mesh, t, EDGE_STEP * cell, FACE_STEP * cell, seen, all);
    }
    free(seen);
    return ok;
}

/* How far the surface falls away from the candidate's plane: 0 on a flat, more where sharp. */
static double bulge(const pyr_sdf *sdf, const candidate *each)
{
    pyr_vec3 n = each->normal, other = {fabs(n.x) < 0.5, fabs(n.x) >= 0.5, 0};
    pyr_vec3 first = pyr_unit(pyr_cross(n, other)), arms[2] = {first, pyr_cross(n, first)};
    double sum = 0, reach = BULGE_ARM * sdf->cell;
    for (int k = 0; k < 4; k++)
        sum += pyr_sdf_at(sdf, pyr_step(each->point, arms[k / 2], k % 2 ? reach : -reach));
    return sum / (4 * sdf->cell);
}

static void rank_by_bulge(const pyr_surface_samples *all, const pyr_mesh *mesh, const pyr_sdf *sdf,
                          double scale, candidate *candidates, pyr_ranked *order)
{
    for (uint32_t i = 0; i < all->count; i++) {
        const pyr_surface_sample *sample = &all->items[i];
        candidate *each = &candidates[i];
        each->point = sample->point;
        each->normal = i > 0 && sample[-1].triangle == sample->triangle
                           ? each[-1].normal
                           : pyr_unit(pyr_mesh_area_vector(mesh, sample->triangle));
        double sharp = bulge(sdf, each);
        /* A chord's error goes with its square times the curvature. */
        double spacing = SHARP_SPACING * sqrt(SHARP_BULGE / pyr_clamp(sharp, 1e-6, SHARP_BULGE));
        each->spacing = pyr_min(spacing, FLAT_SPACING) * sdf->cell * scale;
        order[i] = (pyr_ranked){-sharp - BONUS[sample->place], i};
    }
    pyr_rank(order, all->count);
}

/* The points picked so far, chained by buckets that are the widest spacing across. */
typedef struct {
    const pyr_sdf *sdf;
    pyr_points *picked;
    uint32_t *heads, *next; /* one more than a point's index; 0 ends a chain */
    int size[3];
} buckets;

static int bucket_of(const buckets *grid, pyr_vec3 point)
{
    pyr_vec3 at =
        pyr_scale(pyr_sub(point, grid->sdf->origin), 1 / (FLAT_SPACING * grid->sdf->cell));
    return (((int)at.z + 1) * grid->size[1] + (int)at.y + 1) * grid->size[0] + (int)at.x + 1;
}

static bool is_covered(const buckets *grid, const candidate *each)
{
    static const int offsets[3] = {0, -1, 1};
    int home = bucket_of(grid, each->point);
    for (int k = 0; k < 27; k++) {
        int bucket = home + (offsets[k / 9] * grid->size[1] + offsets[k / 3 % 3]) * grid->size[0] +
                     offsets[k % 3];
        for (uint32_t link = grid->heads[bucket]; link; link = grid->next[link - 1]) {
            pyr_vec3 arm = pyr_sub(each->point, grid->picked->items[link - 1]);
            if (pyr_dot(arm, arm) < each->spacing * each->spacing &&
                pyr_dot(arm, each->normal) < PROUD * grid->sdf->cell)
                return true;
        }
    }
    return false;
}

/* Takes the candidates, sharpest first, that no earlier pick stands in for. */
static bool thin_out(const pyr_surface_samples *all, const pyr_mesh *mesh, const pyr_sdf *sdf,
                     double scale, pyr_points *picked)
{
    pyr_scratch scratch = {0};
    buckets grid = {.sdf = sdf, .picked = picked};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = (int)(sdf->size[axis] / FLAT_SPACING) + 3;
    grid.heads = PYR_TAKE(&scratch, (size_t)grid.size[0] * grid.size[1] * grid.size[2], uint32_t);
    grid.next = PYR_TAKE(&scratch, all->count, uint32_t);
    pyr_ranked *order = PYR_TAKE(&scratch, all->count, pyr_ranked);
    candidate *candidates = PYR_TAKE(&scratch, all->count, candidate);
    bool ok = !scratch.failed && PYR_RESERVE(picked, 1);
    if (ok)
        rank_by_bulge(all, mesh, sdf, scale, candidates, order);
    for (size_t i = 0; ok && i < all->count; i++) {
        const candidate *each = &candidates[order[i].index];
        if (is_covered(&grid, each))
            continue;
        uint32_t *head = &grid.heads[bucket_of(&grid, each->point)];
        grid.next[picked->count] = *head;
        ok = PYR_PUSH(picked, each->point);
        *head = (uint32_t)picked->count;
    }
    pyr_scratch_release(&scratch);
    return ok;
}

/* Adds a lattice of points deep inside. Without them, two thick blocks with few samples could lie
 * in one place, each with its corners and edges outside the other. */
static bool add_core(const pyr_sdf *sdf, pyr_points *picked)
{
    size_t nodes = pyr_sdf_index(sdf, 0, 0, sdf->size[2]);
    int step = (int)pyr_max(CORE_STEP, cbrt((double)nodes / CORE_LATTICE));
    for (int z = 0; z < sdf->size[2]; z += step)
        for (int y = 0; y < sdf->size[1]; y += step)
            for (int x = 0; x < sdf->size[0]; x += step) {
                bool deep =
                    sdf->nodes[pyr_sdf_index(sdf, x, y, z)].value[0] < -CORE_DEPTH * PYR_SDF_UNITS;
                if (deep &&
                    !PYR_PUSH(picked, pyr_step(sdf->origin, (pyr_vec3){x, y, z}, sdf->cell)))
                    return false;
            }
    return true;
}

/* Puts a point in the next lane. `filled` counts the points so far. */
static bool add_lane(pyr_batches *batches, size_t filled, pyr_vec3 point, double value)
{
    int lane = (int)(filled % PYR_LANES);
    if (lane == 0 && !PYR_PUSH(batches, (pyr_batch){.x = {0}}))
        return false;
    pyr_batch *batch = &batches->items[batches->count - 1];
    for (int k = lane; k < (lane ? lane + 1 : PYR_LANES); k++) {
        batch->x[k] = (float)point.x;
        batch->y[k] = (float)point.y;
        batch->z[k] = (float)point.z;
    }
    batch->value[lane] = (float)value;
    return true;
}

/* Halves the points along their longest side until each run fits one batch. */
static bool cluster(pyr_proxy_samples *samples, const pyr_vec3 *points, pyr_ranked *run,
                    size_t count)
{
    pyr_box box = pyr_box_empty();
    for (size_t i = 0; i < count; i++)
        box = pyr_box_with(box, points[run[i].index]);
    if (count > PYR_LANES) {
        pyr_vec3 size = pyr_box_size(box);
        int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        for (size_t i = 0; i < count; i++)
            run[i].key = pyr_component(points[run[i].index], axis);
        pyr_rank(run, count);
        size_t half = (count + PYR_LANES - 1) / PYR_LANES / 2 * PYR_LANES;
        return cluster(samples, points, run, half) &&
               cluster(samples, points, run + half, count - half);
    }
    double radius = 1e-6;
    for (size_t i = 0; i < count; i++) {
        radius = pyr_max(radius, pyr_distance(points[run[i].index], pyr_box_centre(box)));
        if (!add_lane(&samples->clusters, i, points[run[i].index], 1))
            return false;
    }
    return add_lane(&samples->balls, samples->clusters.count - 1, pyr_box_centre(box), radius);
}

static bool find_extremes(pyr_proxy_samples *samples, const pyr_points *points, bool *taken)
{
    size_t filled = 0;
    for (int k = 0; k < EXTREME_DIRECTIONS; k++) {
        pyr_vec3 direction = pyr_sphere_direction(k, EXTREME_DIRECTIONS);
        size_t extreme = 0;
        double most = -INFINITY;
        for (size_t i = 0; i < points->count; i++)
            if (pyr_dot(points->items[i], direction) > most) {
                most = pyr_dot(points->items[i], direction);
                extreme = i;
            }
        if (!taken[extreme] && !add_lane(&samples->extremes, filled++, points->items[extreme], 1))
            return false;
        taken[extreme] = true;
    }
    return true;
}

static void find_coarse_samples(pyr_proxy_samples *samples, const pyr_points *points, double cell,
                                double *away)
{
    pyr_vec3 moments = {cell * cell, cell * cell, cell * cell}; /* a tiny part has one sample */
    for (size_t i = 0; i < points->count; i++) {
        pyr_vec3 p = points->items[i];
        away[i] = pyr_length(p);
        moments = pyr_step(moments, (pyr_vec3){p.x * p.x, p.y * p.y, p.z * p.z},
                           1.0 / (double)points->count);
    }
    samples->gyration = (pyr_vec3){sqrt(moments.y + moments.z), sqrt(moments.z + moments.x),
                                   sqrt(moments.x + moments.y)};
    for (int k = 0; k < PYR_COARSE_SAMPLES; k++) {
        size_t far = 0;
        for (size_t i = 0; i < points->count; i++)
            far = away[i] > away[far] ? i : far;
        samples->coarse[k] = points->items[far];
        for (size_t i = 0; i < points->count; i++)
            away[i] =
                pyr_min(k ? away[i] : INFINITY, pyr_distance(points->items[i], samples->coarse[k]));
    }
}

static bool arrange(pyr_proxy_samples *samples, const pyr_points *points, double cell)
{
    pyr_scratch scratch = {0};
    pyr_ranked *run = PYR_TAKE(&scratch, points->count, pyr_ranked);
    bool *taken = PYR_TAKE(&scratch, points->count, bool);
    double *away = PYR_TAKE(&scratch, points->count, double);
    bool ok = !scratch.failed && points->count > 0;
    for (uint32_t i = 0; ok && i < points->count; i++)
        run[i].index = i;
    ok = ok && cluster(samples, points->items, run, points->count) &&
         find_extremes(samples, points, taken);
    if (ok)
        find_coarse_samples(samples, points, cell, away);
    pyr_scratch_release(&scratch);
    return ok;
}

bool pyr_proxy_samples_pick(pyr_proxy_samples *samples, const pyr_mesh *mesh, pyr_sdf *sdf,
                            double tolerance, pyr_error *error)
{
    pyr_surface_samples all = {0};
    pyr_points picked = {0};
    bool ok = sample_surface(&all, mesh, sdf->cell) &&
              thin_out(&all, mesh, sdf, tolerance > 0 ? COARSE_SPACING : 1, &picked) &&
              (tolerance == 0 || add_core(sdf, &picked)) && arrange(samples, &picked, sdf->cell);
    for (size_t i = 0; ok && i < all.count; i++)
        pyr_sdf_enclose(sdf, all.items[i].point, tolerance);
    PYR_LIST_FREE(&all);
    PYR_LIST_FREE(&picked);
    return ok || pyr_no_memory(error);
}

void pyr_proxy_samples_destroy(pyr_proxy_samples *samples)
{
    PYR_LIST_FREE(&samples->clusters);
    PYR_LIST_FREE(&samples->balls);
    PYR_LIST_FREE(&samples->extremes);
}
