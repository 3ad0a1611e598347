#include "tests/unit/testing.h"

#include "libcore/mesh/shapes.h"
#include "libcore/mesh/topology.h"
#include "libcore/print/pile_check.h"
#include "libcore/spatial/collision.h"
#include "libcore/spatial/triangle.h"

static pyr_transform at(double x, double y, double z)
{
    return pyr_translation((pyr_vec3){x, y, z});
}

static pyr_transform tossed(pyr_random *random, double distance)
{
    pyr_transform transform = pyr_random_rotation(random);
    transform.translation = pyr_scale(pyr_random_direction(random), distance);
    return transform;
}

/* An upper bound from a lattice of points on `a`, which comes within a step of the truth. */
static double sampled_distance(const pyr_facet *a, const pyr_facet *b, int steps)
{
    double least = INFINITY;
    for (int i = 0; i <= steps; i++)
        for (int j = 0; i + j <= steps; j++) {
            pyr_vec3 point = pyr_step(pyr_lerp(a->p[0], a->p[1], (double)i / steps),
                                      pyr_sub(a->p[2], a->p[0]), (double)j / steps);
            least = pyr_min(least, pyr_distance(point, pyr_facet_closest(b, point)));
        }
    return least;
}

TEST(triangle_distances_match_sampling)
{
    pyr_random random = {1};
    for (int round = 0; round < 400; round++) {
        pyr_facet pair[2];
        for (int k = 0; k < 6; k++) {
            pyr_vec3 p = pyr_random_direction(&random);
            /* Whole numbers give parallel edges, shared planes and collapsed triangles. */
            pair[k / 3].p[k % 3] = round % 2 ? p : (pyr_vec3){rint(p.x), rint(p.y), rint(p.z)};
        }
        double exact = pyr_facet_distance(&pair[0], &pair[1], INFINITY);
        double sampled = sampled_distance(&pair[0], &pair[1], 40);
        assert_true(exact <= sampled + 1e-9);
        assert_near(exact, sampled, 0.06);
    }
}

TEST(point_and_ray_queries_match_brute_force)
{
    pyr_random random = {2};
    pyr_mesh mesh = test_blob(&random, 10, 14);
    pyr_bvh bvh = {0};
    assert_ok(pyr_bvh_build(&bvh, &mesh, error));
    for (int round = 0; round < 200; round++) {
        pyr_vec3 point = pyr_scale(pyr_random_direction(&random), round * 0.1);
        pyr_vec3 direction = pyr_random_direction(&random);
        double nearest = INFINITY, first = INFINITY;
        for (size_t t = 0; t < mesh.triangles.count; t++) {
            pyr_facet facet = pyr_facet_of(&mesh, t);
            nearest = pyr_min(nearest, pyr_distance(point, pyr_facet_closest(&facet, point)));
            first = pyr_min(first, pyr_facet_ray(&facet, point, direction));
        }
        pyr_surface_hit hit;
        assert_true(pyr_bvh_closest(&bvh, point, INFINITY, &hit));
        assert_near(hit.distance, nearest, 1e-9);
        assert_false(pyr_bvh_closest(&bvh, point, nearest * 0.99, &hit));
        assert_int_equal(pyr_bvh_ray(&bvh, point, direction, INFINITY, &hit), first < INFINITY);
        assert_true(first == INFINITY || pyr_bvh_closest(&bvh, hit.point, 1e-9, &hit));
        assert_int_equal(pyr_bvh_contains(&bvh, point), pyr_mesh_winding(&mesh, point) > 0.5);
    }
    pyr_bvh_destroy(&bvh);
    pyr_mesh_destroy(&mesh);
}

static double brute_distance(const pyr_solid *a, const pyr_solid *b)
{
    double least = INFINITY;
    for (size_t i = 0; i < a->bvh->mesh->triangles.count; i++)
        for (size_t j = 0; j < b->bvh->mesh->triangles.count; j++) {
            pyr_facet of_a = pyr_facet_transformed(pyr_facet_of(a->bvh->mesh, i), &a->transform);
            pyr_facet of_b = pyr_facet_transformed(pyr_facet_of(b->bvh->mesh, j), &b->transform);
            least = pyr_min(least, pyr_facet_distance(&of_a, &of_b, INFINITY));
        }
    return least;
}

