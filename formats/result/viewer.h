/* The models as the script in guide.html reads them. */
#ifndef PYR_RESULT_VIEWER_H
#define PYR_RESULT_VIEWER_H

#include "libcore/export/preview_mesh.h"

/* Fills the empty `out`, which the caller frees either way, with JSON that holds no foreign text.
 * Lengths are steps of a 16-bit grid over the models; `mesh` is base64 of each part's vertices and
 * then its triangles, as little-endian 16-bit numbers. */
bool pyr_viewer_write(const pyr_preview_meshes *previews, pyr_bytes *out, pyr_error *error);

#endif
