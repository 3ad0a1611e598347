/* What a plate costs, and what the same models would cost upright and uncut. */
#ifndef PYR_EXPORT_SAVINGS_H
#define PYR_EXPORT_SAVINGS_H

#include "libcore/export/plate.h"
#include "libcore/print/estimate.h"

bool pyr_plate_estimate(const pyr_plate *plate, const pyr_settings *settings,
                        pyr_estimate *estimate, pyr_error *error);

/* The sum over the models, each printed on its own. */
bool pyr_upright_estimate(const pyr_parts *parts, const pyr_settings *settings,
                          pyr_estimate *estimate, pyr_error *error);

static inline pyr_estimate pyr_estimate_sum(pyr_estimate a, pyr_estimate b)
{
    return (pyr_estimate){a.grams + b.grams, a.support_grams + b.support_grams,
                          a.minutes + b.minutes};
}

#endif
