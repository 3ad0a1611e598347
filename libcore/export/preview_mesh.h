/* Light copies of a job's parts, set out for pictures. */
#ifndef PYR_EXPORT_PREVIEW_MESH_H
#define PYR_EXPORT_PREVIEW_MESH_H

#include "libcore/export/image.h"
#include "libcore/print/part.h"

/* A preview mesh's vertices can be counted in 16 bits. */
#define PYR_PREVIEW_VERTICES 65535

typedef struct {
    pyr_mesh mesh; /* where the part lies in its model; good to look at, but not watertight */
    pyr_box box;   /* around the part itself */
    pyr_vec3 translation; /* sets the models of a job side by side */
    pyr_vec3 spread;      /* from the middle of the model to the middle of the part */
    pyr_colour colour;
    unsigned number; /* the part's, from 1; 0 for a pin */
} pyr_preview_mesh;

typedef PYR_LIST(pyr_preview_mesh) pyr_preview_meshes;

/* Light enough for dark figures to be read on it. */
pyr_colour pyr_part_colour(size_t index);

/* One for each part. Heavy meshes are simplified, in time linear in their size. */
bool pyr_preview_meshes_make(pyr_preview_meshes *previews, const pyr_parts *parts,
                             pyr_error *error);
void pyr_preview_meshes_destroy(pyr_preview_meshes *previews);

/* Of the models side by side: the box around them, and a direction that shows their broad side. */
pyr_box pyr_preview_meshes_box(const pyr_preview_meshes *previews);
pyr_vec3 pyr_preview_meshes_eye(const pyr_preview_meshes *previews);

#endif
