/* The room that a part takes on the bed beyond its outline: its brim, and the spread of its
 * supports. */
#ifndef PYR_PACK_ROOM_FOOTPRINT_H
#define PYR_PACK_ROOM_FOOTPRINT_H

#include "libcore/print/part.h"
#include "libcore/print/settings.h"

/* How a part is sliced. All zero with powder. */
typedef struct {
    double brim;       /* mm around the first layer */
    bool supports_off; /* it prints with none, whatever overhangs a slicer would see */
} pyr_part_settings;

/* A point on the outline of the part's shadow, of its overhangs or of its first layer. */
typedef struct {
    pyr_vec3 at;   /* in the model */
    double reach;  /* mm that are printed around it on the bed */
    double spread; /* the same for supports alone */
} pyr_rim_point;

/* Start from {0}; free `rim` with PYR_LIST_FREE. */
typedef struct {
    pyr_part_settings slicing;
    PYR_LIST(pyr_rim_point) rim;
    double reach; /* the most of any point */
} pyr_footprint;

typedef enum {
    /* The room to leave for it. That includes supports even if it needs none, since a slicer that
     * does not read the part's settings adds them. */
    PYR_RESERVED,
    /* What it is printed with. Its `need` is confirmed on the mesh, since a stage may have changed
     * one and kept the other. */
    PYR_PRINTED,
    PYR_RAISED /* it is off the bed, so it has no brim and stands on supports */
} pyr_footprint_kind;

/* Whether the part lies on its base when the unit vector `up` of the model points up. */
bool pyr_part_is_on_base(const pyr_part *part, pyr_vec3 up);

/* For a part with `up` pointing up. The result holds at any yaw. With powder it is empty. */
bool pyr_footprint_find(const pyr_part *part, pyr_vec3 up, pyr_footprint_kind kind,
                        const pyr_settings *settings, pyr_footprint *footprint, pyr_error *error);

#endif
