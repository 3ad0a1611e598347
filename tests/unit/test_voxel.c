/* Depth maps and the choice of poses. */
#include "tests/unit/testing.h"

#include "libcore/pack/depthmap/poses.h"

/* The span of a turned frame's map over a point of its grid, in mm. */
static pyr_vec2 span_over(const pyr_frame *frame, int quarter, int along, pyr_vec3 p, double voxel)
{
    pyr_quarter rotation = pyr_quarter_of(quarter);
    int u = along == 0 ? 1 : 0, v = along == 2 ? 1 : 2;
    int i = (int)floor(pyr_component(p, u) / voxel), j = (int)floor(pyr_component(p, v) / voxel);
    assert_in_range(i, 0, frame->cells[rotation.axis[u]] - 1);
    assert_in_range(j, 0, frame->cells[rotation.axis[v]] - 1);
    pyr_span *map = PYR_ALLOC(pyr_frame_map_size(frame, rotation.axis[along]), pyr_span);
    assert_non_null(map);
    pyr_frame_map(frame, quarter, along, map);
    pyr_span span = map[j * frame->cells[rotation.axis[u]] + i];
    free(map);
    return (pyr_vec2){span.low * voxel / PYR_LEVELS, span.high * voxel / PYR_LEVELS};
}

static pyr_vec3 surface_point(const pyr_mesh *mesh, pyr_random *random)
{
    size_t t = pyr_random_below(random, (uint32_t)mesh->triangles.count);
    /* Shares beyond the ends are clamped, so edges and corners get their part of the points. */
    double along = pyr_clamp(pyr_random_between(random, -0.3, 1.3), 0, 1);
    double across = pyr_clamp(pyr_random_between(random, -0.3, 1.3), 0, 1);
    return pyr_lerp(pyr_lerp(pyr_mesh_corner(mesh, t, 0), pyr_mesh_corner(mesh, t, 1), along),
                    pyr_mesh_corner(mesh, t, 2), across);
}

TEST(maps_hold_every_point_within_half_the_gap)
{
    pyr_random random = {1};
    for (int round = 0; round < 24; round++) {
        pyr_mesh mesh = round % 2 ? test_blob(&random, 10, 6 + round * 2)
                                  : test_blocks("#.# ### #../#.. ... .../#.. ... ...", 5.3);
        pyr_transform rotation =
            round % 6 ? pyr_random_rotation(&random) : pyr_transform_identity();
        double voxel = pyr_random_between(&random, 0.7, 4), gap = round % 3 * 1.5;
        pyr_frame frame = {0};
        assert_ok(pyr_frame_create(&frame, &mesh, &rotation, false, voxel, gap, error));
        for (int k = 0; k < 400; k++) {
            pyr_vec3 p = pyr_apply(&frame.transform, surface_point(&mesh, &random));
            p = pyr_step(p, pyr_random_direction(&random), gap / 2 * 0.9999);
            assert_true(pyr_frame_holds(
                &frame, (int[]){(int)(p.x / voxel), (int)(p.y / voxel), (int)(p.z / voxel)}));

            int quarter = k % PYR_QUARTER_TURNS, along = k / PYR_QUARTER_TURNS % 3;
            pyr_transform turned = pyr_frame_rotation(&frame, quarter, voxel);
            assert_true(pyr_transform_is_rigid(turned));
            p = pyr_apply(&turned, p);
            pyr_vec2 span = span_over(&frame, quarter, along, p, voxel);
            assert_true(span.x - 1e-5 <= pyr_component(p, along));
            assert_true(span.y + 1e-5 >= pyr_component(p, along));
        }
        pyr_frame_destroy(&frame);
        pyr_mesh_destroy(&mesh);
    }
}

TEST(maps_are_tight)
{
    pyr_mesh mesh = test_blocks("#.#/###", 4);
    pyr_transform identity = pyr_transform_identity();
    pyr_frame frame = {0};
    assert_ok(pyr_frame_create(&frame, &mesh, &identity, false, 1, 0, error));
    int voxels = 0;
    for (int i = 0; i < 12 * 4 * 8; i++)
        voxels += pyr_frame_holds(&frame, (int[]){i % 12, i / 12 % 4, i / 48});
    assert_int_equal(frame.cells[0] * frame.cells[1] * frame.cells[2], 12 * 4 * 8);
    assert_int_equal(voxels, 5 * 4 * 4 * 4);
    pyr_frame_destroy(&frame);
    pyr_mesh_destroy(&mesh);
}

