#include "libcore/cut/search/rules.h"

/* A second of printing weighs as much as this many mm³ of filament. */
#define SECOND_MM3 0.5
/* By default a further part must save this share of the solid's own filament, and at least the
 * amount after it, in mm³. */
#define PART_SHARE 0.015
#define MIN_PART_COST 60
/* No part is smaller than this share of the solid. */
#define CRUMB_SHARE 0.002
/* On average, a surface costs this much more than an upright wall. */
#define SKIN_FOR_WALL 1.2
/* A seam as long as the solid costs this share of a part. */
#define SEAM_SHARE 0.15

/* Support counts for more than its filament: it has to be broken off, and it scars the surface. */
#define SUPPORT_WEIGHT 2.5

static const pyr_search_budget depths[] = {
    [PYR_EFFORT_QUICK] = {700, 2000, 24, 6, 2, 6, 6, 9, 5},
    [PYR_EFFORT_NORMAL] = {1000, 3200, 72, 20, 3, 12, 12, 15, 40},
    [PYR_EFFORT_THOROUGH] = {2000, 8000, 100, 28, 5, 15, 18, 36, 120},
};

static void set_prices(pyr_rules *rules, double support_weight)
{
    const pyr_prices *prices = &rules->prices;
    for (int m = 0; m < PYR_MEASURE_COUNT; m++)
        rules->price.of[m] = rules->plain.of[m] + (support_weight - 1) * prices->support.of[m] +
                             SECOND_MM3 * prices->seconds.of[m];
    /* Parts share their layers, so the height of one costs little. */
    rules->price.of[PYR_HEIGHT] = 0;
    rules->price.of[PYR_FLAT_AREA] += rules->options->footprint_price / 2;
}

void pyr_rules_be_thrifty(pyr_rules *rules)
{
    set_prices(rules, 1);
}

pyr_rules pyr_rules_create(const pyr_decomp_options *options, const pyr_mesh *solid)
{
    pyr_rules rules = {.options = options,
                       .depth = depths[options->effort],
                       .prices = pyr_prices_for(options->settings),
                       .has_bed = pyr_settings_has(options->settings, PYR_SET_BED),
                       .caution = 1,
                       .bed = *options->settings};
    double volume = pyr_mesh_volume(solid), area = pyr_mesh_area(solid);
    /* The search needs costs that add up, so the solid's thinness goes into the prices. */
    double *body = rules.prices.body.of;
    double fill = pyr_skin_fill(&rules.prices, volume, SKIN_FOR_WALL * body[PYR_WALL_AREA] * area);
    rules.plain = rules.prices.body;
    for (int m = PYR_FLAT_AREA; m <= PYR_SKIN_AREA; m++)
        rules.plain.of[m] *= fill;
    for (int m = PYR_SUPPORT_AIR; m <= PYR_SUPPORT_SIDES; m++)
        rules.plain.of[m] = rules.prices.support.of[m];
    set_prices(&rules, SUPPORT_WEIGHT);

    double skin = SKIN_FOR_WALL * rules.price.of[PYR_WALL_AREA] * area;
    double usual =
        pyr_max(PART_SHARE * (rules.price.of[PYR_VOLUME] * volume + skin), MIN_PART_COST);
    rules.part_cost =
        options->part_cost < 0 ? usual : pyr_rules_from_grams(&rules, options->part_cost);
    rules.flaw_cost = 2 * usual;
    rules.seam_price = SEAM_SHARE * usual / pyr_box_longest(pyr_mesh_box(solid, NULL));
    rules.sliver = pyr_max(PYR_SLIVER_MM3, CRUMB_SHARE * volume);
    if (rules.has_bed)
        rules.sliver =
            pyr_min(rules.sliver, rules.bed.bed.x * rules.bed.bed.y * rules.bed.bed.z / 100);
    return rules;
}

void pyr_rules_destroy(pyr_rules *rules)
{
    PYR_LIST_FREE(&rules->creases);
}

double pyr_rules_from_grams(const pyr_rules *rules, double grams)
{
    /* A mm³ of filament also brings its printing time, as it does in a wall. */
    double filament = rules->plain.of[PYR_WALL_AREA];
    double weight = filament > 0 ? rules->price.of[PYR_WALL_AREA] / filament : 1;
    return weight * grams / rules->prices.grams_per_mm3;
}

void pyr_rules_set_margin(pyr_rules *rules, double margin)
{
    rules->bed = *rules->options->settings;
    pyr_vec3 *size = &rules->bed.bed;
    margin = pyr_min(margin, pyr_min(size->x, pyr_min(size->y, size->z)) / 20);
    *size = pyr_step(*size, (pyr_vec3){1, 1, 1}, -2 * margin);
    for (size_t i = 0; i < rules->bed.keep_out_count; i++) {
        pyr_vec2 *corner = &rules->bed.keep_outs[i].min;
        *corner = (pyr_vec2){corner->x - 2 * margin, corner->y - 2 * margin};
    }
}
