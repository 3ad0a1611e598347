/* The signed distance to a solid, on a grid: negative inside, and in its closed cavities. */
#ifndef PYR_SPATIAL_SDF_H
#define PYR_SPATIAL_SDF_H

#include "libcore/mesh/mesh.h"

#define PYR_SDF_UNITS 256 /* of a stored value in one cell */

/* A node's value, then those of its neighbours at +y, +z and both. Nodes run along x first, so
 * the eight corners of a cell are sixteen bytes in a row. */
typedef struct {
    int16_t value[4];
} pyr_sdf_node;

/* Start from {0}. */
typedef struct {
    pyr_vec3 origin;
    double cell; /* mm */
    int size[3]; /* nodes */
    pyr_sdf_node *nodes;
} pyr_sdf;

/* Samples a mesh out to `reach` mm beyond its box. Nodes within half a cell of the surface are
 * exact. Up to `reach`, a few are too far from it by up to half a cell, and beyond that by more. */
bool pyr_sdf_build(pyr_sdf *sdf, const pyr_mesh *mesh, double cell, double reach, pyr_error *error);
void pyr_sdf_destroy(pyr_sdf *sdf);

/* The interpolated distance in mm. A point off the grid counts as the nearest point on it. */
double pyr_sdf_at(const pyr_sdf *sdf, pyr_vec3 point);

/* Lowers the values around a point of the surface until it counts as at most `tolerance` cells
 * outside. Interpolation rounds off sharp edges and loses thin walls; this puts them back. */
void pyr_sdf_enclose(pyr_sdf *sdf, pyr_vec3 point, double tolerance);

static inline size_t pyr_sdf_index(const pyr_sdf *sdf, int x, int y, int z)
{
    return ((size_t)z * sdf->size[1] + y) * sdf->size[0] + x;
}

#endif
