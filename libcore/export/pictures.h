/* The pictures of a result. Each function creates its image, which the caller destroys. */
#ifndef PYR_EXPORT_PICTURES_H
#define PYR_EXPORT_PICTURES_H

#include "libcore/export/preview_mesh.h"
#include "libcore/joints/joint.h"
#include "libcore/print/settings.h"

/* The side in pixels of the pictures of the model and of a plate. */
#define PYR_PICTURE_SIZE 600

/* The models, put together. */
bool pyr_picture_model(const pyr_preview_meshes *previews, pyr_image *image, pyr_error *error);

/* The bed with the parts of plate `index` on it. */
bool pyr_picture_plate(const pyr_preview_meshes *previews, const pyr_pile *pile, size_t index,
                       const pyr_settings *settings, pyr_image *image, pyr_error *error);

/* A small picture of one part, as it lies on its plate. */
bool pyr_picture_part(const pyr_preview_meshes *previews, const pyr_placement *placement,
                      pyr_image *image, pyr_error *error);

/* The two sides of the step whose first joint is `first`, held apart, with the pins between. */
bool pyr_picture_step(const pyr_preview_meshes *previews, const pyr_joints *joints, size_t first,
                      pyr_image *image, pyr_error *error);

/* A blank sheet for the model and this many plates. Different pictures may be pasted on it from
 * different threads. Plates beyond the most that stay legible are left off. */
bool pyr_preview_create(pyr_image *preview, size_t plates, pyr_error *error);
void pyr_preview_paste_model(pyr_image *preview, const pyr_image *model);
void pyr_preview_paste_plate(pyr_image *preview, size_t plates, size_t index,
                             const pyr_image *plate);

#endif
