/* Memory that is freed in one call. A zeroed arena is empty and ready.
 * Running out of memory ends the process with a message, as it does in GCC. */
#ifndef PHIAL_SUPPORT_ARENA_H
#define PHIAL_SUPPORT_ARENA_H

#include <stddef.h>
#include <string.h>

enum {
    ARENA_ALIGNMENT = 8
};

struct arena_chunk;

struct arena {
    struct arena_chunk *chunks;
    char *next, *end;
    size_t reserved; /* bytes taken from the system */
};

/* For arena_allocate_raw, when the chunk in hand is full. */
void *arena_grow(struct arena *arena, size_t size) __attribute__((returns_nonnull));

__attribute__((returns_nonnull)) static inline void *arena_allocate_raw(struct arena *arena,
                                                                        size_t size)
{
    size = (size + ARENA_ALIGNMENT - 1) & ~(size_t)(ARENA_ALIGNMENT - 1);
    char *bytes = arena->next;
    if (!bytes || size > (size_t)(arena->end - bytes))
        return arena_grow(arena, size);
    arena->next += size;
    return bytes;
}

/* The memory is zeroed. */
static inline void *arena_allocate(struct arena *arena, size_t size)
{
    return memset(arena_allocate_raw(arena, size), 0, size);
}

static inline void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_allocate_raw(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_allocate(arena, sizeof(type) * (count)))

/* realloc that does not fail, for what must be freed piece by piece. */
void *heap_resize(void *block, size_t size) __attribute__((returns_nonnull));

#endif
