/* Small convex polygons: what is left of a triangle after a few clips. */
#ifndef PYR_MESH_POLYGON_H
#define PYR_MESH_POLYGON_H

#include "libcore/mesh/mesh.h"

#define PYR_POLYGON_CORNERS 10

typedef struct {
    pyr_vec3 corner[PYR_POLYGON_CORNERS];
    int count;
} pyr_polygon;

pyr_polygon pyr_polygon_of(const pyr_mesh *mesh, size_t triangle, const pyr_transform *transform);

/* Keeps what is on or above the plane, whose normal may have any length. */
void pyr_polygon_clip(pyr_polygon *polygon, pyr_plane plane);

pyr_box pyr_polygon_box(const pyr_polygon *polygon);

/* Sums over a flat region. */
typedef struct {
    double area;     /* mm² */
    pyr_vec3 moment; /* Σ area·centre */
} pyr_patch;

/* Adds to `shared` what two triangles have in common when seen along z. */
void pyr_triangles_overlap(const pyr_polygon *a, const pyr_polygon *b, pyr_patch *shared);

#endif
