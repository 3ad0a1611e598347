/* Sets of blocks that could be parts, each with its best base. */
#ifndef PYR_CUT_COVER_CANDIDATES_H
#define PYR_CUT_COVER_CANDIDATES_H

#include "libcore/cut/cover/blocks.h"

typedef struct {
    pyr_block_set blocks;
    uint32_t base;
    double volume;  /* mm³ */
    double deficit; /* mm³ that it lacks to be pyramidal: the air under it, and more for whatever
                     * lies below its base */
} pyr_candidate;

/* Start from {0}. It borrows the samples and the blocks. */
typedef struct {
    const pyr_samples *samples;
    const pyr_blocks *blocks;
    PYR_LIST(pyr_candidate) all;
    pyr_table known;             /* from a set to its index in `all` */
    float *missed;               /* for each block and base, the samples that it fails */
    float *sums;                 /* scratch, one for each base */
    PYR_LIST(pyr_crossing) runs; /* the views' passages, with a block for each sample */
    uint32_t *first_run;         /* of each view */
} pyr_candidates;

/* Merges the neighbouring blocks that one base carries, for each base and at several degrees of
 * strictness. The single blocks are candidates too. */
bool pyr_candidates_find(pyr_candidates *candidates, const pyr_samples *samples,
                         const pyr_blocks *blocks, pyr_error *error);
void pyr_candidates_destroy(pyr_candidates *candidates);

/* The index of the candidate with these blocks, which is added if it is new. PYR_NONE when memory
 * runs out. */
uint32_t pyr_candidates_add(pyr_candidates *candidates, pyr_block_set set);

#endif
