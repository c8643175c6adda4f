/* The hash table. It indexes items that the caller keeps in an array of its own: it stores only
 * their hashes and positions, so the caller compares. A zeroed table is empty and ready.
 *
 *     struct table_probe probe = table_probe(&table, hash);
 *     while (table_next(&table, &probe, &id))
 *         if (same(items[id], key))
 *             return id;
 *     table_insert(&table, hash, new_id);
 *
 * `struct map` is the common case of 64-bit keys. Both live on the heap until freed. */
#ifndef PHIAL_SUPPORT_TABLE_H
#define PHIAL_SUPPORT_TABLE_H

#include "support/vector.h"

#include <stdbool.h>

struct table_slot {
    uint32_t hash, id_plus_one;
};

struct table {
    struct table_slot *slots;
    uint32_t count, capacity;
};

struct table_probe {
    uint32_t hash, position;
};

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U + 0x7f4a7c15U;
    return hash ^ (hash >> 29);
}

/* The same on every machine. */
uint64_t hash_bytes(const void *bytes, size_t size);

static inline struct table_probe table_probe(const struct table *table, uint64_t hash)
{
    struct table_probe probe = {(uint32_t)hash, (uint32_t)hash & (table->capacity - 1)};
    return probe;
}

static inline bool table_next(const struct table *table, struct table_probe *probe, uint32_t *id)
{
    while (table->slots && table->slots[probe->position].id_plus_one) {
        struct table_slot slot = table->slots[probe->position];
        probe->position = (probe->position + 1) & (table->capacity - 1);
        if (slot.hash == probe->hash) {
            *id = slot.id_plus_one - 1;
            return true;
        }
    }
    return false;
}

void table_insert(struct table *table, uint64_t hash, uint32_t id);
void table_free(struct table *table);

#define MAP_MISSING UINT32_MAX

struct map_entry {
    uint64_t key;
    uint32_t value;
};

struct map {
    struct table index;
    VECTOR_OF(struct map_entry) entries; /* in order of insertion */
};

uint32_t map_get(const struct map *map, uint64_t key);
/* The value for `key`, added as MAP_MISSING if absent. Valid until the next insertion. */
uint32_t *map_at(struct map *map, uint64_t key);
void map_free(struct map *map);

#endif
