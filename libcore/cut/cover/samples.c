#include "libcore/cut/cover/samples.h"

#include <string.h>

#include "libcore/base/union_find.h"
#include "libcore/mesh/hull.h"

#define MAX_ACROSS 150.0 /* samples along the longest side */
#define THIN_FACTOR 4.0  /* thin walls get up to this many times the samples */
#define FLATS 6
#define SAME_WAY 0.9998    /* the cosine between directions that count as one */
#define FLAT_NORMAL 0.9995 /* of a face that a base may lie on */
#define FLAT_HITS 12       /* the rays that must meet such a face */
#define FLUSH_MM 0.03      /* how far off it the base lies, on the side of the air */
#define SAG_PITCHES 0.5    /* of air under a sample that still count as carried */

/* The sample in each cube of a grid, or PYR_NONE. Two layers of cubes around the rim are empty. */
typedef struct {
    pyr_vec3 origin;
    double pitch;
    int size[3];
    uint32_t *cubes;
} lattice;

static ptrdiff_t cube_at(const lattice *grid, int x, int y, int z)
{
    return ((ptrdiff_t)z * grid->size[1] + y) * grid->size[0] + x;
}

static ptrdiff_t cube_of(const lattice *grid, pyr_vec3 point)
{
    pyr_vec3 at = pyr_scale(pyr_sub(point, grid->origin), 1 / grid->pitch);
    return cube_at(grid, (int)pyr_clamp(at.x + 0.5, 0, grid->size[0] - 1),
                   (int)pyr_clamp(at.y + 0.5, 0, grid->size[1] - 1),
                   (int)pyr_clamp(at.z + 0.5, 0, grid->size[2] - 1));
}

/* The next stretch of a ray inside the solid, from hit `*next` on. False if there is none. */
static bool next_stretch(const pyr_ray_grid *rays, int ray, uint32_t *next, pyr_hit ends[2])
{
    for (int winding = 0; *next < rays->first[ray + 1];) {
        pyr_hit hit = rays->hits[(*next)++];
        int before = winding;
        winding += hit.normal_z < 0 ? 1 : -1;
        if (before == 0 && winding == 1)
            ends[0] = hit;
        if (before == 1 && winding == 0) {
            ends[1] = hit;
            return true;
        }
    }
    return false;
}

/* A stretch that passes no cube's centre still gets the nearest cube. */
static bool fill_lattice(lattice *grid, const pyr_ray_grid *rays, pyr_points *points)
{
    double pitch = rays->pitch;
    *grid =
        (lattice){{rays->origin.x - pitch, rays->origin.y - pitch, rays->box.min.z - 1.5 * pitch},
                  pitch,
                  {rays->width + 2, rays->depth + 2, (int)(pyr_box_size(rays->box).z / pitch) + 6},
                  NULL};
    size_t count = (size_t)cube_at(grid, 0, 0, grid->size[2]);
    grid->cubes = PYR_ALLOC(count, uint32_t);
    if (!grid->cubes)
        return false;
    memset(grid->cubes, 0xff, count * sizeof *grid->cubes);
    for (int ray = 0; ray < rays->width * rays->depth; ray++) {
        int x = ray % rays->width + 1, y = ray / rays->width + 1;
        pyr_hit ends[2] = {0};
        for (uint32_t next = rays->first[ray]; next_stretch(rays, ray, &next, ends);) {
            double low = (ends[0].z - grid->origin.z) / pitch,
                   high = (ends[1].z - grid->origin.z) / pitch;
            int first = (int)ceil(low), last = (int)high;
            if (last < first)
                first = last = (int)pyr_clamp((low + high + 1) / 2, 2, grid->size[2] - 3);
            for (int z = first; z <= last; z++) {
                if (grid->cubes[cube_at(grid, x, y, z)] != PYR_NONE)
                    continue;
                grid->cubes[cube_at(grid, x, y, z)] = (uint32_t)points->count;
                if (!PYR_PUSH(points, pyr_step(grid->origin, (pyr_vec3){x, y, z}, pitch)))
                    return false;
            }
        }
    }
    return true;
}

static ptrdiff_t neighbour_step(const lattice *grid, int way)
{
    return cube_at(grid, way % 3 - 1, way / 3 % 3 - 1, way / 9 - 1);
}

/* Links cubes that fraction a face. What that leaves apart is linked across edges and corners, and
 * then to the nearest sample. */
