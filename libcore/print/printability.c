/* The kinds of fault are those that PrusaSlicer's support spots generator looks for: floating
 * parts, floating extrusions and long bridges. It follows tool paths; here each layer is a grid of
 * cells, and only the cells that are new in a layer are visited. */
#include "libcore/print/printability.h"

#include <assert.h>

#include "libcore/spatial/ray_grid.h"

/* Cells are finer than one extruded line, unless that takes more rays than this across the body. */
#define PITCH_MM 0.3
#define MAX_RAYS_ACROSS 700
/* A body is laid on another across this many layers of air, as in a hinge that is printed in place.
 */
#define CLEARANCE_LAYERS 2
#define BRIDGE_DIRECTIONS 24

/* An island counts its area once more for each this many mm that stand on it. */
#define ISLAND_HEIGHT_MM 1.0

/* The layers from `start` up to but not including `end` in which a ray is inside the body. */
typedef struct {
    uint32_t ray, next; /* the next run that starts in the same layer */
    int start, end;
} run;

/* The latest run of a ray. */
typedef struct {
    int start, end;
    float reach; /* mm that it jutted out from firm material when it was laid; INFINITY for an
                    island */
    bool queued;
} cell;

typedef struct {
    const pyr_settings *settings;
    pyr_ray_grid rays;
    PYR_LIST(run) runs;
    uint32_t *first_run; /* of each layer */
    cell *cells;
    uint32_t *queue; /* a ring, with room for every ray */
    size_t ray_count, head, waiting;
    int layer;
    double advance; /* mm by which a layer may overhang the one below for ever */
    double faults;  /* mm² */
} sweep;

static int layer_at(const sweep *s, double z)
{
    return (int)pyr_max(ceil((z - s->rays.box.min.z) / s->settings->layer - 0.5), 0);
}

static bool list_runs(sweep *s, uint32_t ray)
{
    int inside = 0, start = 0;
    size_t first = s->runs.count;
    for (uint32_t h = s->rays.first[ray]; h < s->rays.first[ray + 1]; h++) {
        pyr_hit hit = s->rays.hits[h];
        inside += hit.normal_z < 0 ? 1 : -1;
        if (hit.normal_z < 0 && inside == 1)
            start = layer_at(s, hit.z);
        if (hit.normal_z < 0 || inside != 0 || layer_at(s, hit.z) <= start)
            continue;
        run *below = s->runs.count > first ? &s->runs.items[s->runs.count - 1] : NULL;
        if (below && start - below->end <= CLEARANCE_LAYERS) {
            below->end = layer_at(s, hit.z);
            continue;
        }
        if (!PYR_PUSH(&s->runs, (run){ray, s->first_run[start], start, layer_at(s, hit.z)}))
            return false;
        s->first_run[start] = (uint32_t)s->runs.count - 1;
    }
    return true;
}

static void enqueue(sweep *s, uint32_t ray)
{
    assert(ray < s->ray_count);
    if (!s->cells[ray].queued)
        s->queue[(s->head + s->waiting++) % s->ray_count] = ray;
    s->cells[ray].queued = true;
}

/* The rays on the grid's rim hit nothing, so every cell of the body has all eight neighbours. */
static uint32_t neighbour(const sweep *s, uint32_t ray, int index, float *distance)
{
    static const int steps[8][2] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                                    {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};
    *distance = (float)(index < 4 ? s->rays.pitch : s->rays.pitch * M_SQRT2);
    return ray + steps[index][0] + steps[index][1] * s->rays.width;
}

/* A new cell juts out from the older ones beside it. Each layer on top has made those firmer. */
static void lean_on_older_cells(sweep *s, uint32_t ray)
{
    cell *self = &s->cells[ray];
    for (int i = 0; i < 8; i++) {
        float distance;
        const cell *old = &s->cells[neighbour(s, ray, i, &distance)];
        if (old->start < s->layer && old->end >= s->layer) {
            double left = pyr_max(old->reach - (s->layer - old->start) * s->advance, 0);
            self->reach = (float)pyr_min(self->reach, left + distance);
        }
    }
    if (self->reach < INFINITY)
        enqueue(s, ray);
}

/* Shortest paths through the new cells, from those that are queued. */
static void spread_reach(sweep *s)
{
    for (; s->waiting > 0; s->waiting--, s->head = (s->head + 1) % s->ray_count) {
        uint32_t ray = s->queue[s->head];
        for (int i = 0; i < 8; i++) {
            float distance;
            uint32_t other = neighbour(s, ray, i, &distance);
            cell *next = &s->cells[other];
            if (next->start == s->layer && s->cells[ray].reach + distance < next->reach - 1e-3F) {
                next->reach = s->cells[ray].reach + distance;
                enqueue(s, other);
            }
        }
        s->cells[ray].queued = false;
    }
}

