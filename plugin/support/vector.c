#include "support/vector.h"

#include <stdlib.h>
#include <string.h>

void *vector_grow(struct arena *arena, void *items, uint32_t *capacity, size_t wanted,
                  size_t item_size)
{
    size_t old = *capacity, grown = old * 2 > wanted ? old * 2 : wanted;
    if (grown > UINT32_MAX)
        grown = UINT32_MAX;
    *capacity = (uint32_t)grown;
    if (!arena)
        return heap_resize(items, grown * item_size);
    void *moved = arena_allocate_raw(arena, grown * item_size);
    return old ? memcpy(moved, items, old * item_size) : moved;
}

void vector_release(void *items)
{
    free(items);
}