static bool link_samples(pyr_samples *samples, const lattice *grid, uint32_t *sets)
{
    uint32_t count = (uint32_t)samples->points.count;
    const pyr_vec3 *points = samples->points.items;
    pyr_sets_reset(sets, count);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t s = 0; s < count; s++)
            for (int way = 0; way < 13; way++) {
                bool face = way == 4 || way == 10 || way == 12;
                uint32_t other = grid->cubes[cube_of(grid, points[s]) + neighbour_step(grid, way)];
                if (other == PYR_NONE || face == (pass == 1) ||
                    (!face && pyr_sets_find(sets, s) == pyr_sets_find(sets, other)))
                    continue;
                pyr_sets_join(sets, s, other);
                if (!PYR_PUSH(&samples->links, (pyr_edge){s, other}))
                    return false;
            }
    for (uint32_t s = 1; s < count; s++) {
        uint32_t nearest = 0;
        if (sets[s] != s)
            continue;
        for (uint32_t other = 1; other < s; other++)
            if (pyr_distance(points[other], points[s]) < pyr_distance(points[nearest], points[s]))
                nearest = other;
        if (!PYR_PUSH(&samples->links, (pyr_edge){s, nearest}))
            return false;
    }
    return true;
}

/* Gives each empty cube beside a sample that sample, since the surface runs between the cubes. */
static void widen_lattice(lattice *grid, const pyr_points *points)
{
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t s = 0; s < points->count; s++)
            for (int way = 0; way < 27; way++) {
                uint32_t *cube =
                    &grid->cubes[cube_of(grid, points->items[s]) + neighbour_step(grid, way)];
                int off_axis = (way % 3 != 1) + (way / 3 % 3 != 1) + (way / 9 != 1);
                if (*cube == PYR_NONE && (pass == 1 || off_axis == 1))
                    *cube = s;
            }
}

/* Even levels, of which each moves onto a flat face that lies near it. */
static void set_levels(pyr_cover_view *view, const pyr_ray_grid *rays)
{
    double low = rays->box.min.z, step = pyr_box_size(rays->box).z / PYR_BASE_LEVELS;
    int votes[PYR_BASE_LEVELS] = {0};
    double flats[PYR_BASE_LEVELS] = {0};
    for (uint32_t h = 0; h < rays->first[rays->width * rays->depth]; h++) {
        pyr_hit hit = rays->hits[h];
        int level = (int)pyr_clamp((hit.z - low) / step + 0.5, 0, PYR_BASE_LEVELS - 1);
        double flush = hit.z + copysign(FLUSH_MM, hit.normal_z);
        if (fabsf(hit.normal_z) < FLAT_NORMAL || flush > rays->box.max.z)
            continue;
        if (votes[level] == 0)
            flats[level] = flush;
        votes[level] += fabs(flush - flats[level]) < FLUSH_MM ? 1 : -1;
    }
    for (int level = 0; level < PYR_BASE_LEVELS; level++)
        view->levels[level] =
            level > 0 && votes[level] >= FLAT_HITS ? flats[level] : low + level * step;
}

static uint8_t levels_under(const pyr_cover_view *view, double height)
{
    uint8_t count = 0;
    for (int level = 0; level < PYR_BASE_LEVELS; level++)
        count += view->levels[level] <= height;
    return count;
}

static void find_carriers(pyr_cover_view *view, const pyr_ray_grid *rays,
                          const pyr_transform *rotation, const pyr_points *points)
{
    for (size_t s = 0; s < points->count; s++) {
        pyr_vec3 at = pyr_apply(rotation, points->items[s]);
        int i = (int)pyr_clamp((at.x - rays->origin.x) / rays->pitch + 0.5, 0, rays->width - 1);
        int j = (int)pyr_clamp((at.y - rays->origin.y) / rays->pitch + 0.5, 0, rays->depth - 1);
        int ray = j * rays->width + i;
        double foot = at.z;
        pyr_hit ends[2] = {0};
        for (uint32_t next = rays->first[ray]; next_stretch(rays, ray, &next, ends);)
            if (ends[0].z < foot && ends[1].z > at.z - rays->pitch)
                foot = ends[0].z;
        view->carriers[s] = (pyr_carriers){levels_under(view, foot - SAG_PITCHES * rays->pitch),
                                           levels_under(view, at.z)};
    }
}

static bool find_passages(pyr_cover_view *view, const pyr_ray_grid *rays,
                          const pyr_transform *rotation, const lattice *grid)
{
    pyr_transform back = pyr_transform_inverse(*rotation);
    for (int ray = 0; ray < rays->width * rays->depth; ray++) {
        int i = ray % rays->width, j = ray / rays->width;
        pyr_vec3 at = {rays->origin.x + i * rays->pitch, rays->origin.y + j * rays->pitch, 0};
        pyr_hit ends[2] = {0};
        for (uint32_t next = rays->first[ray]; next_stretch(rays, ray, &next, ends);) {
            int steps = (int)((ends[1].z - ends[0].z) / rays->pitch) + 1;
            float step = (ends[1].z - ends[0].z) / (float)steps;
            for (int k = 0; k < steps; k++) {
                float low = ends[0].z + (float)k * step;
                at.z = low + step / 2;
                uint32_t sample = grid->cubes[cube_of(grid, pyr_apply(&back, at))];
                if (sample != PYR_NONE &&
                    !PYR_PUSH(&view->passages,
                              (pyr_crossing){(uint32_t)ray, sample, low, low + step}))
                    return false;
            }
        }
    }
    return true;
}

