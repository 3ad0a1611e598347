/* What a method finds out about one solid, beside its parts. */
#ifndef PYR_CUT_FINDINGS_H
#define PYR_CUT_FINDINGS_H

#include "libcore/print/estimate.h"

/* The estimate for one way to cut a solid, with its parts on one plate. Start from {0}. */
typedef struct {
    int parts;
    double grams, support_grams;
    double part_minutes;  /* of all that is extruded */
    double layer_minutes; /* that the layers of the tallest part add */
    double seam;          /* mm */
} pyr_plan_figures;

/* Adds a part, with the unit vector `base` pointing down. The seam is left to the caller. */
bool pyr_figures_add(pyr_plan_figures *figures, const pyr_mesh *part, pyr_vec3 base,
                     const pyr_prices *prices, pyr_error *error);

static inline double pyr_figures_minutes(const pyr_plan_figures *figures)
{
    return figures->part_minutes + figures->layer_minutes;
}

/* Start from {0}, and free `trade_off`. */
typedef struct {
    PYR_LIST(pyr_plan_figures) trade_off; /* the best plan for each number of parts, rising */
    int chosen;                           /* the number of parts of the one that was taken */
    bool is_judged;                       /* `flaws` is known */
    unsigned flaws;                       /* of the parts: see soundness.h */
} pyr_findings;

#endif
