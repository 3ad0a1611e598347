/* Padded docking against the room that is measured on the true meshes. */
#include "tests/unit/packing.h"

#include "libcore/pack/rate.h"
#include "libcore/pack/room/room.h"
#include "libcore/pack/room/roomy_pack.h"

static void pack_with_room(test_job *job, pyr_kernel_kind kernel, pyr_packing *packing,
                           pyr_error *error)
{
    job->options.kernel = kernel;
    assert_ok(pyr_pack_with_room(&job->parts, &job->poses, &job->settings, &job->options, NULL,
                                 packing, error));
    assert_ok(pyr_pile_check(&job->parts, &packing->pile, &job->settings, NULL, error));
}

TEST(with_plates_to_spare_every_part_lies_on_its_base_and_has_its_room)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        pyr_random random = {seed};
        uint32_t culprit;
        test_job job = test_job_on(110, 90, 60, pyr_random_between(&random, 0, 3));
        job.settings.margin = pyr_random_between(&random, 0, 4);
        job.settings.supports = (pyr_support_style)(seed % 3);
        job.settings.bed_shape = seed % 4 == 1 ? PYR_BED_ROUND : PYR_BED_RECTANGLE;
        job.settings.keep_outs[0] = (pyr_rect){{0, 0}, {18, 28}};
        job.settings.keep_out_count = seed % 4 == 2;
        job.voxels =
            (pyr_voxel_options){.voxel = pyr_random_between(&random, 1.5, 3), .yaw_step = 45};
        test_job_fill(&job, &random, 9, 24, error);
        assert_ok(pyr_voxelize(&job.parts, &job.settings, &job.voxels, NULL, &job.poses, &culprit,
                               error));
        pack_with_room(&job, PYR_KERNEL_AUTO, &job.packing, error);

        pyr_room room;
        const pyr_pile *pile = &job.packing.pile;
        assert_ok(pyr_pile_room(&job.parts, pile, &job.settings, &room, error));
        assert_int_equal(room.crowding, PYR_ROOMY);
        assert_true(pyr_room_keeps_margin(&room, &job.settings));
        assert_false(pyr_pile_is_stacked(&job.parts, pile));
        for (const pyr_placement *each = pile->items; each < pile->items + pile->count; each++)
            assert_true(pyr_part_is_on_base(&job.parts.items[each->part], each->transform.row[2]));
        if (seed == 0) {
            pyr_packing reference = {0};
            pack_with_room(&job, PYR_KERNEL_REFERENCE, &reference, error);
            assert_true(pyr_pile_equal(&reference.pile, pile));
            PYR_LIST_FREE(&reference.pile);
        }
        test_job_destroy(&job);
    }
}

TEST(room_is_measured_from_the_supports)
{
    const struct {
        double apart;
        pyr_crowding crowding;
    } cases[] = {{3, PYR_CLASHING}, {9, PYR_CROWDED}, {13, PYR_ROOMY}};
    for (size_t i = 0; i < PYR_COUNT_OF(cases); i++) {
        test_job job = test_job_on(200, 200, 60, 2);
        for (uint32_t part = 0; part < 2; part++) {
            test_job_add(&job, test_blocks(".#./###", 10), error);
            pyr_vec3 at = {20 + part * (30 + cases[i].apart), 50, 0};
            assert_true(PYR_PUSH(&job.packing.pile, (pyr_placement){part, 0, pyr_translation(at)}));
        }
        pyr_room room;
        assert_ok(pyr_pile_room(&job.parts, &job.packing.pile, &job.settings, &room, error));
        assert_int_equal(room.crowding, cases[i].crowding);
        assert_true(fabs(room.edge - (20 - 6.3)) <= 0.5);
        test_job_destroy(&job);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_plates_to_spare_every_part_lies_on_its_base_and_has_its_room),
        cmocka_unit_test(room_is_measured_from_the_supports),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