TEST(solids_travel_until_they_touch)
{
    pyr_random random = {3};
    pyr_mesh mesh = test_blob(&random, 10, 8);
    pyr_bvh bvh = {0};
    assert_ok(pyr_bvh_build(&bvh, &mesh, error));
    for (int round = 0; round < 12; round++) {
        pyr_solid a = {&bvh, tossed(&random, 40)}, b = {&bvh, tossed(&random, 2)};
        pyr_vec3 toward = pyr_unit(pyr_sub(b.transform.translation, a.transform.translation));
        assert_near(pyr_solids_distance(&a, &b, INFINITY, NULL), brute_distance(&a, &b), 1e-9);
        assert_true(pyr_solids_block(&a, &b, toward, NULL));
        assert_false(pyr_solids_block(&a, &b, pyr_scale(toward, -1), NULL));
        double travel = pyr_solids_travel(&a, &b, toward, INFINITY, NULL);
        a.transform.translation = pyr_step(a.transform.translation, toward, travel);
        assert_near(pyr_solids_distance(&a, &b, INFINITY, NULL), 0, 1e-6);
        assert_false(pyr_solids_overlap(&a, &b));
        a.transform.translation = pyr_step(a.transform.translation, toward, 0.1);
        assert_true(pyr_solids_overlap(&a, &b));
    }
    pyr_bvh_destroy(&bvh);
    pyr_mesh_destroy(&mesh);
}

/* Boxes on whole numbers share planes, edges and corners in every way, also when both are rotated.
 */
TEST(aligned_boxes_overlap_only_if_they_share_volume)
{
    pyr_random random = {4};
    pyr_mesh cube = test_box(2, 2, 2), bar = test_box(4, 2, 1);
    pyr_bvh bvhs[2] = {{0}};
    assert_ok(pyr_bvh_build(&bvhs[0], &cube, error) && pyr_bvh_build(&bvhs[1], &bar, error));
    for (int code = 0; code < 2 * 7 * 7 * 7; code++) {
        int other = code % 2, x = code / 2 % 7 - 4, y = code / 14 % 7 - 3, z = code / 98 - 3;
        pyr_transform both = code % 3 ? tossed(&random, 50) : pyr_transform_identity();
        pyr_solid a = {&bvhs[0], both}, b = {&bvhs[other], pyr_transform_then(at(x, y, z), both)};
        bool in_line = x < 2 && x > (other ? -4 : -2) && y < 2 && y > -2;
        bool shared = in_line && z < 2 && z > (other ? -1 : -2);
        assert_int_equal(pyr_solids_overlap(&a, &b), shared);
        if (!shared)
            assert_int_equal(pyr_solids_block(&a, &b, pyr_rotate(&both, (pyr_vec3){0, 0, 1}), NULL),
                             in_line && z >= 2);
    }
    pyr_bvh_destroy(&bvhs[0]);
    pyr_bvh_destroy(&bvhs[1]);
    pyr_mesh_destroy(&cube);
    pyr_mesh_destroy(&bar);
}

typedef struct {
    pyr_parts parts;
    pyr_pile pile;
    pyr_settings settings;
} job;

/* Two parts on a 100 mm bed with a gap of 2; the first lies in the corner. */
static job two_parts(pyr_mesh first, pyr_mesh second, pyr_error *error)
{
    job made = {.settings = pyr_settings_defaults()};
    made.settings.bed = (pyr_vec3){100, 100, 100};
    made.settings.gap = 2;
    assert_ok(pyr_parts_add(&made.parts, &first, NULL, error));
    assert_ok(pyr_parts_add(&made.parts, &second, NULL, error));
    for (uint32_t part = 0; part < 2; part++)
        assert_ok(PYR_PUSH(&made.pile, (pyr_placement){part, 0, at(0, 0, 0)}));
    return made;
}

static bool passes(job *two, pyr_transform second, pyr_error *error)
{
    two->pile.items[1].transform = second;
    return pyr_pile_check(&two->parts, &two->pile, &two->settings, NULL, error);
}

static void job_destroy(job *two)
{
    pyr_parts_destroy(&two->parts);
    PYR_LIST_FREE(&two->pile);
}

