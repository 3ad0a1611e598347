/* A triangle, grown by a ball, lies within two bounds over each cell: the depths of its piece of
 * the cell widened by the ball's radius, and the slab of that radius about its plane. The first is
 * tight at edges and corners, the second on faces. All lengths here are in voxels. */
#include "libcore/pack/depthmap/raster.h"

/* A triangle with no longer side than this is bounded by its box rather than clipped to cells. */
#define SMALL_TRIANGLE 1.5
/* A plane whose unit normal has less than this along the axis bounds no depth. */
#define EDGE_ON 0.02

typedef struct {
    double u, v, depth;
} point;

typedef struct {
    double low, high;
} range;

typedef struct {
    range *cells;
    int width, rows;
    double reach;
} canvas;

/* Over cell (i, j) the slab lies within `half` of middle + i·du + j·dv. */
typedef struct {
    double middle, du, dv, half;
} slab;

static int first_cell(double low, double reach, int count)
{
    return (int)pyr_clamp(low - reach + PYR_CELL_SLACK, 0, count - 1);
}

static int last_cell(double high, double reach, int count)
{
    return (int)pyr_clamp(high + reach - PYR_CELL_SLACK, 0, count - 1);
}

static slab slab_about(point on, point normal, double reach)
{
    if (fabs(normal.depth) < EDGE_ON)
        return (slab){.half = INFINITY};
    double scale = 1 / normal.depth, du = -normal.u * scale, dv = -normal.v * scale;
    return (slab){on.depth + (0.5 - on.u) * du + (0.5 - on.v) * dv, du, dv,
                  (fabs(du) + fabs(dv)) / 2 + reach * fabs(scale)};
}

static inline void paint(const canvas *onto, int i, int j, const slab *within, range depths)
{
    double middle = within->middle + i * within->du + j * within->dv;
    double low = middle - within->half, high = middle + within->half;
    range *cell = &onto->cells[j * onto->width + i];
    cell->low = pyr_min(cell->low, pyr_clamp(depths.low - onto->reach, low, high));
    cell->high = pyr_max(cell->high, pyr_clamp(depths.high + onto->reach, low, high));
}

static point between(point a, point b, double fraction)
{
    return (point){a.u + (b.u - a.u) * fraction, a.v + (b.v - a.v) * fraction,
                   a.depth + (b.depth - a.depth) * fraction};
}

/* Paints the cells of one row that a segment comes near. */
static void paint_segment(const canvas *onto, int row, const slab *within, point a, point b)
{
    point left = a.u < b.u ? a : b, right = a.u < b.u ? b : a;
    double run = right.u - left.u, slope = (right.depth - left.depth) / pyr_max(run, 1e-9);
    int last = last_cell(right.u, onto->reach, onto->width);
    for (int i = first_cell(left.u, onto->reach, onto->width); i <= last; i++) {
        double from = left.depth, to = right.depth;
        if (run > 1e-9) {
            from = left.depth + slope * pyr_clamp(i - onto->reach - left.u, 0, run);
            to = left.depth + slope * pyr_clamp(i + 1 + onto->reach - left.u, 0, run);
        }
        paint(onto, i, row, within, (range){pyr_min(from, to), pyr_max(from, to)});
    }
}

/* The triangle's piece of a row is a convex polygon, whose extremes lie on its outline. */
static void paint_row(const canvas *onto, int row, const slab *within, const point corners[3])
{
    double front = row - onto->reach, back = row + 1 + onto->reach;
    point outline[6];
    int count = 0;
    for (int k = 0; k < 3; k++) {
        point a = corners[k], b = corners[(k + 1) % 3];
        if (pyr_max(a.v, b.v) < front || pyr_min(a.v, b.v) > back)
            continue;
        double from = pyr_clamp(a.v, front, back), to = pyr_clamp(b.v, front, back);
        outline[count++] = from == a.v ? a : between(a, b, (from - a.v) / (b.v - a.v));
        if (to != b.v)
            outline[count++] = between(a, b, (to - a.v) / (b.v - a.v));
    }
    for (int k = 0; k < count; k++)
        paint_segment(onto, row, within, outline[k], outline[(k + 1) % count]);
}

