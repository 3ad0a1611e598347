/* What holds for the parts of any decomposer. */
#ifndef PYR_TESTING_PARTS_H
#define PYR_TESTING_PARTS_H

#include "libcore/cut/options.h"
#include "libcore/mesh/cut.h"
#include "libcore/mesh/topology.h"
#include "tests/unit/testing.h"

/* The area of one cut's caps, as a vector out of the parts. Caps that match cancel out. */
static inline pyr_vec3 test_cap_balance(const pyr_parts *parts, uint32_t tag)
{
    pyr_vec3 balance = {0};
    for (const pyr_part *part = parts->items; part < parts->items + parts->count; part++)
        for (size_t t = 0; t < part->mesh.triangles.count; t++)
            if (part->mesh.triangles.items[t].tag == tag)
                balance = pyr_add(balance, pyr_mesh_area_vector(&part->mesh, t));
    return balance;
}

/* Each part is one watertight body with a base and is no crumb, they add up to `volume`, and the
 * cuts are numbered below `next_tag` and have matching caps. */
static inline void assert_sound_parts(const pyr_parts *parts, double volume, uint32_t next_tag,
                                      pyr_error *error)
{
    double total = 0;
    for (const pyr_part *part = parts->items; part < parts->items + parts->count; part++) {
        pyr_meshes bodies = {0};
        assert_ok(pyr_mesh_check(&part->mesh, error));
        assert_ok(pyr_mesh_bodies(&part->mesh, &bodies, error));
        assert_int_equal(bodies.count, 1);
        assert_near(pyr_length(part->base), 1, 1e-6);
        assert_true(pyr_mesh_volume(&part->mesh) >= PYR_SLIVER_MM3);
        total += pyr_mesh_volume(&part->mesh);
        pyr_meshes_destroy(&bodies);
    }
    assert_near(total, volume, 1e-6 * volume);
    assert_int_equal(pyr_parts_next_tag(parts), next_tag);
    for (uint32_t tag = 1; tag < next_tag; tag++)
        assert_near(pyr_length(test_cap_balance(parts, tag)), 0, 1e-3);
}

static inline void assert_same_parts(const pyr_parts *a, const pyr_parts *b)
{
    assert_int_equal(a->count, b->count);
    for (size_t i = 0; i < a->count; i++) {
        assert_true(pyr_mesh_equal(&a->items[i].mesh, &b->items[i].mesh));
        assert_near(pyr_distance(a->items[i].base, b->items[i].base), 0, 0);
    }
}

#endif
