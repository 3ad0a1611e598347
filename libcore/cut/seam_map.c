/* Ambient occlusion tells how well a place can be seen, as in Chopper (Luo et al. 2012). Where the
 * surface bends both ways within one cell it has detail: a face, a thread, the teeth of a gear. */
#include "libcore/cut/seam_map.h"

#include "libcore/base/random.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/topology.h"
#include "libcore/spatial/triangle.h"

#define CELLS PYR_SEAM_CELLS
#define VIEWS 14
#define VIEWPOINTS 700 /* triangles that are looked at, at most */
/* The weight of a place that cannot be seen at all: a seam still has to be glued. */
#define HIDDEN_WEIGHT 0.35
/* Detail starts where the surface bends by the first angle each way across a cell, and counts in
 * full from the second. */
#define SMOOTH_RADIANS 0.5
#define DETAILED_RADIANS 1.5
#define DETAIL_WEIGHT 3.0
#define BORE_WEIGHT 6.0
/* The facets of a drawn bore meet at no more than this angle, and go at least this far round. */
#define BORE_FACET (31 * PYR_DEGREE)
#define BORE_ARC (270 * PYR_DEGREE)

typedef struct {
    float seen, looked;    /* Σ area·visibility, and Σ area, in and around the cell */
    float convex, concave; /* Σ length·angle of its edges, mm */
    float area;
    bool has_bore;
} cell;

static int cell_along(const pyr_seam_map *map, pyr_vec3 point, int axis)
{
    return (int)pyr_clamp(pyr_component(pyr_sub(point, map->origin), axis) / map->cell, 0,
                          CELLS - 1);
}

static size_t cell_at(const pyr_seam_map *map, pyr_vec3 point)
{
    return ((size_t)cell_along(map, point, 2) * CELLS + cell_along(map, point, 1)) * CELLS +
           cell_along(map, point, 0);
}

double pyr_seam_weight(const pyr_seam_map *map, pyr_vec3 point)
{
    return map->weights[cell_at(map, point)];
}

/* The fraction of the light that reaches a place. A model is seldom looked at from below. */
static double visibility(const pyr_bvh *bvh, pyr_vec3 point, pyr_vec3 normal)
{
    double seen = 0, all = 0;
    for (int i = 0; i < VIEWS; i++) {
        pyr_vec3 view = pyr_sphere_direction(i, VIEWS);
        double light = pyr_dot(view, normal);
        pyr_surface_hit hit;
        if (light <= 0)
            continue;
        all += light;
        if (!pyr_bvh_ray(bvh, point, view, INFINITY, &hit))
            seen += light * pyr_min(1.3 + view.z, 1);
    }
    return all > 0 ? seen / all : 1;
}

static void add_visibility(const pyr_seam_map *map, const pyr_bvh *bvh, cell *cells)
{
    size_t count = bvh->mesh->triangles.count;
    for (size_t t = 0; t < count; t += 1 + count / VIEWPOINTS) {
        pyr_facet facet = pyr_facet_of(bvh->mesh, t);
        pyr_vec3 vector = pyr_mesh_area_vector(bvh->mesh, t), normal = pyr_unit(vector);
        pyr_vec3 point = pyr_step(pyr_facet_centre(&facet), normal, 0.01 * map->cell);
        float area = (float)pyr_length(vector), seen = (float)visibility(bvh, point, normal);
        for (int i = 0; i < 27; i++) {
            int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
            cell *at = &cells[cell_at(map, pyr_step(point, (pyr_vec3){x, y, z}, map->cell))];
            float weight = i == 13 ? 8 * area : area;
            at->seen += weight * seen;
            at->looked += weight;
        }
    }
}

/* The angle between the faces at an edge, negative where it is concave. */
static double bend_at(const pyr_mesh *mesh, uint32_t half, uint32_t twin)
{
    pyr_vec3 a = pyr_mesh_area_vector(mesh, half / 3), b = pyr_mesh_area_vector(mesh, twin / 3);
    return atan2(pyr_dot(pyr_cross(a, b), pyr_unit(pyr_half_vector(mesh, half))), pyr_dot(a, b));
}

