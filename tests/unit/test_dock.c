/* Docking: valid piles, the same from every kernel, and the places that a user would expect. */
#include "tests/unit/packing.h"

#include "libcore/mesh/shapes.h"
#include "libcore/pack/order/trial.h"
#include "libcore/pack/rate.h"

static test_job random_job(pyr_random *random, int round, pyr_error *error)
{
    double width = pyr_random_between(random, 32, 48), depth = pyr_random_between(random, 32, 48);
    test_job job = test_job_on(width, depth, round % 7 == 3 ? 20 : 200, round % 3 * 0.7);
    job.settings.process = round % 2 ? PYR_POWDER : PYR_FDM;
    job.settings.plates = round % 4 == 0 && round % 7 != 3;
    job.settings.bed_shape = round % 5 == 1 ? PYR_BED_ROUND : PYR_BED_RECTANGLE;
    job.settings.keep_outs[0] = (pyr_rect){{8, 0}, {8.2 + round % 8, 9}};
    job.settings.keep_out_count = round % 5 > 2;
    job.voxels =
        (pyr_voxel_options){.voxel = round % 6 ? 2.3 : 1.1, .yaw_step = round % 6 ? 60 : 360};
    test_job_fill(&job, random, 5, 22, error);
    for (int copy = 0; copy < 4; copy++)
        test_job_add(&job, test_box(17, 11, 6), error);
    return job;
}

/* Leaps about, so any pruning by a guess would change the pile. */
static double erratic(const void *state, const pyrpack_move *move)
{
    (void)state;
    return move->plate + fmod(move->x * 0.37 + move->y * 0.61 + move->air * 0.01 + move->z, 1.3);
}

TEST(every_kernel_and_thread_count_gives_the_valid_pile_of_the_reference)
{
    static const char *const scorers[] = {"filament", "height", "support", "time", "height"};
    pyr_random random = {5};
    pyr_runtime threads = {.pool = pyr_pool_create(3)};
    for (int round = 0; round < 21; round++) {
        test_job job = random_job(&random, round, error);
        test_job_use(&job, scorers[round % PYR_COUNT_OF(scorers)]);
        if (round % 7 == 5)
            job.scorer.table.rate_move = NULL;
        if (round % 7 == 6)
            job.scorer.table = (pyrpack_scorer){.rate_move = erratic};
        job.options.kernel = PYR_KERNEL_REFERENCE;
        test_job_pack(&job, NULL, error);
        pyr_packing wanted = job.packing;
        job.packing = (pyr_packing){0};
        for (int kernel = PYR_KERNEL_AVX512; kernel <= PYR_KERNEL_PORTABLE; kernel++) {
            job.options.kernel = (pyr_kernel_kind)kernel;
            if (!pyr_kernel_find(job.options.kernel))
                continue;
            test_job_pack(&job, (kernel + round) % 2 ? &threads : NULL, error);
            assert_true(pyr_pile_equal(&job.packing.pile, &wanted.pile));
            assert_true(job.packing.score == wanted.score);
        }
        PYR_LIST_FREE(&wanted.pile);
        test_job_destroy(&job);
    }
    pyr_pool_destroy(threads.pool);
}

TEST(a_few_parts_rest_on_their_bases_in_the_middle)
{
    test_job job = test_job_on(250, 210, 210, 2);
    for (int i = 0; i < 4; i++)
        test_job_add(&job, test_box(30 + i, 20, 21), error);
    test_job_pack(&job, NULL, error);
    pyr_box all = pyr_box_empty();
    for (uint32_t i = 0; i < 4; i++) {
        pyr_box box = test_job_box(&job, i);
        assert_near(box.min.z, 0, 1e-9);
        assert_near(job.packing.pile.items[i].transform.row[2].z, 1, 1e-9);
        all = pyr_box_with(pyr_box_with(all, box.min), box.max);
    }
    assert_near(pyr_box_centre(all).x, 125, 1e-6);
    assert_near(pyr_box_centre(all).y, 105, 1e-6);
    assert_true(pyr_box_longest(all) < 90);
    test_job_destroy(&job);
}