static point seen_along(pyr_vec3 p, int axis)
{
    return axis == 0   ? (point){p.y, p.z, p.x}
           : axis == 1 ? (point){p.z, p.x, p.y}
                       : (point){p.x, p.y, p.z};
}

static void paint_triangle(const canvas canvases[3], pyr_vec3 a, pyr_vec3 b, pyr_vec3 c)
{
    pyr_box box = pyr_box_with(pyr_box_with((pyr_box){a, a}, b), c);
    pyr_vec3 normal = pyr_cross(pyr_sub(b, a), pyr_sub(c, a));
    double length = pyr_length(normal), longest = pyr_box_longest(box);
    /* The normal of a needle is mostly rounding. */
    normal = pyr_scale(normal, length > 1e-7 * longest * longest ? 1 / length : 0);

    for (int axis = 0; axis < 3; axis++) {
        const canvas *onto = &canvases[axis];
        point box_min = seen_along(box.min, axis), box_max = seen_along(box.max, axis);
        slab within = slab_about(seen_along(a, axis), seen_along(normal, axis), onto->reach);
        int first_row = first_cell(box_min.v, onto->reach, onto->rows);
        int last_row = last_cell(box_max.v, onto->reach, onto->rows);
        if (longest > SMALL_TRIANGLE) {
            point corners[3] = {seen_along(a, axis), seen_along(b, axis), seen_along(c, axis)};
            for (int j = first_row; j <= last_row; j++)
                paint_row(onto, j, &within, corners);
            continue;
        }
        int first = first_cell(box_min.u, onto->reach, onto->width);
        int last = last_cell(box_max.u, onto->reach, onto->width);
        for (int j = first_row; j <= last_row; j++)
            for (int i = first; i <= last; i++)
                paint(onto, i, j, &within, (range){box_min.depth, box_max.depth});
    }
}

static pyr_span span_over(range depths, int cells)
{
    if (depths.low > depths.high)
        return (pyr_span){0, 0};
    int levels = cells * PYR_LEVELS;
    double low = pyr_clamp(floor((depths.low + PYR_CELL_SLACK) * PYR_LEVELS), 0, levels - 1);
    double high = pyr_clamp(ceil((depths.high - PYR_CELL_SLACK) * PYR_LEVELS), low + 1, levels);
    return (pyr_span){(int16_t)low, (int16_t)high};
}

bool pyr_raster_fill(pyr_frame *frame, const pyr_mesh *mesh, double voxel, double reach,
                     pyr_error *error)
{
    pyr_scratch scratch = {0};
    pyr_vec3 *points = PYR_TAKE(&scratch, mesh->vertices.count, pyr_vec3);
    canvas canvases[3];
    for (int axis = 0; axis < 3; axis++)
        canvases[axis] =
            (canvas){PYR_TAKE(&scratch, pyr_frame_map_size(frame, axis), range),
                     frame->cells[(axis + 1) % 3], frame->cells[(axis + 2) % 3], reach / voxel};
    if (scratch.failed) {
        pyr_scratch_release(&scratch);
        return pyr_no_memory(error);
    }

    for (size_t i = 0; i < mesh->vertices.count; i++)
        points[i] = pyr_scale(pyr_apply(&frame->transform, mesh->vertices.items[i]), 1 / voxel);
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < pyr_frame_map_size(frame, axis); i++)
            canvases[axis].cells[i] = (range){INFINITY, -INFINITY};
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const uint32_t *v = mesh->triangles.items[t].v;
        paint_triangle(canvases, points[v[0]], points[v[1]], points[v[2]]);
    }
    for (int axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < pyr_frame_map_size(frame, axis); i++)
            frame->maps[axis][i] = span_over(canvases[axis].cells[i], frame->cells[axis]);
    pyr_scratch_release(&scratch);
    return true;
}
