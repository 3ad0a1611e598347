#include "libcore/hollow/hollow.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/cut.h"
#include "libcore/spatial/bvh.h"
#include "libcore/spatial/triangle.h"
#include "tests/unit/printable.h"

#define WALL 3.0

static size_t count_shells(const pyr_mesh *mesh, pyr_error *error)
{
    pyr_components components = {0};
    assert_ok(pyr_components_find(&components, mesh, error));
    size_t count = components.shells.count;
    pyr_components_destroy(&components);
    return count;
}

/* Takes over the mesh, and cuts it first if `plane` is not NULL. */
static pyr_parts hollowed(pyr_mesh mesh, const pyr_plane *plane, pyr_error *error)
{
    pyr_meshes pieces = {0};
    pyr_parts solids = {0}, walls = {0};
    assert_ok(plane ? pyr_mesh_cut(&mesh, *plane, NULL, 0, 1, &pieces, error)
                    : pyr_meshes_adopt(&pieces, &mesh, error));
    for (size_t i = 0; i < pieces.count; i++)
        assert_ok(pyr_parts_add(&solids, &pieces.items[i], NULL, error));
    assert_ok(pyr_hollow(&solids, WALL, NULL, &walls, error));
    for (size_t i = 0; i < walls.count; i++)
        assert_printable(&walls.items[i].mesh, 1, error);
    pyr_mesh_destroy(&mesh);
    pyr_meshes_destroy(&pieces);
    pyr_parts_destroy(&solids);
    return walls;
}

TEST(the_outside_stays_and_the_wall_is_even)
{
    pyr_mesh outside = test_blocks("### #.. #..", 16);
    pyr_parts walls = hollowed(test_blocks("### #.. #..", 16), NULL, error);
    const pyr_mesh *mesh = &walls.items[0].mesh;
    pyr_bvh bvh = {0};
    assert_ok(pyr_bvh_build(&bvh, &outside, error));
    assert_true(mesh->triangles.count > outside.triangles.count);
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_facet facet = pyr_facet_of(mesh, t);
        bool is_outer = t < outside.triangles.count;
        assert_int_equal(mesh->triangles.items[t].tag, is_outer ? PYR_TAG_SURFACE : PYR_TAG_MADE);
        pyr_surface_hit hit;
        assert_true(pyr_bvh_closest(&bvh, pyr_facet_centre(&facet), INFINITY, &hit));
        assert_near(hit.distance, is_outer ? 0 : 1.1 * WALL, is_outer ? 1e-12 : 0.15 * WALL);
        for (int k = 0; is_outer && k < 3; k++)
            assert_near(pyr_distance(facet.p[k], pyr_mesh_corner(&outside, t, k)), 0, 0);
    }
    pyr_bvh_destroy(&bvh);
    pyr_mesh_destroy(&outside);
    pyr_parts_destroy(&walls);
}

TEST(drains_open_the_cavity_from_below)
{
    pyr_parts walls = hollowed(test_box(40, 30, 20), NULL, error);
    pyr_mesh *mesh = &walls.items[0].mesh;
    double sealed = pyr_mesh_volume(mesh);
    assert_near(sealed, 40 * 30 * 20 - 34 * 24 * 14, 200);
    pyr_drains drains = {0};
    assert_ok(pyr_drill_drains(mesh, (pyr_vec3){0, 0, -1}, 3, &drains, error));
    assert_true(drains.holes == 2 && count_shells(mesh, error) == 1);
    assert_near(sealed - pyr_mesh_volume(mesh), 2 * PYR_PI * 1.5 * 1.5 * WALL, 4);
    assert_printable(mesh, 1, error);
    pyr_parts_destroy(&walls);
}

TEST(a_cavity_with_no_room_for_a_drain_is_filled)
{
    pyr_parts walls = hollowed(test_box(40, 30, 8), NULL, error);
    pyr_drains drains = {0};
    assert_ok(pyr_drill_drains(&walls.items[0].mesh, (pyr_vec3){0, 0, -1}, 8, &drains, error));
    assert_true(drains.holes == 0 && drains.filled == 1);
    assert_near(pyr_mesh_volume(&walls.items[0].mesh), 40 * 30 * 8, 1e-6);
    pyr_parts_destroy(&walls);
}

TEST(cut_parts_are_open_at_their_cut_faces)
{
    pyr_parts walls = hollowed(test_box(40, 30, 20), &(pyr_plane){{1, 0, 0}, 20}, error);
    assert_int_equal(walls.count, 2);
    for (size_t i = 0; i < walls.count; i++) {
        pyr_cut_faces faces = {0};
        assert_int_equal(count_shells(&walls.items[i].mesh, error), 1);
        assert_ok(pyr_mesh_cut_faces(&walls.items[i].mesh, &faces, error));
        assert_near(faces.items[0].area, 30 * 20 - 24 * 14, 6);
        PYR_LIST_FREE(&faces);
    }
    pyr_parts_destroy(&walls);
}

TEST(a_void_deep_inside_leaves_no_loose_wall)
{
    pyr_parts walls = hollowed(test_blocks("### ### ###/### #.# ###/### ### ###", 12), NULL, error);
    assert_int_equal(walls.count, 1);
    assert_near(pyr_mesh_volume(&walls.items[0].mesh), 36 * 36 * 36 - 30 * 30 * 30, 300);
    pyr_parts_destroy(&walls);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_outside_stays_and_the_wall_is_even),
        cmocka_unit_test(drains_open_the_cavity_from_below),
        cmocka_unit_test(a_cavity_with_no_room_for_a_drain_is_filled),
        cmocka_unit_test(cut_parts_are_open_at_their_cut_faces),
        cmocka_unit_test(a_void_deep_inside_leaves_no_loose_wall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
