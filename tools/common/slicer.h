/* Running PrusaSlicer on a model in memory. */
#ifndef TOOL_SLICER_H
#define TOOL_SLICER_H

#include "libcore/print/estimate.h"
#include "tools/common/tool.h"

/* The program that --slicer names, or prusa-slicer. The caller frees it. NULL, with a message, if
 * it is not there. */
char *tool_find_slicer(const tool *self, pyr_error *error);

typedef enum { TOOL_SLICE_3MF, TOOL_SLICE_STL } tool_slice_format;

/* Slices in a temporary folder, which is removed even if this program is interrupted. */
bool tool_slice(const char *slicer, const pyr_bytes *profile, const pyr_bytes *model,
                tool_slice_format format, pyr_estimate *measured, pyr_error *error);

#endif
