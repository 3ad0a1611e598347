/* What the tests of docking and of the searches share. */
#ifndef PYR_TEST_PACKING_H
#define PYR_TEST_PACKING_H

#include "tests/unit/testing.h"

#include "libcore/pack/order/pack.h"
#include "libcore/print/pile_check.h"

typedef struct {
    pyr_settings settings;
    pyr_voxel_options voxels;
    pyr_pack_options options;
    pyr_scorer scorer;
    pyr_parts parts;
    pyr_poses poses;
    pyr_packing packing;
} test_job;

static inline test_job test_job_on(double x, double y, double z, double gap)
{
    test_job job = {.settings = pyr_settings_defaults(),
                    .voxels = pyr_voxel_defaults(),
                    .options = pyr_pack_defaults()};
    job.settings.bed = (pyr_vec3){x, y, z};
    job.settings.gap = gap;
    job.options.search = PYR_SEARCH_NONE;
    return job;
}

/* Adds a part that stands as it is. */
static inline void test_job_add(test_job *job, pyr_mesh mesh, pyr_error *error)
{
    assert_ok(pyr_parts_add(&job->parts, &mesh, &(pyr_part){.base = {0, 0, -1}}, error));
}

/* Adds boxes, blobs and hooked shapes of about this size. */
static inline void test_job_fill(test_job *job, pyr_random *random, int count, double size,
                                 pyr_error *error)
{
    static const char *const hooks[] = {"#.#/###", "#../###", "## #./#. ..", ".#./.#./###"};
    for (int i = 0; i < count; i++) {
        double side = size * pyr_random_between(random, 0.5, 1);
        uint32_t kind = pyr_random_below(random, PYR_COUNT_OF(hooks) + 2);
        test_job_add(job,
                     kind < PYR_COUNT_OF(hooks) ? test_blocks(hooks[kind], side / 3)
                     : kind % 2                 ? test_blob(random, side / 2.5, 8)
                                                : test_box(side, side * 0.6, side * 0.3),
                     error);
    }
}

static inline void test_job_use(test_job *job, const char *scorer)
{
    assert_true(pyr_scorer_named(scorer, &job->scorer));
    job->options.scorer = &job->scorer;
}

/* Packs, voxelizing first if that is not done yet, and checks the pile on the true meshes. */
static inline void test_job_pack(test_job *job, const pyr_runtime *runtime, pyr_error *error)
{
    uint32_t culprit;
    if (job->poses.shapes.count == 0)
        assert_ok(pyr_voxelize(&job->parts, &job->settings, &job->voxels, runtime, &job->poses,
                               &culprit, error));
    PYR_LIST_FREE(&job->packing.pile);
    assert_ok(pyr_pack(&job->poses, &job->settings, &job->options, runtime, &job->packing, error));
    assert_ok(pyr_pile_check(&job->parts, &job->packing.pile, &job->settings, NULL, error));
}

/* The box around a part where it is packed. */
static inline pyr_box test_job_box(const test_job *job, uint32_t part)
{
    const pyr_placement *each = job->packing.pile.items;
    while (each->part != part)
        each++;
    return pyr_mesh_box(&job->parts.items[part].mesh, &each->transform);
}

static inline void test_job_destroy(test_job *job)
{
    PYR_LIST_FREE(&job->packing.pile);
    pyr_poses_destroy(&job->poses);
    pyr_parts_destroy(&job->parts);
}

#endif
