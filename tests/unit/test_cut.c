#include "tests/unit/testing.h"

#include "libcore/mesh/cut.h"
#include "libcore/mesh/ear_clipping.h"
#include "libcore/mesh/shapes.h"
#include "libcore/mesh/topology.h"
#include "libcore/mesh/triangulate.h"
#include "tests/unit/printable.h"

#define TAG 7

static const char table[] = "#.# ... #.#/#.# ... #.#/### ### ###";

/* As an STL holds it: rounded to float32 and joined by coordinates. */
static void assert_survives_rounding(const pyr_mesh *piece, pyr_error *error)
{
    pyr_mesh copy = {0};
    assert_ok(pyr_mesh_append(&copy, piece, NULL, error));
    test_round_to_float(&copy);
    assert_ok(pyr_mesh_weld(&copy, error));
    assert_ok(pyr_mesh_volume(piece) < 1e-6 || pyr_mesh_check(&copy, error));
    pyr_mesh_destroy(&copy);
}

/* Pieces are solids on one side each, they add up, and no triangle of a cap is flipped. */
static size_t assert_sound_cut(const pyr_mesh *mesh, pyr_plane plane, pyr_error *error)
{
    pyr_meshes pieces = {0};
    double volume = 0;
    assert_ok(pyr_mesh_cut(mesh, plane, NULL, 0, TAG, &pieces, error));
    pyr_transform frame = pyr_rotation_upright(plane.normal);
    for (size_t i = 0; i < pieces.count; i++) {
        const pyr_mesh *piece = &pieces.items[i];
        assert_ok(pyr_mesh_check(piece, error));
        assert_survives_rounding(piece, error);
        pyr_box box = pyr_mesh_box(piece, &frame);
        assert_true(box.min.z > plane.offset - 0.01 || box.max.z < plane.offset + 0.01);
        pyr_vec3 net = {0, 0, 0};
        double area = 0;
        for (size_t t = 0; t < piece->triangles.count; t++)
            if (piece->triangles.items[t].tag == TAG) {
                net = pyr_add(net, pyr_mesh_area_vector(piece, t));
                area += pyr_length(pyr_mesh_area_vector(piece, t));
            }
        assert_near(area, pyr_length(net), 0.01);
        volume += pyr_mesh_volume(piece);
    }
    assert_near(volume / pyr_mesh_volume(mesh), 1, 1e-9);
    size_t count = pieces.count;
    pyr_meshes_destroy(&pieces);
    return count;
}

/* A plane through no vertex, through one, along an edge, or within a face. */
static pyr_plane awkward_plane(const pyr_mesh *mesh, pyr_random *random, int kind)
{
    size_t t = pyr_random_below(random, (uint32_t)mesh->triangles.count);
    pyr_vec3 point = pyr_mesh_corner(mesh, t, 0), normal = pyr_random_direction(random);
    if (kind == 0)
        point = pyr_step(point, normal, 1);
    if (kind == 2)
        normal = pyr_cross(normal, pyr_sub(pyr_mesh_corner(mesh, t, 1), point));
    if (kind == 3)
        normal = pyr_mesh_area_vector(mesh, t);
    normal = pyr_unit(normal);
    return (pyr_plane){normal, pyr_dot(normal, point)};
}

TEST(thousands_of_planes_leave_watertight_pieces)
{
    pyr_random random = {1};
    pyr_mesh solids[5] = {test_blob(&random, 20, 14), test_blocks(table, 10),
                          test_blocks("### ### ###/### #.# ###/### ### ###", 10),
                          test_blocks("##### #.#.# #####/#...# ..... ..#../##### ....# ..###", 7)};
    assert_ok(pyr_mesh_add_torus(&solids[4], 20, 6, 12, error));
    for (size_t s = 0; s < PYR_COUNT_OF(solids); s++) {
        for (int i = 0; i < 600; i++) {
            if (i == 300) {
                pyr_transform rotation = pyr_random_rotation(&random);
                pyr_mesh_transform(&solids[s], &rotation);
            }
            assert_sound_cut(&solids[s], awkward_plane(&solids[s], &random, i % 4), error);
        }
        pyr_mesh_destroy(&solids[s]);
    }
}

