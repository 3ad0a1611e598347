/* A seeded generator (SplitMix64: Steele, Lea and Flood 2014), the same on every machine. */
#ifndef PYR_BASE_RANDOM_H
#define PYR_BASE_RANDOM_H

#include <stdint.h>

#include "libcore/base/vec.h"

/* Any value is a seed: `pyr_random random = {seed}`. */
typedef struct {
    uint64_t state;
} pyr_random;

/* Scrambles the bits of a number; it also serves as the hash of small keys. */
static inline uint64_t pyr_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t pyr_random_next(pyr_random *random)
{
    return pyr_mix(random->state += 0x9e3779b97f4a7c15U);
}

/* From 0 to bound - 1. */
static inline uint32_t pyr_random_below(pyr_random *random, uint32_t bound)
{
    return (uint32_t)(((pyr_random_next(random) >> 32) * bound) >> 32);
}

static inline double pyr_random_between(pyr_random *random, double low, double high)
{
    return low + (high - low) * ((double)(pyr_random_next(random) >> 11) * 0x1p-53);
}

/* A unit vector, uniform over the sphere. */
pyr_vec3 pyr_random_direction(pyr_random *random);

/* A rotation about the origin, uniform over all rotations. */
pyr_transform pyr_random_rotation(pyr_random *random);

#endif
