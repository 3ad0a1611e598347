/* The overhangs are few and the triangles many, so the overhangs go into a grid and each triangle
 * that faces up looks there. */
#include "libcore/print/floors.h"

#include <string.h>

#define MAX_GRID 32
/* A steeper face carries no support. */
#define MIN_LEAN 0.05F

/* The overhangs, filed in a grid over their own extent. */
typedef struct {
    int size;
    float left, front, scale_x, scale_y, top;
    uint32_t first[MAX_GRID * MAX_GRID];
} overhang_grid;

static void file_overhangs(pyr_view *view, overhang_grid *grid)
{
    pyr_box box = pyr_box_empty();
    for (size_t i = 0; i < view->overhangs.count; i++) {
        const pyr_overhang *overhang = &view->overhangs.items[i];
        box = pyr_box_with(box, (pyr_vec3){overhang->x, overhang->y, overhang->z});
    }
    int size = grid->size = (int)pyr_min(1 + 1.5 * sqrt((double)view->overhangs.count), MAX_GRID);
    grid->left = (float)box.min.x;
    grid->front = (float)box.min.y;
    grid->top = (float)box.max.z;
    grid->scale_x = (float)(0.999 * size / (box.max.x - box.min.x + 1e-3));
    grid->scale_y = (float)(0.999 * size / (box.max.y - box.min.y + 1e-3));
    memset(grid->first, 0xff, sizeof *grid->first * size * size);
    for (uint32_t i = 0; i < view->overhangs.count; i++) {
        pyr_overhang *overhang = &view->overhangs.items[i];
        uint32_t *first = &grid->first[(int)((overhang->y - grid->front) * grid->scale_y) * size +
                                       (int)((overhang->x - grid->left) * grid->scale_x)];
        overhang->next = *first;
        *first = i;
    }
}

/* Raises the floor of each overhang that lies over a triangle which faces up. */
static void raise_floors(pyr_view *view, const overhang_grid *grid, const uint32_t v[3])
{
    float ax = view->x[v[0]], bx = view->x[v[1]], cx = view->x[v[2]];
    float ay = view->y[v[0]], by = view->y[v[1]], cy = view->y[v[2]];
    float az = view->z[v[0]], bz = view->z[v[1]], cz = view->z[v[2]];
    float low = pyr_minf(az, pyr_minf(bz, cz)), last = (float)grid->size - 1;
    float left = (pyr_minf(ax, pyr_minf(bx, cx)) - grid->left) * grid->scale_x;
    float right = (pyr_maxf(ax, pyr_maxf(bx, cx)) - grid->left) * grid->scale_x;
    float front = (pyr_minf(ay, pyr_minf(by, cy)) - grid->front) * grid->scale_y;
    float back = (pyr_maxf(ay, pyr_maxf(by, cy)) - grid->front) * grid->scale_y;
    if ((low >= grid->top) | (right < 0) | (back < 0) | (left >= last + 1) | (front >= last + 1))
        return;
    for (int j = (int)pyr_maxf(front, 0); j <= (int)pyr_minf(back, last); j++)
        for (int i = (int)pyr_maxf(left, 0); i <= (int)pyr_minf(right, last); i++)
            for (uint32_t h = grid->first[j * grid->size + i]; h != PYR_NONE;) {
                pyr_overhang *overhang = &view->overhangs.items[h];
                h = overhang->next;
                if (overhang->z <= low)
                    continue;
                float x = overhang->x, y = overhang->y;
                float a = (bx - x) * (cy - y) - (by - y) * (cx - x);
                float b = (cx - x) * (ay - y) - (cy - y) * (ax - x);
                float c = (ax - x) * (by - y) - (ay - y) * (bx - x);
                if (pyr_minf(a, pyr_minf(b, c)) < 0 || a + b + c <= 0)
                    continue;
                float z = (a * az + b * bz + c * cz) / (a + b + c);
                if (z < overhang->z - 1e-2F)
                    overhang->floor = pyr_maxf(overhang->floor, z);
            }
}

void pyr_view_find_floors(pyr_view *view, const pyr_mesh *mesh)
{
    overhang_grid grid;
    file_overhangs(view, &grid);
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (view->lean[t] > MIN_LEAN)
            raise_floors(view, &grid, mesh->triangles.items[t].v);
}
