#include "libcore/joints/hole.h"

#include <stdio.h>

#include "libcore/joints/pocket.h"

#define DOWEL_SIDES 6
#define FILAMENT_SIDES 12
#define SPARE_DEGREES 4.0 /* slicers support faces that are only just inside their limit */
#define RIDGE_SPARE_DEGREES                                                                        \
    4.0 /* more still: slicers see crumbs of overhang in a sloping ridge                           \
         */
#define SHARPEST_RIDGE (63 * PYR_DEGREE) /* between the top and the normals of its walls */
#define SPARE_LEAN 0.02                  /* a ridge is this much steeper than it need be */
#define MOUTH_FLARE_MM 0.25              /* takes up the squashed first layer */
#define MOUTH_DEPTH_MM 0.5
#define UPRIGHT_TILT 0.05 /* radians */
#define TIP_INSET_MM 0.5  /* more than its length, so that a lying pin's tip is steep too */
#define TIP_LENGTH_MM 0.4
#define APEX_STEP 0.1 /* of the hole's width */
#define APEX_STEPS 20

/* Corners lie on the x axis and flats face along y, so it looks the same from either end. */
static int draw_section(pyr_fastener kind, double width, pyr_vec2 *outline)
{
    int sides = kind == PYR_DOWEL ? DOWEL_SIDES : FILAMENT_SIDES;
    double radius = width / 2 / cos(PYR_PI / sides);
    for (int k = 0; k < sides; k++)
        outline[k] =
            (pyr_vec2){radius * cos(2 * PYR_PI * k / sides), radius * sin(2 * PYR_PI * k / sides)};
    return sides;
}

static pyr_vec3 corner_at(const pyr_hole *hole, int k, double z)
{
    pyr_vec2 corner = hole->outline[k % hole->corners];
    return (pyr_vec3){corner.x, corner.y, z};
}

/* How far the hole's face from side k of the outline at depth z up to `top` leans over the hollow:
 * the sine of its angle from vertical. */
static double lean_of(const pyr_hole *hole, int k, double z, pyr_vec3 top, pyr_vec3 up)
{
    pyr_vec3 a = corner_at(hole, k, z), b = corner_at(hole, k + 1, z);
    return pyr_dot(pyr_unit(pyr_cross(pyr_sub(b, a), pyr_sub(top, a))), up);
}

static double wall_lean(const pyr_hole *hole, int k, pyr_vec3 up)
{
    return lean_of(hole, k, 0, corner_at(hole, k, 1), up);
}

/* The sine of the angle by which a wall may lean. Where the face itself leans over, so does the
 * edge that it makes with the wall, and more than either: that edge is to be within `angle` too. */
static double wall_limit(pyr_vec3 up, double angle)
{
    double tilt = hypot(up.x, up.y), limit = sin(angle - RIDGE_SPARE_DEGREES * PYR_DEGREE);
    if (up.z > 0 && tilt * sin(SHARPEST_RIDGE) > cos(angle))
        limit = pyr_min(limit, sqrt(tilt * tilt - cos(angle) * cos(angle)));
    return limit;
}

/* Replaces the run of walls that lean too far by two that meet in a ridge. */
static void raise_ridge(pyr_hole *hole, pyr_vec3 up, double limit)
{
    int count = hole->corners, first = 0, run = 0;
    for (int k = 0; k < count; k++) {
        run += wall_lean(hole, k, up) > limit;
        if (wall_lean(hole, k, up) > limit && wall_lean(hole, k + count - 1, up) <= limit)
            first = k;
    }
    if (!run)
        return;
    double top = atan2(up.y, up.x), half = acos((limit - SPARE_LEAN) / hypot(up.x, up.y));
    pyr_vec3 rising = {cos(top - half), sin(top - half), 0};
    pyr_vec3 falling = {cos(top + half), sin(top + half), 0};
    double p = pyr_dot(rising, corner_at(hole, first, 0));
    double q = pyr_dot(falling, corner_at(hole, first + run, 0));
    double rotation = pyr_cross(rising, falling).z;

    pyr_hole plain = *hole;
    hole->corners = 0;
    for (int k = first + run; k <= first + count; k++)
        hole->outline[hole->corners++] = plain.outline[k % count];
    hole->outline[hole->corners++] = (pyr_vec2){(p * falling.y - q * rising.y) / rotation,
                                                (q * rising.x - p * falling.x) / rotation};
}

/* The lowest apex that leaves every face of the floor steep enough: over the middle if the hole
 * stands upright, and further towards its top side the more it tilts. */
static void raise_apex(pyr_hole *hole, double width, pyr_vec3 up, double limit)
{
    pyr_vec3 topmost = corner_at(hole, 0, 0);
    for (int k = 1; k < hole->corners; k++)
        if (pyr_dot(corner_at(hole, k, 0), up) > pyr_dot(topmost, up))
            topmost = corner_at(hole, k, 0);
    for (int step = 0; step <= APEX_STEPS; step++)
        for (int quarters = 0; quarters <= 4; quarters++) {
            hole->apex = pyr_scale(topmost, quarters / 4.0);
            hole->apex.z = hole->floor + step * APEX_STEP * width;
            bool steep = step || !quarters;
            for (int k = 0; steep && k < hole->corners; k++)
                steep = lean_of(hole, k, hole->floor, hole->apex, up) <= limit;
            if (steep)
                return;
        }
}

