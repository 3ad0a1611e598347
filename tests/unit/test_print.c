/* What prints without support, what stands firmly, and which way up a body goes. */
#include "tests/unit/testing.h"

#include "libcore/boolean/boolean.h"
#include "libcore/mesh/shapes.h"
#include "libcore/print/orientation.h"
#include "libcore/print/printability.h"
#include "libcore/print/self_support.h"
#include "libcore/print/stability.h"

static const pyr_vec3 down = {0, 0, -1};

/* The union of boxes, less the first `holes` of them. */
static pyr_mesh boxes(const pyr_box *list, size_t count, size_t holes, pyr_error *error)
{
    pyr_mesh all = {0}, tool = {0}, solid = {0}, rest = {0};
    for (size_t i = 0; i < count; i++)
        assert_ok(pyr_mesh_add_box(i < holes ? &tool : &all, list[i], error));
    assert_ok(pyr_mesh_unite(&all, false, holes ? &solid : &rest, error));
    if (holes)
        assert_ok(pyr_mesh_subtract(&solid, &tool, &rest, error));
    pyr_mesh_destroy(&all);
    pyr_mesh_destroy(&tool);
    pyr_mesh_destroy(&solid);
    return rest;
}

static pyr_mesh lathe(const pyr_vec2 *profile, size_t count, pyr_error *error)
{
    pyr_mesh mesh = {0};
    assert_ok(pyr_mesh_add_lathe(&mesh, profile, count, 48, error));
    return mesh;
}

/* A slab that juts out of a wall. */
static pyr_mesh bracket(double reach, pyr_error *error)
{
    pyr_box list[] = {{{0, 0, 0}, {10, 30, 20}}, {{5, 0, 15}, {10 + reach, 30, 20}}};
    return boxes(list, 2, 0, error);
}

static pyr_mesh window(double width, pyr_error *error)
{
    pyr_box list[] = {{{10, -1, 10}, {10 + width, 11, 20}}, {{0, 0, 0}, {20 + width, 10, 30}}};
    return boxes(list, 2, 1, error);
}

/* A funnel whose outside leans this many degrees from vertical. */
static pyr_mesh funnel(double degrees, pyr_error *error)
{
    double rise = 20 / tan(degrees * PYR_DEGREE);
    return lathe((pyr_vec2[]){{0, 0}, {10, 0}, {10, 2}, {30, 2 + rise}, {0, 2 + rise}}, 5, error);
}

/* Whether it prints as it lies; the answer must not depend on its yaw. It destroys the mesh. */
static bool prints(pyr_mesh mesh, const pyr_settings *settings, pyr_error *error)
{
    pyr_random random = {mesh.triangles.count};
    double tolerated = pyr_tolerated_faults(settings), faults;
    assert_ok(pyr_unsupported_area(&mesh, NULL, settings, tolerated, &faults, error));
    bool answer = faults <= tolerated;
    for (int i = 0; i < 3; i++) {
        pyr_transform yaw =
            pyr_rotation_about((pyr_vec3){0, 0, 1}, pyr_random_between(&random, 0, 6));
        assert_ok(pyr_unsupported_area(&mesh, &yaw, settings, tolerated, &faults, error));
        assert_int_equal(faults <= tolerated, answer);
    }
    pyr_mesh_destroy(&mesh);
    return answer;
}

TEST(ledges_bridges_and_slopes_print_up_to_their_limits)
{
    pyr_settings settings = pyr_settings_defaults();
    assert_true(prints(bracket(1.5, error), &settings, error));
    assert_false(prints(bracket(5, error), &settings, error));
    assert_true(prints(window(15, error), &settings, error));
    assert_false(prints(window(30, error), &settings, error));
    assert_true(prints(funnel(60, error), &settings, error));
    assert_false(prints(funnel(80, error), &settings, error));

    settings.steep = 45;
    assert_false(prints(funnel(60, error), &settings, error));
    settings.ledge = 6;
    assert_true(prints(bracket(5, error), &settings, error));
    settings.bridge = 35;
    assert_true(prints(window(30, error), &settings, error));
}

