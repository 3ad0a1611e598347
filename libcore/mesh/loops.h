/* The edges around a flat region, chained into loops and grouped into outlines with their holes. */
#ifndef PYR_MESH_LOOPS_H
#define PYR_MESH_LOOPS_H

#include "libcore/mesh/mesh.h"

typedef struct {
    uint32_t from, to;
} pyr_edge;

typedef PYR_LIST(pyr_edge) pyr_edges;

typedef struct {
    pyr_vec2 at;
    uint32_t vertex;
    uint32_t edge; /* the index of the edge that leaves it */
} pyr_corner;

typedef struct {
    uint32_t first, count; /* among the corners */
    uint32_t region;       /* the loop that it is a hole of; itself if none */
    double area;           /* negative for a hole */
    pyr_box box;
} pyr_loop;

/* Start from {0}. */
typedef struct {
    pyr_transform frame; /* its x and y give the corners' places */
    PYR_LIST(pyr_corner) corners;
    PYR_LIST(pyr_loop) loops;
} pyr_loops;

/* Chains edges by index, never by coordinates. Seen from where the unit `normal` points, the
 * region lies left of each edge. Fails unless as many edges leave each vertex as reach it. */
bool pyr_loops_find(pyr_loops *loops, const pyr_vec3 *vertices, const pyr_edge *edges, size_t count,
                    pyr_vec3 normal, pyr_error *error);
void pyr_loops_destroy(pyr_loops *loops);

/* The region that holds the point's foot on the plane, or else the nearest; PYR_NONE with no loop.
 */
uint32_t pyr_loops_region_at(const pyr_loops *loops, pyr_vec3 point);

#endif