/* The cells from a new one to the first anchor along a direction; more than `most` if there is
 * none. */
static int cells_to_anchor(const sweep *s, uint32_t ray, pyr_vec2 direction, int most)
{
    for (int step = 1; step <= most; step++) {
        const cell *at = &s->cells[ray + (int)floor(step * direction.x + 0.5) +
                                   (int)floor(step * direction.y + 0.5) * s->rays.width];
        if (at->end <= s->layer || at->reach == INFINITY)
            break;
        if (at->start < s->layer)
            return step;
    }
    return most + 1;
}

/* `direction` is the one to try first, and receives the one that works: neighbours mostly share it.
 */
static bool lies_on_bridge(const sweep *s, uint32_t ray, int *direction)
{
    /* The centres of the anchors lie up to a cell beyond each end of the span. */
    int most = (int)((s->settings->bridge + 2 * s->settings->ledge) / s->rays.pitch) + 2;
    for (int i = 0; i < BRIDGE_DIRECTIONS; i++) {
        int index = (*direction + i) % BRIDGE_DIRECTIONS;
        double angle = index * PYR_PI / BRIDGE_DIRECTIONS;
        pyr_vec2 along = {cos(angle), sin(angle)};
        int left = most - cells_to_anchor(s, ray, along, most);
        if (left > 0 && cells_to_anchor(s, ray, (pyr_vec2){-along.x, -along.y}, left) <= left) {
            *direction = index;
            return true;
        }
    }
    return false;
}

static void lay_layer(sweep *s)
{
    const run *runs = s->runs.items;
    uint32_t first = s->first_run[s->layer];
    for (uint32_t r = first; r != PYR_NONE; r = runs[r].next)
        s->cells[runs[r].ray] = (cell){runs[r].start, runs[r].end, s->layer ? INFINITY : 0, false};
    if (s->layer == 0)
        return;
    for (uint32_t r = first; r != PYR_NONE; r = runs[r].next)
        lean_on_older_cells(s, runs[r].ray);
    spread_reach(s);

    double limit = pyr_max(s->settings->ledge, s->advance) + s->rays.pitch * M_SQRT2;
    int direction = 0;
    for (uint32_t r = first; r != PYR_NONE; r = runs[r].next) {
        cell *it = &s->cells[runs[r].ray];
        /* No point of a bridge is further from an anchor than half its span. */
        if (it->reach > limit && it->reach < s->settings->bridge / 2 + 3 * limit &&
            lies_on_bridge(s, runs[r].ray, &direction)) {
            it->reach = 0;
            enqueue(s, runs[r].ray);
        }
    }
    spread_reach(s);

    double area = s->rays.pitch * s->rays.pitch;
    for (uint32_t r = first; r != PYR_NONE; r = runs[r].next) {
        cell *it = &s->cells[runs[r].ray];
        if (it->reach == INFINITY) {
            s->faults += area * (1 + (it->end - it->start) * s->settings->layer / ISLAND_HEIGHT_MM);
        } else if (it->reach > limit) {
            s->faults += area;
            it->reach = (float)limit;
        }
    }
}

bool pyr_unsupported_area(const pyr_mesh *mesh, const pyr_transform *transform,
                          const pyr_settings *settings, double enough, double *faults,
                          pyr_error *error)
{
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(mesh, transform));
    double pitch = pyr_max(PITCH_MM, pyr_max(size.x, size.y) / MAX_RAYS_ACROSS);
    sweep s = {.settings = settings,
               .advance = settings->layer * tan(pyr_min(settings->steep, 89) * PYR_DEGREE)};
    pyr_scratch scratch = {0};
    *faults = INFINITY;
    if (!pyr_ray_grid_cast(&s.rays, mesh, transform, pitch, error)) {
        pyr_ray_grid_destroy(&s.rays);
        return false;
    }
    int layers = layer_at(&s, s.rays.box.max.z) + 2;
    s.ray_count = (size_t)s.rays.width * (size_t)s.rays.depth;
    s.first_run = PYR_TAKE(&scratch, (size_t)layers, uint32_t);
    s.cells = PYR_TAKE(&scratch, s.ray_count, cell);
    s.queue = PYR_TAKE(&scratch, s.ray_count, uint32_t);
    bool ok = !scratch.failed;
    for (int layer = 0; ok && layer < layers; layer++)
        s.first_run[layer] = PYR_NONE;
    for (uint32_t ray = 0; ok && ray < s.ray_count; ray++)
        ok = list_runs(&s, ray);
    for (; ok && s.layer < layers && s.faults <= enough; s.layer++)
        lay_layer(&s);
    if (ok && s.first_run[0] != PYR_NONE)
        *faults = s.faults;
    PYR_LIST_FREE(&s.runs);
    pyr_ray_grid_destroy(&s.rays);
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}
