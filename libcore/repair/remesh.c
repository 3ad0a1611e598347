/* What an open or self-intersecting surface encloses, by a vote of rays along the six axis
 * directions (Nooruddin and Turk 2003), and a new surface around that. */
#include "libcore/mesh/components.h"
#include "libcore/mesh/lattice.h"
#include "libcore/mesh/simplify.h"
#include "libcore/repair/steps.h"
#include "libcore/spatial/bvh_visit.h"
#include "libcore/spatial/triangle.h"

#define CHECK_CELLS 32   /* along the longest side */
#define REMESH_CELLS 160 /* the same */
#define MAJORITY 4       /* votes of the six */
#define NEARLY_ALL 5
#define MAX_MISSED 0.03 /* of the enclosed volume */
#define SLIVER_CELLS 30 /* the volume of a shell that is only noise */
#define MAX_AREA 100    /* squares of the longest side; a cube has 6 */
#define SIMPLIFIED_TRIANGLES 60000
#define SIMPLIFY_TOLERANCE 0.1 /* cells */

#define WIDEST_SHADOW 8 /* cells */

/* A node holds its votes in its low bits. Above them is a bit for each axis, set if the surface
 * passes between it and the node before. Once the votes are counted, the low bits hold a mark. */
enum { LOW_BITS = 7, WALL_BIT = 8 };
enum { EMPTY, SOLID, SHEET, JOINT };

typedef struct {
    double pitch;
    uint8_t *nodes;
    size_t stride;
    uint8_t wall_bit;
    int *steps; /* the change of the winding number before each node of the line */
    size_t count;
    int total;
} ballot;

static bool count_crossing(void *user, pyr_ray_crossing crossing)
{
    ballot *line = user;
    size_t i = (size_t)pyr_min(ceil(crossing.distance / line->pitch), (double)line->count - 1);
    line->nodes[i * line->stride] |= line->wall_bit;
    line->steps[i] += crossing.sign;
    line->total += crossing.sign;
    return true;
}

/* Fills a new lattice with the number of directions in which each node's crossings do not cancel.
 */
static bool vote(const pyr_bvh *bvh, int cells, pyr_lattice *lattice, pyr_error *error)
{
    pyr_box box = pyr_mesh_box(bvh->mesh, NULL);
    if (!pyr_lattice_create(lattice, box, pyr_box_longest(box) / cells, error))
        return false;
    int *steps = PYR_ALLOC(lattice->size[0] + lattice->size[1] + lattice->size[2], int);
    for (int axis = 0; steps && axis < 3; axis++) {
        size_t stride = lattice->stride[axis], count = lattice->size[axis];
        for (size_t n = 0; n < lattice->count / count; n++) {
            size_t start = n / stride * stride * count + n % stride;
            ballot line = {lattice->pitch,
                           lattice->nodes + start,
                           stride,
                           (uint8_t)(WALL_BIT << axis),
                           steps,
                           count,
                           0};
            pyr_bvh_visit_along(bvh, pyr_lattice_point(lattice, start),
                                (pyr_vec3){axis == 0, axis == 1, axis == 2}, count_crossing, &line);
            int behind = 0;
            for (size_t i = 0; i < count; i++) {
                behind += steps[i];
                steps[i] = 0;
                lattice->nodes[start + i * stride] += (behind != 0) + (behind != line.total);
            }
        }
    }
    bool ok = steps || pyr_no_memory(error);
    free(steps);
    return ok;
}

bool pyr_solid_covers(const pyr_mesh *solid, const pyr_mesh *surface, bool *covers,
                      pyr_error *error)
{
    pyr_bvh around = {0}, within = {0};
    pyr_lattice lattice = {0};
    bool ok = pyr_bvh_build(&around, surface, error) && pyr_bvh_build(&within, solid, error) &&
              vote(&around, CHECK_CELLS, &lattice, error);
    size_t enclosed = 0, missed = 0;
    for (size_t node = 0; ok && node < lattice.count; node++) {
        if ((lattice.nodes[node] & LOW_BITS) >= NEARLY_ALL) {
            enclosed++;
            missed += !pyr_bvh_contains(&within, pyr_lattice_point(&lattice, node));
        }
    }
    *covers = (double)missed <= MAX_MISSED * (double)enclosed;
    free(lattice.nodes);
    pyr_bvh_destroy(&around);
    pyr_bvh_destroy(&within);
    return ok;
}

/* A crack along an axis plane lets in the rays of two axes, and casts a shadow right through the
 * solid. No surface parts such a gap from the solid on either side, which gives it away. */
static void bridge_gap(pyr_lattice *lattice, size_t node, int axis)
{
    size_t stride = lattice->stride[axis];
    for (size_t gap = 1; gap <= WIDEST_SHADOW && node + gap * stride < lattice->count; gap++) {
        uint8_t next = lattice->nodes[node + gap * stride];
        if (next & WALL_BIT << axis)
            return;
        if ((next & LOW_BITS) == SOLID) {
            while (--gap > 0)
                lattice->nodes[node + gap * stride] |= SOLID;
            return;
        }
        if ((node / stride + gap + 1) % lattice->size[axis] == 0)
            return;
    }
}

static void count_votes(pyr_lattice *lattice)
{
    uint8_t *nodes = lattice->nodes;
    for (size_t i = 0; i < lattice->count; i++)
        nodes[i] =
            (uint8_t)((nodes[i] & ~LOW_BITS) | ((nodes[i] & LOW_BITS) >= MAJORITY ? SOLID : EMPTY));
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < lattice->count; i++)
            if ((nodes[i] & LOW_BITS) == SOLID)
                bridge_gap(lattice, i, axis);
    for (size_t i = 0; i < lattice->count; i++)
        nodes[i] &= LOW_BITS;
}