TEST(a_plane_within_a_face_leaves_no_film)
{
    pyr_mesh mesh = test_blocks(table, 10);
    assert_int_equal(assert_sound_cut(&mesh, (pyr_plane){{0, 0, 1}, 20}, error), 5);
    assert_int_equal(assert_sound_cut(&mesh, (pyr_plane){{0, 0, -1}, -20}, error), 5);
    assert_int_equal(assert_sound_cut(&mesh, (pyr_plane){{0, 0, 1}, 30}, error), 1);
    assert_int_equal(assert_sound_cut(&mesh, (pyr_plane){{0, 0, 1}, 99}, error), 1);
    pyr_mesh_destroy(&mesh);
}

TEST(a_plane_through_edges_moves_only_if_it_would_leave_a_hinge)
{
    pyr_mesh bar = test_blocks("##", 200);
    pyr_meshes pieces = {0};
    assert_ok(pyr_mesh_cut(&bar, (pyr_plane){{1, 0, 0}, 200}, NULL, 0, TAG, &pieces, error));
    assert_near(pyr_box_longest(pyr_mesh_box(&pieces.items[0], NULL)), 200, 0);
    assert_near(pyr_box_longest(pyr_mesh_box(&pieces.items[1], NULL)), 200, 0);
    pyr_meshes_destroy(&pieces);
    pyr_mesh_destroy(&bar);

    /* The plane touches the inner corner of an L. */
    pyr_mesh ell = test_blocks("## #.", 10);
    pyr_plane plane = {pyr_unit((pyr_vec3){1, 1, 0}), sqrt(200)};
    assert_ok(pyr_mesh_cut(&ell, plane, NULL, 0, TAG, &pieces, error));
    assert_int_equal(pieces.count, 3);
    pyr_meshes_destroy(&pieces);
    pyr_mesh_destroy(&ell);
}

TEST(a_seed_takes_off_one_leg)
{
    pyr_mesh mesh = test_blocks(table, 10);
    pyr_meshes pieces = {0};
    pyr_cut_faces faces = {0};
    assert_ok(pyr_mesh_cut(&mesh, (pyr_plane){{0, 0, 1}, 15}, &(pyr_vec3){26, 4, 15}, 1, TAG,
                           &pieces, error));
    assert_int_equal(pieces.count, 2);
    const pyr_mesh *leg = &pieces.items[pyr_mesh_volume(&pieces.items[0]) > 2000];
    assert_near(pyr_mesh_volume(leg), 1500, 1e-6);
    assert_ok(pyr_mesh_cut_faces(leg, &faces, error));
    assert_int_equal(faces.count, 1);
    assert_near(faces.items[0].area, 100, 1e-9);
    assert_near(faces.items[0].plane.normal.z, 1, 1e-12);
    assert_near(pyr_distance(faces.items[0].centre, (pyr_vec3){25, 5, 15}), 0, 1e-9);
    PYR_LIST_FREE(&faces);
    pyr_meshes_destroy(&pieces);
    pyr_mesh_destroy(&mesh);
}

TEST(a_ring_needs_two_seeds)
{
    const pyr_vec3 seeds[] = {{0, 20, 0}, {0, -20, 0}};
    pyr_mesh ring = {0};
    assert_ok(pyr_mesh_add_torus(&ring, 20, 5, 14, error));
    for (size_t count = 1; count <= 2; count++) {
        pyr_meshes pieces = {0};
        assert_ok(
            pyr_mesh_cut(&ring, (pyr_plane){{1, 0, 0}, 0}, seeds, count, TAG, &pieces, error));
        assert_int_equal(pieces.count, count);
        if (count == 1)
            assert_near(pyr_mesh_area(&pieces.items[0]), pyr_mesh_area(&ring), 1e-6);
        pyr_meshes_destroy(&pieces);
    }
    pyr_mesh_destroy(&ring);
}

TEST(nested_loops_give_nested_pieces)
{
    pyr_mesh mesh = test_blocks("##### ##### ##### ##### #####/##### #...# #.#.# #...# #####", 10);
    assert_int_equal(assert_sound_cut(&mesh, (pyr_plane){{0, 0, 1}, 15}, error), 3);
    pyr_mesh_destroy(&mesh);
}

