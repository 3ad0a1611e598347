#include "libcore/print/settings.h"

/* With filament: the rim of a build plate holds poorly, and a slicer may add a line or two. */
#define FILAMENT_MARGIN_MM 2

pyr_settings pyr_settings_defaults(void)
{
    return (pyr_settings){
        .bed = {250, 210, 210},
        .gap = 2,
        .process = PYR_FDM,
        .overhang = 45,
        .infill = 15,
        .walls = 2,
        .layer = 0.2,
        .density = 1.04,
        .bridge = 16,
        .ledge = 2,
        .steep = 68,
        .adhesion = 0.1,
        .margin = -1,
    };
}

double pyr_margin_of(const pyr_settings *settings)
{
    if (settings->margin >= 0)
        return settings->margin;
    return settings->process == PYR_FDM ? FILAMENT_MARGIN_MM : 0;
}

size_t pyr_axis_bases(const pyr_settings *settings, pyr_vec3 bases[PYR_AXIS_BASES])
{
    static const pyr_vec3 axes[] = {{0, 0, -1}, {0, 0, 1},  {-1, 0, 0},
                                    {1, 0, 0},  {0, -1, 0}, {0, 1, 0}};
    size_t count = settings->rotate >= PYR_ROTATE_Z ? 1 : PYR_AXIS_BASES;
    for (size_t i = 0; i < count; i++)
        bases[i] = axes[i];
    return count;
}

bool pyr_base_is_allowed(const pyr_settings *settings, pyr_vec3 base)
{
    pyr_vec3 axes[PYR_AXIS_BASES];
    bool allowed = pyr_tilts_freely(settings);
    for (size_t i = pyr_axis_bases(settings, axes); i-- > 0;)
        allowed |= pyr_distance(axes[i], base) < 1e-9;
    return allowed;
}