/* Equal for the edges of one drawn cylinder, which agree in direction, length and angle. */
static uint64_t bore_key(pyr_vec3 edge, double bend)
{
    double measures[] = {fabs(edge.x), fabs(edge.y), fabs(edge.z), bend / PYR_DEGREE};
    uint64_t key = 0;
    for (size_t i = 0; i < PYR_COUNT_OF(measures); i++)
        key = pyr_mix(key + (uint64_t)llround(20 * measures[i]));
    return key;
}

/* Spreads an edge and a third of its two triangles over the cells that it runs through. */
static void add_edge(const pyr_seam_map *map, const pyr_mesh *mesh, uint32_t half, uint32_t twin,
                     double bend, bool is_bore, cell *cells)
{
    pyr_vec3 from = mesh->vertices.items[pyr_half_tail(mesh, half)],
             edge = pyr_half_vector(mesh, half);
    double length = pyr_length(edge), area = pyr_length(pyr_mesh_area_vector(mesh, half / 3)) +
                                             pyr_length(pyr_mesh_area_vector(mesh, twin / 3));
    int steps = 1 + (int)(length / map->cell);
    for (int i = 0; i < steps; i++) {
        cell *at = &cells[cell_at(map, pyr_step(from, edge, (i + 0.5) / steps))];
        *(bend > 0 ? &at->convex : &at->concave) += (float)(fabs(bend) * length / steps);
        at->area += (float)(area / 3 / steps);
        at->has_bore |= is_bore;
    }
}

/* The first pass adds up how far round each kind of concave edge goes, in hundredths of a radian.
 */
static bool add_detail(const pyr_seam_map *map, const pyr_mesh *mesh, const uint32_t *twins,
                       float *bends, cell *cells)
{
    pyr_table arcs = {0};
    bool ok = true;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t half = 0; ok && half < 3 * mesh->triangles.count; half++) {
            if (twins[half] == PYR_NONE || twins[half] < half)
                continue;
            double bend =
                pass == 0 ? bends[half] = (float)bend_at(mesh, half, twins[half]) : bends[half];
            uint32_t none = 0, *arc = &none;
            if (bend < -PYR_DEGREE && bend > -BORE_FACET)
                arc = pyr_table_at(&arcs, bore_key(pyr_half_vector(mesh, half), bend));
            ok = arc != NULL;
            if (ok && pass == 0)
                *arc = (*arc == PYR_NONE ? 0 : *arc) + (uint32_t)(100 * fabs(bend));
            else if (ok)
                add_edge(map, mesh, half, twins[half], bend, *arc > 100 * BORE_ARC, cells);
        }
    pyr_table_destroy(&arcs);
    return ok;
}

static float weight_of(const cell *at, double side)
{
    double seen = at->looked > 0 ? at->seen / at->looked : 1;
    double bends = pyr_min(at->convex, at->concave) * side / pyr_max(at->area, side * side);
    double detail = pyr_clamp((bends - SMOOTH_RADIANS) / (DETAILED_RADIANS - SMOOTH_RADIANS), 0, 1);
    double shown = HIDDEN_WEIGHT + (1 - HIDDEN_WEIGHT) * seen;
    return (float)(shown * (1 + DETAIL_WEIGHT * detail) + BORE_WEIGHT * at->has_bore);
}

bool pyr_seam_map_create(pyr_seam_map *map, const pyr_mesh *solid, const pyr_bvh *coarse,
                         pyr_error *error)
{
    pyr_box box = pyr_mesh_box(solid, NULL);
    size_t count = (size_t)CELLS * CELLS * CELLS;
    *map = (pyr_seam_map){box.min, pyr_box_longest(box) / CELLS, PYR_ALLOC(count, float)};
    pyr_scratch scratch = {0};
    cell *cells = PYR_TAKE(&scratch, count, cell);
    uint32_t *twins = PYR_TAKE(&scratch, 3 * solid->triangles.count, uint32_t);
    float *bends = PYR_TAKE(&scratch, 3 * solid->triangles.count, float);
    bool ok = map->weights && !scratch.failed && pyr_mesh_twins(solid, twins, NULL) &&
              add_detail(map, solid, twins, bends, cells);
    if (ok)
        add_visibility(map, coarse, cells);
    for (size_t i = 0; ok && i < count; i++)
        map->weights[i] = weight_of(&cells[i], map->cell);
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}
