/* The searches over plans, held against brute force and the published rules. */
#include "tests/unit/packing.h"

#include "libcore/pack/order/plan.h"
#include "libcore/pack/rate.h"

static test_job small_job(uint64_t seed, int parts, pyr_error *error)
{
    test_job job = test_job_on(26, 26, 300, 1);
    job.settings.plates = 1;
    job.voxels = (pyr_voxel_options){.voxel = 2.25, .yaw_step = 180};
    test_job_fill(&job, &(pyr_random){seed}, parts, 24, error);
    return job;
}

/* Steps to the next order by the parts' indices; false after the last. */
static bool next_order(pyr_plan *plan)
{
    const pyr_pick *steps = plan->steps;
    size_t i = plan->count - 1, j = i;
    while (i > 0 && steps[i - 1].part > steps[i].part)
        i--;
    if (i == 0)
        return false;
    while (steps[j].part < steps[i - 1].part)
        j--;
    pyr_plan_swap(plan, i - 1, j);
    for (j = plan->count - 1; i < j; i++, j--)
        pyr_plan_swap(plan, i, j);
    return true;
}

static double brute_force(const test_job *test, int orders, pyr_error *error)
{
    pyr_job job;
    pyr_plan plan;
    pyr_height_maps heights = {.job = &job};
    assert_ok(
        pyr_job_create(&job, &test->poses, &test->settings, &test->scorer, PYR_KERNEL_AUTO, error));
    assert_ok(pyr_plan_create(&plan, &job, error));
    for (uint32_t i = 0; i < plan.count; i++)
        pyr_plan_edit(&plan, i)->part = i;
    double least = INFINITY;
    do {
        assert_true(pyr_plan_dock(&plan, &heights, &(pyr_plan_limits){0}));
        least = pyr_min(least, plan.cost.score);
        orders--;
    } while (next_order(&plan));
    assert_int_equal(orders, 0);
    pyr_plan_destroy(&plan);
    pyr_height_maps_destroy(&heights);
    pyr_job_destroy(&job);
    return least;
}

TEST(the_published_search_beats_the_volume_order_and_matches_brute_force)
{
    int beaten = 0;
    for (int seed = 0; seed < 12; seed++) {
        test_job job = small_job((uint64_t)seed, 4 + seed % 2, error);
        job.settings.process = seed % 3 == 2 ? PYR_POWDER : PYR_FDM;
        test_job_use(&job, seed % 3 == 0 ? "support" : seed % 3 == 1 ? "filament" : "height");
        test_job_pack(&job, NULL, error);
        double by_volume = job.packing.score;
        job.options.search = PYR_SEARCH_PUBLISHED;
        test_job_pack(&job, NULL, error);
        assert_near(job.packing.score, brute_force(&job, seed % 2 ? 120 : 24, error), 1e-9);
        beaten += job.packing.score < by_volume;
        test_job_destroy(&job);
    }
    assert_in_range(beaten, 9, 12);
}

typedef PYR_LIST(pyr_round) round_list;

static void record(void *user, const pyr_round *round)
{
    assert_true(PYR_PUSH((round_list *)user, *round));
}

TEST(the_rounds_follow_the_published_rules)
{
    test_job job = small_job(20, 7, error);
    round_list rounds = {0};
    test_job_use(&job, "support");
    job.options.search = PYR_SEARCH_PUBLISHED;
    job.options.trace = record;
    job.options.user = &rounds;
    test_job_pack(&job, NULL, error);

    int stale = 0;
    assert_string_equal(rounds.items[0].phase, "start");
    for (size_t i = 1; i < rounds.count; i++) {
        const pyr_round *round = &rounds.items[i];
        assert_in_range(stale, 0, 9);
        assert_string_equal(round->phase, stale < 4 ? "intensify" : "diversify");
        assert_true(round->best_score == pyr_min(round[-1].best_score, round->score));
        for (size_t back = 1; back <= 3 && back < i && stale < 4; back++)
            assert_true(round->new_best || round->moved != rounds.items[i - back].moved);
        stale = round->new_best ? 0 : stale + 1;
    }
    assert_int_equal(stale, 10);
    assert_true(rounds.items[rounds.count - 1].best_score == job.packing.score);
    PYR_LIST_FREE(&rounds);
    test_job_destroy(&job);
}

TEST(the_full_search_gains_and_depends_on_neither_kernel_nor_threads)
{
    pyr_runtime threads = {.pool = pyr_pool_create(3)};
    for (int seed = 0; seed < 2; seed++) {
        test_job job = small_job((uint64_t)seed + 30, 6, error);
        job.settings.process = seed ? PYR_POWDER : PYR_FDM;
        test_job_pack(&job, NULL, error);
        double by_volume = job.packing.score;
        job.options.search = PYR_SEARCH_FULL;
        job.options.work = 0.02;
        test_job_pack(&job, &threads, error);
        assert_true(job.packing.score < by_volume);

        pyr_packing wanted = job.packing;
        job.packing = (pyr_packing){0};
        job.options.kernel = PYR_KERNEL_REFERENCE;
        test_job_pack(&job, NULL, error);
        assert_true(pyr_pile_equal(&job.packing.pile, &wanted.pile));
        PYR_LIST_FREE(&wanted.pile);
        test_job_destroy(&job);
    }
    pyr_pool_destroy(threads.pool);
}

static bool after_some_looks(void *user)
{
    return --*(int *)user < 0;
}

TEST(a_search_that_is_stopped_at_any_point_gives_a_valid_pile)
{
    test_job job = small_job(40, 6, error);
    test_job_pack(&job, NULL, error);
    double by_volume = job.packing.score;
    job.options.search = PYR_SEARCH_FULL;
    job.options.work = 0.01;
    job.options.until_stopped = true;
    for (int looks = 0; looks < 2000; looks = 3 * looks + 1) {
        int left = looks;
        test_job_pack(&job, &(pyr_runtime){.should_stop = after_some_looks, .user = &left}, error);
        assert_true(left < 0 && job.packing.score <= by_volume);
    }
    test_job_destroy(&job);
}

TEST(no_round_is_run_when_nothing_can_be_gained)
{
    test_job job = test_job_on(200, 200, 200, 2);
    round_list rounds = {0};
    test_job_fill(&job, &(pyr_random){50}, 8, 30, error);
    job.options.search = PYR_SEARCH_FULL;
    job.options.until_stopped = true;
    job.options.trace = record;
    job.options.user = &rounds;
    test_job_pack(&job, NULL, error);
    assert_int_equal(rounds.count, 1);
    PYR_LIST_FREE(&rounds);
    test_job_destroy(&job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_search_beats_the_volume_order_and_matches_brute_force),
        cmocka_unit_test(the_rounds_follow_the_published_rules),
        cmocka_unit_test(the_full_search_gains_and_depends_on_neither_kernel_nor_threads),
        cmocka_unit_test(a_search_that_is_stopped_at_any_point_gives_a_valid_pile),
        cmocka_unit_test(no_round_is_run_when_nothing_can_be_gained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
