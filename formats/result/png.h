/* PNG out. */
#ifndef PYR_RESULT_PNG_H
#define PYR_RESULT_PNG_H

#include "libcore/export/image.h"

/* Fills the empty `out`, which the caller frees either way. */
bool pyr_png_write(const pyr_image *image, pyr_bytes *out, pyr_error *error);

#endif
