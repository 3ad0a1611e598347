#include "tests/unit/testing.h"

#include "libcore/export/pictures.h"
#include "libcore/export/savings.h"
#include "libcore/joints/seams.h"
#include "libcore/mesh/cut.h"
#include "libcore/mesh/topology.h"
#include "tests/solids.h"

typedef struct {
    pyr_parts parts;
    pyr_pile pile;
} layout;

static void place(layout *job, pyr_mesh mesh, pyr_vec3 translation)
{
    assert_true(PYR_PUSH(
        &job->pile, (pyr_placement){(uint32_t)job->parts.count, 0, pyr_translation(translation)}));
    assert_true(pyr_parts_add(&job->parts, &mesh, NULL, NULL));
}

static void layout_destroy(layout *job)
{
    pyr_parts_destroy(&job->parts);
    PYR_LIST_FREE(&job->pile);
}

TEST(vertices_stay_apart_as_float32)
{
    layout job = {0};
    pyr_mesh sliver = test_blob(&(pyr_random){1}, 10, 20);
    for (size_t v = 0; v < sliver.vertices.count; v++)
        sliver.vertices.items[v] = pyr_scale(sliver.vertices.items[v], v % 2 ? 1 : 1e-7);
    place(&job, sliver, (pyr_vec3){200, 200, 200});
    pyr_plate plate = {0};
    assert_ok(pyr_plate_lay(&plate, &job.parts, &job.pile, 0, error));
    const pyr_mesh *before = &job.parts.items[0].mesh;
    pyr_mesh *after = &plate.meshes.items[0];
    for (size_t v = 0; v < before->vertices.count; v++) {
        pyr_vec3 point = after->vertices.items[v];
        for (int axis = 0; axis < 3; axis++) {
            volatile float narrow = (float)pyr_component(point, axis);
            assert_true(narrow == pyr_component(point, axis));
        }
        assert_near(
            pyr_distance(point, pyr_apply(&job.pile.items[0].transform, before->vertices.items[v])),
            0, 0.005);
    }
    assert_ok(pyr_mesh_weld(after, error));
    assert_int_equal(after->vertices.count, before->vertices.count);
    assert_int_equal(after->triangles.count, before->triangles.count);
    pyr_plate_destroy(&plate);
    layout_destroy(&job);
}

TEST(a_plate_is_stacked_if_a_part_is_lifted_or_under_another)
{
    const struct {
        const char *cells;
        pyr_vec3 translation;
        bool stacked;
    } cases[] = {{"### #.. #..", {15, 15, 0}, false},
                 {"#..", {20, 0, 5}, true},
                 {"#../###", {20, 2, 0}, true}};
    for (size_t i = 0; i < PYR_COUNT_OF(cases); i++) {
        layout job = {0};
        place(&job, test_blocks(cases[i].cells, 10), (pyr_vec3){0, 0, 0});
        place(&job, test_box(5, 5, 5), cases[i].translation);
        pyr_plate plate = {0};
        assert_ok(pyr_plate_lay(&plate, &job.parts, &job.pile, 0, error));
        assert_int_equal(plate.stacked, cases[i].stacked);
        pyr_plate_destroy(&plate);
        layout_destroy(&job);
    }
}

TEST(the_upright_estimate_sees_through_cuts_numbered_or_not)
{
    pyr_settings settings = pyr_settings_defaults();
    layout whole = {0};
    place(&whole, test_blocks(".#./.#./###", 10), (pyr_vec3){0, 0, 0});
    pyr_estimate wanted, found;
    assert_ok(pyr_upright_estimate(&whole.parts, &settings, &wanted, error));
    assert_true(wanted.support_grams > 0.1);
    for (uint32_t tag = PYR_TAG_SURFACE; tag <= 1; tag++) {
        layout cut = {0};
        pyr_meshes pieces = {0};
        assert_ok(pyr_mesh_cut(&whole.parts.items[0].mesh, (pyr_plane){{0.6, 0, 0.8}, 20}, NULL, 0,
                               tag, &pieces, error));
        for (size_t i = 0; i < pieces.count; i++)
            assert_ok(pyr_parts_add(&cut.parts, &pieces.items[i], NULL, error));
        assert_ok(pyr_parts_tag_seams(&cut.parts, error));
        assert_ok(pyr_upright_estimate(&cut.parts, &settings, &found, error));
        assert_near(found.grams, wanted.grams, 1e-4);
        assert_near(found.minutes, wanted.minutes, 1e-3);
        pyr_meshes_destroy(&pieces);
        layout_destroy(&cut);
    }
    layout_destroy(&whole);
}

