/* Disjoint sets over an array of parents. The root of a set is always its least member. */
#ifndef PYR_BASE_UNION_FIND_H
#define PYR_BASE_UNION_FIND_H

#include <stddef.h>
#include <stdint.h>

static inline void pyr_sets_reset(uint32_t *parent, size_t count)
{
    for (size_t i = 0; i < count; i++)
        parent[i] = (uint32_t)i;
}

static inline uint32_t pyr_sets_find(uint32_t *parent, uint32_t member)
{
    while (parent[member] != member) {
        parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

static inline void pyr_sets_join(uint32_t *parent, uint32_t a, uint32_t b)
{
    a = pyr_sets_find(parent, a);
    b = pyr_sets_find(parent, b);
    if (a < b)
        parent[b] = a;
    else
        parent[a] = b;
}

#endif
