#include "alias/targets.h"

#include <string.h>

struct alias_range alias_range_join(struct alias_range a, struct alias_range b)
{
    if (alias_range_is_empty(a) || alias_range_is_empty(b))
        return alias_range_is_empty(a) ? b : a;
    return (struct alias_range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

struct alias_range alias_range_add(struct alias_range a, struct alias_range b)
{
    struct alias_range sum;
    if (alias_range_is_empty(a) || alias_range_is_empty(b))
        return ALIAS_NO_NUMBERS;
    if (__builtin_add_overflow(a.low, b.low, &sum.low) ||
        __builtin_add_overflow(a.high, b.high, &sum.high))
        return ALIAS_ALL_NUMBERS;
    return sum;
}

struct alias_range alias_range_without(struct alias_range range, int64_t number)
{
    if (range.low == number && range.high == number)
        return ALIAS_NO_NUMBERS;
    if (alias_range_is_empty(range))
        return range;
    return (struct alias_range){range.low + (range.low == number),
                                range.high - (range.high == number)};
}

static bool range_includes(struct alias_range whole, struct alias_range part)
{
    return alias_range_is_empty(part) || (whole.low <= part.low && part.high <= whole.high);
}

uint64_t alias_targets_mask(const struct alias_targets *targets)
{
    uint64_t mask = targets->reach;
    for (uint32_t i = 0; i < targets->count; i++)
        mask |= targets->items[i].object->bit;
    return mask;
}

bool alias_is_allocation(const struct alias_targets *targets)
{
    for (uint32_t i = 0; i < targets->count; i++)
        if (!alias_is_heap(targets->items[i].object))
            return false;
    return targets->count && !targets->reach;
}

static bool precedes(const struct alias_target *a, const struct alias_target *b)
{
    return a->object != b->object ? a->object->id < b->object->id : a->offsets.low < b->offsets.low;
}

/* Merges sorted items of one object: those that overlap or, with `all`, every one. */
static uint32_t merge_items(struct alias_target *items, uint32_t count, bool all)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct alias_target *last = kept ? &items[kept - 1] : NULL;
        if (last && last->object == items[i].object &&
            (all || items[i].offsets.low <= last->offsets.high))
            last->offsets = alias_range_join(last->offsets, items[i].offsets);
        else
            items[kept++] = items[i];
    }
    return kept;
}

struct alias_targets alias_targets_listing(struct arena *arena, struct alias_targets targets,
                                           struct alias_target *items, uint32_t count)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct alias_target item = items[i];
        if (alias_range_is_empty(item.offsets) || (targets.reach & item.object->bit))
            continue;
        uint32_t at = kept++;
        for (; at && precedes(&item, &items[at - 1]); at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
    kept = merge_items(items, kept, false);
    if (kept > ALIAS_MOST_TARGETS)
        kept = merge_items(items, kept, true);
    if (kept > ALIAS_MOST_TARGETS)
        while (kept)
            targets.reach |= items[--kept].object->bit | ALIAS_OUTSIDE;
    if (!kept)
        targets.items = NULL;
    else if (kept != targets.count || memcmp(items, targets.items, kept * sizeof *items) != 0)
        targets.items = arena_copy(arena, items, kept * sizeof *items);
    targets.count = kept;
    return targets;
}

static bool includes_item(const struct alias_targets *whole, const struct alias_target *item)
{
    for (uint32_t i = 0; i < whole->count; i++)
        if (whole->items[i].object == item->object &&
            range_includes(whole->items[i].offsets, item->offsets))
            return true;
    return whole->reach & item->object->bit;
}

bool alias_targets_include(const struct alias_targets *whole, const struct alias_targets *part)
{
    if (!range_includes(whole->numbers, part->numbers) || (part->reach & ~whole->reach) ||
        part->is_undefined > whole->is_undefined)
        return false;
    for (uint32_t i = 0; i < part->count; i++)
        if (!includes_item(whole, &part->items[i]))
            return false;
    return true;
}

/* Copies the lists of both to `items`, and joins all else. */
static struct alias_targets gather(struct alias_targets a, struct alias_targets b,
                                   struct alias_target *items)
{
    for (uint32_t i = 0; i < a.count + b.count; i++)
        items[i] = i < a.count ? a.items[i] : b.items[i - a.count];
    a.numbers = alias_range_join(a.numbers, b.numbers);
    a.reach |= b.reach;
    a.is_undefined |= b.is_undefined;
    return a;
}

struct alias_targets alias_targets_join(struct arena *arena, struct alias_targets a,
                                        struct alias_targets b)
{
    struct alias_target items[2 * ALIAS_MOST_TARGETS];
    return alias_targets_listing(arena, gather(a, b, items), items, a.count + b.count);
}

static struct alias_range widen_range(struct alias_range old, struct alias_range new, int64_t end)
{
    struct alias_range wide = alias_range_join(old, new);
    if (alias_range_is_empty(old))
        return wide;
    if (wide.low < old.low)
        wide.low = wide.low >= 0 ? 0 : INT64_MIN;
    if (wide.high > old.high)
        wide.high = wide.high <= end ? end : INT64_MAX;
    return wide;
}

