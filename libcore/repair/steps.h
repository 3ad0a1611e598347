/* The steps of pyr_repair, in their order. Each adds what it finds to `defects`. */
#ifndef PYR_REPAIR_STEPS_H
#define PYR_REPAIR_STEPS_H

#include "libcore/repair/repair.h"

/* Marks the triangles that fill holes, in their tag, between the steps that need to know. */
#define PYR_FILL_BIT (1U << 30)

/* Gives vertices of its own to each closed body that faces inwards, wholly or in part. Welded to a
 * neighbour that faces the other way, it would make one shell that no flip can put right. */
bool pyr_detach_miswound_bodies(pyr_mesh *mesh, pyr_error *error);

/* Drops repeated faces: one copy stays, or none where two solids meet back to back. */
bool pyr_drop_doubles(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Joins open edges that run side by side, across cracks and T-junctions. */
bool pyr_stitch(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Makes neighbours face the same way, as most of their area does. */
bool pyr_orient_faces(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Gives its own vertices to each surface that meets others only at points, or at edges that it
 * does not need them to close. */
bool pyr_separate_sheets(pyr_mesh *mesh, pyr_error *error);

/* Afterwards every edge is run as often one way as the other. */
bool pyr_fill_holes(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Drops or thickens the shells that hold no volume, and clears PYR_FILL_BIT. If none holds any,
 * the mesh is left empty. */
bool pyr_resolve_sheets(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Flips the shells that face inwards and are no cavity. */
bool pyr_orient_shells(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error);

/* Sets `covers` to whether `solid` holds nearly all that the open `surface` plainly encloses. */
bool pyr_solid_covers(const pyr_mesh *solid, const pyr_mesh *surface, bool *covers,
                      pyr_error *error);

/* The last resort: a new surface on a grid, around what `surface` encloses. */
bool pyr_remesh(const pyr_mesh *surface, const pyr_runtime *runtime, pyr_mesh *solid,
                pyr_defects *defects, pyr_error *error);

#endif
