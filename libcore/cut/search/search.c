/* Plane cuts chosen by a search over trees of cuts, as in Chopper (Luo et al. 2012), for the aim of
 * Hu et al. 2014: parts that print with no support. */
#include "libcore/cut/search/search.h"

#include "libcore/cut/cover/cover.h"
#include "libcore/cut/halve.h"
#include "libcore/cut/search/best_first.h"
#include "libcore/cut/search/features.h"
#include "libcore/mesh/simplify.h"
#include "libcore/print/orientation.h"

/* Simplified meshes stay within about the first of these fractions of the solid's size. The coarse
 * one has up to SPARE_TRIANGLES times its due, if it needs them to stay within the second. */
#define SIMPLIFY_FRACTION 0.02
#define FAITHFUL_FRACTION 0.003
#define SPARE_TRIANGLES 2
#define COARSE_CAUTION 1.4
/* A smaller saving is within the error of the estimate. */
#define MIN_SAVING 0.02
#define FINALISTS 3
#define MARGIN_DIRECTIONS 48
/* A solid that needs more tiles than this is halved before any search. */
#define MAX_TILES 400

#define MAX_HALVINGS 40
/* A solid of fewer tiles than this may yet fit in one orientation that the search has missed. */
#define TIGHT_TILES 2.5
/* The true mesh may leave a piece this much smaller than the search allowed. */
#define SLIVER_SLACK 0.8

/* A solid, ready to be searched. */
typedef struct {
    pyr_rules rules;
    pyr_piece *fine, *coarse; /* simplified copies */
} subject;

/* How much further the solid may reach than its simplified copy does. */
static double shrinkage(const pyr_mesh *solid, const pyr_mesh *simplified)
{
    double most = 0;
    for (int i = 0; solid->triangles.count > simplified->triangles.count && i < MARGIN_DIRECTIONS;
         i += 3) {
        pyr_transform frame = {0};
        for (int k = 0; k < 3; k++)
            frame.row[k] = pyr_sphere_direction(i + k, MARGIN_DIRECTIONS);
        pyr_vec3 lost =
            pyr_sub(pyr_mesh_box(solid, &frame).max, pyr_mesh_box(simplified, &frame).max);
        most = pyr_max(most, pyr_max(lost.x, pyr_max(lost.y, lost.z)));
    }
    return 1.2 * most;
}

static pyr_piece *simplify(const pyr_mesh *mesh, double triangles, double faithful, double size)
{
    pyr_mesh first = {0}, second = {0};
    bool ok = pyr_mesh_simplify(mesh, (size_t)triangles, faithful * size, &first, NULL) &&
              pyr_mesh_simplify(&first, (size_t)triangles * SPARE_TRIANGLES,
                                SIMPLIFY_FRACTION * size, &second, NULL);
    pyr_piece *piece = ok ? pyr_piece_create(&second) : NULL;
    pyr_mesh_destroy(&first);
    pyr_mesh_destroy(&second);
    return piece;
}

static bool subject_create(subject *it, const pyr_mesh *solid, const pyr_decomp_options *options,
                           pyr_error *error)
{
    pyr_rules *rules = &it->rules;
    if (!pyr_rules_create(rules, options, solid, error))
        return false;
    pyr_box box = pyr_mesh_box(solid, NULL);
    double tiles = rules->costs.has_bed ? pyr_tiles_of(&rules->costs.bed, pyr_box_size(box)) : 1;
    /* A solid of many parts needs detail for each. */
    double more = pyr_clamp(sqrt(tiles / 4), 1, 5), size = pyr_box_longest(box) / sqrt(more);
    it->fine = simplify(solid, more * rules->budget.detail, SIMPLIFY_FRACTION, size);
    if (it->fine)
        it->coarse =
            simplify(&it->fine->mesh, more * rules->budget.triangles, FAITHFUL_FRACTION, size);
    return it->coarse ? pyr_features_find(rules, solid, it->fine, error) : pyr_no_memory(error);
}

static void subject_destroy(subject *it)
{
    pyr_piece_destroy(it->fine);
    pyr_piece_destroy(it->coarse);
    pyr_rules_destroy(&it->rules);
}

/* The plan that cuts nothing, on the base that takes the least filament. */
static bool plan_whole(subject *it, const pyr_mesh *solid, pyr_cut_plan *plan)
{
    pyr_costs costs = it->rules.costs;
    pyr_costs_weigh(&costs, 1, it->rules.options->footprint_price);
    it->fine->true_points = &solid->vertices;
    bool ok = pyr_piece_orient(it->fine, &costs, NULL, PYR_ORIENT_REFINED, NULL);
    it->fine->true_points = NULL;
    return ok && pyr_cut_plan_add_leaf(plan, it->fine);
}

