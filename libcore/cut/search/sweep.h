/* Pricing every cut along an axis at once, without cutting the mesh. */
#ifndef PYR_CUT_SEARCH_SWEEP_H
#define PYR_CUT_SEARCH_SWEEP_H

#include "libcore/cut/search/split.h"
#include "libcore/print/overhangs.h"

#define PYR_SWEEP_LEVELS 48
#define PYR_CUTS_PER_AXIS 8

typedef struct {
    pyr_plane plane;
    pyr_vec3 seed;
    bool lifts;
    double cost; /* of all its pieces, as they are expected to end up; INFINITY for no cut */
} pyr_proposal;

/* What the sweeps of one piece share. Start from {0}. */
typedef struct {
    const pyr_piece *piece;
    const pyr_rules *rules;
    double residual;

    /* Either side of a cut may stand on the cut, or on one of these bases of the whole piece. */
    pyr_bases bases;
    struct {
        double bed, charge;
        uint32_t foot;
    } stands[PYR_MAX_BASES];
    pyr_lanes *costs; /* of each triangle, on each of those */
    pyr_lanes total;
    bool *is_kept; /* of each triangle */
    bool may_not_fit;
    pyr_vec3 long_axis;
    pyr_scratch memory;
} pyr_sweeper;

/* `residual` is that of pyr_rules_heuristic. Both return false when memory runs out. */
bool pyr_sweeper_create(pyr_sweeper *sweeper, const pyr_piece *piece, const pyr_rules *rules,
                        const pyr_bases *bases, double residual);
bool pyr_sweep(const pyr_sweeper *sweeper, pyr_vec3 axis, pyr_proposal best[PYR_CUTS_PER_AXIS]);
void pyr_sweeper_destroy(pyr_sweeper *sweeper);

#endif
