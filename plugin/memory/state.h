/* What is known on a set of paths to one program point: a graph whose nodes are terms. Slots label
 * them with SSA names and link them through memory; objects give the resource state of what they
 * point to; facts give their ranges. All three are sorted, so that a join is a merge.
 *
 * Memory that has no slot still holds what it started with (zero, nothing, or a TERM_INITIAL)
 * unless the object's `dirty` mask or the state's says otherwise. */
#ifndef PHIAL_MEMORY_STATE_H
#define PHIAL_MEMORY_STATE_H

#include "memory/event.h"
#include "memory/term.h"

enum value_flag {
    VALUE_NULL = 1 << 0,    /* the program itself set it to null, or found it so */
    VALUE_FAILED = 1 << 1,  /* null only since an allocation failed, and not yet tested */
    VALUE_WRITTEN = 1 << 2, /* in memory: stored here, rather than remembered from a load */
    VALUE_BLANK = 1 << 3,   /* a word zeroed wholesale, which may be a null or any other member */
};

struct value {
    term_id term;
    struct ir_type type;
    uint8_t flags;
    const struct event *origin; /* of a null */
};

/* `base` is the address that `offset` is added to; for an SSA name it is NAMES, and `offset` is the
 * name's index. */
struct slot {
    term_id base;
    int32_t offset;
    uint8_t bucket;
    struct value value;
};

#define NAMES UINT32_MAX

enum object_status {
    OBJECT_PLAIN,
    OBJECT_OWNED, /* this function must release it or hand it on */
    OBJECT_RELEASED,
    OBJECT_ENDED, /* on the stack, and out of scope */
    OBJECT_STATUS_COUNT,
};

enum object_flag {
    /* These hold on every path, so a join intersects them. */
    OBJECT_USED = 1 << 0,
    OBJECT_MODIFIED = 1 << 1,
    OBJECT_ZEROED = 1 << 2,
    OBJECT_UNINITIALISED = 1 << 3,
    OBJECT_ON_STACK = 1 << 4,
    OBJECT_USED_UNLESS_NULL = 1 << 5,
    OBJECT_CAME_ROUND = 1 << 15, /* the loop that allocated it has begun another iteration */
    OBJECT_MUST_FLAGS = ((1 << 6) - 1) | OBJECT_CAME_ROUND,
    /* These hold on some path. */
    OBJECT_MAY_BE_USED = 1 << 6,
    OBJECT_ESCAPED = 1 << 7,          /* code that we do not follow has its address */
    OBJECT_CONTENTS_ESCAPED = 1 << 8, /* ...or the addresses that it holds */
    OBJECT_UNFILLED = 1 << 9,         /* some element of an array in it was written */
    OBJECT_HOLDS_INPUT = 1 << 10,     /* data was read or copied into it that we never knew */
    /* With OBJECT_ESCAPED: pointers to it were lost from sight, but none of them was handed on. So
     * its bytes may change unseen, and yet whoever owned it still does. */
    OBJECT_BLURRED = 1 << 11,
    OBJECT_RELEASED_INSIDE = 1 << 12, /* by a pointer that a loop may have moved forward */
    OBJECT_MAY_BE_RELEASED = 1 << 13, /* at `end`, on a path that was merged; not in summaries */
    OBJECT_IS_VA_LIST = 1 << 14,      /* of this function's own extra arguments */
};

#define ANY_OFFSET INT32_MIN

/* The member or element that an allocation was last stored in, to name it in a leak. */
struct holding {
    term_id base;
    int32_t offset;
    const char *name;  /* as `tab->title`; NULL if the source has none for it */
    const char *field; /* as `title` */
};

struct object {
    term_id root;
    uint8_t status;
    uint16_t flags;
    term_id size;        /* in bytes, or 0 */
    int32_t released_at; /* the offset of the pointer released, or ANY_OFFSET */
    int32_t extent;      /* the end of what is certainly accessed */
    uint32_t used_at;    /* the time of the last use */
    uint64_t dirty;      /* see clobber_granules */
    const char *family;  /* that allocated it or, for a caller's object, released it */
    /* The variable that last pointed to it, or that it was. In a summary, an owned object has the
     * field of its `holding` here. */
    const char *holder;
    const struct holding *holding; /* or NULL */
    const struct event *birth, *end, *use;
};

struct fact {
    term_id term;
    struct range range;
};

enum loss_manner {
    LOSS_OVERWRITTEN, /* or the memory that held it was released */
    LOSS_AT_RETURN,
    LOSS_EACH_ITERATION,
};

/* An allocation that nothing points to any more. It is a leak once the path gets to a return. */
struct loss {
    const struct event *birth;
    const char *holder, *member, *family;
    ir_place place; /* where the last pointer was overwritten or freed; 0 if it just went unused */
    uint32_t instruction; /* that goes with `place` */
    uint8_t how;
    bool came_round; /* see OBJECT_CAME_ROUND */
};

/* A copy between a caller's objects, made on every path. A fill or a store to an element is a copy
 * onto itself, and a load from one has no `to`. */
struct copy {
    term_id to, from, size;
    bool may_overlap;
    const struct event *event;
};

