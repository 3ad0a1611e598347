/* What a plate costs, and what the same models would cost upright and uncut. */
#ifndef PYR_EXPORT_SAVINGS_H
#define PYR_EXPORT_SAVINGS_H

#include "libcore/export/plate.h"
#include "libcore/print/estimate.h"
#include "libcore/print/models.h"

/* Of an equipped plate, with its brims, and with no support for parts that have it off. */
bool pyr_plate_estimate(const pyr_plate *plate, const pyr_settings *settings,
                        pyr_estimate *estimate, pyr_error *error);

/* One model as it was drawn, with a mesh for each body, and equipped as its user would print it:
 * bodies on the bed that print without support have it off. Their meshes are not welded. */
bool pyr_upright_plate(const pyr_parts *parts, const pyr_models *models, size_t index,
                       const pyr_settings *settings, pyr_plate *plate, pyr_error *error);

/* The sum over the models, each printed on its own. */
bool pyr_upright_estimate(const pyr_parts *parts, const pyr_settings *settings,
                          pyr_estimate *estimate, pyr_error *error);

static inline pyr_estimate pyr_estimate_sum(pyr_estimate a, pyr_estimate b)
{
    return (pyr_estimate){a.grams + b.grams, a.support_grams + b.support_grams,
                          a.minutes + b.minutes};
}

#endif
