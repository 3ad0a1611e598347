/* One pass of a sweep: the bodies above each level, with running sums of what they cost. */
#ifndef PYR_CUT_SEARCH_SWEEP_PASS_H
#define PYR_CUT_SEARCH_SWEEP_PASS_H

#include "libcore/cut/search/sweep.h"

/* What the lanes of a sum hold. The rest are the costs on the sweeper's bases. */
enum { PYR_SUM_SECTION = PYR_MAX_BASES, PYR_SUM_SKIN, PYR_SUM_AREA };

/* One body above one level. */
typedef struct {
    pyr_lanes sum;
    pyr_lanes entering, rate; /* what the triangles that cross the level add for each level */
    pyr_lanes reach;          /* its extent in sixteen level directions */
    float volume, support;
    float column;  /* what its support costs more for each mm that the plane sinks */
    int top;       /* its highest level */
    int kept;      /* triangles of kept regions that cross the plane */
    unsigned feet; /* the bases whose lowest vertex it holds */
    uint32_t next; /* the body that it is a part of, one level down */
    uint32_t root;
    uint32_t high, low; /* the edge of it that reaches lowest */
    int level, lowest;
} pyr_sweep_body;

typedef struct {
    const pyr_sweeper *sweeper;
    pyr_view view;
    double step;       /* mm between levels */
    uint8_t *levels;   /* of each vertex */
    uint32_t *body_of; /* each vertex, at its own level */
    uint32_t *sets, *links, *fresh;
    PYR_LIST(pyr_sweep_body) bodies; /* from the top level down */
    pyr_scratch memory;
} pyr_sweep_pass;

/* Both return false when memory runs out. A pass can be run again and again; it moves down from
 * the end of the piece that the unit vector `up` points to. */
bool pyr_sweep_pass_create(pyr_sweep_pass *p, const pyr_sweeper *sweeper);
bool pyr_sweep_pass_run(pyr_sweep_pass *p, pyr_vec3 up);
void pyr_sweep_pass_destroy(pyr_sweep_pass *p);

#endif