enum state_flag {
    /* On every path. */
    STATE_ALLOCATION_FAILED = 1 << 0,
    STATE_MAY_HAVE_STOPPED = 1 << 1, /* it called something that may never return */
    STATE_MUST_FLAGS = (1 << 2) - 1,
    /* On some path. */
    STATE_RAN_UNKNOWN = 1 << 2,    /* unknown code ran, which was given no pointer */
    STATE_LENT_UNKNOWN = 1 << 3,   /* unknown code ran with pointers of ours */
    STATE_READ_UNKNOWN = 1 << 4,   /* a pointer was loaded from memory that we lost track of */
    STATE_OPAQUE = 1 << 5,         /* its facts do not say all that the path depends on */
    STATE_DOOMED = 1 << 6,         /* the instruction that it just ran cannot succeed */
    STATE_LOCALS_UNKNOWN = 1 << 7, /* any local may have been written, or have escaped */
    STATE_COMPARED_TEXT = 1 << 8, /* it branched on a value with TERM_TEXT, or on a search in one */
    STATE_PRINTS_EXTRA = 1 << 9,  /* in a summary: what is passed for `...` is at most read */
};

enum {
    MOST_CELLS = 96,
    MOST_NAMES = 192,
    MOST_OBJECTS = 48,
    MOST_FACTS = 32,
    MOST_LOSSES = 8,
};

struct state {
    VECTOR_OF(struct slot) slots;
    VECTOR_OF(struct object) objects;
    VECTOR_OF(struct fact) facts;
    uint32_t flags;
    uint32_t version; /* of memory, for pure calls */
    uint32_t edge;    /* the block that it came from */
    ir_place place;   /* the last one passed */
    uint64_t dirty;   /* buckets written through pointers that may be anything */
    uint64_t written; /* buckets written through parameters and globals */
    struct copy copy;
    uint32_t loss_count;
    const struct loss *losses[MOST_LOSSES];
};

typedef VECTOR_OF(struct state *) state_vector;

/* States that were given back, kept for their vectors. */
struct state_pool {
    struct arena *arena;
    state_vector spare;
};

struct state *state_new(struct state_pool *pool);
struct state *state_copy(struct state_pool *pool, const struct state *state);
void state_discard(struct state_pool *pool, struct state *state);

void state_put_slot(struct state_pool *pool, struct state *state, struct slot slot);
void state_remove_slot(struct state *state, uint32_t position);

/* Replaces any with the same root. The result is valid until the next one is added. */
struct object *state_put_object(struct state_pool *pool, struct state *state, struct object object);

void state_put_fact(struct state_pool *pool, struct state *state, struct fact fact);

/* When the state is full, a new allocation displaces a second loss of another. */
void state_add_loss(struct state *state, const struct loss *loss);

/* The position of the first slot that is not before (base, offset). */
static inline uint32_t state_slot_position(const struct state *state, term_id base, int64_t offset)
{
    uint32_t low = 0, high = state->slots.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        const struct slot *slot = &state->slots.items[middle];
        if (slot->base < base || (slot->base == base && slot->offset < offset))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline struct slot *state_find_slot(const struct state *state, term_id base, int32_t offset)
{
    /* The name just defined is the one most often asked for, so the last slot is tried first. */
    uint32_t low = 0, high = state->slots.count;
    for (uint32_t middle = high - 1; low < high; middle = (low + high) / 2) {
        struct slot *slot = &state->slots.items[middle];
        if (slot->base == base && slot->offset == offset)
            return slot;
        if (slot->base == base ? slot->offset < offset : slot->base < base)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static inline uint32_t state_object_position(const struct state *state, term_id root)
{
    uint32_t low = 0, high = state->objects.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (state->objects.items[middle].root < root)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline struct object *state_find_object(const struct state *state, term_id root)
{
    uint32_t at = state_object_position(state, root);
    bool is_there = at < state->objects.count && state->objects.items[at].root == root;
    return is_there ? &state->objects.items[at] : NULL;
}

static inline uint32_t state_fact_position(const struct state *state, term_id term)
{
    /* Most terms that are asked about are new, so the last fact is tried first. */
    uint32_t low = 0, high = state->facts.count;
    for (uint32_t middle = high - 1; low < high; middle = (low + high) / 2)
        if (state->facts.items[middle].term < term)
            low = middle + 1;
        else
            high = middle;
    return low;
}

static inline const struct fact *state_find_fact(const struct state *state, term_id term)
{
    uint32_t at = state_fact_position(state, term);
    bool is_there = at < state->facts.count && state->facts.items[at].term == term;
    return is_there ? &state->facts.items[at] : NULL;
}

static inline bool state_has_owned(const struct state *state)
{
    VECTOR_EACH (object, &state->objects)
        if (object->status == OBJECT_OWNED)
            return true;
    return false;
}

static inline uint64_t slot_key(const struct slot *slot)
{
    return (uint64_t)slot->base << 32 | ((uint32_t)slot->offset ^ 0x80000000U);
}

static inline int32_t slot_size(const struct slot *slot)
{
    return (slot->value.type.bits + 7) / 8;
}

#endif
