/* The walls around a pile: the floor, the lid, the sides of the bed and its keep-out areas. */
#ifndef PYR_CUTPACK_PILE_WALLS_H
#define PYR_CUTPACK_PILE_WALLS_H

#include "libcore/base/float4.h"
#include "libcore/print/settings.h"

enum { PYR_WALL_FLOOR, PYR_WALL_LID, PYR_MAX_WALLS = 6 + PYR_MAX_KEEP_OUTS };

typedef enum { PYR_WALL_FLAT, PYR_WALL_ROUND, PYR_WALL_PILLAR } pyr_wall_kind;

typedef struct {
    pyr_wall_kind kind;
    pyr_float4 at;   /* the inward normal of a flat wall, and the centre of any other */
    pyr_float4 half; /* of a pillar's sides */
    float reach;     /* the room at the origin of a flat wall, or the radius */
} pyr_wall;

typedef struct {
    int count;
    pyr_wall walls[PYR_MAX_WALLS];
} pyr_walls;

/* All but the floor and the lid stand `inset` mm inside their true place. */
pyr_walls pyr_walls_of(const pyr_settings *settings, double height, double inset);

/* The unit vector away from the wall, with the distance from it in the fourth lane. */
pyr_float4 pyr_wall_clearance(const pyr_wall *wall, pyr_float4 point);

/* The distances of four points from the wall. */
static inline pyr_float4 pyr_wall_clearances(const pyr_wall *wall, pyr_quad points)
{
    if (wall->kind == PYR_WALL_FLAT)
        return points.x * wall->at[0] + points.y * wall->at[1] + points.z * wall->at[2] +
               wall->reach;
    pyr_float4 rooms = {0};
    for (int lane = 0; lane < 4; lane++)
        rooms[lane] = pyr_wall_clearance(wall, pyr_quad_point(&points, lane))[3];
    return rooms;
}

#endif
