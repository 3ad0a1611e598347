/* A part as the search feels it: distances around it, and points on it to try in the distances of
 * its neighbours. Everything is in the part's own frame, whose axes are those of its box. */
#ifndef PYR_CUTPACK_PILE_PROXY_H
#define PYR_CUTPACK_PILE_PROXY_H

#include <stdatomic.h>

#include "libcore/cutpack/pile/distances.h"

#define PYR_PROXY_PROBES 64
#define PYR_PROXY_CAPS 8

/* How finely figures are resolved, in mm. */
typedef struct {
    double pitch;     /* of the distances */
    double spacing;   /* of the points */
    double clearance; /* kept between parts */
    double inset;     /* kept to the sides of the bed */
    double give; /* the unit of overlaps: well short of one thin wall passing through another */
} pyr_resolution;

/* Points that lie together: the quads from `first` up to `end`. */
typedef struct {
    uint32_t first, end;
} pyr_piece_proxy_patch;

/* Four balls. */
typedef struct {
    pyr_quad centres;
    pyr_float4 radii;
} pyr_balls;

/* What one cut left on the part. */
typedef struct {
    pyr_float4 normal, centre;
    float radius;
    uint32_t tag;
} pyr_cap;

/* Never changed once it is made, so layouts on several threads can share it. */
typedef struct {
    pyr_distances field;
    /* Balls inside the part, of which any first few are well spread; the first is the largest. */
    pyr_balls probes[PYR_PROXY_PROBES / 4];
    pyr_float4 middle, half; /* of the box */
    pyr_float4 per_arm;      /* for each axis, the radians that move the rim by about 1 mm */
    pyr_cap caps[PYR_PROXY_CAPS];
    int cap_count;
    atomic_int users;
    PYR_LIST(pyr_quad) quads; /* points on the surface */
    PYR_LIST(pyr_piece_proxy_patch) patches;
    PYR_LIST(pyr_balls) bounds; /* around the patches; spare lanes have a radius of -INFINITY */
} pyr_piece_proxy;

/* `frame` takes the mesh to the figure's frame. NULL on failure. */
pyr_piece_proxy *pyr_piece_proxy_create(const pyr_mesh *mesh, const pyr_transform *frame,
                                        const pyr_resolution *resolution, pyr_error *error);

/* Each use ends with one release, which takes NULL too. */
pyr_piece_proxy *pyr_piece_proxy_share(pyr_piece_proxy *proxy);
void pyr_piece_proxy_release(pyr_piece_proxy *proxy);

/* Half the sides of a box around the figure after a turn. */
pyr_float4 pyr_piece_proxy_extent(const pyr_piece_proxy *proxy,
                                  const pyr_float4_transform *transform);

#endif
