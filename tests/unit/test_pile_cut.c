#include "tests/unit/parts.h"

#include "libcore/cutpack/pile/pile_cut.h"
#include "libcore/mesh/shapes.h"
#include "libcore/print/build_volume.h"
#include "libcore/print/pile_check.h"

typedef struct {
    pyr_settings settings;
    pyr_decomp_options options;
    pyr_runtime runtime;
    pyr_parts solids, parts;
    pyr_pile plan;
    double volume, height;
} job;

static void start_job(job *self, pyr_vec3 bed, int max_parts)
{
    *self = (job){.settings = pyr_settings_defaults()};
    self->settings.bed = bed;
    self->settings.gap = 1;
    self->settings.process = PYR_POWDER;
    self->settings.given = PYR_ALL_SETTINGS;
    self->options = pyr_decomp_defaults(&self->settings);
    self->options.effort = PYR_EFFORT_QUICK;
    self->options.max_parts = max_parts;
}

static void add_solid(job *self, pyr_mesh mesh, pyr_error *error)
{
    self->volume += pyr_mesh_volume(&mesh);
    pyr_part like = {.source = (uint32_t)self->solids.count};
    assert_ok(pyr_parts_add(&self->solids, &mesh, &like, error));
}

/* The parts are sound and fit on their bases, and a plan is valid. */
static void run_job(job *self, pyr_error *error)
{
    uint32_t tag = 1;
    assert_ok(pyr_pile_cut(&self->solids, &self->options, &self->runtime, &tag, &self->parts,
                           &self->plan, error));
    assert_sound_parts(&self->parts, self->volume, tag, error);
    for (const pyr_part *part = self->parts.items; part < self->parts.items + self->parts.count;
         part++) {
        bool fits;
        assert_ok(
            pyr_bed_fit(&self->settings, &part->mesh.vertices, part->base, &fits, NULL, error));
        assert_true(fits);
    }
    assert_ok(self->plan.count == 0 ||
              pyr_pile_check(&self->parts, &self->plan, &self->settings, NULL, error));
    for (size_t i = 0; i < self->plan.count; i++) {
        const pyr_placement *place = &self->plan.items[i];
        pyr_box box = pyr_mesh_box(&self->parts.items[place->part].mesh, &place->transform);
        self->height = pyr_max(self->height, box.max.z);
    }
}

static void end_job(job *self)
{
    pyr_parts_destroy(&self->solids);
    pyr_parts_destroy(&self->parts);
    PYR_LIST_FREE(&self->plan);
    pyr_pool_destroy(self->runtime.pool);
}

static size_t parts_from(const job *self, uint32_t source)
{
    size_t count = 0;
    for (size_t i = 0; i < self->parts.count; i++)
        count += self->parts.items[i].source == source;
    return count;
}

TEST(a_figure_packs_densely_and_alike_on_any_threads)
{
    job jobs[2];
    for (int i = 0; i < 2; i++) {
        start_job(&jobs[i], (pyr_vec3){60, 60, 500}, 7);
        add_solid(&jobs[i], test_figure(40), error);
        jobs[i].runtime.pool = pyr_pool_create(1 + 2 * i);
        run_job(&jobs[i], error);
    }
    assert_in_range(jobs[0].plan.count, 2, 7);
    assert_true(jobs[0].volume / (60 * 60 * jobs[0].height) > 0.35);
    assert_same_parts(&jobs[0].parts, &jobs[1].parts);
    assert_memory_equal(jobs[0].plan.items, jobs[1].plan.items,
                        jobs[0].plan.count * sizeof(pyr_placement));
    end_job(&jobs[0]);
    end_job(&jobs[1]);
}

