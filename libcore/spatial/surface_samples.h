/* Points that cover a surface evenly, however it is triangulated. */
#ifndef PYR_SPATIAL_SURFACE_SAMPLES_H
#define PYR_SPATIAL_SURFACE_SAMPLES_H

#include "libcore/spatial/triangle.h"

typedef struct {
    pyr_vec3 point;
    uint32_t triangle;
    enum { PYR_ON_FACE, PYR_ON_EDGE, PYR_ON_CORNER } place;
} pyr_surface_sample;

typedef PYR_LIST(pyr_surface_sample) pyr_surface_samples;

/* Appends the corners of one triangle, points about `edge_step` apart on its edges, and points at
 * most `face_step` apart inside it. False when memory runs out.
 *
 * `seen` is NULL, or has a flag for each vertex that starts as false. With it, the triangles of a
 * closed mesh give each corner and each edge only once between them. */
bool pyr_sample_triangle(const pyr_mesh *mesh, uint32_t triangle, double edge_step,
                         double face_step, bool *seen, pyr_surface_samples *samples);

#endif
