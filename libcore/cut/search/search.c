#include "libcore/cut/search/search.h"

#include "libcore/cut/cover/cover.h"
#include "libcore/cut/search/best_first.h"
#include "libcore/cut/search/features.h"
#include "libcore/cut/search/replay.h"
#include "libcore/mesh/simplify.h"
#include "libcore/print/build_volume.h"

/* Reduced meshes stay within about the first of these shares of the solid's size. The coarse one
 * has up to SPARE_TRIANGLES times its due, if it needs them to stay within the second. */
#define REDUCE_SHARE 0.02
#define FAITHFUL_SHARE 0.003
#define SPARE_TRIANGLES 2
#define COARSE_CAUTION 1.4
/* A smaller saving is within the error of the estimate. */
#define MIN_SAVING 0.02
#define FINALISTS 3
#define MARGIN_DIRECTIONS 48
/* A solid that needs more tiles than this is halved before any search. */
#define MAX_TILES 400
/* Pricing a part of more triangles again takes as long as a good share of the search. */
#define HUGE_TRIANGLES 20000
#define PLANNED_COSINE 0.9999
#define MAX_HALVINGS 40
/* The reduced mesh of a solid that just fits may be this much too large. */
#define TOUCH_MM 0.01

/* A solid, ready to be searched. */
typedef struct {
    pyr_rules rules;
    pyr_piece *fine, *coarse; /* reduced copies */
} subject;

/* How much further the solid may reach than its reduced copy does. */
static double shrinkage(const pyr_mesh *solid, const pyr_mesh *reduced)
{
    double most = 0;
    for (int i = 0; solid->triangles.count > reduced->triangles.count && i < MARGIN_DIRECTIONS;
         i += 3) {
        pyr_transform frame = {0};
        for (int k = 0; k < 3; k++)
            frame.row[k] = pyr_sphere_direction(i + k, MARGIN_DIRECTIONS);
        pyr_vec3 lost = pyr_sub(pyr_mesh_box(solid, &frame).max, pyr_mesh_box(reduced, &frame).max);
        most = pyr_max(most, pyr_max(lost.x, pyr_max(lost.y, lost.z)));
    }
    return 1.2 * most;
}

static pyr_piece *reduce(const pyr_mesh *mesh, double triangles, double faithful, double size)
{
    pyr_mesh first = {0}, second = {0};
    bool ok = pyr_mesh_simplify(mesh, (size_t)triangles, faithful * size, &first, NULL) &&
              pyr_mesh_simplify(&first, (size_t)triangles * SPARE_TRIANGLES, REDUCE_SHARE * size,
                                &second, NULL);
    pyr_piece *piece = ok ? pyr_piece_create(&second) : NULL;
    pyr_mesh_destroy(&first);
    pyr_mesh_destroy(&second);
    return piece;
}

static bool subject_create(subject *it, const pyr_mesh *solid, const pyr_decomp_options *options,
                           pyr_error *error)
{
    pyr_rules *rules = &it->rules;
    *rules = pyr_rules_create(options, solid);
    pyr_box box = pyr_mesh_box(solid, NULL);
    double tiles = rules->has_bed ? pyr_tiles_of(rules, pyr_box_size(box)) : 1;
    /* A solid of many parts needs detail for each. */
    double more = pyr_clamp(sqrt(tiles / 4), 1, 5), size = pyr_box_longest(box) / sqrt(more);
    it->fine = reduce(solid, more * rules->depth.detail, REDUCE_SHARE, size);
    if (it->fine)
        it->coarse = reduce(&it->fine->mesh, more * rules->depth.triangles, FAITHFUL_SHARE, size);
    return it->coarse ? pyr_features_find(rules, solid, it->fine, error) : pyr_no_memory(error);
}

static void subject_destroy(subject *it)
{
    pyr_piece_destroy(it->fine);
    pyr_piece_destroy(it->coarse);
    pyr_rules_destroy(&it->rules);
}

/* The plan that cuts nothing, on the base that takes the least filament. */
static bool plan_whole(subject *it, pyr_cut_plan *plan)
{
    pyr_rules rules = it->rules;
    pyr_rules_be_thrifty(&rules);
    pyr_rules_set_margin(&rules, -TOUCH_MM);
    return pyr_piece_rate(it->fine, &rules, NULL, PYR_ORIENT_REFINED, NULL) &&
           pyr_cut_plan_add_leaf(plan, it->fine);
}

static bool fits_on(const pyr_mesh *mesh, const pyr_decomp_options *options, pyr_vec3 base,
                    bool *fits, pyr_error *error)
{
    pyr_vec3 bed = options->settings->bed;
    double diagonal = pyr_length(pyr_box_size(pyr_mesh_box(mesh, NULL)));
    *fits =
        !pyr_settings_has(options->settings, PYR_SET_BED) ||
        (!options->settings->keep_out_count && diagonal <= pyr_min(bed.x, pyr_min(bed.y, bed.z)));
    return *fits || pyr_bed_fit(options->settings, &mesh->vertices, base, fits, NULL, error);
}