TEST(an_island_does_not_print_however_thin_it_is)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_box hook[] = {
        {{10, -1, 5}, {22, 11, 30}}, {{0, 0, 0}, {32, 10, 35}}, {{15, 4, 12}, {16.5, 5.5, 32}}};
    pyr_mesh frame = boxes(hook, 2, 1, error), united = {0};
    assert_ok(pyr_mesh_add_box(&frame, hook[2], error) &&
              pyr_mesh_unite(&frame, false, &united, error));
    pyr_mesh_destroy(&frame);
    assert_false(prints(united, &settings, error));
}

TEST(bores_threads_lettering_and_hinges_print)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_mesh block = test_box(30, 10, 30), drilled = {0};
    pyr_mesh drill = lathe((pyr_vec2[]){{0, -20}, {11, -20}, {11, 20}, {0, 20}}, 4, error);
    pyr_transform level = pyr_rotation_about((pyr_vec3){1, 0, 0}, PYR_PI / 2);
    level.translation = (pyr_vec3){15, 5, 15};
    pyr_mesh_transform(&drill, &level);
    assert_ok(pyr_mesh_subtract(&block, &drill, &drilled, error));
    assert_true(prints(drilled, &settings, error));
    pyr_mesh_destroy(&block);
    pyr_mesh_destroy(&drill);

    pyr_vec2 thread[22] = {{0, 0}};
    for (int i = 0; i < 20; i++)
        thread[i + 1] = (pyr_vec2){i % 2 ? 8 : 6.7, 0.75 * i};
    thread[21] = (pyr_vec2){0, thread[20].y};
    assert_true(prints(lathe(thread, 22, error), &settings, error));

    pyr_box sign[] = {{{0, 0, 0}, {40, 10, 30}},
                      {{5, -1, 10}, {15, 1, 12}},
                      {{5, -1, 18}, {15, 1, 20}},
                      {{22, -1, 10}, {24, 1, 20}}};
    assert_true(prints(boxes(sign, 4, 0, error), &settings, error));

    pyr_box leaves[] = {{{0, 0, 0}, {30, 30, 3}}, {{0, 0, 3.3}, {30, 30, 6}}};
    assert_true(prints(boxes(leaves, 2, 0, error), &settings, error));
    leaves[1].min.z = 4.5;
    assert_false(prints(boxes(leaves, 2, 0, error), &settings, error));
}

static pyr_stability stability_of(pyr_mesh mesh, const pyr_settings *settings, pyr_error *error)
{
    pyr_stability found;
    assert_ok(pyr_stability_of(&mesh, NULL, settings, &found, error));
    pyr_mesh_destroy(&mesh);
    return found;
}

TEST(a_post_gets_the_brim_that_beam_theory_asks_for)
{
    pyr_settings settings = pyr_settings_defaults();
    for (int height = 20; height <= 200; height += 60) {
        double side = cbrt(6 * pyr_modulus_needed(&settings, height));
        /* A square is weakest across its diagonal, by the root of 2. */
        assert_near(stability_of(test_box(1.2 * side, 1.2 * side, height), &settings, error).brim,
                    0, 0);
        pyr_stability thin =
            stability_of(test_box(0.9 * side, 0.9 * side, height), &settings, error);
        assert_true(thin.is_firm && thin.brim > 0);
    }
    assert_true(stability_of(test_box(150, 1, 150), &settings, error).brim > 0);
    settings.adhesion = 0.002;
    assert_false(stability_of(test_box(2, 2, 200), &settings, error).is_firm);
}

static pyr_orientation orientation_of(const pyr_mesh *mesh, const pyr_settings *settings,
                                      pyr_error *error)
{
    pyr_orientation chosen;
    assert_ok(pyr_part_orient(&(pyr_part){.mesh = *mesh}, settings, &chosen, error));
    assert_true(chosen.fits);
    return chosen;
}

