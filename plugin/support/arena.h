/* Memory that is freed in one call. A zeroed arena is empty and ready.
 * Running out of memory ends the process with a message, as it does in GCC. */
#ifndef PHIAL_SUPPORT_ARENA_H
#define PHIAL_SUPPORT_ARENA_H

#include <stddef.h>

struct arena_chunk;

struct arena {
    struct arena_chunk *chunks;
    char *next, *end;
    size_t reserved; /* bytes taken from the system */
};

/* Zeroed and aligned to 8 bytes. */
void *arena_allocate(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_allocate_raw(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *bytes, size_t size)
    __attribute__((returns_nonnull));
void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_allocate(arena, sizeof(type) * (count)))

/* realloc that does not fail, for what must be freed piece by piece. */
void *heap_resize(void *block, size_t size) __attribute__((returns_nonnull));

#endif
