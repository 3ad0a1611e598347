/* The parts of one plate, as they are written to files. */
#ifndef PYR_EXPORT_PLATE_H
#define PYR_EXPORT_PLATE_H

#include "libcore/print/part.h"

/* Start from {0}. */
typedef struct {
    pyr_indices parts; /* indices among the job's parts, rising */
    pyr_meshes meshes; /* of each, where it lies on the plate; every coordinate is a float32 */
    pyr_box box;
    bool stacked; /* a part is off the bed or above another, so a slicer must see them as one */
} pyr_plate;

/* Moves the parts of plate `index` into place. Vertices that differ in the model differ on the
 * plate too, so a reader that welds equal points finds each part as watertight as it was. */
bool pyr_plate_lay(pyr_plate *plate, const pyr_parts *parts, const pyr_pile *pile, size_t index,
                   pyr_error *error);

/* All the plate's meshes as one. */
bool pyr_plate_join(const pyr_plate *plate, pyr_mesh *joined, pyr_error *error);

void pyr_plate_destroy(pyr_plate *plate);

#endif