TEST(the_pieces_of_a_shell_nest)
{
    job self;
    pyr_mesh shell = {0};
    assert_ok(pyr_mesh_add_sphere(&shell, 28, 20, error));
    pyr_mesh_flip(&shell);
    assert_ok(pyr_mesh_add_sphere(&shell, 30, 20, error));
    start_job(&self, (pyr_vec3){62, 62, 500}, 6);
    add_solid(&self, shell, error);
    run_job(&self, error);
    assert_in_range(self.plan.count, 2, 6);
    /* Two halves, one in the other, would stand about 42 mm high. */
    assert_true(self.height < 42);
    end_job(&self);
}

TEST(a_plan_keeps_to_a_round_bed_and_spares_what_must_stay_whole)
{
    job self;
    start_job(&self, (pyr_vec3){70, 70, 500}, 3);
    self.settings.bed_shape = PYR_BED_ROUND;
    self.settings.keep_outs[self.settings.keep_out_count++] = (pyr_rect){{0, 30}, {12, 40}};
    self.options.keeps = &(pyr_region){{{0, 0, 0}, {30, 20, 20}}, 0};
    self.options.keep_count = 1;
    add_solid(&self, test_box(100, 20, 20), error);
    add_solid(&self, test_blocks("### #.. ###", 12), error);
    self.solids.items[1].together = true;
    run_job(&self, error);
    assert_in_range(parts_from(&self, 0), 2, 3);
    assert_int_equal(parts_from(&self, 1), 1);
    assert_int_equal(self.plan.count, self.parts.count);
    for (size_t i = 0; i < self.parts.count; i++)
        for (uint32_t tag = 1; tag < 3; tag++)
            assert_false(pyr_cut_spoils_keeps(&self.options, &self.parts.items[i].mesh, tag));
    end_job(&self);
}

TEST(a_roomy_bed_cuts_nothing_and_a_small_one_forces_cuts)
{
    job slanted;
    start_job(&slanted, (pyr_vec3){200, 100, 100}, 12);
    add_solid(&slanted, test_box(210, 8, 8), error);
    run_job(&slanted, error);
    assert_int_equal(slanted.parts.count, 1);
    end_job(&slanted);

    const pyr_vec3 beds[] = {{250, 210, 210}, {50, 50, 50}};
    for (size_t i = 0; i < PYR_COUNT_OF(beds); i++) {
        job self;
        start_job(&self, beds[i], i ? 1 : 12);
        add_solid(&self, test_figure(40), error);
        run_job(&self, error);
        assert_in_range(self.parts.count, i ? 2 : 1, i ? 8 : 1);
        end_job(&self);
    }
}

TEST(in_a_large_job_only_what_sticks_out_is_cut)
{
    job self;
    start_job(&self, (pyr_vec3){100, 100, 300}, 12);
    add_solid(&self, test_box(200, 12, 12), error);
    for (int i = 0; i < 30; i++)
        add_solid(&self, test_box(15, 14, 13), error);
    run_job(&self, error);
    assert_in_range(parts_from(&self, 0), 2, 4);
    assert_int_equal(self.parts.count - parts_from(&self, 0), 30);
    end_job(&self);
}

static bool always(void *user)
{
    (void)user;
    return true;
}

TEST(a_search_that_is_stopped_still_gives_parts)
{
    job self;
    start_job(&self, (pyr_vec3){60, 60, 500}, 6);
    self.runtime.should_stop = always;
    add_solid(&self, test_figure(40), error);
    run_job(&self, error);
    assert_in_range(self.parts.count, 2, 6);
    end_job(&self);
}

int main(void)
{
    const struct CMUnitTest tests[] = {

        cmocka_unit_test(a_figure_packs_densely_and_alike_on_any_threads),
        cmocka_unit_test(the_pieces_of_a_shell_nest),
        cmocka_unit_test(a_plan_keeps_to_a_round_bed_and_spares_what_must_stay_whole),
        cmocka_unit_test(a_roomy_bed_cuts_nothing_and_a_small_one_forces_cuts),
        cmocka_unit_test(in_a_large_job_only_what_sticks_out_is_cut),
        cmocka_unit_test(a_search_that_is_stopped_still_gives_parts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
