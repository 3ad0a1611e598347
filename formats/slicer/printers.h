/* Common printers, with their printable volumes. */
#ifndef PYR_SLICER_PRINTERS_H
#define PYR_SLICER_PRINTERS_H

#include "libcore/base/error.h"
#include "libcore/print/settings.h"

typedef struct {
    const char *name; /* as --printer takes it */
    const char *title;
    pyr_vec3 bed;
    pyr_bed_shape shape;
    pyr_rect keep_out; /* of no size if there is none */
} pyr_printer;

/* Ends with {0}. */
extern const pyr_printer pyr_printers[];

/* Sets the bed to the printer's. Case and punctuation in the name do not count, and the title
 * serves as well. */
bool pyr_printer_apply(const char *name, pyr_settings *settings, pyr_error *error);

#endif
