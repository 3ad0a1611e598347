/* What the orientations and the cuts of one solid are compared by. Costs are in mm³ of filament,
 * and add up over the pieces of the solid. */
#ifndef PYR_PRINT_COSTS_H
#define PYR_PRINT_COSTS_H

#include "libcore/print/estimate.h"
#include "libcore/print/flat_faces.h"

/* The price of a part in grams. It is called from many threads at once. */
typedef double pyr_part_rater(void *user, const pyr_measures *measures,
                              const pyr_estimate *estimate);

typedef struct {
    const pyr_settings *settings;
    pyr_prices prices;
    pyr_measures plain;  /* the filament for one unit of each measure */
    pyr_measures price;  /* of each measure, filament and time together */
    double height_price; /* of each mm of a part that is alone on its plate */
    bool flats_lie;      /* a flat thing lies flat, whatever that costs */
    bool flats_must_lie; /* and if it does not fit the bed so, it counts as not fitting at all */
    double body;         /* about what the solid costs with no support */
    double flaw_cost;    /* of a part that hardly stands, or of a joint that hardly holds */
    bool has_bed;        /* otherwise everything fits */
    pyr_settings bed;    /* may be smaller than the true one, by what a simplified mesh lacks */
    pyr_flat_faces flats;
    bool needs_hull;           /* the flats of the hull are tried even at a sampled effort */
    pyr_part_rater *rate_part; /* replaces the price of a part, unless it is NULL */
    void *user;
} pyr_costs;

/* The bed counts only if the settings were given one. Support counts as its filament and time. */
bool pyr_costs_create(pyr_costs *costs, const pyr_settings *settings, const pyr_mesh *solid,
                      pyr_error *error);

/* Makes the filament of supports count this many times, and charges this much for each mm² of the
 * bed that a part covers. */
void pyr_costs_weigh(pyr_costs *costs, double support_weight, double footprint_price);

/* The cost of this much filament. */
double pyr_costs_from_grams(const pyr_costs *costs, double grams);

/* The cost of a print of this weight and duration. */
double pyr_costs_of(const pyr_costs *costs, double grams, double minutes);

#endif
