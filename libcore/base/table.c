#include "libcore/base/table.h"

#include <string.h>

#include "libcore/base/memory.h"
#include "libcore/base/random.h"

struct pyr_table_slot {
    uint64_t key;
    uint32_t value;
    bool used;
};

static int compare_ranked(const void *left, const void *right)
{
    const pyr_ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void pyr_rank(pyr_ranked *items, size_t count)
{
    if (count > 1)
        qsort(items, count, sizeof *items, compare_ranked);
}

/* The slot that holds the key, or the free one where it belongs. */
static struct pyr_table_slot *probe(const pyr_table *table, uint64_t key)
{
    size_t mask = table->capacity - 1;
    size_t at = pyr_mix(key) & mask;
    while (table->slots[at].used && table->slots[at].key != key)
        at = (at + 1) & mask;
    return &table->slots[at];
}

static bool double_table(pyr_table *table)
{
    pyr_table grown = {NULL, table->count, table->capacity ? 2 * table->capacity : 64};
    grown.slots = PYR_ALLOC(grown.capacity, struct pyr_table_slot);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].used)
            *probe(&grown, table->slots[i].key) = table->slots[i];
    free(table->slots);
    *table = grown;
    return true;
}

uint32_t pyr_table_get(const pyr_table *table, uint64_t key)
{
    const struct pyr_table_slot *slot = table->count ? probe(table, key) : NULL;
    return slot && slot->used ? slot->value : PYR_NONE;
}

uint32_t *pyr_table_at(pyr_table *table, uint64_t key)
{
    if (3 * (table->count + 1) > 2 * table->capacity && !double_table(table))
        return NULL;
    struct pyr_table_slot *slot = probe(table, key);
    if (!slot->used) {
        *slot = (struct pyr_table_slot){key, PYR_NONE, true};
        table->count++;
    }
    return &slot->value;
}

void pyr_table_destroy(pyr_table *table)
{
    free(table->slots);
    *table = (pyr_table){0};
}

uint64_t pyr_point_hash(pyr_vec3 point)
{
    /* Adding zero turns -0 into 0. */
    double numbers[3] = {point.x + 0.0, point.y + 0.0, point.z + 0.0};
    uint64_t bits[3];
    memcpy(bits, numbers, sizeof bits);
    return pyr_mix(pyr_mix(pyr_mix(bits[0]) ^ bits[1]) ^ bits[2]);
}
