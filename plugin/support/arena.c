#include "support/arena.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SMALLEST_CHUNK = 1024,
    LARGEST_CHUNK = 64 * 1024,
};

struct arena_chunk {
    struct arena_chunk *previous;
    _Alignas(ARENA_ALIGNMENT) char bytes[];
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

void *arena_grow(struct arena *arena, size_t size)
{
    size_t chunk = arena->reserved < SMALLEST_CHUNK  ? SMALLEST_CHUNK
                   : arena->reserved < LARGEST_CHUNK ? arena->reserved
                                                     : LARGEST_CHUNK;
    if (size > chunk / 2)
        return add_chunk(arena, size);
    char *bytes = add_chunk(arena, chunk);
    arena->next = bytes + size;
    arena->end = bytes + chunk;
    return bytes;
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
