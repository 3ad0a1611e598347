#include "libcore/cut/cover/cover.h"

#include "libcore/cut/cover/planes.h"
#include "libcore/cutpack/pile/finish.h"
#include "libcore/mesh/simplify.h"

#define PART_PRICE 0.03    /* of the solid's volume, in air, unless a part cost is given */
#define SUPPORT_FILL 0.15  /* of the air under a part, is filament */
#define REDUCE_SHARE 0.002 /* of the solid's length, by which the coarse mesh may be off */
#define BASES_PARTS 8      /* in the covers that pyr_cover_bases looks at */

typedef struct {
    size_t triangles, samples;
    int directions, steps;
    int carved; /* the best covers that are tried on the mesh */
} resolution;

static const resolution RESOLUTIONS[] = {[PYR_EFFORT_QUICK] = {1500, 1500, 12, 150, 3},
                                         [PYR_EFFORT_NORMAL] = {3000, 6000, 48, 4000, 6},
                                         [PYR_EFFORT_THOROUGH] = {6000, 16000, 128, 30000, 12}};

/* The stages of the method. Start from {0}. */
typedef struct {
    pyr_mesh coarse;
    pyr_samples samples;
    pyr_blocks blocks;
    pyr_candidates candidates;
    pyr_cover covers[PYR_COVER_PARTS];
} analysis;

static bool analyse(analysis *self, const pyr_mesh *mesh, resolution fineness, int most,
                    double price, const pyr_runtime *runtime, pyr_error *error)
{
    double tolerance = REDUCE_SHARE * pyr_box_longest(pyr_mesh_box(mesh, NULL));
    if (!pyr_mesh_simplify(mesh, fineness.triangles, tolerance, &self->coarse, error) ||
        !pyr_samples_take(&self->samples, &self->coarse, fineness.samples, fineness.directions,
                          runtime, error))
        return false;
    return self->samples.points.count == 0 ||
           (pyr_blocks_find(&self->blocks, &self->samples, error) &&
            pyr_candidates_find(&self->candidates, &self->samples, &self->blocks, error) &&
            pyr_covers_find(&self->candidates, most, price, fineness.steps, self->covers, error));
}

static void destroy_analysis(analysis *self)
{
    pyr_mesh_destroy(&self->coarse);
    pyr_samples_destroy(&self->samples);
    free(self->blocks.of_sample);
    pyr_candidates_destroy(&self->candidates);
}

bool pyr_cover_bases(const pyr_mesh *mesh, pyr_effort effort, const pyr_runtime *runtime,
                     pyr_plane *bases, size_t most, size_t *count, pyr_error *error)
{
    analysis found = {0};
    pyr_table seen = {0};
    bool ok = analyse(&found, mesh, RESOLUTIONS[effort], BASES_PARTS,
                      PART_PRICE * pyr_mesh_volume(mesh), runtime, error);
    *count = 0;
    for (const pyr_cover *cover = found.covers; cover < found.covers + PYR_COVER_PARTS; cover++)
        for (int p = 0; ok && p < cover->count && *count < most; p++) {
            uint32_t base = found.candidates.all.items[cover->parts[p]].base;
            uint32_t *place = pyr_table_at(&seen, base);
            ok = place || pyr_no_memory(error);
            if (ok && *place == PYR_NONE) {
                *place = (uint32_t)*count;
                bases[(*count)++] = pyr_samples_base(&found.samples, base);
            }
        }
    pyr_table_destroy(&seen);
    destroy_analysis(&found);
    return ok;
}

/* One cover on the coarse mesh. The first has no parts, and stands for the solid left whole. */
typedef struct {
    pyr_layout_context context;
    pyr_cover cover;
    pyr_layout layout;
} attempt;

typedef struct {
    const analysis *found;
    attempt *attempts;
    double price;
} contest;

static void carve_cover(void *context, size_t index, int worker)
{
    (void)worker;
    const contest *self = context;
    attempt *entry = &self->attempts[index];
    bool added = pyr_layout_add(&entry->context, &entry->layout, &self->found->coarse, 0);
    entry->layout.score = INFINITY;
    if (added && entry->cover.count > 0)
        pyr_cover_cut(&entry->context, &self->found->candidates, &entry->cover, self->price,
                      &entry->layout);
}

/* Cuts the true mesh as the best attempt that holds on it does, and stands the parts. */
static bool cut_best(const contest *self, size_t count, uint32_t *next_tag, pyr_parts *parts,
                     pyr_error *error)
{
    pyr_ranked order[PYR_COVER_PARTS + 1];
    for (uint32_t i = 0; i < count; i++) {
        if (self->attempts[i].context.failed)
            return pyr_fail(error, "%s", self->attempts[i].context.error.message);
        order[i] = (pyr_ranked){self->attempts[i].layout.score, i};
    }
    pyr_rank(order, count);
    size_t first = parts->count;
    attempt *best = self->attempts;
    for (size_t i = 0; i < count && parts->count == first && !best->context.failed; i++) {
        best = &self->attempts[order[i].index];
        pyr_layout_parts_of(&best->context, &best->layout, next_tag, parts);
    }
    double air;
    for (size_t i = first; i < parts->count && !best->context.failed; i++)
        pyr_cover_orient(&best->context, &self->found->candidates, &best->cover,
                         &parts->items[i].mesh, &parts->items[i].base, &air);
    return !best->context.failed || pyr_fail(error, "%s", best->context.error.message);
}

bool pyr_cover_decompose(const pyr_part *solid, const pyr_decomp_options *options,
                         const pyr_runtime *runtime, uint32_t *next_tag, pyr_parts *parts,
                         pyr_error *error)
{
    resolution fineness = RESOLUTIONS[options->effort];
    size_t count = (size_t)fineness.carved + 1;
    pyr_part own = *solid;
    pyr_parts solids = {&own, 1, 1};
    analysis found = {0};
    contest entries = {&found, PYR_ALLOC(count, attempt),
                       PART_PRICE * pyr_mesh_volume(&solid->mesh)};
    if (!entries.attempts)
        return pyr_no_memory(error);
    if (options->part_cost >= 0)
        entries.price =
            options->part_cost / (SUPPORT_FILL * pyr_prices_for(options->settings).grams_per_mm3);
    pyr_progress(runtime, "covering", 0);
    bool ok =
        analyse(&found, &solid->mesh, fineness, options->max_parts, entries.price, runtime, error);
    for (size_t t = 0; t < found.coarse.triangles.count; t++)
        found.coarse.triangles.items[t].tag = PYR_TAG_SURFACE;
    for (size_t i = 0; ok && i < count; i++) {
        entries.attempts[i].context = (pyr_layout_context){
            .options = options, .solids = &solids, .sliver = PYR_SAFE_SLIVER_MM3};
        if (i > 0)
            entries.attempts[i].cover = found.covers[i - 1];
    }
    pyr_progress(runtime, "covering", 0.6);
    if (ok)
        pyr_parallel_for(runtime, count, carve_cover, &entries);
    ok = ok && cut_best(&entries, count, next_tag, parts, error);
    for (size_t i = 0; i < count; i++)
        pyr_layout_clear(&entries.attempts[i].layout);
    free(entries.attempts);
    destroy_analysis(&found);
    return ok;
}
