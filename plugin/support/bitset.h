/* Sparse sets of 32-bit numbers: the non-zero 64-bit words, sorted. A zeroed set is empty and
 * ready. Sets grow as vectors do, in an arena or, given NULL, on the heap (VECTOR_FREE them). */
#ifndef PHIAL_SUPPORT_BITSET_H
#define PHIAL_SUPPORT_BITSET_H

#include "support/vector.h"

#include <stdbool.h>

struct bitset_word {
    uint64_t bits;
    uint32_t position; /* of the first bit, over 64 */
};

struct bitset {
    struct bitset_word *items;
    uint32_t count, capacity;
};

/* Those that return bool say whether `set` changed. `other` is never `set` itself. */
bool bitset_add(struct arena *arena, struct bitset *set, uint32_t member);
bool bitset_remove(struct bitset *set, uint32_t member);
bool bitset_unite(struct arena *arena, struct bitset *set, const struct bitset *other);
bool bitset_intersect(struct bitset *set, const struct bitset *other);
bool bitset_subtract(struct bitset *set, const struct bitset *other);
void bitset_assign(struct arena *arena, struct bitset *set, const struct bitset *other);

bool bitset_equal(const struct bitset *a, const struct bitset *b);
bool bitset_overlap(const struct bitset *a, const struct bitset *b);
uint32_t bitset_size(const struct bitset *set);

/* The first word from `low` to `high` that is not before `position`. It is often at an end. */
static inline uint32_t bitset_search(const struct bitset *set, uint32_t low, uint32_t high,
                                     uint32_t position)
{
    if (low < high && set->items[high - 1].position < position)
        return high;
    while (low < high && set->items[low].position < position) {
        uint32_t middle = (low + high) / 2;
        if (set->items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline bool bitset_has(const struct bitset *set, uint32_t member)
{
    uint32_t at = bitset_search(set, 0, set->count, member / 64);
    return at < set->count && set->items[at].position == member / 64 &&
           (set->items[at].bits >> member % 64 & 1);
}

/* Unless the target has an instruction for this, GCC's builtin is a call into libgcc. */
static inline uint32_t bits_count(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
    return (uint32_t)(((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

struct bitset_cursor {
    uint32_t word;
    uint64_t rest;
};

static inline bool bitset_next(const struct bitset *set, struct bitset_cursor *cursor,
                               uint32_t *member)
{
    if (!cursor->rest) {
        if (cursor->word >= set->count)
            return false;
        cursor->rest = set->items[cursor->word++].bits;
    }
    *member = set->items[cursor->word - 1].position * 64 + (uint32_t)__builtin_ctzll(cursor->rest);
    cursor->rest &= cursor->rest - 1;
    return true;
}

/* Sets the caller's uint32_t `member` to each one in rising order. The set must not change. */
#define BITSET_EACH(member, set)                                                                   \
    for (struct bitset_cursor member##_cursor = {0, 0};                                            \
         bitset_next(set, &member##_cursor, &(member));)

#endif
