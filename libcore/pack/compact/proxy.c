#include "libcore/pack/compact/proxy.h"

#include "libcore/mesh/hull.h"
#include "libcore/pack/compact/kernel.h"

#define SURFACE_CELLS 2500.0  /* on the average part */
#define ALL_SURFACE_CELLS 1e5 /* on all forms together, which bounds the time to prepare them */
#define FEWEST_SURFACE_CELLS 400.0
#define MAX_CELLS 1e6      /* in one field */
#define ALL_CELLS 2e7      /* in all fields */
#define LONGEST_SIDE 400.0 /* cells */
#define GAP_CELLS 4.0      /* a wide gap hides detail, so cells are at least this share of it */
#define WIDTH_ROUNDS 5
#define WIDTH_DIRECTIONS 300
#define THICK 6.0    /* grains of depth from which a solid counts as thick */
#define THINNEST 0.6 /* grains that the margin adds to that */

typedef struct {
    pyr_proxies *proxies;
    double gap;
    const pyr_runtime *runtime;
} preparation;

static pyr_transform own_frame(const pyr_mesh *mesh)
{
    pyr_mesh hull = {0};
    pyr_transform rotation;
    /* Any frame gives right answers; a tight one gives a smaller field. */
    if (!pyr_hull(&mesh->vertices, &hull, NULL) ||
        !pyr_hull_tightest_rotation(&hull, &rotation, NULL))
        rotation = pyr_transform_identity();
    pyr_mesh_destroy(&hull);
    return pyr_transform_then(pyr_translation(pyr_scale(pyr_mesh_centroid(mesh), -1)), rotation);
}

static double deepest(const pyr_sdf *sdf)
{
    int least = 0;
    for (size_t node = 0; node < pyr_sdf_index(sdf, 0, 0, sdf->size[2]); node++)
        least = sdf->nodes[node].value[0] < least ? sdf->nodes[node].value[0] : least;
    return -least * sdf->cell / PYR_SDF_UNITS;
}

static double width_along(const pyr_batches *tips, pyr_vec3 direction)
{
    pyr_transform view = {.row[2] = direction};
    return pyr_box_size(pyr_compact_kernel_find()->bound(tips, &view)).z;
}

/* Tries the frame's shortest axis and directions all round, then ever nearer to the best. */
static double least_width(const pyr_batches *tips)
{
    pyr_vec3 best = {0, 0, 1};
    double least = width_along(tips, best), reach = 100;
    for (int round = 0; round < WIDTH_ROUNDS; round++) {
        pyr_vec3 around = best;
        for (int k = 0; k < WIDTH_DIRECTIONS; k++) {
            pyr_vec3 direction =
                pyr_unit(pyr_step(around, pyr_sphere_direction(k, WIDTH_DIRECTIONS), reach));
            double width = width_along(tips, direction);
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
    proxy->frame = own_frame(proxy->mesh);
    pyr_box box = pyr_mesh_box(proxy->mesh, &proxy->frame);
    pyr_vec3 size = pyr_box_size(box);
    double grain = job->proxies->grain, volume = size.x * size.y * size.z;
    double most = pyr_min(MAX_CELLS, ALL_CELLS / (double)job->proxies->count);
    double cell = pyr_max(grain, pyr_max(cbrt(volume / most), pyr_box_longest(box) / LONGEST_SIDE));
    proxy->bulk = cbrt(volume) + grain;
    proxy->failed =
        !pyr_bvh_build(&proxy->bvh, proxy->mesh, NULL) ||
        !pyr_sdf_build(&proxy->sdf, &proxy->bvh, &proxy->frame, cell,
                       job->gap + PYR_MAX_MARGIN * cell, NULL) ||
        !pyr_proxy_samples_pick(&proxy->samples, proxy->mesh, &proxy->frame, &proxy->sdf, NULL);
    if (proxy->failed)
        return;
    proxy->thinness = pyr_max(1, THICK / (THINNEST + deepest(&proxy->sdf) / grain));
    proxy->thickness = least_width(&proxy->samples.tips);
}

static uint32_t form_for(pyr_proxies *proxies, const pyr_mesh *mesh)
{
    for (uint32_t k = 0; k < proxies->count; k++)
        if (pyr_mesh_equal(proxies->items[k].mesh, mesh))
            return k;
    proxies->items[proxies->count].mesh = mesh;
    return (uint32_t)proxies->count++;
}

bool pyr_proxies_prepare(pyr_proxies *proxies, const pyr_parts *parts, const pyr_placement *plate,
                         size_t count, double gap, const pyr_runtime *runtime, pyr_error *error)
{
    proxies->items = PYR_ALLOC(count, pyr_proxy);
    proxies->of_placement = PYR_ALLOC(count, uint32_t);
    if (!proxies->items || !proxies->of_placement)
        return pyr_no_memory(error);
    double area = 0, bulk = 0;
    for (size_t i = 0; i < count; i++) {
        const pyr_mesh *mesh = &parts->items[plate[i].part].mesh;
        proxies->of_placement[i] = form_for(proxies, mesh);
        area += pyr_mesh_area(mesh) / (double)count;
    }
    double cells =
        pyr_clamp(ALL_SURFACE_CELLS / (double)proxies->count, FEWEST_SURFACE_CELLS, SURFACE_CELLS);
    proxies->grain = pyr_max(sqrt(area / cells), gap / GAP_CELLS);
    pyr_parallel_for(runtime, proxies->count, prepare, &(preparation){proxies, gap, runtime});
    proxies->ready = true;
    for (size_t i = 0; i < count; i++)
        bulk += proxies->items[proxies->of_placement[i]].bulk / (double)count;
    for (size_t k = 0; k < proxies->count; k++) {
        if (proxies->items[k].failed)
            return pyr_no_memory(error);
        proxies->ready &= proxies->items[k].sdf.nodes != NULL;
        proxies->items[k].bulk /= bulk > 0 ? bulk : 1;
    }
    return true;
}

void pyr_proxies_destroy(pyr_proxies *proxies)
{
    for (size_t k = 0; k < proxies->count; k++) {
        pyr_bvh_destroy(&proxies->items[k].bvh);
        pyr_sdf_destroy(&proxies->items[k].sdf);
        pyr_proxy_samples_destroy(&proxies->items[k].samples);
    }
    free(proxies->items);
    free(proxies->of_placement);
    *proxies = (pyr_proxies){0};
}
