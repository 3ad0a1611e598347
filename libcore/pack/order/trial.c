#include "libcore/pack/order/trial.h"

#include "libcore/pack/order/pack.h"

#define TRIAL_FINENESS 0.625

bool pyr_pack_trial(const pyr_parts *parts, const pyr_settings *settings, int rounds,
                    const pyr_runtime *runtime, pyr_trial *result, pyr_error *error)
{
    pyr_voxel_options coarse = {.fineness = TRIAL_FINENESS, .yaw_step = 90, .hull_faces = 0};
    pyr_pack_options quick = pyr_pack_defaults();
    quick.search = PYR_SEARCH_NONE;
    quick.rounds = rounds;
    quick.low_insertions = settings->process == PYR_FDM;
    if (settings->process == PYR_FDM && settings->plates > 0)
        coarse.yaw_step = 45;

    pyr_poses poses = {0};
    pyr_packing packing = {0};
    uint32_t culprit;
    bool ok = pyr_voxelize(parts, settings, &coarse, runtime, &poses, &culprit, error) &&
              pyr_pack(&poses, settings, &quick, runtime, &packing, error);
    *result = (pyr_trial){.pile = packing.pile,
                          .plates = packing.totals.plates,
                          .height = packing.totals.total_height,
                          .stacked = packing.totals.stacked,
                          .grams = packing.totals.grams,
                          .support_grams = packing.totals.support_grams,
                          .minutes = packing.totals.minutes};
    pyr_poses_destroy(&poses);
    return ok;
}
