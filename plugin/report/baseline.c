/* Matching findings to entries. */
#include "report/baseline.h"

#include "report/fingerprint.h"
#include "report/path.h"

#include <string.h>
#include <unistd.h>

static uint64_t group_key(const char *file, uint64_t identity)
{
    return hash_mix(hash_bytes(file, strlen(file)), identity);
}

static uint64_t entry_key(const struct baseline_entry *entry)
{
    return hash_mix(group_key(entry->file, entry->identity), entry->ordinal);
}

const struct baseline_entry *baseline_find(const struct baseline *baseline,
                                           const struct baseline_entry *like)
{
    uint32_t id = map_get(&baseline->held, entry_key(like));
    return id == MAP_MISSING ? NULL : &baseline->entries.items[id];
}

void baseline_add(struct baseline *baseline, struct baseline_entry entry)
{
    uint32_t *held = map_at(&baseline->held, entry_key(&entry));
    if (*held != MAP_MISSING)
        return;
    uint32_t *newest = map_at(&baseline->groups, group_key(entry.file, entry.identity));
    entry.next = *newest;
    *held = *newest = baseline->entries.count;
    VECTOR_PUSH(NULL, &baseline->entries, entry);
}

/* An entry for "util.c" does not answer for lib/util.c in a project that has both. */
static bool names_another_file(struct arena *arena, const char *file, const char *tail)
{
    const char *top = path_top(arena, file);
    const char *below = path_below(file, top);
    return below && tail > below && access(string_format(arena, "%s/%s", top, tail), F_OK) == 0;
}

/* The entries of the record's identity whose file is the longest tail of the record's. */
static uint32_t find_group(const struct baseline *baseline, struct arena *arena,
                           const struct record *record)
{
    const char *file = record->location.file;
    uint64_t identity = fingerprint_identity(record);
    for (const char *tail = file; tail;) {
        uint32_t group = map_get(&baseline->groups, group_key(tail, identity));
        if (group != MAP_MISSING)
            return names_another_file(arena, file, tail) ? MAP_MISSING : group;
        tail = strchr(tail, '/');
        tail = tail ? tail + 1 : NULL;
    }
    return MAP_MISSING;
}

/* The entries that the findings of one file may still use, in piles: by group, and by group and
 * code. A pile is a stack in which an entry that another pile gave out is passed over. */
struct piles {
    struct arena arena;
    struct map numbers;
    VECTOR_OF(index_vector) stacks;
    struct map used;
};

static index_vector *pile(struct piles *piles, uint32_t group, const uint32_t *code)
{
    uint64_t key = (uint64_t)(2 * group + (code != NULL)) << 32 | (code ? *code : 0);
    uint32_t *number = map_at(&piles->numbers, key);
    if (*number == MAP_MISSING) {
        *number = piles->stacks.count;
        VECTOR_PUSH(&piles->arena, &piles->stacks, {0});
    }
    return &piles->stacks.items[*number];
}

static void deal(struct piles *piles, const struct baseline *baseline, uint32_t group)
{
    if (pile(piles, group, NULL)->count)
        return;
    for (uint32_t id = group; id != MAP_MISSING; id = baseline->entries.items[id].next) {
        index_vector *stack = pile(piles, group, NULL);
        VECTOR_PUSH(&piles->arena, stack, id);
        stack = pile(piles, group, &baseline->entries.items[id].code);
        VECTOR_PUSH(&piles->arena, stack, id);
    }
}

static bool take(struct piles *piles, struct baseline *baseline, index_vector *stack)
{
    while (stack->count) {
        uint32_t id = VECTOR_POP(stack);
        uint32_t *used = map_at(&piles->used, id);
        if (*used == MAP_MISSING) {
            *used = 0;
            baseline->entries.items[id].occurs = true;
            return true;
        }
    }
    return false;
}

/* Findings whose line reads as it did choose first, so that the one left over is the new one. */
static void apply_to_file(struct baseline *baseline, struct record *records, uint32_t count)
{
    struct piles piles = {0};
    uint32_t *groups = ARENA_ARRAY(&piles.arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        groups[i] = MAP_MISSING;
        if (!record_is_live(&records[i]))
            continue;
        records[i].silencer = SILENCER_NONE;
        groups[i] = find_group(baseline, &piles.arena, &records[i]);
        if (groups[i] != MAP_MISSING)
            deal(&piles, baseline, groups[i]);
    }
    for (int by_code = 1; by_code >= 0; by_code--) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t code = fingerprint_code(records[i].location.code);
            if (groups[i] != MAP_MISSING && records[i].silencer == SILENCER_NONE &&
                take(&piles, baseline, pile(&piles, groups[i], by_code ? &code : NULL)))
                records[i].silencer = SILENCER_BASELINE;
        }
    }
    map_free(&piles.numbers);
    map_free(&piles.used);
    arena_free(&piles.arena);
}

void baseline_apply(struct baseline *baseline, record_vector *records)
{
    struct record *items = records->items;
    for (uint32_t first = 0, end = 0; first < records->count; first = end) {
        while (end < records->count &&
               !strcmp(items[end].location.file, items[first].location.file))
            end++;
        apply_to_file(baseline, items + first, end - first);
    }
}

void baseline_free(struct baseline *baseline)
{
    VECTOR_FREE(&baseline->entries);
    map_free(&baseline->groups);
    map_free(&baseline->held);
    arena_free(&baseline->arena);
    *baseline = (struct baseline){0};
}
