/* The room that a part takes on the bed beyond its outline, and whether a plate leaves it. */
#ifndef PYR_PACK_ROOM_ALLOWANCE_H
#define PYR_PACK_ROOM_ALLOWANCE_H

#include "libcore/print/part.h"
#include "libcore/print/settings.h"

/* All zero with powder. */
typedef struct {
    double brim;       /* mm around the first layer */
    double spread;     /* mm that supports reach beyond the part's shadow; 0 if it gets none */
    bool supports_off; /* it prints with none, whatever overhangs a slicer would see */
} pyr_part_allowance;

/* Whether the part lies on its base when the unit vector `up` of the model points up. */
bool pyr_part_is_on_base(const pyr_part *part, pyr_vec3 up);

/* For a part on the bed with the unit vector `up` pointing up, at any yaw. It trusts `need`. */
bool pyr_part_allowance_of(const pyr_part *part, pyr_vec3 up, const pyr_settings *settings,
                           pyr_part_allowance *allowance, pyr_error *error);

typedef enum {
    PYR_ROOMY,
    PYR_CROWDED, /* a brim or supports may reach those of another part, or a keep-out area */
    PYR_CLASHING /* supports may reach into another part */
} pyr_crowding;

typedef struct {
    double edge; /* mm from all that is printed to the edge of the bed; negative beyond it */
    pyr_crowding crowding;
} pyr_room;

/* Judges one plate of any packer's pile. `allowances` has an entry for each part of the job, and
 * receives those of the plate's parts. Supports are off only where a check of the mesh agrees with
 * the part's `need`, since a stage may have changed one and kept the other. */
bool pyr_plate_room(const pyr_parts *parts, const pyr_pile *pile, size_t plate,
                    const pyr_settings *settings, pyr_part_allowance *allowances, pyr_room *room,
                    pyr_error *error);

/* The least room on any plate. */
bool pyr_pile_room(const pyr_parts *parts, const pyr_pile *pile, const pyr_settings *settings,
                   pyr_room *room, pyr_error *error);

bool pyr_room_keeps_margin(const pyr_room *room, const pyr_settings *settings);

/* The bed inside the margin. Its corner lies at (margin, margin) of the true one. */
pyr_settings pyr_bed_inside_margin(const pyr_settings *settings);

/* Moves all parts by this many mm along both x and y. */
void pyr_pile_shift(pyr_pile *pile, double distance);

#endif
