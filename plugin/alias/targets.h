/* What one value may be: the lattice of Soffia's "Definition and Implementation of a Points-To
 * Analysis for C-like Languages". Its head, tail and one-past-the-end are ranges of byte offsets
 * here, which also settles unions and casts. An integer is a value that has only numbers.
 *
 * Sets are passed by value; their lists lie in an arena and never change. */
#ifndef PHIAL_ALIAS_TARGETS_H
#define PHIAL_ALIAS_TARGETS_H

#include "ir/ir.h"

enum alias_object_kind {
    ALIAS_GLOBAL,   /* a variable or function */
    ALIAS_LITERAL,  /* the linker may overlap these */
    ALIAS_STACK,    /* the present life of a local */
    ALIAS_HEAP,     /* the newest block from one site */
    ALIAS_OLD_HEAP, /* all earlier blocks from it: the only kind that is not singular */
};

/* Masks of objects. All that existed before the function began shares the first bit, and objects
 * beyond the 62nd share the last. */
#define ALIAS_OUTSIDE ((uint64_t)1)
#define ALIAS_SHARED_BIT ((uint64_t)1 << 63)

struct alias_object {
    uint32_t id; /* from 1 */
    enum alias_object_kind kind;
    uint64_t bit;
    int64_t size;
    bool is_placed_by_linker; /* of unknown size, so it may be empty */
    bool is_read_only;
    uint32_t context;                   /* the calls that lead to `function`; 0 for none */
    const struct ir_function *function; /* NULL for a symbol */
    uint32_t index;                     /* its symbol, local or allocating instruction */
};

/* Both ends are included. INT64_MIN and INT64_MAX stand for no bound. */
struct alias_range {
    int64_t low, high;
};

#define ALIAS_NO_NUMBERS ((struct alias_range){1, 0})
#define ALIAS_ALL_NUMBERS ((struct alias_range){INT64_MIN, INT64_MAX})

struct alias_target {
    const struct alias_object *object;
    struct alias_range offsets;
};

#define ALIAS_MOST_TARGETS 8

struct alias_targets {
    struct alias_range numbers;       /* null is 0 */
    uint64_t reach;                   /* anywhere in these objects; if any, also any number but 0 */
    const struct alias_target *items; /* sorted and disjoint */
    uint32_t count;
    bool is_undefined; /* uninitialised, or into a local that has ended: it may equal anything */
};

static inline bool alias_range_is_empty(struct alias_range range)
{
    return range.low > range.high;
}

static inline bool alias_range_has(struct alias_range range, int64_t number)
{
    return range.low <= number && number <= range.high;
}

static inline struct alias_range alias_range_meet(struct alias_range a, struct alias_range b)
{
    struct alias_range both = {a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
    return alias_range_is_empty(both) ? ALIAS_NO_NUMBERS : both;
}

struct alias_range alias_range_join(struct alias_range a, struct alias_range b);
/* Every sum; all numbers if one overflows. */
struct alias_range alias_range_add(struct alias_range a, struct alias_range b);
/* Less `number`, where that leaves a range. */
struct alias_range alias_range_without(struct alias_range range, int64_t number);

static inline struct alias_targets alias_numbers(struct alias_range numbers)
{
    return (struct alias_targets){.numbers = numbers};
}

/* Null, or anywhere in `reach` or outside. */
static inline struct alias_targets alias_anywhere(uint64_t reach)
{
    return (struct alias_targets){.reach = reach | ALIAS_OUTSIDE};
}

static inline struct alias_targets alias_undefined(void)
{
    return (struct alias_targets){.numbers = ALIAS_NO_NUMBERS, .is_undefined = true};
}

/* Whether it may be something that it does not list. */
static inline bool alias_is_open(const struct alias_targets *targets)
{
    return targets->reach || targets->is_undefined;
}

static inline bool alias_is_numeric(const struct alias_targets *targets)
{
    return !targets->count && !alias_is_open(targets);
}

static inline bool alias_is_empty(const struct alias_targets *targets)
{
    return alias_is_numeric(targets) && alias_range_is_empty(targets->numbers);
}

/* Whether it is certainly one of its `items`. */
static inline bool alias_is_listed(const struct alias_targets *targets)
{
    return !alias_is_open(targets) && alias_range_is_empty(targets->numbers);
}

/* Whether it is in a block that the function allocated, unless that failed. */
bool alias_is_allocation(const struct alias_targets *targets);

/* The mask of the objects that it may point into. */
uint64_t alias_targets_mask(const struct alias_targets *targets);

/* `targets` with a new list, from `count` items in any order, which it may overwrite. Empty ranges
 * are dropped. Too many items are merged, and in the end moved to `reach`. */
struct alias_targets alias_targets_listing(struct arena *arena, struct alias_targets targets,
                                           struct alias_target *items, uint32_t count);

bool alias_targets_include(const struct alias_targets *whole, const struct alias_targets *part);
struct alias_targets alias_targets_join(struct arena *arena, struct alias_targets a,
                                        struct alias_targets b);
/* A join whose growing ranges jump to an object's bounds, and from there to no bound. */
struct alias_targets alias_targets_widen(struct arena *arena, struct alias_targets old,
                                         struct alias_targets new);
/* What a value may be if it equals one from each. Addresses in different objects can be equal:
 * at their edges, in literals, and in heap blocks that are `released`. */
struct alias_targets alias_targets_meet(struct arena *arena, struct alias_targets a,
                                        struct alias_targets b, uint64_t released);
struct alias_targets alias_targets_move(struct arena *arena, struct alias_targets targets,
                                        struct alias_range bytes);

static inline bool alias_is_heap(const struct alias_object *object)
{
    return object->kind == ALIAS_HEAP || object->kind == ALIAS_OLD_HEAP;
}

#endif
