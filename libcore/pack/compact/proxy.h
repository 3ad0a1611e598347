/* Collision proxies: a signed distance field, and samples to look up in the fields of others. */
#ifndef PYR_PACK_COMPACT_PROXY_H
#define PYR_PACK_COMPACT_PROXY_H

#include "libcore/base/runtime.h"
#include "libcore/pack/compact/samples.h"
#include "libcore/print/part.h"
#include "libcore/spatial/bvh.h"

#define PYR_MAX_MARGIN 2.0 /* cells beyond the gap that the fields of a plate can keep clear */

/* The field and the samples are in the proxy's own frame. Start from {0}. */
typedef struct {
    pyr_transform frame; /* from the mesh to the proxy's frame */
    pyr_sdf sdf;
    pyr_proxy_samples samples;
    double size; /* mm: about the cube root of its box's volume */
    /* Factors on the loss of its contacts; both are 1 but on a plate. */
    double bulk;     /* its size over that of the average part */
    double thinness; /* 1 for a thick solid, more the shallower its deepest point */

    /* Only on a plate. */
    const pyr_mesh *mesh;
    pyr_bvh bvh;
    double thickness; /* mm: about its least width */
    bool failed;
} pyr_proxy;

/* Sets the transform that takes a mesh's centre of mass to the origin, and the sides of a tight box
 * around it to the axes, longest first. A mesh too flat for a hull is not rotated. */
bool pyr_tight_frame(const pyr_mesh *mesh, pyr_transform *frame, pyr_error *error);

/* The field has cells of `cell` mm, and reaches `reach` mm beyond the mesh. It may round off edges
 * by `tolerance` cells; with 0, the faces beside them swell instead. */
bool pyr_proxy_build(pyr_proxy *proxy, const pyr_mesh *mesh, const pyr_transform *frame,
                     double cell, double reach, double tolerance, pyr_error *error);
void pyr_proxy_destroy(pyr_proxy *proxy);

/* The proxies of the distinct shapes on a plate. Start from {0}. */
typedef struct {
    pyr_proxy *items;
    size_t count;
    const pyr_proxy **of_placement;
    bool ready;
    double unit; /* mm: the cell of the fields, but for those of huge parts */
} pyr_proxies;

/* Copies share one proxy. If pyr_should_stop says so meanwhile, the proxies are not `ready`. */
bool pyr_proxies_prepare(pyr_proxies *proxies, const pyr_parts *parts, const pyr_placement *plate,
                         size_t count, double gap, const pyr_runtime *runtime, pyr_error *error);
void pyr_proxies_destroy(pyr_proxies *proxies);

#endif
