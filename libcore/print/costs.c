#include "libcore/print/costs.h"

/* A second of printing weighs as much as this many mm³ of filament. */
#define SECOND_MM3 0.5
/* On average, a surface costs this much more than an upright wall. */
#define SKIN_FOR_WALL 1.2
/* A flaw costs this fraction of the solid, and at least the amount after it. */
#define FLAW_FRACTION 0.03
#define MIN_FLAW_COST 120

void pyr_costs_weigh(pyr_costs *costs, double support_weight, double footprint_price)
{
    const pyr_prices *prices = &costs->prices;
    for (int m = 0; m < PYR_MEASURE_COUNT; m++)
        costs->price.of[m] = costs->plain.of[m] + (support_weight - 1) * prices->support.of[m] +
                             SECOND_MM3 * prices->seconds.of[m];
    /* Heights do not add up over the parts of a plate. */
    costs->height_price = costs->price.of[PYR_HEIGHT];
    costs->flats_lie = costs->settings->process == PYR_FDM && footprint_price == 0;
    costs->price.of[PYR_HEIGHT] = 0;
    costs->price.of[PYR_FLAT_AREA] += footprint_price / 2;
}

bool pyr_costs_create(pyr_costs *costs, const pyr_settings *settings, const pyr_mesh *solid,
                      pyr_error *error)
{
    *costs = (pyr_costs){.settings = settings,
                         .prices = pyr_prices_for(settings),
                         .has_bed = pyr_settings_has(settings, PYR_SET_BED),
                         .bed = *settings};
    pyr_measures shape = {0};
    if (!pyr_mesh_measure_shape(solid, &shape, error))
        return false;
    double volume = shape.of[PYR_VOLUME], area = SKIN_FOR_WALL * shape.of[PYR_AREA];
    /* Costs have to add up, so the solid's thinness goes into the prices. */
    double fill =
        pyr_skin_fill(&costs->prices, &shape, costs->prices.body.of[PYR_WALL_AREA] * area);
    costs->plain = costs->prices.body;
    for (int m = PYR_FLAT_AREA; m <= PYR_SKIN_AREA; m++)
        costs->plain.of[m] *= fill;
    for (int m = PYR_SUPPORT_AIR; m <= PYR_SUPPORT_SIDES; m++)
        costs->plain.of[m] = costs->prices.support.of[m];
    pyr_costs_weigh(costs, 1, 0);
    costs->body = costs->price.of[PYR_VOLUME] * volume + costs->price.of[PYR_WALL_AREA] * area;
    costs->flaw_cost = pyr_max(FLAW_FRACTION * costs->body, MIN_FLAW_COST);
    return pyr_flat_faces_find(solid, &costs->flats, error);
}

double pyr_costs_from_grams(const pyr_costs *costs, double grams)
{
    /* A mm³ of filament also brings its printing time, as it does in a wall. */
    double filament = costs->plain.of[PYR_WALL_AREA];
    double weight = filament > 0 ? costs->price.of[PYR_WALL_AREA] / filament : 1;
    return weight * grams / costs->prices.grams_per_mm3;
}

double pyr_costs_of(const pyr_costs *costs, double grams, double minutes)
{
    return grams / costs->prices.grams_per_mm3 + SECOND_MM3 * 60 * minutes;
}
