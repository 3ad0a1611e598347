/* Sorting by a number, and looking up by a 64-bit key. */
#ifndef PYR_BASE_TABLE_H
#define PYR_BASE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libcore/base/vec.h"

#define PYR_NONE UINT32_MAX

typedef struct {
    double key;
    uint32_t index;
} pyr_ranked;

/* Least key first; ties break by index, so the order is the same everywhere. */
void pyr_rank(pyr_ranked *items, size_t count);

/* A growing hash table from keys to indices. Start from {0}. */
typedef struct {
    struct pyr_table_slot *slots;
    size_t count, capacity;
} pyr_table;

/* The value of `key`, or PYR_NONE. */
uint32_t pyr_table_get(const pyr_table *table, uint64_t key);

/* Where the value of `key` is kept until the next call; a new key starts as PYR_NONE. NULL when
 * memory runs out. */
uint32_t *pyr_table_at(pyr_table *table, uint64_t key);

void pyr_table_destroy(pyr_table *table);

/* The key of the directed edge between two vertices. */
static inline uint64_t pyr_edge_key(uint32_t from, uint32_t to)
{
    return (uint64_t)from << 32 | to;
}

/* The same key for both directions. */
static inline uint64_t pyr_undirected_key(uint32_t a, uint32_t b)
{
    return a < b ? pyr_edge_key(a, b) : pyr_edge_key(b, a);
}

/* A hash that equal points share. */
uint64_t pyr_point_hash(pyr_vec3 point);

#endif
