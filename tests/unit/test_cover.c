#include "tests/unit/parts.h"

#include "libcore/cut/cover/cover.h"
#include "libcore/cut/cover/exact_cover.h"
#include "libcore/mesh/shapes.h"

/* Six arms from one cube: no direction makes it pyramidal, but one cut through the middle nearly
 * does. */
static const char jack[] = "... .#. .../.#. ### .#./... .#. ...";

static pyr_parts covered(const pyr_mesh *mesh, const pyr_decomp_options *options,
                         const pyr_runtime *runtime, pyr_error *error)
{
    pyr_parts parts = {0};
    uint32_t tag = 1;
    assert_ok(
        pyr_cover_decompose(&(pyr_part){.mesh = *mesh}, options, runtime, &tag, &parts, error));
    assert_sound_parts(&parts, pyr_mesh_volume(mesh), tag, error);
    assert_in_range(parts.count, 1, options->max_parts);
    return parts;
}

static double air_under(const pyr_parts *parts, pyr_error *error)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_prices prices = pyr_prices_for(&settings);
    double air = 0;
    for (const pyr_part *part = parts->items; part < parts->items + parts->count; part++) {
        pyr_transform rotation = pyr_rotation_upright(pyr_scale(part->base, -1));
        pyr_measures measures;
        assert_ok(pyr_mesh_measure(&part->mesh, &rotation, &prices, 0, &measures, error));
        air += measures.of[PYR_ALL_AIR];
    }
    return air;
}

static pyr_decomp_options quick(const pyr_settings *settings)
{
    pyr_decomp_options options = pyr_decomp_defaults(settings);
    options.effort = PYR_EFFORT_QUICK;
    return options;
}

TEST(a_pyramidal_solid_is_only_turned)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_decomp_options options = quick(&settings);
    pyr_mesh table = test_blocks("#.# ... #.#/#.# ... #.#/### ### ###", 15);
    pyr_parts parts = covered(&table, &options, NULL, error);
    assert_int_equal(parts.count, 1);
    assert_near(parts.items[0].base.z, 1, 1e-6);
    pyr_parts_destroy(&parts);
    pyr_mesh_destroy(&table);
}

TEST(a_ball_and_a_jack_come_apart_in_two)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_decomp_options options = quick(&settings);
    pyr_random random = {5};
    pyr_mesh solids[2] = {test_blocks(jack, 15)};
    pyr_transform rotation = pyr_random_rotation(&random);
    pyr_mesh_transform(&solids[0], &rotation);
    assert_ok(pyr_mesh_add_sphere(&solids[1], 25, 24, error));
    for (int i = 0; i < 2; i++) {
        pyr_parts parts = covered(&solids[i], &options, NULL, error);
        assert_int_equal(parts.count, 2);
        assert_true(air_under(&parts, error) < 0.03 * pyr_mesh_volume(&solids[i]));
        pyr_parts_destroy(&parts);
        pyr_mesh_destroy(&solids[i]);
    }
}

TEST(limits_hold_and_threads_change_nothing)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_decomp_options options = quick(&settings);
    pyr_mesh figure = test_figure(40);
    pyr_runtime runtime = {.pool = pyr_pool_create(3)};
    options.part_cost = 0;
    options.max_parts = 3;
    pyr_parts cut = covered(&figure, &options, NULL, error);
    pyr_parts threaded = covered(&figure, &options, &runtime, error);
    assert_same_parts(&cut, &threaded);
    options.keeps = &(pyr_region){pyr_mesh_box(&figure, NULL), 1};
    options.keep_count = 1;
    pyr_parts kept = covered(&figure, &options, NULL, error);
    assert_int_equal(kept.count, 1);
    assert_true(air_under(&cut, error) < 0.8 * air_under(&kept, error));
    pyr_parts_destroy(&cut);
    pyr_parts_destroy(&threaded);
    pyr_parts_destroy(&kept);
    pyr_pool_destroy(runtime.pool);
    pyr_mesh_destroy(&figure);
}

TEST(covers_hold_each_block_once)
{
    pyr_mesh figure = test_figure(40);
    pyr_samples samples = {0};
    pyr_blocks blocks = {0};
    pyr_candidates candidates = {0};
    pyr_cover covers[PYR_COVER_PARTS];
    assert_ok(pyr_samples_take(&samples, &figure, 800, 6, NULL, error));
    assert_ok(pyr_blocks_find(&blocks, &samples, error));
    assert_ok(pyr_candidates_find(&candidates, &samples, &blocks, error));
    assert_ok(pyr_covers_find(&candidates, 5, 10, 200, covers, error));
    assert_true(covers[0].count > 1 && covers[1].count > 0 && covers[0].cost <= covers[1].cost);
    for (const pyr_cover *cover = covers; cover->count > 0; cover++) {
        pyr_block_set taken = 0;
        assert_true(cover->count <= 5);
        for (int p = 0; p < cover->count; p++) {
            pyr_block_set set = candidates.all.items[cover->parts[p]].blocks;
            assert_true(!(taken & set) && pyr_blocks_first_body(&blocks, set) == set);
            taken |= set;
        }
        assert_true(taken == pyr_blocks_all(&blocks));
    }
    pyr_candidates_destroy(&candidates);
    free(blocks.of_sample);
    pyr_samples_destroy(&samples);
    pyr_mesh_destroy(&figure);
}

TEST(the_best_bases_of_a_ball_pass_its_centre)
{
    pyr_mesh ball = {0};
    pyr_plane bases[2];
    size_t count;
    assert_ok(pyr_mesh_add_sphere(&ball, 25, 24, error));
    assert_ok(pyr_cover_bases(&ball, PYR_EFFORT_QUICK, NULL, bases, 2, &count, error));
    assert_int_equal(count, 2);
    assert_near(bases[0].offset, 0, 3);
    assert_near(pyr_dot(bases[0].normal, bases[1].normal), -1, 0.05);
    pyr_mesh_destroy(&ball);
}

TEST(foils_wires_and_specks_pass_whole)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_decomp_options options = quick(&settings);
    const pyr_vec3 sizes[] = {{200, 150, 0.001}, {0.01, 300, 0.01}, {0.001, 0.001, 0.001}};
    for (size_t i = 0; i < PYR_COUNT_OF(sizes); i++) {
        pyr_part solid = {.mesh = test_box(sizes[i].x, sizes[i].y, sizes[i].z)};
        pyr_parts parts = {0};
        uint32_t tag = 1;
        assert_ok(pyr_cover_decompose(&solid, &options, NULL, &tag, &parts, error));
        assert_int_equal(parts.count, 1);
        assert_true(pyr_mesh_equal(&parts.items[0].mesh, &solid.mesh));
        pyr_parts_destroy(&parts);
        pyr_part_destroy(&solid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pyramidal_solid_is_only_turned),
        cmocka_unit_test(a_ball_and_a_jack_come_apart_in_two),
        cmocka_unit_test(limits_hold_and_threads_change_nothing),
        cmocka_unit_test(covers_hold_each_block_once),
        cmocka_unit_test(the_best_bases_of_a_ball_pass_its_centre),
        cmocka_unit_test(foils_wires_and_specks_pass_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
