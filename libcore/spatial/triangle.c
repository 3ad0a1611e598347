/* Crossing is decided by separating axes, which need no special case for triangles that touch. */
#include "libcore/spatial/triangle.h"

#define CROSSING_AXES 11 /* two normals, and each edge with each edge */
#define PARALLEL 1e-20   /* the squared sine under which two edges span no axis */
#define HAIR 1e-9        /* mm that rounding may add or take */

typedef struct {
    double low, high;
} span;

static double squared(pyr_vec3 a)
{
    return pyr_dot(a, a);
}

static pyr_vec3 edge(const pyr_facet *facet, int k)
{
    return pyr_sub(facet->p[k == 2 ? 0 : k + 1], facet->p[k]);
}

static double fraction_of(double part, double total)
{
    return total > 0 ? pyr_clamp(part / total, 0, 1) : 0;
}

pyr_vec3 pyr_facet_closest(const pyr_facet *facet, pyr_vec3 point)
{
    pyr_vec3 normal = pyr_facet_normal(facet), best = point;
    double size = squared(normal), least = INFINITY;
    for (int k = 0; k < 3; k++) {
        pyr_vec3 along = edge(facet, k), arm = pyr_sub(point, facet->p[k]);
        if (pyr_dot(pyr_cross(along, arm), normal) > 0)
            continue;
        pyr_vec3 foot =
            pyr_step(facet->p[k], along, fraction_of(pyr_dot(arm, along), squared(along)));
        double distance = squared(pyr_sub(point, foot));
        if (distance < least) {
            least = distance;
            best = foot;
        }
    }
    if (least < INFINITY)
        return best;
    return pyr_step(point, normal, pyr_dot(pyr_sub(facet->p[0], point), normal) / size);
}

double pyr_facet_ray(const pyr_facet *facet, pyr_vec3 origin, pyr_vec3 direction)
{
    /* Neighbours compute the same number for the edge that they share, so no ray slips between. */
    pyr_vec3 a = pyr_sub(facet->p[0], origin), b = pyr_sub(facet->p[1], origin),
             c = pyr_sub(facet->p[2], origin);
    double u = pyr_dot(pyr_cross(b, c), direction), v = pyr_dot(pyr_cross(c, a), direction),
           w = pyr_dot(pyr_cross(a, b), direction);
    if (((u < 0 || v < 0 || w < 0) && (u > 0 || v > 0 || w > 0)) || u + v + w == 0)
        return INFINITY;
    pyr_vec3 hit = pyr_step(pyr_step(pyr_scale(a, u), b, v), c, w);
    double along = pyr_dot(hit, direction) / ((u + v + w) * squared(direction));
    return along >= 0 ? along : INFINITY;
}

static span shadow(const pyr_facet *facet, pyr_vec3 axis)
{
    double a = pyr_dot(facet->p[0], axis), b = pyr_dot(facet->p[1], axis),
           c = pyr_dot(facet->p[2], axis);
    return (span){pyr_min(a, pyr_min(b, c)), pyr_max(a, pyr_max(b, c))};
}

/* The air between the two shadows on the axis; negative where they overlap. */
static double clearance(const pyr_facet *a, const pyr_facet *b, pyr_vec3 axis)
{
    span on_a = shadow(a, axis), on_b = shadow(b, axis);
    return pyr_max(on_a.low - on_b.high, on_b.low - on_a.high);
}

static bool axis_across(pyr_vec3 u, pyr_vec3 v, pyr_vec3 *axis)
{
    pyr_vec3 across = pyr_cross(u, v);
    double size = squared(across);
    if (size <= PARALLEL * squared(u) * squared(v))
        return false;
    *axis = pyr_scale(across, 1 / sqrt(size));
    return true;
}

static bool crossing_axis(const pyr_facet *a, const pyr_facet *b, int index, pyr_vec3 *axis)
{
    if (index < 2)
        return axis_across(edge(index ? b : a, 0), edge(index ? b : a, 1), axis);
    return axis_across(edge(a, (index - 2) / 3), edge(b, (index - 2) % 3), axis);
}

double pyr_facet_depth(const pyr_facet *a, const pyr_facet *b)
{
    double depth = INFINITY;
    for (int index = 0; index < CROSSING_AXES && depth > 0; index++) {
        pyr_vec3 axis;
        if (crossing_axis(a, b, index, &axis))
            depth = pyr_min(depth, -clearance(a, b, axis));
    }
    return depth < INFINITY ? depth : 0;
}

static double segments_squared(pyr_vec3 p, pyr_vec3 u, pyr_vec3 q, pyr_vec3 v)
{
    pyr_vec3 arm = pyr_sub(p, q);
    double uu = squared(u), vv = squared(v), uv = pyr_dot(u, v);
    double ua = pyr_dot(u, arm), va = pyr_dot(v, arm);
    double s = fraction_of(uv * va - ua * vv, uu * vv - uv * uv);
    double t = fraction_of(uv * s + va, vv);
    s = fraction_of(uv * t - ua, uu);
    return squared(pyr_step(pyr_step(arm, u, s), v, -t));
}

double pyr_facet_distance(const pyr_facet *a, const pyr_facet *b, double within)
{
    pyr_vec3 axis;
    for (int index = 0; index < 2; index++)
        if (crossing_axis(a, b, index, &axis) && clearance(a, b, axis) >= within)
            return within;
    if (clearance(a, b, pyr_unit(pyr_sub(pyr_facet_centre(a), pyr_facet_centre(b)))) >= within)
        return within;
    double depth = pyr_facet_depth(a, b);
    if (-depth >= within)
        return within;

    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        least = pyr_min(least, squared(pyr_sub(a->p[i], pyr_facet_closest(b, a->p[i]))));
        least = pyr_min(least, squared(pyr_sub(b->p[i], pyr_facet_closest(a, b->p[i]))));
        for (int j = 0; j < 3; j++)
            least = pyr_min(least, segments_squared(a->p[i], edge(a, i), b->p[j], edge(b, j)));
    }
    /* Rounding gives triangles in one plane a hair of depth, however far apart they are. */
    return depth > HAIR ? 0 : sqrt(least);
}

/* Whether the triangles overlap by more than `slack` when seen along the direction. */
static bool in_line(const pyr_facet *a, const pyr_facet *b, pyr_vec3 direction, double slack)
{
    bool seen = false;
    for (int k = 0; k < 6; k++) {
        pyr_vec3 axis;
        if (!axis_across(edge(k < 3 ? a : b, k % 3), direction, &axis))
            continue;
        if (clearance(a, b, axis) >= -slack)
            return false;
        seen = true;
    }
    return seen;
}

double pyr_facet_travel(const pyr_facet *a, const pyr_facet *b, pyr_vec3 direction, double slack)
{
    if (pyr_dot(pyr_facet_normal(a), direction) <= 0 ||
        pyr_dot(pyr_facet_normal(b), direction) >= 0 || !in_line(a, b, direction, slack))
        return INFINITY;
    double enter = -INFINITY, leave = INFINITY;
    for (int index = 0; index < CROSSING_AXES; index++) {
        pyr_vec3 axis;
        if (!crossing_axis(a, b, index, &axis))
            continue;
        span on_a = shadow(a, axis), on_b = shadow(b, axis);
        double low = on_b.low - on_a.high, high = on_b.high - on_a.low;
        if (!pyr_slab_clip((low + high) / 2, (high - low) / 2 + HAIR, pyr_dot(direction, axis),
                           &enter, &leave))
            return INFINITY;
    }
    return leave >= -slack ? pyr_max(enter, 0) : INFINITY;
}