/* Sets `fits` if a part can stand as planned on one of its caps, which needs no closer look. */
static bool stand_on_cap(const pyr_mesh *mesh, const pyr_rules *rules, const pyr_cut_plan *plan,
                         pyr_vec3 *base, bool *fits, pyr_error *error)
{
    pyr_piece outline = {.centre = pyr_box_centre(pyr_mesh_box(mesh, NULL))};
    for (size_t i = 0; i < mesh->vertices.count; i++)
        outline.radius =
            pyr_max(outline.radius, pyr_distance(mesh->vertices.items[i], outline.centre));
    pyr_vec3 planned = pyr_cut_plan_hint(plan, &outline).items[0];
    bool ok = pyr_mesh_cut_faces(mesh, &outline.caps, error);
    *fits = false;
    for (size_t i = 0; ok && !*fits && i < outline.caps.count; i++) {
        pyr_plane cap = outline.caps.items[i].plane;
        *base = cap.normal;
        if (pyr_dot(planned, cap.normal) > PLANNED_COSINE && pyr_lies_flush(mesh, cap))
            ok = fits_on(mesh, rules->options, cap.normal, fits, error);
    }
    PYR_LIST_FREE(&outline.caps);
    return ok;
}

/* Settles the base of a full mesh, for the true bed. */
static bool stand(const pyr_mesh *mesh, const pyr_rules *rules, const pyr_cut_plan *plan,
                  pyr_vec3 *base, bool *fits, pyr_error *error)
{
    bool is_huge = mesh->triangles.count > HUGE_TRIANGLES;
    if (is_huge && !stand_on_cap(mesh, rules, plan, base, fits, error))
        return false;
    if (is_huge && *fits)
        return true;
    pyr_rules exact = *rules;
    pyr_rules_set_margin(&exact, 0);
    pyr_mesh copy = {0};
    pyr_piece *piece = pyr_mesh_append(&copy, mesh, NULL, NULL) ? pyr_piece_create(&copy) : NULL;
    bool ok = piece != NULL;
    *fits = false;
    for (pyr_orient_effort effort = PYR_ORIENT_QUICK; ok && !*fits && effort <= PYR_ORIENT_REFINED;
         effort += 2) {
        pyr_bases hint = pyr_cut_plan_hint(plan, piece);
        ok = pyr_piece_rate(piece, &exact, &hint, effort, NULL);
        *base = piece->orientation.base;
        *fits = piece->orientation.fits;
        if (ok && *fits && !pyr_piece_always_fits(piece, &exact))
            ok = pyr_bed_fit(&exact.bed, &mesh->vertices, *base, fits, NULL, NULL);
    }
    pyr_piece_destroy(piece);
    pyr_mesh_destroy(&copy);
    return ok || pyr_no_memory(error);
}

bool pyr_search_base(const pyr_mesh *mesh, const pyr_decomp_options *options, pyr_vec3 *base,
                     bool *fits, pyr_error *error)
{
    subject it = {0};
    pyr_cut_plan plan = {0};
    bool ok = subject_create(&it, mesh, options, error) &&
              (plan_whole(&it, &plan) || pyr_no_memory(error)) &&
              stand(mesh, &it.rules, &plan, base, fits, error);
    pyr_cut_plan_destroy(&plan);
    subject_destroy(&it);
    return ok;
}

/* One decomposition, with the parts that it has to cut again because they do not fit. */
typedef struct {
    const pyr_part *like;
    const pyr_runtime *runtime;
    uint32_t *next_tag;
    pyr_parts *parts;
} errand;

static bool decompose(const errand *e, const pyr_mesh *solid, const pyr_decomp_options *options,
                      int depth, pyr_error *error);

/* Rates a reduced mesh, under rules that allow for what it lacks. */
static bool prepare(pyr_piece *piece, const pyr_mesh *solid, pyr_vec3 base, pyr_rules *rules)
{
    pyr_rules_set_margin(rules, shrinkage(solid, &piece->mesh));
    return pyr_piece_rate(piece, rules, &(pyr_bases){{base}, 1}, PYR_ORIENT_SAMPLED, NULL);
}

