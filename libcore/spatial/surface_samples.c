#include "libcore/spatial/surface_samples.h"

/* The points that divide a line into equal steps, without its ends. */
static bool sample_line(pyr_surface_sample from, pyr_vec3 to, int steps,
                        pyr_surface_samples *samples)
{
    pyr_surface_sample sample = from;
    for (int i = 1; i < steps; i++) {
        sample.point = pyr_lerp(from.point, to, (double)i / steps);
        if (!PYR_PUSH(samples, sample))
            return false;
    }
    return true;
}

bool pyr_sample_triangle(const pyr_mesh *mesh, uint32_t triangle, double edge_step,
                         double face_step, bool *seen, pyr_surface_samples *samples)
{
    pyr_facet facet = pyr_facet_of(mesh, triangle);
    const uint32_t *v = mesh->triangles.items[triangle].v;
    double longest = 0;
    int base = 0;
    for (int k = 0; k < 3; k++) {
        pyr_vec3 from = facet.p[k], to = facet.p[(k + 1) % 3];
        double length = pyr_distance(from, to);
        pyr_surface_sample corner = {from, triangle, PYR_ON_CORNER},
                           edge = {from, triangle, PYR_ON_EDGE};
        if ((!seen || !seen[v[k]]) && !PYR_PUSH(samples, corner))
            return false;
        if ((!seen || v[k] < v[(k + 1) % 3]) &&
            !sample_line(edge, to, (int)(length / edge_step + 0.5), samples))
            return false;
        if (seen)
            seen[v[k]] = true;
        base = length > longest ? k : base;
        longest = pyr_max(longest, length);
    }
    if (longest < face_step)
        return true;
    /* Rows run along the longest edge, so a sliver gets few points. */
    int rows = (int)ceil(pyr_length(pyr_facet_normal(&facet)) / longest / face_step);
    for (int row = 1; row < rows; row++) {
        pyr_vec3 apex = facet.p[(base + 2) % 3];
        pyr_vec3 from = pyr_lerp(apex, facet.p[base], (double)row / rows);
        pyr_vec3 to = pyr_lerp(apex, facet.p[(base + 1) % 3], (double)row / rows);
        if (!sample_line((pyr_surface_sample){from, triangle, PYR_ON_FACE}, to,
                         (int)ceil(pyr_distance(from, to) / face_step), samples))
            return false;
    }
    return true;
}
