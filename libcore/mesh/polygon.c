/* Clipping after Sutherland and Hodgman 1974. */
#include "libcore/mesh/polygon.h"

pyr_polygon pyr_polygon_of(const pyr_mesh *mesh, size_t triangle, const pyr_transform *transform)
{
    pyr_polygon polygon = {.count = 3};
    for (int k = 0; k < 3; k++)
        polygon.corner[k] = pyr_apply(transform, pyr_mesh_corner(mesh, triangle, k));
    return polygon;
}

void pyr_polygon_clip(pyr_polygon *polygon, pyr_plane plane)
{
    pyr_polygon before = *polygon;
    polygon->count = 0;
    for (int k = 0; k < before.count && polygon->count + 2 <= PYR_POLYGON_CORNERS; k++) {
        pyr_vec3 from = before.corner[k], to = before.corner[(k + 1) % before.count];
        double start = pyr_plane_height(plane, from), end = pyr_plane_height(plane, to);
        if (start >= 0)
            polygon->corner[polygon->count++] = from;
        if ((start >= 0) != (end >= 0))
            polygon->corner[polygon->count++] = pyr_lerp(from, to, start / (start - end));
    }
}

pyr_box pyr_polygon_box(const pyr_polygon *polygon)
{
    pyr_box box = pyr_box_empty();
    for (int k = 0; k < polygon->count; k++)
        box = pyr_box_with(box, polygon->corner[k]);
    return box;
}

static double signed_area(pyr_vec3 a, pyr_vec3 b, pyr_vec3 c)
{
    return pyr_cross(pyr_sub(b, a), pyr_sub(c, a)).z / 2;
}

void pyr_triangles_overlap(const pyr_polygon *a, const pyr_polygon *b, pyr_patch *shared)
{
    double facing = signed_area(b->corner[0], b->corner[1], b->corner[2]);
    if (facing == 0)
        return;
    pyr_polygon both = *a;
    for (int k = 0; k < 3 && both.count; k++) {
        pyr_vec3 edge = pyr_sub(b->corner[(k + 1) % 3], b->corner[k]);
        pyr_vec3 inward = pyr_scale((pyr_vec3){-edge.y, edge.x, 0}, copysign(1, facing));
        pyr_polygon_clip(&both, (pyr_plane){inward, pyr_dot(inward, b->corner[k])});
    }
    for (int k = 2; k < both.count; k++) {
        pyr_vec3 p = both.corner[0], q = both.corner[k - 1], r = both.corner[k];
        double area = fabs(signed_area(p, q, r));
        shared->area += area;
        shared->moment = pyr_step(shared->moment, pyr_add(p, pyr_add(q, r)), area / 3);
    }
}