TEST(the_gap_holds_between_true_meshes)
{
    job two = two_parts(test_blocks("#.# ###", 10), test_box(6, 6, 6), error);
    assert_ok(passes(&two, at(12, 2, 0), error));
    assert_refused(passes(&two, at(12.5, 2, 0), error), "parts 1 and 2 are 1.500 mm apart");
    assert_ok(passes(&two, at(31.5, 21.5, 0), error));
    assert_refused(passes(&two, at(31, 21, 0), error), "1.414 mm apart");
    assert_refused(passes(&two, at(8, 2, 1), error), "parts 1 and 2 overlap");
    two.settings.gap = 1;
    assert_refused(passes(&two, at(2, 2, 2), error), "overlap");
    two.settings.gap = 0;
    assert_ok(passes(&two, at(10, 4, 0), error));
    assert_refused(passes(&two, at(0, 0, 0), error), "overlap");
    job_destroy(&two);
}

TEST(each_shell_of_a_part_counts)
{
    pyr_mesh twins = test_box(2, 2, 2);
    assert_ok(pyr_mesh_add_box(&twins, (pyr_box){{0, 0, 30}, {2, 2, 32}}, error));
    job two = two_parts(test_box(20, 20, 20), twins, error);
    two.pile.items[0].transform = at(0, 0, 20);
    assert_refused(passes(&two, at(9, 9, 0), error), "overlap");
    job_destroy(&two);
}

TEST(parts_stay_in_the_build_volume)
{
    job two = two_parts(test_box(10, 10, 10), test_blocks("#.# ###", 10), error);
    assert_ok(passes(&two, at(70, 80, 90), error));
    assert_refused(passes(&two, at(70, 80, 90.1), error), "part 2 is outside");
    assert_refused(passes(&two, at(-0.1, 50, 0), error), "part 2 is outside");
    two.settings.keep_outs[two.settings.keep_out_count++] = (pyr_rect){{50, 50}, {60, 60}};
    assert_ok(passes(&two, at(40, 50, 0), error));
    assert_refused(passes(&two, at(40, 49, 30), error), "part 2 reaches into a keep-out");
    two.settings.bed_shape = PYR_BED_ROUND;
    assert_refused(passes(&two, at(40, 50, 0), error), "part 1 is outside the round");
    two.pile.items[0].transform = at(15, 15, 0);
    assert_ok(passes(&two, at(40, 50, 0), error));
    job_destroy(&two);
}

TEST(plates_and_placements_are_accounted_for)
{
    job two = two_parts(test_box(10, 10, 10), test_box(10, 10, 10), error);
    two.pile.items[1].plate = 1;
    assert_ok(passes(&two, at(0, 0, 0), error));
    assert_refused(passes(&two, at(0, 0, 1), error), "nothing lies on the bed of plate 2");
    two.pile.items[1].plate = UINT32_MAX;
    assert_refused(passes(&two, at(0, 0, 0), error), "nothing lies on the bed of plate 2");
    two.pile.items[1].plate = 1;
    two.settings.plates = 1;
    assert_refused(passes(&two, at(0, 0, 0), error), "takes 2 plates");
    pyr_transform mirror = at(50, 0, 0);
    mirror.row[0].x = -1;
    assert_refused(passes(&two, mirror, error), "part 2 is scaled or mirrored");
    two.pile.items[1].part = 0;
    assert_refused(passes(&two, at(0, 0, 0), error), "part 1 is placed twice");
    two.pile.items[1].part = 2;
    assert_refused(passes(&two, at(0, 0, 0), error), "only 2 parts");
    two.pile.count = 1;
    assert_refused(passes(&two, at(0, 0, 0), error), "part 2 is on no plate");
    job_destroy(&two);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangle_distances_match_sampling),
        cmocka_unit_test(point_and_ray_queries_match_brute_force),
        cmocka_unit_test(solids_travel_until_they_touch),
        cmocka_unit_test(aligned_boxes_overlap_only_if_they_share_volume),
        cmocka_unit_test(the_gap_holds_between_true_meshes),
        cmocka_unit_test(each_shell_of_a_part_counts),
        cmocka_unit_test(parts_stay_in_the_build_volume),
        cmocka_unit_test(plates_and_placements_are_accounted_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
