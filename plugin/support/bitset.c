#include "support/bitset.h"

#include <string.h>

static uint64_t bit_of(uint32_t member)
{
    return (uint64_t)1 << member % 64;
}

bool bitset_add(struct arena *arena, struct bitset *set, uint32_t member)
{
    uint32_t at = bitset_search(set, 0, set->count, member / 64);
    if (at == set->count || set->items[at].position != member / 64) {
        VECTOR_PUSH(arena, set, {0, 0});
        if (at < set->count - 1)
            memmove(set->items + at + 1, set->items + at,
                    (set->count - 1 - at) * sizeof *set->items);
        set->items[at] = (struct bitset_word){0, member / 64};
    }
    bool added = !(set->items[at].bits & bit_of(member));
    set->items[at].bits |= bit_of(member);
    return added;
}

bool bitset_remove(struct bitset *set, uint32_t member)
{
    uint32_t at = bitset_search(set, 0, set->count, member / 64);
    if (at == set->count || set->items[at].position != member / 64 ||
        !(set->items[at].bits & bit_of(member)))
        return false;
    set->items[at].bits &= ~bit_of(member);
    if (!set->items[at].bits)
        memmove(set->items + at, set->items + at + 1, (--set->count - at) * sizeof *set->items);
    return true;
}

bool bitset_unite(struct arena *arena, struct bitset *set, const struct bitset *other)
{
    bool changed = false;
    uint32_t missing = 0;
    for (uint32_t i = 0, j = 0; j < other->count; j++) {
        while (i < set->count && set->items[i].position < other->items[j].position)
            i++;
        if (i < set->count && set->items[i].position == other->items[j].position) {
            changed |= (other->items[j].bits & ~set->items[i].bits) != 0;
            set->items[i].bits |= other->items[j].bits;
        } else {
            missing++;
        }
    }
    if (!missing)
        return changed;
    uint32_t mine = set->count, theirs = other->count, to = mine + missing;
    VECTOR_RESERVE(arena, set, to);
    set->count = to;
    while (to > mine) {
        if (mine && set->items[mine - 1].position >= other->items[theirs - 1].position) {
            theirs -= set->items[mine - 1].position == other->items[theirs - 1].position;
            set->items[--to] = set->items[--mine];
        } else {
            set->items[--to] = other->items[--theirs];
        }
    }
    return true;
}

/* Keeps of each word the bits in `other` or, with `flip` all ones, the bits not in it. */
static bool filter(struct bitset *set, const struct bitset *other, uint64_t flip)
{
    bool changed = false;
    uint32_t kept = 0;
    for (uint32_t i = 0, j = 0; i < set->count; i++) {
        struct bitset_word word = set->items[i];
        while (j < other->count && other->items[j].position < word.position)
            j++;
        bool shared = j < other->count && other->items[j].position == word.position;
        word.bits &= (shared ? other->items[j].bits : 0) ^ flip;
        changed |= word.bits != set->items[i].bits;
        if (word.bits)
            set->items[kept++] = word;
    }
    set->count = kept;
    return changed;
}

bool bitset_intersect(struct bitset *set, const struct bitset *other)
{
    return filter(set, other, 0);
}

bool bitset_subtract(struct bitset *set, const struct bitset *other)
{
    return filter(set, other, UINT64_MAX);
}

void bitset_assign(struct arena *arena, struct bitset *set, const struct bitset *other)
{
    VECTOR_RESERVE(arena, set, other->count);
    set->count = other->count;
    if (set->count)
        memcpy(set->items, other->items, set->count * sizeof *set->items);
}

bool bitset_equal(const struct bitset *a, const struct bitset *b)
{
    if (a->count != b->count)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->items[i].position != b->items[i].position || a->items[i].bits != b->items[i].bits)
            return false;
    return true;
}

bool bitset_overlap(const struct bitset *a, const struct bitset *b)
{
    for (uint32_t i = 0, j = 0; i < a->count && j < b->count;) {
        if (a->items[i].position < b->items[j].position)
            i++;
        else if (a->items[i].position > b->items[j].position)
            j++;
        else if (a->items[i++].bits & b->items[j++].bits)
            return true;
    }
    return false;
}

uint32_t bitset_size(const struct bitset *set)
{
    uint32_t size = 0;
    for (uint32_t i = 0; i < set->count; i++)
        size += bits_count(set->items[i].bits);
    return size;
}
