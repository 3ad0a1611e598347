#include "libcore/print/settings.h"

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
    };
}
