#include "support/table.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 32,
    /* Below this, placing the items again costs more than spare slots do. */
    LARGE_CAPACITY = 1 << 13,
};

uint64_t hash_bytes(const void *bytes, size_t size)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    return hash_mix(hash, size);
}

static void place(struct table *table, struct table_slot slot)
{
    uint32_t position = slot.hash & (table->capacity - 1);
    while (table->slots[position].id_plus_one)
        position = (position + 1) & (table->capacity - 1);
    table->slots[position] = slot;
}

static void grow(struct table *table)
{
    struct table old = *table;
    table->capacity =
        !old.capacity ? FIRST_CAPACITY : old.capacity * (old.capacity < LARGE_CAPACITY ? 4 : 2);
    size_t size = table->capacity * sizeof *table->slots;
    table->slots = memset(heap_resize(NULL, size), 0, size);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.slots[i].id_plus_one)
            place(table, old.slots[i]);
    free(old.slots);
}

void table_insert(struct table *table, uint64_t hash, uint32_t id)
{
    if (++table->count > table->capacity / 2)
        grow(table);
    place(table, (struct table_slot){(uint32_t)hash, id + 1});
}

void table_free(struct table *table)
{
    free(table->slots);
    *table = (struct table){0};
}

static inline struct map_entry *map_find(const struct map *map, uint64_t key)
{
    struct table_probe probe = table_probe(&map->index, hash_mix(0, key));
    for (uint32_t id; table_next(&map->index, &probe, &id);)
        if (map->entries.items[id].key == key)
            return &map->entries.items[id];
    return NULL;
}

uint32_t map_get(const struct map *map, uint64_t key)
{
    const struct map_entry *entry = map_find(map, key);
    return entry ? entry->value : MAP_MISSING;
}

uint32_t *map_at(struct map *map, uint64_t key)
{
    struct map_entry *entry = map_find(map, key);
    if (entry)
        return &entry->value;
    table_insert(&map->index, hash_mix(0, key), map->entries.count);
    VECTOR_PUSH(NULL, &map->entries, {key, MAP_MISSING});
    return &VECTOR_LAST(&map->entries).value;
}

void map_free(struct map *map)
{
    table_free(&map->index);
    VECTOR_FREE(&map->entries);
}
