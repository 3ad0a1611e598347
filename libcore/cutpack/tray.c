/* That the parts' footprints must add up to less than the bed ties their choices together. A price
 * on bed space unties them again (a Lagrange multiplier), and trial packings pick the price. */
#include "libcore/cutpack/tray.h"

#include "libcore/mesh/simplify.h"
#include "libcore/pack/order/trial.h"

#define TRIAL_TRIANGLES 1500
#define TRIAL_TOLERANCE_MM 0.3
#define TRIAL_ROUNDS 4

bool pyr_tray_rate(const pyr_parts *parts, const pyr_decomp_options *options,
                   const pyr_runtime *runtime, pyr_tray_rating *rating, pyr_error *error)
{
    pyr_parts coarse = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < parts->count; i++) {
        pyr_mesh simplified = {0};
        ok = pyr_mesh_simplify(&parts->items[i].mesh, TRIAL_TRIANGLES, TRIAL_TOLERANCE_MM,
                               &simplified, error) &&
             pyr_parts_add(&coarse, &simplified, &parts->items[i], error);
        pyr_mesh_destroy(&simplified);
    }
    pyr_trial trial = {0};
    *rating = (pyr_tray_rating){INFINITY, true};
    pyr_error cause;
    if (ok && pyr_pack_trial(&coarse, options->settings, TRIAL_ROUNDS, runtime, &trial, &cause))
        *rating = (pyr_tray_rating){trial.grams, trial.stacked > 0};
    else if (ok)
        ok = pyr_may_recover(&cause, error);
    PYR_LIST_FREE(&trial.pile);
    pyr_parts_destroy(&coarse);
    return ok;
}

bool pyr_tray_vary(pyr_decomp_options *options, int round)
{
    /* A stacked part pays about 1 mm³ for each mm² of its underside, and more for the drop. */
    static const double prices[] = {1.5, 4, 0.7, 8, 2.5, 1, 6, 2, 3, 12};
    static const int rounds[] = {[PYR_EFFORT_QUICK] = 2,
                                 [PYR_EFFORT_NORMAL] = 5,
                                 [PYR_EFFORT_THOROUGH] = PYR_COUNT_OF(prices)};
    if (round >= rounds[options->effort])
        return false;
    options->footprint_price = prices[round];
    options->seed++;
    return true;
}
