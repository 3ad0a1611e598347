/* A solid as the marked nodes of a grid, and the surface around them. */
#ifndef PYR_MESH_LATTICE_H
#define PYR_MESH_LATTICE_H

#include "libcore/base/runtime.h"
#include "libcore/mesh/mesh.h"

#define PYR_MAX_LATTICE_NODES 400000000

/* Node (i, j, k) has the index i·stride[0] + j·stride[1] + k·stride[2]. Start from {0}. */
typedef struct {
    pyr_vec3 origin;
    double pitch;
    size_t size[3], stride[3], count;
    uint8_t *nodes; /* not 0 inside the solid; the caller frees them */
} pyr_lattice;

/* An empty lattice that reaches over three nodes past the box on each side. Its lines avoid round
 * coordinates, so that they miss the edges of drawn models. */
bool pyr_lattice_create(pyr_lattice *lattice, pyr_box box, double pitch, pyr_error *error);

pyr_vec3 pyr_lattice_point(const pyr_lattice *lattice, size_t node);

/* The first node of the cell that holds a point of the box. */
size_t pyr_lattice_cell(const pyr_lattice *lattice, pyr_vec3 point);

/* The fraction of the way from `inside` to `outside` at which the solid ends. Called on any thread.
 */
typedef double pyr_lattice_crossing(const void *user, pyr_vec3 inside, pyr_vec3 outside);

/* The surface between the marked nodes and the others, by marching tetrahedra, so always closed
 * and manifold. No node on the lattice's rim may be marked. */
bool pyr_lattice_surface(const pyr_lattice *lattice, pyr_lattice_crossing *crossing,
                         const void *user, const pyr_runtime *runtime, uint32_t tag,
                         pyr_mesh *surface, pyr_error *error);

#endif
