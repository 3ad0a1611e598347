#include "libcore/boolean/boolean.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/mesh/shapes.h"
#include "libcore/repair/links.h"
#include "libcore/repair/repair.h"
#include "tests/unit/printable.h"

#ifndef ROUNDS
#define ROUNDS 1
#endif

/* Repairs the mesh, checks what it holds, and destroys it. */
static pyr_defects mend(pyr_mesh *mesh, size_t bodies, double volume, double slack,
                        pyr_error *error)
{
    pyr_defects defects = {0}, again = {0};
    assert_ok(pyr_repair(mesh, NULL, &defects, error));
    assert_printable(mesh, bodies, error);
    assert_near(pyr_mesh_volume(mesh), volume, slack * volume);
    size_t count = mesh->triangles.count;
    assert_ok(pyr_repair(mesh, NULL, &again, error));
    assert_int_equal(mesh->triangles.count, count);
    pyr_mesh_destroy(mesh);
    return defects;
}

static void add_cube(pyr_mesh *mesh, pyr_vec3 at, double side, bool inward, pyr_error *error)
{
    pyr_mesh cube = test_box(side, side, side);
    pyr_transform place = pyr_translation(at);
    if (inward)
        pyr_mesh_flip(&cube);
    assert_ok(pyr_mesh_append(mesh, &cube, &place, error));
    pyr_mesh_destroy(&cube);
}

/* Gives each triangle vertices of its own, each up to `noise` from where it was. */
static void explode(pyr_mesh *mesh, double noise, pyr_random *random, pyr_error *error)
{
    pyr_mesh soup = {0};
    for (uint32_t h = 0; h < 3 * mesh->triangles.count; h++) {
        pyr_vec3 corner = pyr_mesh_corner(mesh, h / 3, (int)(h % 3));
        assert_ok(pyr_mesh_add_vertex(&soup, pyr_step(corner, pyr_random_direction(random), noise),
                                      error));
        assert_ok(h % 3 != 2 || pyr_mesh_add_triangle(&soup, h - 2, h - 1, h, 0, error));
    }
    pyr_mesh_destroy(mesh);
    *mesh = soup;
}

static void drop_facing(pyr_mesh *mesh, pyr_vec3 direction)
{
    size_t kept = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (pyr_dot(pyr_unit(pyr_mesh_area_vector(mesh, t)), direction) < 0.99)
            mesh->triangles.items[kept++] = mesh->triangles.items[t];
    mesh->triangles.count = kept;
}

TEST(sound_meshes_pass_unchanged)
{
    pyr_mesh meshes[] = {test_blob(&(pyr_random){1}, 20, 16), test_blocks("#. .#", 10),
                         test_blocks("### ### ###/### #.# ###/### ### ###", 10), test_box(9, 9, 9)};
    add_cube(&meshes[3], (pyr_vec3){9.01, 0, 0}, 9, false, error);
    for (size_t i = 0; i < PYR_COUNT_OF(meshes); i++) {
        pyr_mesh copy = {0};
        pyr_defects defects = {0};
        assert_ok(pyr_mesh_weld(&meshes[i], error) && pyr_mesh_compact(&meshes[i], error));
        assert_ok(pyr_mesh_append(&copy, &meshes[i], NULL, error));
        assert_ok(pyr_repair(&copy, NULL, &defects, error));
        assert_true(pyr_mesh_equal(&copy, &meshes[i]));
        assert_false(defects.united || defects.crossed || defects.holes || defects.inside_out);
        pyr_mesh_destroy(&copy);
        pyr_mesh_destroy(&meshes[i]);
    }
}