TEST(what_prints_stays_as_drawn_and_comes_back_from_its_side)
{
    pyr_random random = {5};
    pyr_settings settings = pyr_settings_defaults();
    pyr_mesh mesh = funnel(50, error);
    pyr_orientation chosen = orientation_of(&mesh, &settings, error);
    assert_int_equal(chosen.need, PYR_NEEDS_NO_SUPPORT);
    assert_near(pyr_distance(chosen.base, down), 0, 0);
    pyr_mesh_destroy(&mesh);

    /* Only its floor lets this tray print. */
    pyr_box tray[] = {{{3, 3, 3}, {57, 47, 41}}, {{0, 0, 0}, {60, 50, 40}}};
    for (int i = 0; i < 4; i++) {
        pyr_transform rotation =
            i ? pyr_random_rotation(&random) : pyr_rotation_about((pyr_vec3){1, 0, 0}, PYR_PI / 2);
        mesh = boxes(tray, 2, 1, error);
        pyr_mesh_transform(&mesh, &rotation);
        chosen = orientation_of(&mesh, &settings, error);
        assert_int_equal(chosen.need, PYR_NEEDS_NO_SUPPORT);
        assert_near(pyr_distance(chosen.base, pyr_rotate(&rotation, down)), 0, 1e-6);

        pyr_settings upright = settings;
        upright.rotate = PYR_ROTATE_Z;
        assert_near(pyr_distance(orientation_of(&mesh, &upright, error).base, down), 0, 0);
        pyr_mesh_destroy(&mesh);
    }
}

TEST(a_flat_thing_lies_flat_and_exactly_on_its_face)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_mesh mesh = test_box(120, 3, 120);
    assert_near(fabs(orientation_of(&mesh, &settings, error).base.y), 1, 0);
    pyr_vec3 base = pyr_unit((pyr_vec3){0.03, 1, -0.04});
    assert_true(pyr_level_base(&mesh, &base));
    assert_near(base.y, 1, 1e-12);
    assert_near(pyr_contact_area(&mesh, base), 120 * 120, 1e-6);
    pyr_mesh_destroy(&mesh);
}

TEST(a_figure_does_not_support_itself)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_mesh mesh = test_figure(40);
    pyr_self_support found;
    assert_ok(pyr_find_self_support(&mesh, &settings, &found, error));
    assert_int_equal(found.need, PYR_NEEDS_SUPPORT);
    pyr_mesh_destroy(&mesh);
}

TEST(a_thin_wall_fills_up_sooner_than_a_rod)
{
    pyr_settings settings = pyr_settings_defaults();
    pyr_prices prices = pyr_prices_for(&settings);
    pyr_measures rod = {0}, tube = {0};
    pyr_vec2 rings[42] = {{0, 0}};
    for (int i = 0; i < 40; i++)
        rings[i + 1] = (pyr_vec2){2, 5.0 * i};
    rings[41] = (pyr_vec2){0, rings[40].y};
    pyr_mesh mesh = lathe(rings, 42, error);
    assert_ok(pyr_mesh_measure_shape(&mesh, &rod, error));
    assert_near(rod.of[PYR_CURVATURE] / (PYR_PI * 195), 1, 0.05);
    pyr_mesh_destroy(&mesh);
    mesh = lathe((pyr_vec2[]){{28, 0}, {30, 0}, {30, 100}, {28, 100}}, 4, error);
    assert_ok(pyr_mesh_measure_shape(&mesh, &tube, error));
    pyr_mesh_destroy(&mesh);
    /* Both have a mean thickness of 2 mm. */
    assert_true(pyr_skin_fill(&prices, &tube, 0.7 * tube.of[PYR_AREA]) >
                pyr_skin_fill(&prices, &rod, 0.7 * rod.of[PYR_AREA]) + 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ledges_bridges_and_slopes_print_up_to_their_limits),
        cmocka_unit_test(an_island_does_not_print_however_thin_it_is),
        cmocka_unit_test(bores_threads_lettering_and_hinges_print),
        cmocka_unit_test(a_post_gets_the_brim_that_beam_theory_asks_for),
        cmocka_unit_test(what_prints_stays_as_drawn_and_comes_back_from_its_side),
        cmocka_unit_test(a_flat_thing_lies_flat_and_exactly_on_its_face),
        cmocka_unit_test(a_figure_does_not_support_itself),
        cmocka_unit_test(a_thin_wall_fills_up_sooner_than_a_rod),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