/* Whether a node of the cell, or of one next to it, has this mark. */
static bool is_beside(const pyr_lattice *lattice, size_t cell, uint8_t mark)
{
    size_t first = cell - 1 - lattice->stride[1] - lattice->stride[2];
    for (size_t i = 0; i < 64; i++)
        if (lattice->nodes[first + i % 4 + i / 4 % 4 * lattice->stride[1] +
                           i / 16 * lattice->stride[2]] == mark)
            return true;
    return false;
}

static void mark_around(pyr_lattice *lattice, pyr_vec3 point, uint8_t mark)
{
    size_t cell = pyr_lattice_cell(lattice, point);
    if (mark == SHEET ? is_beside(lattice, cell, SOLID) : !is_beside(lattice, cell, SHEET))
        return;
    for (size_t i = 0; i < 8; i++) {
        uint8_t *node = &lattice->nodes[cell + i % 2 + i / 2 % 2 * lattice->stride[1] +
                                        i / 4 * lattice->stride[2]];
        *node = *node == EMPTY ? mark : *node;
    }
}

/* What is too thin to hold a node would vanish. SHEET marks its cells, then JOINT marks those that
 * tie it to the solid. The samples lie in rows along the shortest edge, under a cell apart. */
static void mark_facet(pyr_lattice *lattice, pyr_facet facet, uint8_t mark)
{
    double lengths[3];
    int apex = 0;
    for (int k = 0; k < 3; k++) {
        lengths[k] = pyr_distance(facet.p[(k + 1) % 3], facet.p[(k + 2) % 3]) / lattice->pitch;
        apex = lengths[k] < lengths[apex] ? k : apex;
    }
    int rows = 1 + (int)pyr_max(lengths[(apex + 1) % 3], lengths[(apex + 2) % 3]);
    for (int row = 0; row < rows; row++) {
        double fraction = (row + 0.5) / rows;
        pyr_vec3 left = pyr_lerp(facet.p[apex], facet.p[(apex + 1) % 3], fraction);
        pyr_vec3 right = pyr_lerp(facet.p[apex], facet.p[(apex + 2) % 3], fraction);
        int columns = 1 + (int)(fraction * lengths[apex]);
        for (int column = 0; column < columns; column++)
            mark_around(lattice, pyr_lerp(left, right, (column + 0.5) / columns), mark);
    }
}

static double find_crossing(const void *user, pyr_vec3 inside, pyr_vec3 outside)
{
    pyr_vec3 way = pyr_sub(inside, outside);
    pyr_surface_hit hit;
    return pyr_bvh_ray(user, outside, pyr_unit(way), pyr_length(way), &hit)
               ? 1 - hit.distance / pyr_length(way)
               : 0.3;
}

/* Both ways round, but for the parts of the original that now lie inside. It also hands the
 * original's tags to the new triangles. */
static bool measure_deviation(const pyr_bvh *original, pyr_mesh *solid, double *deviation,
                              pyr_error *error)
{
    pyr_surface_hit hit;
    for (size_t t = 0; t < solid->triangles.count; t++) {
        if (pyr_bvh_closest(original, pyr_mesh_corner(solid, t, 0), INFINITY, &hit)) {
            *deviation = pyr_max(*deviation, hit.distance);
            solid->triangles.items[t].tag = original->mesh->triangles.items[hit.triangle].tag;
        }
    }
    pyr_bvh bvh = {0};
    bool ok = pyr_bvh_build(&bvh, solid, error);
    for (size_t v = 0; ok && v < original->mesh->vertices.count; v++) {
        pyr_vec3 point = original->mesh->vertices.items[v];
        if (pyr_bvh_closest(&bvh, point, INFINITY, &hit) && hit.distance > *deviation &&
            !pyr_bvh_contains(&bvh, point))
            *deviation = hit.distance;
    }
    pyr_bvh_destroy(&bvh);
    return ok;
}

bool pyr_remesh(const pyr_mesh *surface, const pyr_runtime *runtime, pyr_mesh *solid,
                pyr_defects *defects, pyr_error *error)
{
    pyr_bvh bvh = {0};
    pyr_lattice lattice = {0};
    pyr_mesh fine = {0};
    double size = pyr_box_longest(pyr_mesh_box(surface, NULL));
    if (pyr_mesh_area(surface) > MAX_AREA * size * size)
        return pyr_fail(error, "a tangle of surfaces, too dense to be made a solid");
    bool ok = pyr_bvh_build(&bvh, surface, error) && vote(&bvh, REMESH_CELLS, &lattice, error);
    if (ok)
        count_votes(&lattice);
    for (int mark = SHEET; ok && mark <= JOINT; mark++)
        for (size_t t = 0; t < surface->triangles.count; t++)
            mark_facet(&lattice, pyr_facet_of(surface, t), (uint8_t)mark);
    double pitch = lattice.pitch;
    ok = ok && pyr_lattice_surface(&lattice, find_crossing, &bvh, runtime, 0, &fine, error);
    ok = ok && pyr_mesh_drop_slivers(&fine, 0, SLIVER_CELLS * pitch * pitch * pitch, error);
    if (ok && fine.triangles.count > 0) {
        ok = pyr_mesh_simplify(&fine, SIMPLIFIED_TRIANGLES, SIMPLIFY_TOLERANCE * pitch, solid,
                               error);
        ok = ok && measure_deviation(&bvh, solid, &defects->deviation, error);
    }
    defects->remeshed = true;
    pyr_mesh_destroy(&fine);
    free(lattice.nodes);
    pyr_bvh_destroy(&bvh);
    return ok;
}
