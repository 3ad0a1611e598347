#include "libcore/pack/compact/proxy.h"

#include "libcore/mesh/hull.h"
#include "libcore/pack/compact/kernel.h"

#define SURFACE_CELLS 2500.0  /* on the average part */
#define ALL_SURFACE_CELLS 1e5 /* on all proxies together, which bounds the time to prepare them */
#define MIN_SURFACE_CELLS 400.0
#define MAX_CELLS 1e6      /* in one field */
#define ALL_CELLS 2e7      /* in all fields */
#define LONGEST_SIDE 400.0 /* cells */
#define GAP_CELLS 4.0      /* a wide gap hides detail, so cells are at least this fraction of it */
#define WIDTH_ROUNDS 5
#define WIDTH_DIRECTIONS 300
#define THICK 6.0    /* units of depth from which a solid counts as thick */
#define THINNEST 0.6 /* units that the margin adds to that */

typedef struct {
    pyr_proxies *proxies;
    double gap;
    const pyr_runtime *runtime;
} preparation;

bool pyr_tight_frame(const pyr_mesh *mesh, pyr_transform *frame, pyr_error *error)
{
    pyr_mesh hull = {0};
    pyr_transform rotation = pyr_transform_identity();
    pyr_error cause;
    bool ok = pyr_hull(&mesh->vertices, &hull, &cause);
    if (ok)
        ok = pyr_hull_tightest_rotation(&hull, &rotation, error);
    else
        ok = pyr_may_recover(&cause, error);
    pyr_mesh_destroy(&hull);
    *frame = pyr_transform_then(pyr_translation(pyr_scale(pyr_mesh_centroid(mesh), -1)), rotation);
    return ok;
}

bool pyr_proxy_build(pyr_proxy *proxy, const pyr_mesh *mesh, const pyr_transform *frame,
                     double cell, double reach, double tolerance, pyr_error *error)
{
    pyr_mesh local = {0};
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(mesh, frame));
    proxy->frame = *frame;
    proxy->size = cbrt(size.x * size.y * size.z) + cell;
    proxy->bulk = proxy->thinness = 1;
    bool ok = pyr_mesh_append(&local, mesh, frame, error) &&
              pyr_sdf_build(&proxy->sdf, &local, cell, reach, error) &&
              pyr_proxy_samples_pick(&proxy->samples, &local, &proxy->sdf, tolerance, error);
    pyr_mesh_destroy(&local);
    return ok;
}

void pyr_proxy_destroy(pyr_proxy *proxy)
{
    pyr_bvh_destroy(&proxy->bvh);
    pyr_sdf_destroy(&proxy->sdf);
    pyr_proxy_samples_destroy(&proxy->samples);
}

static double deepest(const pyr_sdf *sdf)
{
    int least = 0;
    for (size_t node = 0; node < pyr_sdf_index(sdf, 0, 0, sdf->size[2]); node++)
        least = sdf->nodes[node].value[0] < least ? sdf->nodes[node].value[0] : least;
    return -least * sdf->cell / PYR_SDF_UNITS;
}

static double width_along(const pyr_batches *extremes, pyr_vec3 direction)
{
    pyr_transform view = {.row[2] = direction};
    return pyr_box_size(pyr_compact_kernel_find()->bound(extremes, &view)).z;
}

/* Tries the frame's shortest axis and directions all round, then ever nearer to the best. */
static double least_width(const pyr_batches *extremes)
{
    pyr_vec3 best = {0, 0, 1};
    double least = width_along(extremes, best), reach = 100;
    for (int round = 0; round < WIDTH_ROUNDS; round++) {
        pyr_vec3 around = best;
        for (int k = 0; k < WIDTH_DIRECTIONS; k++) {
            pyr_vec3 direction =
                pyr_unit(pyr_step(around, pyr_sphere_direction(k, WIDTH_DIRECTIONS), reach));
            double width = width_along(extremes, direction);
            best = width < least ? direction : best;
            least = pyr_min(least, width);
        }
        reach = pyr_min(reach / 3, 0.2);
    }
    return least;
}

static void prepare(void *context, size_t index, int worker)
{
    (void)worker;
    const preparation *job = context;
    pyr_proxy *proxy = &job->proxies->items[index];
    if (pyr_should_stop(job->runtime))
        return;
    pyr_transform frame;
    proxy->failed = !pyr_tight_frame(proxy->mesh, &frame, NULL);
    if (proxy->failed)
        return;
    pyr_box box = pyr_mesh_box(proxy->mesh, &frame);
    pyr_vec3 size = pyr_box_size(box);
    double unit = job->proxies->unit, volume = size.x * size.y * size.z;
    double most = pyr_min(MAX_CELLS, ALL_CELLS / (double)job->proxies->count);
    double cell = pyr_max(unit, pyr_max(cbrt(volume / most), pyr_box_longest(box) / LONGEST_SIDE));
    proxy->failed = !pyr_bvh_build(&proxy->bvh, proxy->mesh, NULL) ||
                    !pyr_proxy_build(proxy, proxy->mesh, &frame, cell,
                                     job->gap + PYR_MAX_MARGIN * cell, 0, NULL);
    if (proxy->failed)
        return;
    proxy->thinness = pyr_max(1, THICK / (THINNEST + deepest(&proxy->sdf) / unit));
    proxy->thickness = least_width(&proxy->samples.extremes);
}

static const pyr_proxy *proxy_for(pyr_proxies *proxies, const pyr_mesh *mesh)
{
    for (uint32_t k = 0; k < proxies->count; k++)
        if (pyr_mesh_equal(proxies->items[k].mesh, mesh))
            return &proxies->items[k];
    proxies->items[proxies->count].mesh = mesh;
    return &proxies->items[proxies->count++];
}

bool pyr_proxies_prepare(pyr_proxies *proxies, const pyr_parts *parts, const pyr_placement *plate,
                         size_t count, double gap, const pyr_runtime *runtime, pyr_error *error)
{
    proxies->items = PYR_ALLOC(count, pyr_proxy);
    proxies->of_placement = PYR_ALLOC(count, const pyr_proxy *);
    if (!proxies->items || !proxies->of_placement)
        return pyr_no_memory(error);
    double area = 0, mean_size = 0;
    for (size_t i = 0; i < count; i++) {
        const pyr_mesh *mesh = &parts->items[plate[i].part].mesh;
        proxies->of_placement[i] = proxy_for(proxies, mesh);
        area += pyr_mesh_area(mesh) / (double)count;
    }
    double cells =
        pyr_clamp(ALL_SURFACE_CELLS / (double)proxies->count, MIN_SURFACE_CELLS, SURFACE_CELLS);
    proxies->unit = pyr_max(sqrt(area / cells), gap / GAP_CELLS);
    pyr_parallel_for(runtime, proxies->count, prepare, &(preparation){proxies, gap, runtime});
    proxies->ready = true;
    for (size_t i = 0; i < count; i++)
        mean_size += proxies->of_placement[i]->size / (double)count;
    for (size_t k = 0; k < proxies->count; k++) {
        if (proxies->items[k].failed)
            return pyr_no_memory(error);
        proxies->ready &= proxies->items[k].sdf.nodes != NULL;
        proxies->items[k].bulk = proxies->items[k].size / (mean_size > 0 ? mean_size : 1);
    }
    return true;
}

void pyr_proxies_destroy(pyr_proxies *proxies)
{
    for (size_t k = 0; k < proxies->count; k++)
        pyr_proxy_destroy(&proxies->items[k]);
    free(proxies->items);
    free(proxies->of_placement);
    *proxies = (pyr_proxies){0};
}
