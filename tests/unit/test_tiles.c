#include "tests/unit/parts.h"

#include "libcore/cut/grid/grid.h"
#include "libcore/cut/grid/tiles.h"
#include "libcore/print/build_volume.h"

static pyr_settings printer(double x, double y, double z)
{
    pyr_settings settings = pyr_settings_defaults();
    settings.bed = (pyr_vec3){x, y, z};
    return settings;
}

/* It takes over the mesh, and yields the number of parts, which all fit on their bases. */
static size_t count_tiles(pyr_mesh mesh, const pyr_settings *settings, double margin,
                          pyr_error *error)
{
    pyr_tile_options options = {settings, .margin = margin, .must_fit = true};
    pyr_parts parts = {0};
    uint32_t tag = 1;
    assert_ok(pyr_tiles_decompose(&(pyr_part){.mesh = mesh}, &options, NULL, &tag, &parts, error));
    assert_sound_parts(&parts, pyr_mesh_volume(&mesh), tag, error);
    size_t count = parts.count;
    for (const pyr_part *part = parts.items; part < parts.items + count; part++) {
        bool fits;
        assert_ok(pyr_bed_fit(settings, &part->mesh.vertices, part->base, &fits, NULL, error));
        assert_true(fits);
    }
    pyr_parts_destroy(&parts);
    pyr_mesh_destroy(&mesh);
    return count;
}

TEST(boxes_take_the_fewest_tiles)
{
    pyr_settings settings = printer(100, 80, 50);
    assert_int_equal(count_tiles(test_box(100, 80, 50), &settings, 0, error), 1);
    assert_int_equal(count_tiles(test_box(45, 75, 95), &settings, 0, error), 1);
    assert_int_equal(count_tiles(test_box(115, 5, 5), &settings, 0, error), 1);
    assert_int_equal(count_tiles(test_box(290, 150, 45), &settings, 0, error), 6);
    assert_int_equal(count_tiles(test_box(199.9, 159.9, 99.9), &settings, 0, error), 8);
    assert_in_range(count_tiles(test_box(200, 160, 100), &settings, 0, error), 8, 10);
    assert_int_equal(count_tiles(test_box(95, 75, 40), &settings, 8, error), 2);
}

TEST(the_rim_and_keep_outs_make_tiles_smaller)
{
    pyr_settings round = printer(100, 100, 30), blocked = round;
    round.bed_shape = PYR_BED_ROUND;
    blocked.keep_outs[blocked.keep_out_count++] = (pyr_rect){{0, 0}, {100, 45}};
    assert_int_equal(count_tiles(test_box(70, 70, 29), &round, 0, error), 1);
    assert_int_equal(count_tiles(test_box(85, 85, 29), &round, 0, error), 2);
    assert_int_equal(count_tiles(test_box(95, 95, 29), &blocked, 0, error), 2);
}

TEST(no_tip_is_clipped_off)
{
    /* The middle of this hook lies 0.2 mm short of the tip of its short arm. */
    pyr_mesh hook = test_blocks("########## #......... #####.....", 10);
    for (size_t v = 0; v < hook.vertices.count; v++)
        if (hook.vertices.items[v].x == 50)
            hook.vertices.items[v].x = 50.2;
    pyr_tile_grid even = pyr_tile_grid_over(pyr_mesh_box(&hook, NULL), (int[3]){2, 1, 1});
    pyr_meshes pieces = {0};
    assert_ok(pyr_tile_cut(&hook, &even, &(uint32_t){1}, &pieces, error));
    assert_int_equal(pieces.count, 3);
    pyr_meshes_destroy(&pieces);
    pyr_settings settings = printer(60, 35, 12);
    assert_int_equal(count_tiles(hook, &settings, 0, error), 2);
}

TEST(turned_figures_leave_sound_parts)
{
    pyr_random random = {3};
    for (int i = 0; i < 2; i++) {
        pyr_mesh figure = test_figure(40);
        pyr_transform rotation = pyr_random_rotation(&random);
        pyr_settings settings = printer(pyr_random_between(&random, 50, 70), 55, 60);
        pyr_mesh_transform(&figure, &rotation);
        assert_in_range(count_tiles(figure, &settings, 0, error), 2, 14);
    }
}

TEST(jobs_that_cannot_be_done_are_refused)
{
    pyr_settings settings = printer(10, 10, 10);
    pyr_tile_options options = {&settings, .must_fit = true};
    pyr_part solid = {.mesh = test_box(300, 300, 300)};
    pyr_parts parts = {0};
    uint32_t tag = 1;
    assert_refused(pyr_tiles_decompose(&solid, &options, NULL, &tag, &parts, error), "10000 tiles");
    solid.together = true;
    assert_refused(pyr_tiles_decompose(&solid, &options, NULL, &tag, &parts, error), "together");
    pyr_parts_destroy(&parts);
    pyr_part_destroy(&solid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_take_the_fewest_tiles),
        cmocka_unit_test(the_rim_and_keep_outs_make_tiles_smaller),
        cmocka_unit_test(no_tip_is_clipped_off),
        cmocka_unit_test(turned_figures_leave_sound_parts),
        cmocka_unit_test(jobs_that_cannot_be_done_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