static void damage(pyr_mesh *mesh, uint32_t kinds, pyr_random *random, pyr_error *error)
{
    if (kinds >> 5 & 1)
        explode(mesh, 1e-3, random, error);
    for (uint32_t t = 0, count = (uint32_t)mesh->triangles.count; t < count; t++) {
        pyr_triangle each = mesh->triangles.items[t];
        uint32_t kind = pyr_random_below(random, 30);
        if (!(kinds >> kind & 1))
            continue;
        if (kind == 0 || kind == 1)
            pyr_triangle_flip(&mesh->triangles.items[t]);
        if (kind == 1 || kind == 2)
            assert_ok(PYR_PUSH(&mesh->triangles, each));
        if (kind == 3)
            mesh->triangles.items[t].v[0] = each.v[1];
        if (kind == 4) {
            pyr_vec3 middle =
                pyr_step(pyr_mesh_corner(mesh, t, 0), pyr_half_vector(mesh, 3 * t), 0.4);
            assert_ok(pyr_mesh_add_vertex(mesh, middle, error));
            assert_ok(pyr_half_split(mesh, 3 * t, (uint32_t)mesh->vertices.count - 1, error));
        }
    }
    if (kinds >> 6 & 1)
        pyr_mesh_flip(mesh);
}

TEST(every_mix_of_defects_gives_the_solid_back)
{
    for (uint32_t seed = 0; seed < 128 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh mesh = test_blob(&random, 20, 14);
        double volume = pyr_mesh_volume(&mesh);
        damage(&mesh, seed % 128, &random, error);
        assert_false(mend(&mesh, 1, volume, seed & 8 ? 1e-2 : 1e-4, error).remeshed);
    }
}

TEST(cavities_stay_and_inward_shells_flip)
{
    for (int inward = 0; inward < 4; inward++) {
        pyr_mesh mesh = {0};
        add_cube(&mesh, (pyr_vec3){0, 0, 0}, 10, inward & 1, error);
        add_cube(&mesh, (pyr_vec3){2, 2, 2}, 6, !(inward & 1), error);
        add_cube(&mesh, (pyr_vec3){4, 4, 4}, 2, inward & 1, error);
        add_cube(&mesh, (pyr_vec3){9, 3, 3}, 3, inward & 2, error);
        mend(&mesh, 2, 1000 - 216 + 8 + 18, 1e-9, error);
    }
}

TEST(blocks_that_touch_become_one)
{
    pyr_mesh mesh = {0};
    for (int i = 0; i < 27; i++) {
        int x = i % 3, y = i / 3 % 3, z = i / 9;
        add_cube(&mesh, (pyr_vec3){5 * x, 5 * y, 5 * z}, 5, false, error);
    }
    mend(&mesh, 1, 15 * 15 * 15, 1e-9, error);
    add_cube(&mesh, (pyr_vec3){0, 0, 0}, 10, false, error);
    add_cube(&mesh, (pyr_vec3){3, 3, 10}, 4, false, error);
    add_cube(&mesh, (pyr_vec3){1, 1, 1}, 2, false, error);
    assert_int_equal(mend(&mesh, 1, 1064, 1e-9, error).united, 2);
}