/* Rates a simplified mesh, under rules that allow for what it lacks. */
static bool prepare(pyr_piece *piece, const pyr_mesh *solid, pyr_vec3 base, pyr_rules *rules)
{
    pyr_vec3 bed = rules->options->settings->bed;
    double most = pyr_min(bed.x, pyr_min(bed.y, bed.z)) / 20;
    rules->costs.bed =
        pyr_bed_shrunk(rules->options->settings, pyr_min(shrinkage(solid, &piece->mesh), most));
    return pyr_piece_orient(piece, &rules->costs, &(pyr_bases){{base}, 1}, PYR_ORIENT_SAMPLED,
                            NULL);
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
    bool ok = plan_whole(it, solid, plan) || pyr_no_memory(error);
    bool fits = it->fine->orientation.fits;
    if (ok && !fits && it->fine->tiles < TIGHT_TILES) {
        pyr_oriented_cost tight = {0};
        ok = pyr_choose_orientation(solid, &it->rules.costs, NULL, PYR_ORIENT_QUICK, &tight, error);
        fits = tight.fits;
    }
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
        pyr_costs_weigh(&it->rules.costs, 1, options->footprint_price);
    }

    return ok;
}

/* Makes the cuts of a plan on the fine mesh, and replays them on the solid. */
static bool cut_solid(const subject *it, const pyr_cut_plan *plan, const pyr_mesh *solid,
                      uint32_t *next_tag, pyr_cut_tree *tree, pyr_error *error)
{
    pyr_cut_tree fine = {0};
    uint32_t tag = *next_tag;
    bool ok = pyr_cut_tree_add_root(&fine, &it->fine->mesh, error), alike;
    for (size_t i = 0; ok && i < plan->steps.count; i++) {
        const pyr_cut *cut = &plan->steps.items[i].cut;
        uint32_t host = pyr_cut_tree_host(&fine, cut);
        pyr_meshes pieces = {0};
        ok = pyr_cut_apply(cut, &fine.items[host].mesh, tag, true, &pieces, error);
        if (ok && pieces.count > 1)
            ok = pyr_cut_tree_split(&fine, host, cut, tag++, &pieces, error);
        pyr_meshes_destroy(&pieces);
    }
    pyr_replay_rules rules = {it->rules.options, SLIVER_SLACK * it->rules.sliver,
                              .snaps = it->rules.costs.flats.count > 0};
    ok = ok && pyr_cut_tree_add_root(tree, solid, error) &&
         pyr_cut_tree_replay(&fine, &rules, next_tag, tree, &alike, error);
    pyr_cut_tree_destroy(&fine);
    return ok;
}

/* Where the parts of one solid go. */
typedef struct {
    const pyr_part *like;
    const pyr_runtime *runtime;
    uint32_t *next_tag;
    pyr_parts *parts;
} context;

static bool decompose(const context *c, const pyr_mesh *solid, const pyr_decomp_options *options,
                      int depth, pyr_error *error);

/* Adds a piece as a part, or if it does not fit, cuts it again as far as the bed forces it. */
static bool add_piece(const context *c, pyr_cut_tree *tree, uint32_t leaf, const pyr_rules *rules,
                      const pyr_cut_plan *plan, int depth, pyr_error *error)
{
    pyr_mesh *mesh = &tree->items[leaf].mesh;
    pyr_bases hint = pyr_cut_plan_hint(plan, pyr_mesh_box(mesh, NULL));
    pyr_oriented_cost chosen;
    if (!pyr_choose_orientation(mesh, &rules->costs, &hint, PYR_ORIENT_QUICK, &chosen, error))
        return false;
    pyr_part like = *c->like;
    like.base = chosen.base;
    if (chosen.fits)
        return pyr_parts_add(c->parts, mesh, &like, error);
    if (depth == MAX_HALVINGS)
        return pyr_fail(error, "no cut makes it fit the bed");
    pyr_decomp_options options = *rules->options;
    options.max_parts = 1;
    options.plan = 0;
    if (tree->count > 1)
        return decompose(c, mesh, &options, depth + 1, error);
    /* The search found no cut at all. */
    bool ok = pyr_cut_in_halves(tree, leaf, &options, rules->sliver, (*c->next_tag)++, error);
    for (size_t i = 1; ok && i < tree->count; i++)
        ok = decompose(c, &tree->items[i].mesh, &options, depth + 1, error);
    return ok;
}

static bool decompose(const context *c, const pyr_mesh *solid, const pyr_decomp_options *options,
                      int depth, pyr_error *error)
{
    subject it = {0};
    pyr_cut_plan plan = {0};
    pyr_cut_tree tree = {0};
    bool ok = subject_create(&it, solid, options, error) &&
              choose_plan(&it, solid, c->runtime, &plan, error) &&
              cut_solid(&it, &plan, solid, c->next_tag, &tree, error);
    if (!plan.steps.count)
        pyr_costs_weigh(&it.rules.costs, 1, options->footprint_price);
    for (uint32_t i = 0, count = (uint32_t)tree.count; ok && i < count; i++)
        if (!tree.items[i].tag)
            ok = add_piece(c, &tree, i, &it.rules, &plan, depth, error);
    pyr_cut_tree_destroy(&tree);
    pyr_cut_plan_destroy(&plan);
    subject_destroy(&it);
    return ok;
}

bool pyr_search_decompose(const pyr_part *solid, const pyr_decomp_options *options,
                          const pyr_runtime *runtime, uint32_t *next_tag, pyr_parts *parts,
                          pyr_error *error)
{
    return decompose(&(context){solid, runtime, next_tag, parts}, &solid->mesh, options, 0, error);
}
