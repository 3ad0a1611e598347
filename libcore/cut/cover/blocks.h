/* Samples that agree on their bases, grouped into cells, and the cells into blocks. */
#ifndef PYR_CUT_COVER_BLOCKS_H
#define PYR_CUT_COVER_BLOCKS_H

#include "libcore/cut/cover/samples.h"

#define PYR_MAX_BLOCKS 64

/* A set of blocks, with a bit for each. */
typedef uint64_t pyr_block_set;

/* Start from {0} and free `of_sample`. */
typedef struct {
    int count;
    uint8_t *of_sample;
    int sizes[PYR_MAX_BLOCKS]; /* samples */
    pyr_block_set neighbours[PYR_MAX_BLOCKS];
} pyr_blocks;

/* Each block hangs together. There must be a sample. */
bool pyr_blocks_find(pyr_blocks *blocks, const pyr_samples *samples, pyr_error *error);

/* Those of the set that hang together with its first block. */
pyr_block_set pyr_blocks_first_body(const pyr_blocks *blocks, pyr_block_set set);

static inline pyr_block_set pyr_blocks_all(const pyr_blocks *blocks)
{
    return ~(pyr_block_set)0 >> (PYR_MAX_BLOCKS - blocks->count);
}

/* The first block of a set that is not empty. */
static inline int pyr_first_block(pyr_block_set set)
{
    return __builtin_ctzll(set);
}

#endif