static int count_poses(pyr_mesh mesh, double yaw_step, pyr_process process, pyr_rotate_rule rotate,
                       pyr_error *error)
{
    pyr_settings settings = pyr_settings_defaults();
    settings.process = process;
    settings.rotate = rotate;
    pyr_voxel_options options = {.voxel = 1, .yaw_step = yaw_step};
    pyr_parts parts = {0};
    pyr_poses poses = {0};
    uint32_t culprit;
    assert_ok(pyr_parts_add(&parts, &mesh, &(pyr_part){.base = {0, 0, -1}}, error));
    assert_ok(pyr_voxelize(&parts, &settings, &options, NULL, &poses, &culprit, error));
    int count = 0;
    for (size_t i = 0; i < poses.shapes.items[0].frames.count; i++)
        count += __builtin_popcount(poses.shapes.items[0].frames.items[i].quarters);
    pyr_poses_destroy(&poses);
    pyr_parts_destroy(&parts);
    return count;
}

TEST(each_up_axis_gets_each_yaw_and_symmetric_poses_are_dropped)
{
    const struct {
        double step;
        int yaws;
    } steps[] = {{90, 4}, {30, 12}, {45, 8}, {120, 3}, {180, 2}, {360, 1}, {100, 4}};
    for (size_t i = 0; i < PYR_COUNT_OF(steps); i++)
        assert_int_equal(count_poses(test_blob(&(pyr_random){2}, 8, 8), steps[i].step, PYR_POWDER,
                                     PYR_ROTATE_AUTO, error),
                         PYR_UP_AXES * steps[i].yaws);
    assert_int_equal(count_poses(test_box(9.3, 9.3, 9.3), 90, PYR_FDM, PYR_ROTATE_AUTO, error), 1);
    assert_int_equal(count_poses(test_box(9.3, 5, 2.5), 90, PYR_FDM, PYR_ROTATE_AUTO, error), 6);
}

TEST(a_flat_thing_has_no_pose_on_edge_and_rotate_limits_the_poses)
{
    assert_int_equal(count_poses(test_box(30, 20, 2), 90, PYR_FDM, PYR_ROTATE_AUTO, error), 2);
    const int wanted[] = {[PYR_ROTATE_AUTO] = 72,
                          [PYR_ROTATE_FREE] = 72,
                          [PYR_ROTATE_QUARTER] = 24,
                          [PYR_ROTATE_Z] = 12,
                          [PYR_ROTATE_NONE] = 1};
    for (size_t rule = 0; rule < PYR_COUNT_OF(wanted); rule++)
        assert_int_equal(count_poses(test_blob(&(pyr_random){2}, 8, 8), 30, PYR_POWDER,
                                     (pyr_rotate_rule)rule, error),
                         wanted[rule]);
}

TEST(copies_share_a_shape_and_a_misfit_is_named)
{
    pyr_settings settings = pyr_settings_defaults();
    settings.bed = (pyr_vec3){50, 50, 50};
    pyr_voxel_options options = pyr_voxel_defaults();
    pyr_parts parts = {0};
    pyr_poses poses = {0};
    uint32_t culprit;
    for (int i = 0; i < 4; i++) {
        pyr_mesh mesh = test_box(10, 10, i == 2 ? 20 : 10);
        assert_ok(pyr_parts_add(&parts, &mesh, NULL, error));
    }
    assert_ok(pyr_voxelize(&parts, &settings, &options, NULL, &poses, &culprit, error));
    assert_int_equal(poses.shapes.count, 2);
    assert_memory_equal(poses.shape_of.items, ((uint32_t[]){0, 0, 1, 0}), 4 * sizeof(uint32_t));
    pyr_poses_destroy(&poses);

    pyr_mesh large = test_box(60, 60, 60);
    assert_ok(pyr_parts_add(&parts, &large, NULL, error));
    assert_refused(pyr_voxelize(&parts, &settings, &options, NULL, &poses, &culprit, error),
                   "60x60x60 mm and fits no plate");
    assert_int_equal(culprit, 4);
    pyr_poses_destroy(&poses);
    pyr_parts_destroy(&parts);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maps_hold_every_point_within_half_the_gap),
        cmocka_unit_test(maps_are_tight),
        cmocka_unit_test(each_up_axis_gets_each_yaw_and_symmetric_poses_are_dropped),
        cmocka_unit_test(a_flat_thing_has_no_pose_on_edge_and_rotate_limits_the_poses),
        cmocka_unit_test(copies_share_a_shape_and_a_misfit_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
