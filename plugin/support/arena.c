#include "support/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = 8,
    SMALLEST_CHUNK = 1024,
    LARGEST_CHUNK = 64 * 1024,
};

struct arena_chunk {
    struct arena_chunk *previous;
    _Alignas(ALIGNMENT) char bytes[];
};

void *heap_resize(void *block, size_t size)
{
    void *resized = realloc(block, size ? size : 1);
    if (!resized) {
        fprintf(stderr, "phial: out of memory allocating %zu bytes\n", size);
        _Exit(2);
    }
    return resized;
}

static char *add_chunk(struct arena *arena, size_t size)
{
    struct arena_chunk *chunk = heap_resize(NULL, sizeof *chunk + size);
    chunk->previous = arena->chunks;
    arena->chunks = chunk;
    arena->reserved += size;
    return chunk->bytes;
}

void *arena_allocate_raw(struct arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (!arena->next || size > (size_t)(arena->end - arena->next)) {
        size_t chunk = arena->reserved < SMALLEST_CHUNK  ? SMALLEST_CHUNK
                       : arena->reserved < LARGEST_CHUNK ? arena->reserved
                                                         : LARGEST_CHUNK;
        if (size > chunk / 2)
            return add_chunk(arena, size);
        arena->next = add_chunk(arena, chunk);
        arena->end = arena->next + chunk;
    }
    arena->next += size;
    return arena->next - size;
}

void *arena_allocate(struct arena *arena, size_t size)
{
    return memset(arena_allocate_raw(arena, size), 0, size);
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_allocate_raw(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

void arena_free(struct arena *arena)
{
    while (arena->chunks) {
        struct arena_chunk *chunk = arena->chunks;
        arena->chunks = chunk->previous;
        free(chunk);
    }
    *arena = (struct arena){0};
}