static bool plan_cuts(subject *it, const pyr_mesh *solid, const pyr_runtime *runtime,
                      pyr_cut_plan *plan)
{
    pyr_rules coarse = it->rules, fine = it->rules;
    pyr_vec3 base = it->fine->orientation.base;
    coarse.caution = COARSE_CAUTION;
    if (!prepare(it->coarse, solid, base, &coarse) || !prepare(it->fine, solid, base, &fine))
        return false;
    if (it->coarse->tiles > MAX_TILES)
        return true;
    size_t first = (size_t)coarse.options->plan, count = first ? 1 : FINALISTS;
    pyr_cut_plan *plans = PYR_ALLOC(first + count, pyr_cut_plan);
    bool ok = plans &&
              (coarse.options->effort != PYR_EFFORT_THOROUGH ||
               pyr_cover_bases(&it->coarse->mesh, PYR_EFFORT_QUICK, runtime, coarse.leads,
                               PYR_MAX_LEADS, &coarse.lead_count, NULL)) &&
              pyr_best_first_search(it->coarse, &coarse, runtime, plans, first + count) &&
              pyr_best_first_transfer(it->fine, &fine, runtime, plans + first, count, plan);
    for (size_t i = 0; plans && i < first + count; i++)
        pyr_cut_plan_destroy(&plans[i]);
    free(plans);
    return ok;
}

/* Cuts must save filament unless the bed or the user calls for them. If the best plan gets
 * rid of support at a loss, the search runs again for filament alone. */
static bool choose_plan(subject *it, const pyr_mesh *solid, const pyr_runtime *runtime,
                        pyr_cut_plan *plan, pyr_error *error)
{
    const pyr_decomp_options *options = it->rules.options;
    pyr_vec3 base;
    bool fits = false;
    bool ok = plan_whole(it, plan) || pyr_no_memory(error);
    if (ok && it->fine->orientation.fits)
        ok = fits_on(solid, options, it->fine->orientation.base, &fits, error) &&
             (fits || stand(solid, &it->rules, plan, &base, &fits, error));
    if (ok && fits && options->max_parts == 1)
        return true;
    bool is_bound = !fits || options->rate_part || options->footprint_price > 0;
    for (int round = 0; ok && round < 2; round++) {
        pyr_cut_plan cuts = {0};
        ok = plan_cuts(it, solid, runtime, &cuts) || pyr_no_memory(error);
        bool is_empty = !cuts.steps.count,
             is_better = is_bound || cuts.filament < (1 - MIN_SAVING) * plan->filament;
        if (ok && !is_empty && is_better) {
            pyr_cut_plan_destroy(plan);
            *plan = cuts;
            return true;
        }
        pyr_cut_plan_destroy(&cuts);
        if (is_empty)
            break;
        pyr_rules_be_thrifty(&it->rules);
    }
    pyr_rules_be_thrifty(&it->rules);
    return ok;
}

static bool cut_up(const errand *e, const pyr_mesh *solid, subject *it, pyr_cut_plan *plan,
                   pyr_meshes *pieces, pyr_error *error)
{
    pyr_mesh copy = {0};
    bool ok = choose_plan(it, solid, e->runtime, plan, error) &&
              pyr_mesh_append(&copy, solid, NULL, error) &&
              pyr_meshes_adopt(pieces, &copy, error) &&
              pyr_replay_plan(plan, &it->rules, e->next_tag, pieces, error);
    pyr_mesh_destroy(&copy);
    return ok;
}

/* Cuts a piece again, only as far as the bed forces it. */
static bool make_fit(const errand *e, const pyr_mesh *piece, const pyr_rules *rules, bool is_stuck,
                     int depth, pyr_error *error)
{
    pyr_decomp_options options = *rules->options;
    options.max_parts = 1;
    options.plan = 0;
    if (depth == MAX_HALVINGS)
        return pyr_fail(error, "no cut makes it fit the bed");
    if (!is_stuck)
        return decompose(e, piece, &options, depth + 1, error);
    pyr_meshes halves = {0};
    bool ok = pyr_cut_in_halves(piece, rules, e->next_tag, &halves, error);
    for (size_t i = 0; ok && i < halves.count; i++)
        ok = decompose(e, &halves.items[i], &options, depth + 1, error);
    pyr_meshes_destroy(&halves);
    return ok;
}

static bool decompose(const errand *e, const pyr_mesh *solid, const pyr_decomp_options *options,
                      int depth, pyr_error *error)
{
    subject it = {0};
    pyr_cut_plan plan = {0};
    pyr_meshes pieces = {0};
    bool ok =
        subject_create(&it, solid, options, error) && cut_up(e, solid, &it, &plan, &pieces, error);
    for (size_t i = 0; ok && i < pieces.count; i++) {
        pyr_part like = *e->like;
        bool fits;
        ok = stand(&pieces.items[i], &it.rules, &plan, &like.base, &fits, error) &&
             (fits ? pyr_parts_add(e->parts, &pieces.items[i], &like, error)
                   : make_fit(e, &pieces.items[i], &it.rules, pieces.count == 1, depth, error));
    }
    pyr_meshes_destroy(&pieces);
    pyr_cut_plan_destroy(&plan);
    subject_destroy(&it);
    return ok;
}

bool pyr_search_decompose(const pyr_part *solid, const pyr_decomp_options *options,
                          const pyr_runtime *runtime, uint32_t *next_tag, pyr_parts *parts,
                          pyr_error *error)
{
    return decompose(&(errand){solid, runtime, next_tag, parts}, &solid->mesh, options, 0, error);
}