/* A tetrahedron that faces outwards, with its corners on a grid of this many points a side. */
static pyr_mesh grid_tetrahedron(pyr_random *random, uint32_t grid, pyr_error *error)
{
    static const uint32_t faces[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
    pyr_mesh mesh = {0};
    while (fabs(pyr_mesh_volume(&mesh)) < 0.1) {
        pyr_mesh_destroy(&mesh);
        for (int k = 0; k < 4; k++) {
            pyr_vec3 corner;
            corner.x = pyr_random_below(random, grid);
            corner.y = pyr_random_below(random, grid);
            corner.z = pyr_random_below(random, grid);
            assert_ok(pyr_mesh_add_vertex(&mesh, corner, error));
            assert_ok(
                pyr_mesh_add_triangle(&mesh, faces[k][0], faces[k][1], faces[k][2], 0, error));
        }
    }
    if (pyr_mesh_volume(&mesh) < 0)
        pyr_mesh_flip(&mesh);
    return mesh;
}

/* The second shares a face with the first, on either side of it, and each is wound either way. */
TEST(bodies_that_share_a_face_unite_however_they_are_wound)
{
    for (uint32_t seed = 0; seed < 200 * ROUNDS; seed++) {
        pyr_random random = {seed};
        pyr_mesh pair[2] = {grid_tetrahedron(&random, 4, error)}, sound = {0}, mesh = {0},
                 united = {0};
        assert_ok(pyr_mesh_append(&pair[1], &pair[0], NULL, error) && pair[0].vertices.items &&
                  pair[1].vertices.items);
        pyr_vec3 apex = pyr_step(pair[0].vertices.items[3], pyr_random_direction(&random), 5);
        pair[1].vertices.items[3] = apex;
        if (pyr_mesh_volume(&pair[1]) < 0)
            pyr_mesh_flip(&pair[1]);
        double least = pyr_min(pyr_mesh_volume(&pair[0]), pyr_mesh_volume(&pair[1]));
        double most = pyr_max(pyr_mesh_volume(&pair[0]), pyr_mesh_volume(&pair[1]));
        for (int i = 0; i < 2; i++) {
            assert_ok(pyr_mesh_append(&sound, &pair[i], NULL, error));
            for (int t = 0; t < 4; t++)
                if (seed & 4 ? pyr_random_below(&random, 2) : seed >> i & 1)
                    pyr_triangle_flip(&pair[i].triangles.items[t]);
            assert_ok(pyr_mesh_append(&mesh, &pair[i], NULL, error));
            pyr_mesh_destroy(&pair[i]);
        }
        assert_ok(pyr_mesh_unite(&sound, false, &united, error));
        assert_ok(pyr_repair(&mesh, NULL, &(pyr_defects){0}, error));
        /* One that lies inside the other may be a cavity. */
        if (pyr_mesh_volume(&united) > most + 0.01 * least)
            assert_near(pyr_mesh_volume(&mesh), pyr_mesh_volume(&united), 1e-3 * most);
        pyr_mesh_destroy(&sound);
        pyr_mesh_destroy(&mesh);
        pyr_mesh_destroy(&united);
    }
}

TEST(a_tube_with_no_ends_keeps_its_bore)
{
    const pyr_vec2 profile[] = {{6, 0}, {10, 0}, {10, 20}, {6, 20}};
    pyr_mesh mesh = {0};
    assert_ok(pyr_mesh_add_lathe(&mesh, profile, PYR_COUNT_OF(profile), 24, error));
    double volume = pyr_mesh_volume(&mesh);
    drop_facing(&mesh, (pyr_vec3){0, 0, 1});
    drop_facing(&mesh, (pyr_vec3){0, 0, -1});
    assert_int_equal(mend(&mesh, 1, volume, 1e-9, error).holes, 2);
}

TEST(a_hole_around_a_corner_is_filled_flush)
{
    pyr_mesh mesh = test_box(10, 10, 10);
    drop_facing(&mesh, (pyr_vec3){0, 0, 1});
    drop_facing(&mesh, (pyr_vec3){1, 0, 0});
    mend(&mesh, 1, 1000, 1e-9, error);
}

TEST(sheets_are_thickened_and_stray_faces_dropped)
{
    pyr_mesh mesh = test_box(50, 50, 50);
    const pyr_vec3 sail[] = {{40, 25, 10}, {100, 25, 10}, {100, 25, 40}, {70, 25, 40},
                             {40, 25, 40}, {0, 0, 0},     {0, 0, 50},    {-9, -9, 9}};
    for (size_t i = 0; i < PYR_COUNT_OF(sail); i++)
        assert_ok(pyr_mesh_add_vertex(&mesh, sail[i], error));
    uint32_t first = (uint32_t)(mesh.vertices.count - PYR_COUNT_OF(sail));
    for (uint32_t i = 1; i < 4; i++)
        assert_ok(pyr_mesh_add_triangle(&mesh, first, first + i, first + i + 1, 0, error));
    assert_ok(pyr_mesh_add_triangle(&mesh, first + 5, first + 6, first + 7, 0, error));
    pyr_defects defects = mend(&mesh, 1, 125000 + 50 * 30 * 0.654, 1e-6, error);
    assert_true(defects.stray == 1 && defects.thickened == 1 && defects.holes == 0);
}

TEST(faces_too_far_apart_are_remeshed)
{
    pyr_mesh mesh = {0};
    assert_ok(pyr_mesh_add_sphere(&mesh, 4, 8, error));
    double volume = pyr_mesh_volume(&mesh);
    explode(&mesh, 0, &(pyr_random){1}, error);
    for (size_t t = 0; t < mesh.triangles.count; t++) {
        pyr_vec3 *p = &mesh.vertices.items[3 * t];
        pyr_vec3 centre = pyr_scale(pyr_add(p[0], pyr_add(p[1], p[2])), 1.0 / 3);
        for (int k = 0; k < 3; k++)
            p[k] = pyr_lerp(p[k], centre, 0.1);
    }
    add_cube(&mesh, (pyr_vec3){20, 0, 0}, 2, false, error);
    pyr_defects defects = mend(&mesh, 2, volume + 8, 0.05, error);
    assert_true(defects.remeshed && defects.deviation > 0.01 && defects.deviation < 1);
}

TEST(a_lone_sheet_is_refused)
{
    pyr_mesh mesh = test_box(10, 10, 10);
    mesh.triangles.count = 2;
    assert_refused(pyr_repair(&mesh, NULL, &(pyr_defects){0}, error), "no volume");
    pyr_mesh_destroy(&mesh);
}

/* A ring about z, and a second ring rotated about x and moved along x. */
static pyr_links links_of_rings(double radius, double angle, double translation, pyr_error *error)
{
    pyr_mesh mesh = {0}, ring = {0};
    pyr_meshes bodies = {0};
    pyr_links links;
    pyr_transform place = pyr_rotation_about((pyr_vec3){1, 0, 0}, angle);
    place.translation.x = translation;
    assert_ok(pyr_mesh_add_torus(&mesh, 10, 2, 12, error));
    assert_ok(pyr_mesh_add_torus(&ring, radius, 2, 12, error));
    assert_ok(pyr_mesh_append(&mesh, &ring, &place, error));
    uint32_t item_of[2];
    assert_ok(pyr_mesh_bodies(&mesh, &bodies, error));
    assert_int_equal(bodies.count, 2);
    assert_ok(pyr_find_links(&bodies, item_of, &links, error));
    assert_int_equal(item_of[1] == 0, links.linked + links.close > 0);
    pyr_meshes_destroy(&bodies);
    pyr_mesh_destroy(&mesh);
    pyr_mesh_destroy(&ring);
    return links;
}

TEST(chains_are_linked_and_rings_in_rings_nest)
{
    pyr_links chain = links_of_rings(10, PYR_PI / 2, 10, error);
    pyr_links inner = links_of_rings(4, 0, 0, error), apart = links_of_rings(10, 0, 30, error);
    assert_int_equal(chain.linked, 2);
    assert_true(inner.linked == 0 && inner.nested == 2);
    assert_true(apart.linked == 0 && apart.nested == 0 && apart.close == 0);
    assert_int_equal(links_of_rings(10, 0, 23.8, error).close, 2);
    assert_int_equal(links_of_rings(10, 0, 24.5, error).close, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_meshes_pass_unchanged),
        cmocka_unit_test(every_mix_of_defects_gives_the_solid_back),
        cmocka_unit_test(cavities_stay_and_inward_shells_flip),
        cmocka_unit_test(blocks_that_touch_become_one),
        cmocka_unit_test(bodies_that_share_a_face_unite_however_they_are_wound),
        cmocka_unit_test(a_tube_with_no_ends_keeps_its_bore),
        cmocka_unit_test(a_hole_around_a_corner_is_filled_flush),
        cmocka_unit_test(sheets_are_thickened_and_stray_faces_dropped),
        cmocka_unit_test(faces_too_far_apart_are_remeshed),
        cmocka_unit_test(a_lone_sheet_is_refused),
        cmocka_unit_test(chains_are_linked_and_rings_in_rings_nest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