TEST(a_surface_that_crosses_itself_stays_closed)
{
    pyr_random random = {2};
    pyr_mesh mesh = test_blob(&random, 20, 16);
    for (size_t i = 0; i < mesh.vertices.count; i++)
        mesh.vertices.items[i] = pyr_step(mesh.vertices.items[i], pyr_random_direction(&random), 7);
    for (int i = 0; i < 300; i++) {
        pyr_meshes pieces = {0};
        double volume = 0;
        assert_ok(pyr_mesh_cut(&mesh, awkward_plane(&mesh, &random, i % 4), NULL, 0, TAG, &pieces,
                               error));
        for (size_t p = 0; p < pieces.count; p++) {
            assert_ok(pyr_mesh_check(&pieces.items[p], error));
            volume += pyr_mesh_volume(&pieces.items[p]);
        }
        assert_near(volume / pyr_mesh_volume(&mesh), 1, 1e-9);
        pyr_meshes_destroy(&pieces);
    }
    pyr_mesh_destroy(&mesh);
}

static void add_square(pyr_mesh *mesh, pyr_edges *edges, double x, double y, double side, bool hole)
{
    uint32_t first = (uint32_t)mesh->vertices.count;
    for (uint32_t k = 0; k < 4; k++) {
        pyr_vec3 corner = {x + side * (k == 1 || k == 2), y + side * (k >= 2), 0};
        assert_true(pyr_mesh_add_vertex(mesh, corner, NULL));
        assert_true(PYR_PUSH(edges, (pyr_edge){first + k, first + (k + (hole ? 3 : 1)) % 4}));
    }
}

/* Holes in line with each other are what GEOS trips over, so both ways are tried. */
TEST(grids_of_holes_are_covered_once)
{
    pyr_random random = {3};
    for (int round = 0; round < 200; round++) {
        pyr_mesh mesh = {0};
        pyr_edges edges = {0};
        pyr_loops loops = {0};
        pyr_vec3 up = {0, 0, 1};
        double area = 121;
        add_square(&mesh, &edges, 0, 0, 11, false);
        for (int y = 1; y < 11; y += 2)
            for (int x = 1; x < 11; x += 2)
                if (pyr_random_below(&random, 2)) {
                    add_square(&mesh, &edges, x, y, 1, true);
                    area--;
                }
        assert_ok(pyr_loops_find(&loops, mesh.vertices.items, edges.items, edges.count, up, error));
        assert_ok(round % 2 ? pyr_clip_ears(&mesh, &loops, 0, TAG, error)
                            : pyr_triangulate(&mesh, edges.items, edges.count, up, TAG, error));
        assert_near(pyr_mesh_area(&mesh), area, 1e-9);
        pyr_loops_destroy(&loops);
        PYR_LIST_FREE(&edges);
        pyr_mesh_destroy(&mesh);
    }
}

TEST(caps_are_delaunay)
{
    /* A rhombus, started at a corner whose ear would be the long diagonal. */
    const pyr_vec3 corners[] = {{0, -1, 0}, {5, 0, 0}, {0, 1, 0}, {-5, 0, 0}};
    const pyr_edge edges[] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
    pyr_mesh mesh = {0};
    for (int k = 0; k < 4; k++)
        assert_ok(pyr_mesh_add_vertex(&mesh, corners[k], error));
    assert_ok(pyr_triangulate(&mesh, edges, 4, (pyr_vec3){0, 0, 1}, TAG, error));
    for (int t = 0; t < 2; t++) {
        const uint32_t *v = mesh.triangles.items[t].v;
        assert_int_equal((1 << v[0] | 1 << v[1] | 1 << v[2]) & 5, 5);
    }
    assert_refused(pyr_triangulate(&mesh, edges, 3, (pyr_vec3){0, 0, 1}, TAG, error), "not close");
    pyr_mesh_destroy(&mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thousands_of_planes_leave_watertight_pieces),
        cmocka_unit_test(a_plane_within_a_face_leaves_no_film),
        cmocka_unit_test(a_plane_through_edges_moves_only_if_it_would_leave_a_hinge),
        cmocka_unit_test(a_seed_takes_off_one_leg),
        cmocka_unit_test(a_ring_needs_two_seeds),
        cmocka_unit_test(nested_loops_give_nested_pieces),
        cmocka_unit_test(a_surface_that_crosses_itself_stays_closed),
        cmocka_unit_test(grids_of_holes_are_covered_once),
        cmocka_unit_test(caps_are_delaunay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
