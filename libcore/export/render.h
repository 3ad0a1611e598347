/* A software renderer: flat-shaded, outlined solids in parallel projection. */
#ifndef PYR_EXPORT_RENDER_H
#define PYR_EXPORT_RENDER_H

#include "libcore/export/image.h"
#include "libcore/mesh/mesh.h"

typedef struct {
    const pyr_mesh *mesh;
    pyr_transform transform;
    pyr_colour colour;
    unsigned number; /* shown on the solid unless 0 */
} pyr_render_item;

/* Start from {0}; free `solids`. */
typedef struct {
    PYR_LIST(pyr_render_item) solids;
    pyr_vec3 eye; /* from the scene towards the viewer; not along z, which is up */
    bool has_arrow;
    pyr_vec3 arrow_tail, arrow_head; /* drawn over everything */
} pyr_render_scene;

/* The mesh is borrowed. */
bool pyr_render_add(pyr_render_scene *scene, const pyr_mesh *mesh, pyr_transform transform,
                    pyr_colour colour, unsigned number, pyr_error *error);

/* Creates a picture of this size that the scene fills. */
bool pyr_render(const pyr_render_scene *scene, int width, int height, pyr_image *image,
                pyr_error *error);

#endif
