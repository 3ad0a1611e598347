#include "libcore/boolean/boolean.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/shapes.h"
#include "libcore/mesh/topology.h"
#include "tests/unit/printable.h"

#ifndef ROUNDS
#define ROUNDS 1
#endif
#define GRID 4

static pyr_box cell_box(pyr_random *random)
{
    double low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = pyr_random_below(random, GRID);
        high[axis] = low[axis] + 1 + pyr_random_below(random, GRID - (uint32_t)low[axis]);
    }
    return (pyr_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

/* Boxes on a small grid, so that most of them share planes, edges and corners. Returns a bit for
 * each cell that they fill. */
static uint64_t add_boxes(pyr_mesh *mesh, pyr_random *random, uint32_t count, pyr_error *error)
{
    uint64_t cells = 0;
    for (uint32_t i = 0; i < count; i++) {
        pyr_box box = cell_box(random);
        assert_ok(pyr_mesh_add_box(mesh, box, error));
        for (int cell = 0; cell < GRID * GRID * GRID; cell++) {
            int x = cell % GRID, y = cell / GRID % GRID, z = cell / GRID / GRID;
            if (pyr_box_distance(box, (pyr_vec3){x + 0.5, y + 0.5, z + 0.5}) == 0)
                cells |= (uint64_t)1 << cell;
        }
    }
    return cells;
}

static int exposed_faces(uint64_t cells)
{
    int faces = 0;
    for (int cell = 0; cell < GRID * GRID * GRID; cell++) {
        faces += 6 * (int)(cells >> cell & 1);
        for (int step = 1; step < GRID * GRID * GRID; step *= GRID)
            if (cell / step % GRID > 0)
                faces -= 2 * (int)(cells >> cell & cells >> (cell - step) & 1);
    }
    return faces;
}

/* The area shows walls and membranes that hold no volume. */
static void assert_cells(const pyr_mesh *mesh, uint64_t cells, pyr_error *error)
{
    assert_ok(cells == 0 || pyr_mesh_check(mesh, error));
    assert_near(pyr_mesh_volume(mesh), __builtin_popcountll(cells), 2e-3);
    assert_near(pyr_mesh_area(mesh), exposed_faces(cells), 2e-2);
}

TEST(flush_boxes_unite_into_their_cells)
{
    for (uint64_t seed = 0; seed < 120 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh mesh = {0}, united = {0};
        uint64_t cells = add_boxes(&mesh, &random, 2 + (uint32_t)seed % 7, error);
        pyr_transform rotation = seed % 2 ? pyr_random_rotation(&random) : pyr_transform_identity();
        pyr_mesh_transform(&mesh, &rotation);
        test_round_to_float(&mesh);
        if (seed % 3 == 0)
            assert_ok(pyr_mesh_weld(&mesh, error));
        assert_ok(pyr_mesh_unite(&mesh, false, &united, error));
        assert_cells(&united, cells, error);
        pyr_mesh_destroy(&mesh);
        pyr_mesh_destroy(&united);
    }
}

TEST(flush_tools_break_through)
{
    for (uint64_t seed = 0; seed < 60 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh boxes = {0}, solid = {0}, tool = {0}, rest = {0};
        uint64_t cells = add_boxes(&boxes, &random, 3, error);
        cells &= ~add_boxes(&tool, &random, 2, error);
        assert_ok(pyr_mesh_unite(&boxes, false, &solid, error));
        assert_ok(pyr_mesh_subtract(&solid, &tool, &rest, error));
        assert_cells(&rest, cells, error);
        pyr_mesh_destroy(&boxes);
        pyr_mesh_destroy(&solid);
        pyr_mesh_destroy(&tool);
        pyr_mesh_destroy(&rest);
    }
}

static void assert_same_space(const pyr_mesh *mesh, const pyr_mesh *united, pyr_random *random)
{
    for (int i = 0; i < 60; i++) {
        pyr_vec3 point = pyr_scale(pyr_random_direction(random), pyr_random_between(random, 0, 18));
        assert_near(pyr_mesh_winding(united, point), pyr_mesh_winding(mesh, point) > 0.5, 1e-6);
    }
}

TEST(lumps_unite_into_the_space_they_fill)
{
    for (uint64_t seed = 0; seed < 8 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh mesh = {0}, united = {0};
        for (int i = 0; i < 4; i++) {
            pyr_mesh lump = test_blob(&random, 10, 12);
            pyr_transform place = pyr_random_rotation(&random);
            place.translation = pyr_scale(pyr_random_direction(&random), 6);
            assert_ok(pyr_mesh_append(&mesh, &lump, &place, error));
            pyr_mesh_destroy(&lump);
        }
        assert_ok(pyr_mesh_unite(&mesh, false, &united, error));
        assert_same_space(&mesh, &united, &random);
        pyr_mesh_destroy(&mesh);
        pyr_mesh_destroy(&united);
    }
}

TEST(self_intersections_are_resolved_only_on_request)
{
    for (uint64_t seed = 0; seed < 8 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh mesh = test_blob(&random, 10, 12), kept = {0}, united = {0};
        for (size_t v = 0; v < mesh.vertices.count; v++)
            mesh.vertices.items[v] =
                pyr_step(mesh.vertices.items[v], pyr_random_direction(&random), 5);
        assert_ok(pyr_mesh_unite(&mesh, false, &kept, error));
        assert_true(pyr_mesh_equal(&mesh, &kept));
        assert_ok(pyr_mesh_unite(&mesh, true, &united, error));
        assert_same_space(&mesh, &united, &random);
        pyr_mesh_destroy(&mesh);
        pyr_mesh_destroy(&kept);
        pyr_mesh_destroy(&united);
    }
}

TEST(a_union_is_manifold_and_keeps_exact_planes)
{
    pyr_mesh mesh = test_box(10, 10, 10), united = {0};
    pyr_indices radial = {0};
    assert_ok(pyr_mesh_add_box(&mesh, (pyr_box){{4, 3, 0}, {17, 8, 10}}, error));
    assert_ok(pyr_mesh_unite(&mesh, false, &united, error));
    assert_near(pyr_mesh_volume(&united), 1000 + 7 * 5 * 10, 1e-9);
    assert_ok(pyr_radial_find(&united, &radial, error));
    assert_int_equal(pyr_radial_defects(&united, &radial).non_manifold, 0);
    for (size_t t = 0; t < united.triangles.count; t++)
        assert_true(pyr_length(pyr_mesh_area_vector(&united, t)) > 1e-6);
    PYR_LIST_FREE(&radial);
    pyr_mesh_destroy(&mesh);
    pyr_mesh_destroy(&united);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flush_boxes_unite_into_their_cells),
        cmocka_unit_test(flush_tools_break_through),
        cmocka_unit_test(lumps_unite_into_the_space_they_fill),
        cmocka_unit_test(self_intersections_are_resolved_only_on_request),
        cmocka_unit_test(a_union_is_manifold_and_keeps_exact_planes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
