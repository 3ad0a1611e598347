#include "libcore/cut/search/rules.h"

/* By default a further part must save this fraction of the solid's own cost, and at least the
 * amount after it, in mm³. */
#define PART_FRACTION 0.015
#define MIN_PART_COST 60
/* No part is smaller than this fraction of the solid. */
#define SLIVER_FRACTION 0.002
/* A seam as long as the solid costs this fraction of a part. */
#define SEAM_FRACTION 0.15
/* Support counts for more than its filament: it has to be broken off, and it scars the surface. */
#define SUPPORT_WEIGHT 2.5

// clang-format off
static const pyr_search_budget budgets[] = {
    [PYR_EFFORT_QUICK] = {.triangles = 700, .detail = 2000, .axes = 24, .shortlist = 6,
        .branches = 2, .refinements = 6, .touch_ups = 6, .polishings = 9, .work = 5},
    [PYR_EFFORT_NORMAL] = {.triangles = 1000, .detail = 3200, .axes = 72, .shortlist = 20,
        .branches = 3, .refinements = 12, .touch_ups = 12, .polishings = 15, .work = 40},
    [PYR_EFFORT_THOROUGH] = {.triangles = 2000, .detail = 8000, .axes = 100, .shortlist = 28,
        .branches = 5, .refinements = 15, .touch_ups = 18, .polishings = 36, .work = 120},
};
// clang-format on

bool pyr_rules_create(pyr_rules *rules, const pyr_decomp_options *options, const pyr_mesh *solid,
                      pyr_error *error)
{
    *rules = (pyr_rules){.options = options, .budget = budgets[options->effort], .caution = 1};
    pyr_costs *costs = &rules->costs;
    if (!pyr_costs_create(costs, options->settings, solid, error))
        return false;
    costs->rate_part = options->rate_part;
    costs->user = options->user;
    pyr_costs_weigh(costs, SUPPORT_WEIGHT, options->footprint_price);

    double usual = pyr_max(PART_FRACTION * costs->body, MIN_PART_COST);
    rules->part_cost =
        options->part_cost < 0 ? usual : pyr_costs_from_grams(costs, options->part_cost);
    rules->seam_price = SEAM_FRACTION * usual / pyr_box_longest(pyr_mesh_box(solid, NULL));
    rules->sliver = pyr_max(PYR_SLIVER_MM3, SLIVER_FRACTION * pyr_mesh_volume(solid));
    pyr_vec3 bed = costs->bed.bed;
    if (costs->has_bed)
        rules->sliver = pyr_min(rules->sliver, bed.x * bed.y * bed.z / 100);
    return true;
}

void pyr_rules_destroy(pyr_rules *rules)
{
    PYR_LIST_FREE(&rules->creases);
}
