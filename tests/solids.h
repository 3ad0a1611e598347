/* Generated solids for the tests and the demo. Running out of memory aborts. */
#ifndef PYR_SOLIDS_H
#define PYR_SOLIDS_H

#include "libcore/base/random.h"
#include "libcore/mesh/mesh.h"

/* Both are centred on the origin, with z as their axis. */
bool pyr_mesh_add_sphere(pyr_mesh *mesh, double radius, int sides, pyr_error *error);
bool pyr_mesh_add_torus(pyr_mesh *mesh, double radius, double tube, int sides, pyr_error *error);

/* A box with a corner at the origin. */
pyr_mesh test_box(double x, double y, double z);

/* A lumpy ball about the origin, with about sides² triangles. */
pyr_mesh test_blob(pyr_random *random, double radius, int sides);

/* The filled cells of a grid as one mesh. `cells` lists layers from the bottom with '/' between
 * them, and rows along y with ' ' between them; '#' is a filled cell. "#.# ###" is a flat U. */
pyr_mesh test_blocks(const char *cells, double side);

/* A four-legged animal with antlers, about 100 mm long, meshed with `steps` cells along that. */
pyr_mesh test_figure(int steps);

#endif