TEST(a_part_with_no_base_or_a_bad_one_is_rotated_to_need_no_support)
{
    for (int has_base = 0; has_base < 2; has_base++) {
        test_job job = test_job_on(100, 100, 100, 2);
        test_job_add(&job, test_blocks("... .#. .../... .#. .../### ### ###", 15), error);
        pyr_transform askew = pyr_random_rotation(&(pyr_random){3});
        if (!has_base) {
            pyr_mesh_transform(&job.parts.items[0].mesh, &askew);
            job.parts.items[0].base = (pyr_vec3){0, 0, 0};
        }
        test_job_pack(&job, NULL, error);
        assert_near(job.packing.totals.support_grams, 0, 1e-3);
        assert_near(job.packing.totals.height, 45, 1e-6);
        test_job_destroy(&job);
    }
}

TEST(pins_and_parts_with_holes_keep_a_base_that_costs_more)
{
    test_job job = test_job_on(200, 200, 200, 2);
    for (int i = 0; i < 3; i++)
        test_job_add(&job, test_blocks(".#./.#./###", 15 + i), error);
    job.parts.items[1].role = PYR_ROLE_PIN;
    job.parts.items[2].mesh.triangles.items[0].tag = PYR_TAG_MADE;
    test_job_pack(&job, NULL, error);
    for (size_t i = 0; i < 3; i++) {
        const pyr_placement *each = &job.packing.pile.items[i];
        assert_int_equal(each->transform.row[2].z > 0.999, each->part > 0);
    }
    test_job_destroy(&job);
}

TEST(a_part_with_no_slack_is_placed)
{
    for (int round = 0; round < 5; round++) {
        test_job job = test_job_on(100, round == 3 ? 100 : 61.3, 7.7, 2);
        job.voxels.voxel = round == 1 ? 3.1 : 0;
        pyr_mesh mesh = round < 2    ? test_box(61.3, 100, 7.7)
                        : round == 2 ? test_box(113, 3, 7.7)
                        : round == 4 ? test_box(100, 51.2, 7.7)
                                     : (pyr_mesh){0};
        if (round == 3) {
            const pyr_vec2 disc[] = {{0, 0}, {49.99, 0}, {49.99, 7}, {0, 7}};
            assert_ok(pyr_mesh_add_lathe(&mesh, disc, PYR_COUNT_OF(disc), 32, error));
            job.settings.bed_shape = PYR_BED_ROUND;
        }
        job.settings.keep_outs[0] = (pyr_rect){{0, 0}, {10, 10}};
        job.settings.keep_out_count = round == 4;
        test_job_add(&job, mesh, error);
        test_job_add(&job, test_box(5, 5, 5), error);
        test_job_pack(&job, NULL, error);
        assert_int_equal(job.packing.totals.plates, round == 2 || round == 4 ? 1 : 2);
        test_job_destroy(&job);
    }
}

TEST(outlines_nest_to_save_a_plate)
{
    test_job job = test_job_on(70, 70, 13, 2);
    test_job_add(&job, test_blocks("##### #...# #...# #...# #####", 13), error);
    test_job_add(&job, test_box(30, 30, 10), error);
    test_job_pack(&job, NULL, error);
    assert_int_equal(job.packing.totals.plates, 1);
    assert_int_equal(job.packing.totals.stacked, 0);
    test_job_destroy(&job);
}

TEST(no_filament_is_wasted_to_save_a_plate_unless_the_plates_run_out)
{
    for (int plates = 0; plates < 2; plates++) {
        test_job job = test_job_on(70, 70, 70, 2);
        job.settings.plates = plates;
        job.options.search = PYR_SEARCH_FULL;
        job.options.work = 0.02;
        /* Trays that print for free lying down, and need support on edge. */
        for (int i = 0; i < 2; i++)
            test_job_add(&job, test_blocks("##### ##### ##### #####/##### #...# #...# #####", 12),
                         error);
        test_job_pack(&job, NULL, error);
        assert_int_equal(job.packing.totals.plates, 2 - plates);
        assert_int_equal(job.packing.totals.support_grams > 0.1, plates);
        test_job_destroy(&job);
    }
}

