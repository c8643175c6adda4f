/* Growable arrays. A zeroed vector is empty and ready. It grows in the arena that each call
 * names, or on the heap when that is NULL (then end it with VECTOR_FREE). Growing moves the
 * items. The macros evaluate `vector` more than once. */
#ifndef PHIAL_SUPPORT_VECTOR_H
#define PHIAL_SUPPORT_VECTOR_H

#include "support/arena.h"

#include <stdint.h>

#define VECTOR_OF(type)                                                                            \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        uint32_t count, capacity;                                                                  \
    }

#define VECTOR_RESERVE(arena, vector, wanted)                                                      \
    ((wanted) > (vector)->capacity                                                                 \
         ? (void)((vector)->items = (__typeof__((vector)->items))vector_grow(                      \
                      arena, (vector)->items, &(vector)->capacity, wanted,                         \
                      sizeof *(vector)->items))                                                    \
         : (void)0)

/* The item is evaluated before the vector grows, so it may refer to the vector. */
#define VECTOR_PUSH(arena, vector, ...)                                                            \
    do {                                                                                           \
        __typeof__((vector)->items[0]) pushed_item = __VA_ARGS__;                                  \
        if (!(vector)->items || (vector)->count == (vector)->capacity)                             \
            (vector)->items = (__typeof__((vector)->items))vector_grow(                            \
                arena, (vector)->items, &(vector)->capacity, (vector)->count + 1,                  \
                sizeof pushed_item);                                                               \
        (vector)->items[(vector)->count++] = pushed_item;                                          \
    } while (0)

#define VECTOR_LAST(vector) ((vector)->items[(vector)->count - 1])
#define VECTOR_POP(vector) ((vector)->items[--(vector)->count])

/* Declares `item` as a pointer to each element in turn. */
#define VECTOR_EACH(item, vector)                                                                  \
    for (__typeof__((vector)->items + 0)(item) = (vector)->items;                                  \
         (item) && (item) < (vector)->items + (vector)->count; (item)++)

#define VECTOR_FREE(vector)                                                                        \
    (vector_release((vector)->items), (vector)->items = NULL,                                      \
     (vector)->count = (vector)->capacity = 0)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef VECTOR_OF(uint32_t) index_vector;
typedef VECTOR_OF(const char *) string_vector;

void *vector_grow(struct arena *arena, void *items, uint32_t *capacity, size_t wanted,
                  size_t item_size) __attribute__((returns_nonnull));
void vector_release(void *items);

#endif
