/* The first layer is a beam's cross-section, bent by the nozzle's push at the top of the part. It
 * comes loose once the stress at its edge passes the bed's adhesion. The push and the hold of
 * supports are the figures of PrusaSlicer's support spots generator. */
#include "libcore/print/stability.h"

#include "libcore/print/estimate.h"
#include "libcore/spatial/ray_grid.h"

#define PUSH_N 0.098
#define SUPPORT_MPA 0.016
/* Allows for the grid, and for a first layer that is narrower than it was drawn. */
#define SAFETY 1.3
/* A narrower brim is only a few lines, which tear off. */
#define MIN_BRIM 3
#define DIRECTIONS 18
#define MIN_PITCH_MM 0.25
#define RAYS_ACROSS 300

/* Sums over an area, each cell weighted by how well it holds. */
typedef struct {
    double hold, x, y, xx, xy, yy;
    double low[DIRECTIONS], high[DIRECTIONS]; /* its extent along each direction */
} section;

/* The bed around a part, with room for the widest brim. */
typedef struct {
    int width, depth, border;
    double pitch;
    float *distance; /* mm to the first layer */
    bool *supported;
    pyr_vec2 directions[DIRECTIONS];
} bed_map;

double pyr_modulus_needed(const pyr_settings *settings, double height)
{
    return SAFETY * PUSH_N * height / settings->adhesion;
}

static void mark_ray(const pyr_ray_grid *rays, const pyr_settings *settings,
                     const pyr_prices *prices, size_t ray, bed_map *map)
{
    size_t at = (ray / rays->width + map->border) * map->width + ray % rays->width + map->border;
    for (uint32_t h = rays->first[ray]; h < rays->first[ray + 1]; h++) {
        pyr_hit hit = rays->hits[h];
        if (hit.normal_z < 0 && hit.z < rays->box.min.z + settings->layer / 2)
            map->distance[at] = 0;
        map->supported[at] |= pyr_overhang_fraction(prices, hit.normal_z) > 0.5;
    }
}

/* The chamfer distance transform (Borgefors 1986): one pass forwards and one backwards. */
static void measure_distances(bed_map *map)
{
    ptrdiff_t count = (ptrdiff_t)map->width * map->depth, row = map->width;
    float side = (float)map->pitch, diagonal = (float)(map->pitch * M_SQRT2);
    for (ptrdiff_t way = 1; way >= -1; way -= 2)
        for (ptrdiff_t i = row + 1; i < count; i++) {
            float *at = map->distance + (way > 0 ? i : count - 1 - i);
            double straight = pyr_min(at[-way], at[-way * row]) + side;
            double slanted = pyr_min(at[-way * (row + 1)], at[-way * (row - 1)]) + diagonal;
            *at = (float)pyr_min(*at, pyr_min(straight, slanted));
        }
}

static void add_cell(section *s, double hold, double x, double y)
{
    s->hold += hold;
    s->x += hold * x;
    s->y += hold * y;
    s->xx += hold * x * x;
    s->xy += hold * x * y;
    s->yy += hold * y * y;
}

static void widen(section *s, const bed_map *map, double x, double y)
{
    for (int d = 0; d < DIRECTIONS; d++) {
        double along = x * map->directions[d].x + y * map->directions[d].y;
        s->low[d] = pyr_min(s->low[d], along);
        s->high[d] = pyr_max(s->high[d], along);
    }
}

/* The section modulus against the worst direction of push, in mm³. Supports count for `support` of
 * what the first layer holds. */
static double least_modulus(const bed_map *map, double brim, double support)
{
    section s = {0};
    for (int d = 0; d < DIRECTIONS; d++) {
        s.low[d] = INFINITY;
        s.high[d] = -INFINITY;
    }
    for (int j = 0; j < map->depth; j++) {
        int first = -1, last = -1;
        for (int i = 0; i < map->width; i++) {
            size_t at = (size_t)j * map->width + i;
            double hold = map->distance[at] <= brim ? 1 : map->supported[at] ? support : 0;
            if (hold == 0)
                continue;
            add_cell(&s, hold, i, j);
            first = first < 0 ? i : first;
            last = i;
        }
        if (first >= 0) {
            widen(&s, map, first, j);
            widen(&s, map, last, j);
        }
    }
    double least = s.hold > 0 ? INFINITY : 0;
    for (int d = 0; s.hold > 0 && d < DIRECTIONS; d++) {
        pyr_vec2 u = map->directions[d];
        double centre = (u.x * s.x + u.y * s.y) / s.hold;
        double inertia =
            u.x * u.x * s.xx + 2 * u.x * u.y * s.xy + u.y * u.y * s.yy - s.hold * centre * centre;
        least = pyr_min(least, inertia / (pyr_max(s.high[d] - centre, centre - s.low[d]) + 0.5));
    }
    return least * pow(map->pitch, 3);
}

static pyr_stability least_brim(bed_map *map, const pyr_settings *settings, double height)
{
    double needed = pyr_modulus_needed(settings, height);
    double support = pyr_min(SUPPORT_MPA / settings->adhesion, 1);
    for (int brim = 0; brim <= PYR_MAX_BRIM; brim = brim ? brim + 1 : MIN_BRIM) {
        if (brim == MIN_BRIM)
            measure_distances(map);
        if (least_modulus(map, brim, 0) >= needed && least_modulus(map, brim, support) >= needed)
            return (pyr_stability){brim, true};
    }
    return (pyr_stability){PYR_MAX_BRIM, least_modulus(map, PYR_MAX_BRIM, support) >= needed};
}

bool pyr_stability_of(const pyr_mesh *mesh, const pyr_transform *transform,
                      const pyr_settings *settings, pyr_stability *stability, pyr_error *error)
{
    *stability = (pyr_stability){0, true};
    if (settings->process == PYR_POWDER)
        return true;
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(mesh, transform));
    double pitch = pyr_max(MIN_PITCH_MM, pyr_max(size.x, size.y) / RAYS_ACROSS);
    pyr_ray_grid rays = {0};
    pyr_scratch scratch = {0};
    bool ok = pyr_ray_grid_cast(&rays, mesh, transform, pitch, error);
    bed_map map = {.pitch = pitch, .border = (int)(PYR_MAX_BRIM / pitch) + 2};
    map.width = rays.width + 2 * map.border;
    map.depth = rays.depth + 2 * map.border;
    size_t cells = (size_t)map.width * map.depth;
    map.distance = PYR_TAKE(&scratch, cells, float);
    map.supported = PYR_TAKE(&scratch, cells, bool);
    if (ok && scratch.failed)
        ok = pyr_no_memory(error);
    if (ok) {
        pyr_prices prices = pyr_prices_for(settings);
        for (int d = 0; d < DIRECTIONS; d++)
            map.directions[d] =
                (pyr_vec2){cos(d * PYR_PI / DIRECTIONS), sin(d * PYR_PI / DIRECTIONS)};
        for (size_t i = 0; i < cells; i++)
            map.distance[i] = INFINITY;
        for (size_t ray = 0; ray < (size_t)rays.width * rays.depth; ray++)
            mark_ray(&rays, settings, &prices, ray, &map);
        *stability = least_brim(&map, settings, size.z);
    }
    pyr_ray_grid_destroy(&rays);
    pyr_scratch_release(&scratch);
    return ok;
}
