/* What a part must still be once it has been moved and written to a file. */
#ifndef PYR_PRINTABLE_H
#define PYR_PRINTABLE_H

#include "libcore/mesh/topology.h"
#include "tests/unit/testing.h"

static inline void test_round_to_float(pyr_mesh *mesh)
{
    /* By way of memory, since gcc 12 drops a pair of casts that it vectorises. */
    for (size_t v = 0; v < mesh->vertices.count; v++) {
        pyr_vec3 *p = &mesh->vertices.items[v];
        volatile float x = (float)p->x, y = (float)p->y, z = (float)p->z;
        *p = (pyr_vec3){x, y, z};
    }
}

/* After a rigid move and rounding, the mesh is watertight and has this many bodies. */
static inline void assert_printable(const pyr_mesh *mesh, size_t wanted, pyr_error *error)
{
    pyr_transform move = pyr_random_rotation(&(pyr_random){mesh->triangles.count});
    move.translation = (pyr_vec3){200, 150, 100};
    pyr_mesh saved = {0};
    pyr_meshes bodies = {0};
    assert_ok(pyr_mesh_append(&saved, mesh, &move, error));
    test_round_to_float(&saved);
    assert_ok(pyr_mesh_weld(&saved, error) && pyr_mesh_check(&saved, error));
    assert_ok(pyr_mesh_bodies(&saved, &bodies, error));
    assert_int_equal(bodies.count, wanted);
    pyr_meshes_destroy(&bodies);
    pyr_mesh_destroy(&saved);
}

#endif
