#include "report/suppressions.h"

#include "report/comments.h"

#include <string.h>

static uint32_t file_number(struct suppressions *set, const char *file)
{
    uint32_t id = intern_id(&set->names, file, strlen(file));
    if (id == set->files.count)
        VECTOR_PUSH(&set->names.arena, &set->files, {.was_scanned = false});
    return id;
}

void suppressions_add(struct suppressions *set, struct suppression suppression)
{
    uint32_t file = file_number(set, suppression.file);
    uint32_t check = intern_id(&set->checks, suppression.check, strlen(suppression.check));
    uint64_t key = hash_mix(hash_mix(0, (uint64_t)file << 32 | check),
                            (uint64_t)suppression.first_line << 32 | suppression.last_line);
    uint32_t *held = map_at(&set->held, key);
    if (*held != MAP_MISSING)
        return;
    *held = 0;
    suppression.file = set->names.strings.items[file];
    suppression.check = set->checks.strings.items[check];
    VECTOR_PUSH(&set->names.arena, &set->files.items[file].suppressions, suppression);
}

void suppressions_scan(struct suppressions *set, struct sources *sources, const char *file)
{
    uint32_t id = file_number(set, file);
    if (set->files.items[id].was_scanned)
        return;
    set->files.items[id].was_scanned = true;
    struct arena arena = {0};
    suppression_vector found = comments_scan(&arena, file, sources_text(sources, file));
    VECTOR_EACH (suppression, &found)
        suppressions_add(set, *suppression);
    arena_free(&arena);
}

suppression_vector suppressions_in(const struct suppressions *set, const char *file)
{
    uint32_t id = intern_find(&set->names, file, strlen(file));
    return id == MAP_MISSING ? (suppression_vector){0} : set->files.items[id].suppressions;
}

enum silencer suppressions_find(const struct suppressions *set, const char *file, uint32_t line,
                                const char *check)
{
    suppression_vector suppressions = suppressions_in(set, file);
    VECTOR_EACH (suppression, &suppressions)
        if (suppression_covers(suppression, line) &&
            (!strcmp(suppression->check, check) || !strcmp(suppression->check, "all")))
            return suppression->silencer;
    return SILENCER_NONE;
}

void suppressions_free(struct suppressions *set)
{
    interner_free(&set->names);
    interner_free(&set->checks);
    map_free(&set->held);
    *set = (struct suppressions){0};
}