TEST(each_copy_of_a_model_is_estimated_alone)
{
    pyr_settings settings = pyr_settings_defaults();
    layout job = {0};
    pyr_estimate estimates[3];
    for (uint32_t copy = 0; copy < 3; copy++) {
        place(&job, test_blocks(".#./.#./###", 10), (pyr_vec3){0, 0, 0});
        place(&job, test_box(5, 5, 5), (pyr_vec3){0, 0, 0});
        for (uint32_t body = 2 * copy; body < 2 * copy + 2; body++)
            job.parts.items[body].body = body;
        assert_ok(pyr_upright_estimate(&job.parts, &settings, &estimates[copy], error));
        assert_near(estimates[copy].support_grams, (copy + 1) * estimates[0].support_grams, 1e-9);
        assert_near(estimates[copy].minutes, (copy + 1) * estimates[0].minutes, 1e-9);
    }
    layout_destroy(&job);
}

static size_t count_hue(const pyr_image *image, int strongest, int weakest)
{
    size_t count = 0;
    for (size_t at = 0; at < (size_t)image->width * image->height * 3; at += 3)
        count += image->pixels[at + strongest] > image->pixels[at + weakest] + 50;
    return count;
}

/* The first part is blue and the second orange. */
TEST(pictures_show_the_nearest_part_in_its_colour)
{
    for (int hidden = 0; hidden < 2; hidden++) {
        layout job = {0};
        for (int i = 0; i < 2; i++)
            place(&job, test_blob(&(pyr_random){2}, i == hidden ? 5 : 20, 12), (pyr_vec3){0, 0, 0});
        pyr_preview_meshes previews = {0};
        pyr_image image = {0};
        assert_ok(pyr_preview_meshes_make(&previews, &job.parts, error));
        assert_ok(pyr_picture_model(&previews, &image, error));
        size_t blue = count_hue(&image, 2, 0), orange = count_hue(&image, 0, 2);
        assert_int_equal(hidden ? orange : blue, 0);
        assert_true(blue + orange > PYR_PICTURE_SIZE * PYR_PICTURE_SIZE / 4);
        pyr_image_destroy(&image);
        pyr_preview_meshes_destroy(&previews);
        layout_destroy(&job);
    }
}

TEST(a_heavy_mesh_is_thinned_but_keeps_its_shape)
{
    layout job = {0};
    place(&job, test_blob(&(pyr_random){4}, 30, 400), (pyr_vec3){0, 0, 0});
    pyr_preview_meshes previews = {0};
    assert_ok(pyr_preview_meshes_make(&previews, &job.parts, error));
    const pyr_mesh *thin = &previews.items[0].mesh;
    assert_in_range(thin->triangles.count, 20000, 70000);
    assert_near(pyr_mesh_volume(thin) / pyr_mesh_volume(&job.parts.items[0].mesh), 1, 0.005);
    pyr_preview_meshes_destroy(&previews);
    layout_destroy(&job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vertices_stay_apart_as_float32),
        cmocka_unit_test(a_plate_is_stacked_if_a_part_is_lifted_or_under_another),
        cmocka_unit_test(the_upright_estimate_sees_through_cuts_numbered_or_not),
        cmocka_unit_test(each_copy_of_a_model_is_estimated_alone),
        cmocka_unit_test(pictures_show_the_nearest_part_in_its_colour),
        cmocka_unit_test(a_heavy_mesh_is_thinned_but_keeps_its_shape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