TEST(parts_are_stacked_only_when_the_plates_run_out_and_get_room_for_supports)
{
    test_job job = test_job_on(40, 40, 30, 0.2);
    for (int i = 0; i < 2; i++)
        test_job_add(&job, test_box(38, 38, 10), error);
    test_job_pack(&job, NULL, error);
    assert_int_equal(job.packing.totals.plates, 2);
    assert_int_equal(job.packing.totals.stacked, 0);

    job.settings.plates = 1;
    test_job_pack(&job, NULL, error);
    assert_near(test_job_box(&job, 1).min.z - test_job_box(&job, 0).max.z, 1.2, 0.2);
    assert_true(job.packing.totals.support_grams > 0.3);

    job.settings.bed.z = 20;
    PYR_LIST_FREE(&job.packing.pile);
    assert_refused(pyr_pack(&job.poses, &job.settings, &job.options, NULL, &job.packing, error),
                   "no room was found for 1 of the 2 parts on 1 plate");
    test_job_destroy(&job);
}

TEST(a_part_is_inserted_from_each_side)
{
    /* A hood that is open to one side fills the bed. It is voxelized in that one pose. */
    static const char *const hoods[] = {"### ..# ###/### ### ###", "### #.. ###/### ### ###",
                                        "#.# #.# ###/### ### ###", "### #.# #.#/### ### ###"};
    for (size_t i = 0; i < PYR_COUNT_OF(hoods); i++) {
        test_job job = test_job_on(30, 30, 100, 1);
        job.settings.process = PYR_POWDER;
        job.voxels = (pyr_voxel_options){.voxel = 1, .yaw_step = 90};
        test_job_add(&job, test_blocks(hoods[i], 10), error);
        test_job_add(&job, test_box(5, 5, 5), error);
        uint32_t culprit;
        assert_ok(pyr_voxelize(&job.parts, &job.settings, &job.voxels, NULL, &job.poses, &culprit,
                               error));
        job.poses.shapes.items[0].frames.items[0].quarters = 1;
        test_job_pack(&job, NULL, error);
        assert_near(job.packing.totals.height, 20, 1e-9);
        assert_true(test_job_box(&job, 1).max.z <= 9);
        test_job_destroy(&job);
    }
}

TEST(a_trial_is_valid_and_its_estimate_near_that_of_the_true_meshes)
{
    test_job job = test_job_on(45, 45, 300, 1);
    job.settings.plates = 1;
    test_job_fill(&job, &(pyr_random){8}, 8, 36, error);
    pyr_trial first = {0}, later = {0};
    assert_ok(pyr_pack_trial(&job.parts, &job.settings, 0, NULL, &first, error));
    assert_ok(pyr_pack_trial(&job.parts, &job.settings, 10, NULL, &later, error));
    assert_ok(pyr_pile_check(&job.parts, &later.pile, &job.settings, NULL, error));
    assert_true(later.plates == 1 && later.stacked > 0 && later.grams < first.grams);

    pyr_pile_rating rating;
    test_job_use(&job, "filament");
    assert_ok(
        pyr_pile_rate(&job.parts, &later.pile, &job.settings, &job.scorer, 0.3, &rating, error));
    assert_near(later.height, rating.totals.height, 1e-6);
    assert_near(later.grams, rating.score, 0.1 * rating.score);
    PYR_LIST_FREE(&first.pile);
    PYR_LIST_FREE(&later.pile);
    test_job_destroy(&job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_and_thread_count_gives_the_valid_pile_of_the_reference),
        cmocka_unit_test(a_few_parts_rest_on_their_bases_in_the_middle),
        cmocka_unit_test(a_part_with_no_base_or_a_bad_one_is_rotated_to_need_no_support),
        cmocka_unit_test(pins_and_parts_with_holes_keep_a_base_that_costs_more),
        cmocka_unit_test(a_part_with_no_slack_is_placed),
        cmocka_unit_test(outlines_nest_to_save_a_plate),
        cmocka_unit_test(no_filament_is_wasted_to_save_a_plate_unless_the_plates_run_out),
        cmocka_unit_test(parts_are_stacked_only_when_the_plates_run_out_and_get_room_for_supports),
        cmocka_unit_test(a_part_is_inserted_from_each_side),
        cmocka_unit_test(a_trial_is_valid_and_its_estimate_near_that_of_the_true_meshes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