struct alias_targets alias_targets_widen(struct arena *arena, struct alias_targets old,
                                         struct alias_targets new)
{
    struct alias_target items[2 * ALIAS_MOST_TARGETS];
    struct alias_targets wide = gather(old, new, items);
    wide.numbers = widen_range(old.numbers, new.numbers, 0);
    for (uint32_t at = 0; at < new.count; at++) {
        const struct alias_target *item = &new.items[at];
        if (includes_item(&old, item))
            continue;
        struct alias_range hull = ALIAS_NO_NUMBERS;
        for (uint32_t i = 0; i < old.count; i++)
            if (old.items[i].object == item->object)
                hull = alias_range_join(hull, old.items[i].offsets);
        items[old.count + at].offsets = widen_range(hull, item->offsets, item->object->size);
    }
    return alias_targets_listing(arena, wide, items, old.count + new.count);
}

static bool may_stray(const struct alias_target *item)
{
    int64_t size = item->object->size;
    return item->offsets.low < 0 || (size >= 0 && item->offsets.high > size);
}

/* Whether the end of the first may be the start of the second. */
static bool may_touch(const struct alias_target *first, const struct alias_target *second)
{
    int64_t size = first->object->size;
    int64_t least_size = size >= 0 ? size : first->object->is_placed_by_linker ? 0 : 1;
    return first->offsets.high >= least_size && second->offsets.low <= 0;
}

/* Whether pointers into two objects can be equal. */
static bool may_coincide(const struct alias_target *a, const struct alias_target *b,
                         uint64_t released)
{
    const struct alias_object *x = a->object, *y = b->object;
    if (x == y && x->kind != ALIAS_OLD_HEAP)
        return false;
    return may_stray(a) || may_stray(b) || may_touch(a, b) || may_touch(b, a) ||
           (x->kind == ALIAS_LITERAL && y->kind == ALIAS_LITERAL) ||
           (alias_is_heap(x) && alias_is_heap(y) && ((x->bit | y->bit) & released));
}

/* Adds to `both` and `items` the members of `a` that may equal one of `b`. */
static uint32_t keep_matches(struct alias_targets *both, struct alias_target *items,
                             const struct alias_targets *a, const struct alias_targets *b,
                             uint64_t released)
{
    if (alias_is_open(b))
        both->numbers = alias_range_join(
            both->numbers, b->is_undefined ? a->numbers : alias_range_without(a->numbers, 0));
    if (alias_is_open(b) && alias_is_open(a))
        both->reach |= a->reach;
    uint32_t count = 0;
    for (const struct alias_target *item = a->items; item && item < a->items + a->count; item++) {
        /* One may be a new block where the other was. */
        uint64_t bit = item->object->bit, freed = alias_is_heap(item->object) ? released : 0;
        both->reach |= bit & freed ? b->reach : 0;
        bool is_kept_whole = b->is_undefined || (b->reach & (bit | freed));
        for (uint32_t j = 0; j < b->count; j++) {
            is_kept_whole |= may_coincide(item, &b->items[j], released);
            if (item->object == b->items[j].object)
                items[count++] = (struct alias_target){
                    item->object, alias_range_meet(item->offsets, b->items[j].offsets)};
        }
        if (is_kept_whole)
            items[count++] = *item;
    }
    return count;
}

struct alias_targets alias_targets_meet(struct arena *arena, struct alias_targets a,
                                        struct alias_targets b, uint64_t released)
{
    struct alias_target items[2 * ALIAS_MOST_TARGETS * (ALIAS_MOST_TARGETS + 1)];
    struct alias_targets both = alias_numbers(alias_range_meet(a.numbers, b.numbers));
    both.is_undefined = a.is_undefined && b.is_undefined;
    uint32_t count = keep_matches(&both, items, &a, &b, released);
    count += keep_matches(&both, items + count, &b, &a, released);
    return alias_targets_listing(arena, both, items, count);
}

/* Offsets within an object do not wrap, so a missing bound stays missing. */
static int64_t move_bound(int64_t bound, int64_t bytes, int64_t missing)
{
    int64_t moved;
    return bound == missing || bytes == missing || __builtin_add_overflow(bound, bytes, &moved)
               ? missing
               : moved;
}

struct alias_targets alias_targets_move(struct arena *arena, struct alias_targets targets,
                                        struct alias_range bytes)
{
    targets.numbers = alias_range_add(targets.numbers, bytes);
    struct alias_target items[ALIAS_MOST_TARGETS];
    for (uint32_t i = 0; i < targets.count; i++) {
        items[i] = targets.items[i];
        items[i].offsets.low = move_bound(items[i].offsets.low, bytes.low, INT64_MIN);
        items[i].offsets.high = move_bound(items[i].offsets.high, bytes.high, INT64_MAX);
    }
    return alias_targets_listing(arena, targets, items, targets.count);
}
