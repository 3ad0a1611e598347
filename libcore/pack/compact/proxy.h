/* The distinct shapes among the parts of a plate, prepared for the search. */
#ifndef PYR_PACK_COMPACT_PROXY_H
#define PYR_PACK_COMPACT_PROXY_H

#include "libcore/base/runtime.h"
#include "libcore/pack/compact/samples.h"
#include "libcore/print/part.h"

#define PYR_MAX_MARGIN 2.0 /* grains beyond the gap that a field can keep clear */

/* The field and the probes are in the form's own frame, which has its origin at the centre of
 * mass and its axes along the tightest box. */
typedef struct {
    const pyr_mesh *mesh;
    pyr_transform frame; /* from the mesh to the form's frame */
    pyr_bvh bvh;
    pyr_sdf sdf;
    pyr_proxy_samples samples;
    double bulk;      /* the cube root of its box's volume, over that of the average part */
    double thinness;  /* 1 for a thick solid, more the shallower its deepest point */
    double thickness; /* mm: about its least width */
    bool failed;
} pyr_proxy;

/* Start from {0}. */
typedef struct {
    pyr_proxy *items;
    size_t count;
    uint32_t *of_placement;
    bool ready;
    double grain; /* mm: the cell of the fields, and the unit of length of the search */
} pyr_proxies;

/* Copies share one form. If pyr_should_stop says so meanwhile, the forms are not `ready`. */
bool pyr_proxies_prepare(pyr_proxies *proxies, const pyr_parts *parts, const pyr_placement *plate,
                         size_t count, double gap, const pyr_runtime *runtime, pyr_error *error);
void pyr_proxies_destroy(pyr_proxies *proxies);

#endif
