/* Flat faces of parts, and where two of them meet. */
#ifndef PYR_JOINTS_FACE_H
#define PYR_JOINTS_FACE_H

#include "libcore/mesh/polygon.h"

typedef struct {
    uint32_t part;
    const pyr_mesh *mesh;
    const uint32_t *triangles;
    size_t count;

    /* From pyr_face_measure. */
    pyr_vec3 normal, centre;
    double area; /* mm² */
    pyr_box box;
} pyr_face;

typedef PYR_LIST(pyr_face) pyr_faces;

void pyr_face_measure(pyr_face *face);

/* What two faces share: nothing unless they lie in one plane and look at each other. Unless they
 * are NULL, `touched_a` and `touched_b` get a mark for each of the face's triangles that meets the
 * other face. */
bool pyr_faces_meet(const pyr_face *a, const pyr_face *b, pyr_patch *shared, bool *touched_a,
                    bool *touched_b, pyr_error *error);

#endif
