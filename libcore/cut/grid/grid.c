#include "libcore/cut/grid/grid.h"

#include "libcore/mesh/caps.h"
#include "libcore/mesh/cut.h"
#include "libcore/print/build_volume.h"

#define ON_CAP_MM 1e-3

pyr_tile_grid pyr_tile_grid_over(pyr_box box, const int count[3])
{
    pyr_tile_grid grid = {0};
    for (int axis = 0; axis < 3; axis++) {
        grid.count[axis] = count[axis];
        grid.start[axis] = pyr_component(box.min, axis);
        grid.side[axis] = pyr_component(pyr_box_size(box), axis) / count[axis];
    }
    return grid;
}

bool pyr_tile_fits(const pyr_tile_grid *grid, const pyr_settings *settings, double margin)
{
    double side[3];
    for (int axis = 0; axis < 3; axis++)
        side[axis] = grid->side[axis] + margin;
    pyr_vec3 bed = settings->bed;
    pyr_vec2 corners[4] = {0};
    pyr_outline footprint = {corners, 4, 4};
    pyr_transform place;
    bool fits = false;
    for (int up = 0; up < 3 && !fits; up++) {
        double x = side[(up + 1) % 3], y = side[(up + 2) % 3];
        corners[1].x = corners[2].x = x;
        corners[2].y = corners[3].y = y;
        fits = side[up] <= bed.z && pyr_min(x, y) <= pyr_min(bed.x, bed.y) &&
               x * y <= bed.x * bed.y && x * x + y * y <= bed.x * bed.x + bed.y * bed.y &&
               pyr_bed_place(settings, &footprint, &place);
    }
    return fits;
}

static double cut_area(const pyr_tile_grid *grid)
{
    const double *side = grid->side;
    return pyr_tile_count(grid) * (side[0] * side[1] + side[1] * side[2] + side[2] * side[0]);
}

/* Keeps the list in order of tiles, then of the area of the cuts. */
static void rank_in(pyr_tile_grid grid, pyr_tile_grid *grids, size_t most, size_t *count)
{
    size_t place = *count;
    for (; place > 0 && pyr_tile_count(&grids[place - 1]) == pyr_tile_count(&grid) &&
           cut_area(&grids[place - 1]) > cut_area(&grid);
         place--)
        if (place < most)
            grids[place] = grids[place - 1];
    if (place < most)
        grids[place] = grid;
    *count += *count < most;
}

bool pyr_tile_grids(pyr_box box, const pyr_settings *settings, double margin, pyr_tile_grid *grids,
                    size_t most, size_t *count, pyr_error *error)
{
    *count = 0;
    for (int tiles = 1; tiles <= PYR_MAX_PARTS && *count < most; tiles++)
        for (int x = 1; x <= tiles; x++)
            for (int y = 1; tiles % x == 0 && y <= tiles / x; y++) {
                if (tiles / x % y)
                    continue;
                pyr_tile_grid grid = pyr_tile_grid_over(box, (int[3]){x, y, tiles / x / y});
                if (pyr_tile_fits(&grid, settings, margin))
                    rank_in(grid, grids, most, count);
            }
    pyr_vec3 size = pyr_box_size(box);
    return *count > 0 ||
           pyr_fail(error, "at %gx%gx%g mm it takes more than %d tiles to fit the printer", size.x,
                    size.y, size.z, PYR_MAX_PARTS);
}

/* Cuts all regions of the section but those that would take off a tip. */
static bool cut_sparing_tips(const pyr_mesh *mesh, pyr_plane plane, double sliver, uint32_t tag,
                             pyr_meshes *pieces, pyr_error *error)
{
    pyr_points seeds = {0};
    bool ok = pyr_mesh_cut(mesh, plane, NULL, 0, tag, pieces, error);

    for (size_t i = 0; ok && sliver > 0 && i < pieces->count; i++)
        ok = pyr_mesh_cap_seeds(&pieces->items[i], tag, plane.normal, &seeds, error);
    size_t regions = seeds.count;
    for (size_t i = 0; ok && seeds.count > 0 && i < pieces->count; i++) {
        if (pyr_mesh_volume(&pieces->items[i]) >= sliver)
            continue;
        pyr_box cap = pyr_mesh_cap_box(&pieces->items[i], tag, pyr_box_empty());
        for (size_t s = seeds.count; s-- > 0;)
            if (pyr_box_distance(cap, seeds.items[s]) < ON_CAP_MM)
                seeds.items[s] = seeds.items[--seeds.count];
    }
    if (ok && seeds.count < regions) {
        pyr_mesh whole = {0};
        pyr_meshes_destroy(pieces);
        ok = seeds.count > 0
                 ? pyr_mesh_cut(mesh, plane, seeds.items, seeds.count, tag, pieces, error)
                 : pyr_mesh_append(&whole, mesh, NULL, error) &&
                       pyr_meshes_adopt(pieces, &whole, error);
        pyr_mesh_destroy(&whole);
    }
    PYR_LIST_FREE(&seeds);
    return ok;
}

/* The tiles from `first` up to `end` along each axis. */
typedef struct {
    int first[3], end[3];
} span;

/* Halves the span along its longest run of tiles, so the depth is the logarithm of their number.
 * It takes over the mesh. */
static bool cut_span(pyr_mesh *mesh, const pyr_tile_grid *grid, span tiles, uint32_t *next_tag,
                     pyr_meshes *pieces, pyr_error *error)
{
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (tiles.end[other] - tiles.first[other] > tiles.end[axis] - tiles.first[axis])
            axis = other;
    if (tiles.end[axis] - tiles.first[axis] == 1)
        return pyr_meshes_adopt(pieces, mesh, error);
    int middle = (tiles.first[axis] + tiles.end[axis]) / 2;
    pyr_plane plane = {{axis == 0, axis == 1, axis == 2},
                       grid->start[axis] + middle * grid->side[axis]};
    pyr_meshes halves = {0};
    bool ok = cut_sparing_tips(mesh, plane, grid->sliver, *next_tag, &halves, error);
    pyr_mesh_destroy(mesh);
    *next_tag += halves.count > 1;
    for (size_t i = 0; ok && i < halves.count; i++) {
        span half = tiles;
        bool above = pyr_plane_height(plane, pyr_mesh_centroid(&halves.items[i])) > 0;
        *(above ? &half.first[axis] : &half.end[axis]) = middle;
        ok = cut_span(&halves.items[i], grid, half, next_tag, pieces, error);
    }
    pyr_meshes_destroy(&halves);
    return ok;
}

bool pyr_tile_cut(const pyr_mesh *mesh, const pyr_tile_grid *grid, uint32_t *next_tag,
                  pyr_meshes *pieces, pyr_error *error)
{
    pyr_mesh copy = {0};
    span all = {{0}, {grid->count[0], grid->count[1], grid->count[2]}};
    bool ok = pyr_mesh_append(&copy, mesh, NULL, error) &&
              cut_span(&copy, grid, all, next_tag, pieces, error);
    pyr_mesh_destroy(&copy);
    return ok;
}