pyr_hole pyr_hole_for(pyr_pin pin, pyr_fit fit, pyr_vec3 up)
{
    double width = pin.width + fit.clearance;
    double angle = (pyr_clamp(fit.overhang, 35, 80) - SPARE_DEGREES) * PYR_DEGREE;
    pyr_hole hole = {.floor = pin.length / 2 + fit.depth_clearance};
    hole.corners = draw_section(pin.kind, width, hole.outline);
    raise_ridge(&hole, up, wall_limit(up, angle));
    raise_apex(&hole, width, up, sin(angle));

    /* On a hole that tilts, the flare itself would overhang. */
    bool upright = hypot(up.x, up.y) < UPRIGHT_TILT;
    hole.flare = upright ? 1 + 2 * MOUTH_FLARE_MM / width : 1;
    for (int k = 0; k < hole.corners; k++)
        hole.radius = pyr_max(hole.radius, hole.flare * pyr_length(corner_at(&hole, k, 0)));
    return hole;
}

/* Joins the last `rings` rings of vertices, each higher than the one before, into a tube. */
static bool join_rings(pyr_mesh *mesh, int rings, int corners, pyr_error *error)
{
    uint32_t size = (uint32_t)corners,
             low = (uint32_t)mesh->vertices.count - (uint32_t)rings * size;
    for (int ring = 1; ring < rings; ring++, low += size)
        for (uint32_t k = 0; k < size; k++) {
            uint32_t next = low + (k + 1) % size;
            if (!pyr_mesh_add_quad(mesh, (uint32_t[]){low + k, next, next + size, low + k + size},
                                   PYR_TAG_MADE, error))
                return false;
        }
    return true;
}

/* Closes the ring that starts at vertex `first` with a fan around a new vertex. */
static bool close_ring(pyr_mesh *mesh, uint32_t first, int corners, pyr_vec3 apex, bool is_top,
                       pyr_error *error)
{
    uint32_t middle = (uint32_t)mesh->vertices.count, size = (uint32_t)corners;
    bool ok = pyr_mesh_add_vertex(mesh, apex, error);
    for (uint32_t k = 0; ok && k < size; k++)
        ok = pyr_mesh_add_triangle(mesh, first + (k + !is_top) % size, first + (k + is_top) % size,
                                   middle, PYR_TAG_MADE, error);
    return ok;
}

bool pyr_hole_draw(const pyr_hole *hole, pyr_vec2 at, pyr_mesh *pockets, pyr_error *error)
{
    int corners = hole->corners;
    bool flared = hole->flare > 1;
    pyr_vec3 mouth = {at.x, at.y, 0}, throat = {at.x, at.y, MOUTH_DEPTH_MM};
    return pyr_mesh_add_ring(pockets, hole->outline, corners, hole->flare, mouth, error) &&
           (!flared || pyr_mesh_add_ring(pockets, hole->outline, corners, 1, throat, error)) &&
           pyr_mesh_add_ring(pockets, hole->outline, corners, 1,
                             (pyr_vec3){at.x, at.y, hole->floor}, error) &&
           join_rings(pockets, 2 + flared, corners, error) &&
           close_ring(pockets, (uint32_t)pockets->vertices.count - (uint32_t)corners, corners,
                      pyr_add(mouth, hole->apex), true, error);
}

bool pyr_dowel_add(pyr_parts *parts, const pyr_part *like, pyr_pin pin, pyr_vec2 at,
                   const pyr_transform *frame, pyr_error *error)
{
    pyr_vec2 outline[PYR_HOLE_CORNERS];
    int corners = draw_section(PYR_DOWEL, pin.width, outline);
    double end = pin.length / 2, tip = 1 - 2 * TIP_INSET_MM / pin.width;
    const pyr_vec2 profile[] = {
        {tip, -end}, {1, TIP_LENGTH_MM - end}, {1, end - TIP_LENGTH_MM}, {tip, end}};
    const int rings = PYR_COUNT_OF(profile);
    pyr_mesh mesh = {0};
    bool ok = true;
    for (int ring = 0; ok && ring < rings; ring++)
        ok = pyr_mesh_add_ring(&mesh, outline, corners, profile[ring].x,
                               (pyr_vec3){at.x, at.y, profile[ring].y}, error);
    ok = ok && join_rings(&mesh, rings, corners, error) &&
         close_ring(&mesh, 0, corners, (pyr_vec3){at.x, at.y, -end}, false, error) &&
         close_ring(&mesh, (uint32_t)((rings - 1) * corners), corners, (pyr_vec3){at.x, at.y, end},
                    true, error);
    pyr_mesh_transform(&mesh, frame);

    pyr_part dowel = {.role = PYR_ROLE_PIN,
                      .source = like->source,
                      .body = like->body,
                      .base = pyr_rotate(frame, (pyr_vec3){0, -1, 0})};
    snprintf(dowel.name, sizeof dowel.name, "pin %gx%g", pin.width, pin.length);
    ok = ok && pyr_parts_add(parts, &mesh, &dowel, error);
    pyr_mesh_destroy(&mesh);
    return ok;
}
