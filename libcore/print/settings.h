/* The settings of a job. They travel down the stream, and any stage may be given them. */
#ifndef PYR_PRINT_SETTINGS_H
#define PYR_PRINT_SETTINGS_H

#include <stddef.h>

#include "libcore/base/vec.h"

#define PYR_MAX_KEEP_OUTS 16

typedef enum { PYR_FDM, PYR_POWDER } pyr_process;

/* A round bed is the largest circle that is centred in the bed's rectangle. */
typedef enum { PYR_BED_RECTANGLE, PYR_BED_ROUND } pyr_bed_shape;

typedef struct {
    pyr_vec2 min, max;
} pyr_rect;

typedef enum {
    PYR_SET_BED,
    PYR_SET_BED_SHAPE,
    PYR_SET_KEEP_OUT,
    PYR_SET_PLATES,
    PYR_SET_GAP,
    PYR_SET_PROCESS,
    PYR_SET_OVERHANG,
    PYR_SET_INFILL,
    PYR_SET_WALLS,
    PYR_SET_LAYER,
    PYR_SET_DENSITY,
    PYR_SETTING_COUNT
} pyr_setting;

/* Sets of settings are bit masks. */
#define PYR_SETTING_BIT(setting) (1U << (setting))
#define PYR_BED_SETTINGS                                                                           \
    (PYR_SETTING_BIT(PYR_SET_BED) | PYR_SETTING_BIT(PYR_SET_BED_SHAPE) |                           \
     PYR_SETTING_BIT(PYR_SET_KEEP_OUT))
#define PYR_PRINT_SETTINGS                                                                         \
    (PYR_SETTING_BIT(PYR_SET_PROCESS) | PYR_SETTING_BIT(PYR_SET_OVERHANG) |                        \
     PYR_SETTING_BIT(PYR_SET_INFILL) | PYR_SETTING_BIT(PYR_SET_WALLS) |                            \
     PYR_SETTING_BIT(PYR_SET_LAYER))
#define PYR_ALL_SETTINGS (PYR_SETTING_BIT(PYR_SETTING_COUNT) - 1)

typedef struct {
    pyr_vec3 bed; /* mm; its corner is the origin */
    pyr_bed_shape bed_shape;
    pyr_rect keep_outs[PYR_MAX_KEEP_OUTS]; /* areas of the bed that stay free at every height */
    size_t keep_out_count;
    int plates; /* the most to use; 0 for as many as it takes */
    double gap; /* mm between parts; none is kept to the bed's edge */
    pyr_process process;
    double overhang; /* degrees from vertical that print with no support */
    double infill;   /* per cent */
    int walls;       /* perimeters */
    double layer;    /* mm */
    double density;  /* of the filament, g/cm³ */
    unsigned given;  /* the settings that are not mere defaults */
} pyr_settings;

pyr_settings pyr_settings_defaults(void);

static inline bool pyr_settings_has(const pyr_settings *settings, pyr_setting setting)
{
    return settings->given & PYR_SETTING_BIT(setting);
}

#endif
