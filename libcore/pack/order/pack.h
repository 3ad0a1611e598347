/* Packing on voxels: docking the parts in one order, or searching for a better one. */
#ifndef PYR_PACK_ORDER_PACK_H
#define PYR_PACK_ORDER_PACK_H

#include "libcore/pack/depthmap/poses.h"
#include "libcore/pack/dock/kernel.h"
#include "libcore/pack/scorers.h"

typedef enum {
    PYR_SEARCH_FULL,      /* the tabu search, then changes to poses and corners, within a budget */
    PYR_SEARCH_PUBLISHED, /* the tabu search alone, to its end */
    PYR_SEARCH_NONE       /* the first order alone */
} pyr_search_kind;

/* One round of a search. */
typedef struct {
    int number;
    const char *phase; /* "start", "sort", "intensify", "diversify" or "refine" */
    uint32_t moved;    /* the part, or PYR_NONE */
    size_t plates, unplaced;
    double score, best_score;
    bool new_best;
} pyr_round;

typedef struct {
    const pyr_scorer *scorer; /* NULL for pyr_scorer_default */
    pyr_kernel_kind kernel;
    pyr_search_kind search;
    uint64_t seed;

    /* The pile whose order is docked first; NULL for largest first. If docking with this scorer
     * made it, `start_is_docked` saves most of that work, since each part's pose is known. */
    const pyr_pile *start;
    bool start_is_docked;

    /* The budget of a full search, in units of about a second of one core. With `until_stopped`,
     * the search goes on after that until the runtime says to stop. */
    double work;
    bool until_stopped;

    int rounds;  /* with no search: of changes to poses and corners */
    bool rescue; /* with no search: if parts are left over, looks for any order that fits */

    bool low_insertions; /* the first order brings parts in from the sides only along the bed */

    int tabu_size; /* one more for every ten parts above twenty */
    int candidates;
    int diversify_after, stop_after; /* rounds with no new best */

    void (*trace)(void *user, const pyr_round *round); /* may be NULL */
    void *user;
} pyr_pack_options;

pyr_pack_options pyr_pack_defaults(void);

/* Start from {0}; free `pile` either way. */
typedef struct {
    pyr_pile pile;
    pyrpack_pile totals; /* on the voxels */
    double score;
    size_t unplaced; /* parts; if there are any, `pile` is empty */
} pyr_packing;

/* Packs the parts that the poses belong to. It fails if parts are left over. When the runtime
 * says to stop, it soon returns the best pile so far; the first order is always finished. */
bool pyr_pack(const pyr_poses *poses, const pyr_settings *settings, const pyr_pack_options *options,
              const pyr_runtime *runtime, pyr_packing *packing, pyr_error *error);

#endif
