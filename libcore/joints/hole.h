/* Pins, and the holes that take them. Both are drawn along z, with the joint at z = 0. */
#ifndef PYR_JOINTS_HOLE_H
#define PYR_JOINTS_HOLE_H

#include "libcore/joints/joint.h"

#define PYR_FILAMENT_MM 1.75
#define PYR_HOLE_CORNERS 13

/* A dowel is six-sided, so it prints lying flat and cannot rotate in its hole. */
typedef struct {
    pyr_fastener kind;
    double width, length; /* mm; a dowel's width is across its flats */
} pyr_pin;

typedef struct {
    double clearance;       /* mm on the width */
    double depth_clearance; /* mm beyond the pin's end, in each hole */
    double overhang;        /* degrees from vertical that print with no support */
} pyr_fit;

typedef struct {
    pyr_vec2 outline[PYR_HOLE_CORNERS];
    int corners;
    double flare;  /* how many times wider the mouth is */
    double floor;  /* mm */
    pyr_vec3 apex; /* the floor rises to this point, which is the deepest */
    double radius; /* mm from the axis that hold all of it */
} pyr_hole;

/* A hole that needs no support when the unit vector `up` points up in print; zero stands for any
 * way up. Where it must, it has a pointed floor, or a ridge along its top. */
pyr_hole pyr_hole_for(pyr_pin pin, pyr_fit fit, pyr_vec3 up);

/* Adds the hole, at a point of the face, as a pocket for pyr_pockets_sink. */
bool pyr_hole_draw(const pyr_hole *hole, pyr_vec2 at, pyr_mesh *pockets, pyr_error *error);

/* Adds a dowel as a part like `like`, centred on `at` in `frame`, with one flat as its base. */
bool pyr_dowel_add(pyr_parts *parts, const pyr_part *like, pyr_pin pin, pyr_vec2 at,
                   const pyr_transform *frame, pyr_error *error);

#endif