typedef struct {
    pyr_samples *samples;
    const pyr_mesh *mesh;
    const lattice *grid;
} survey;

/* A view that fails is left with no carriers. */
static void look(void *context, size_t index, int worker)
{
    (void)worker;
    const survey *self = context;
    pyr_cover_view *view = &self->samples->views.items[index];
    pyr_transform rotation = pyr_rotation_upright(view->up);
    pyr_ray_grid rays = {0};
    if (pyr_ray_grid_cast(&rays, self->mesh, &rotation, self->samples->pitch, NULL) &&
        find_passages(view, &rays, &rotation, self->grid))
        view->carriers = PYR_ALLOC(self->samples->points.count, pyr_carriers);
    if (view->carriers) {
        set_levels(view, &rays);
        find_carriers(view, &rays, &rotation, &self->samples->points);
    }
    pyr_ray_grid_destroy(&rays);
}

static bool add_views(pyr_samples *samples, pyr_vec3 up)
{
    for (size_t v = 0; v < samples->views.count; v++)
        if (pyr_dot(samples->views.items[v].up, up) > SAME_WAY)
            return true;
    return PYR_PUSH(&samples->views, (pyr_cover_view){.up = up}) &&
           PYR_PUSH(&samples->views, (pyr_cover_view){.up = pyr_scale(up, -1)});
}

static bool choose_views(pyr_samples *samples, const pyr_mesh *mesh, int directions,
                         pyr_error *error)
{
    pyr_vec3 flats[FLATS];
    size_t count = 0;
    pyr_mesh hull = {0};
    pyr_transform axes = pyr_transform_identity(), tight = axes;
    bool ok = pyr_mesh_flats(mesh, flats, FLATS, &count, error) &&
              pyr_hull(&mesh->vertices, &hull, error) &&
              pyr_hull_tightest_rotation(&hull, &tight, error);
    pyr_mesh_destroy(&hull);
    if (!ok)
        return false;
    for (int k = 0; ok && k < 6; k++)
        ok = add_views(samples, k < 3 ? axes.row[2 - k] : tight.row[k - 3]);
    for (size_t k = 0; ok && k < count; k++)
        ok = add_views(samples, flats[k]);
    for (int k = 0; ok && k < directions; k++)
        ok = add_views(samples, pyr_sphere_direction(k, 2 * directions));
    return ok || pyr_no_memory(error);
}

bool pyr_samples_take(pyr_samples *samples, const pyr_mesh *mesh, size_t count, int directions,
                      const pyr_runtime *runtime, pyr_error *error)
{
    double volume = pyr_mesh_volume(mesh), even = cbrt(volume / (double)count);
    samples->pitch =
        pyr_max(pyr_clamp(1.6 * volume / pyr_mesh_area(mesh), even / cbrt(THIN_FACTOR), even),
                pyr_box_longest(pyr_mesh_box(mesh, NULL)) / MAX_ACROSS);
    pyr_ray_grid rays = {0};
    lattice grid = {0};
    uint32_t *sets = NULL;
    bool ok = pyr_ray_grid_cast(&rays, mesh, NULL, samples->pitch, error) &&
              (fill_lattice(&grid, &rays, &samples->points) || pyr_no_memory(error));
    if (ok && samples->points.count > 0) {
        sets = PYR_ALLOC(samples->points.count, uint32_t);
        ok = ((sets && link_samples(samples, &grid, sets)) || pyr_no_memory(error)) &&
             choose_views(samples, mesh, directions, error);
    }
    if (ok) {
        widen_lattice(&grid, &samples->points);
        pyr_parallel_for(runtime, samples->views.count, look, &(survey){samples, mesh, &grid});
    }
    for (size_t v = 0; ok && v < samples->views.count; v++)
        ok = samples->views.items[v].carriers || pyr_no_memory(error);
    free(sets);
    free(grid.cubes);
    pyr_ray_grid_destroy(&rays);
    return ok;
}

void pyr_samples_destroy(pyr_samples *samples)
{
    for (size_t v = 0; v < samples->views.count; v++) {
        free(samples->views.items[v].carriers);
        PYR_LIST_FREE(&samples->views.items[v].passages);
    }
    PYR_LIST_FREE(&samples->views);
    PYR_LIST_FREE(&samples->points);
    PYR_LIST_FREE(&samples->links);
}
