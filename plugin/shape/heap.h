/* One abstract state: a structure for the cells, and the values of registers and of the memory that
 * is no cell. Variables are not relations, as they are in the paper: each points to a named node or
 * to none, so an assignment changes no relation. */
#ifndef PHIAL_SHAPE_HEAP_H
#define PHIAL_SHAPE_HEAP_H

#include "ir/ir.h"
#include "shape/focus.h"

#define HEAP_MOST_BINDINGS 96
#define UNKNOWN_OFFSET INT64_MIN

enum value_kind {
    VALUE_UNKNOWN,
    VALUE_SYMBOL,  /* unknown too, but equal to others of its `index`; not zero if `number` is 1 */
    VALUE_INVALID, /* a pointer that was never set, or whose object is gone */
    VALUE_NUMBER,  /* null is 0 */
    VALUE_CELL,    /* `number` bytes into the node `index` */
    VALUE_REGION,  /* `number` bytes into the region `index` */
    VALUE_KEY,     /* the integer that the node `index` has in the order `number` */
};

struct value {
    uint32_t kind, index;
    int64_t number;
};

/* A holder is a register, or a number beyond the registers that the prover hands out. */
struct binding {
    uint64_t holder;
    struct value value;
};

struct event;

struct heap {
    struct structure *cells;
    struct heap *next_unused;
    const struct event *history;
    bool may_have_lost; /* a pointer to a cell has gone since the last search for leaks */
    bool is_full;       /* a binding did not fit: the heap means nothing */
    uint32_t count;
    struct binding bindings[]; /* sorted; a holder that is absent has an unknown value */
};

typedef VECTOR_OF(struct heap *) heap_vector;

struct heap_pool {
    struct arena *arena;
    struct heap *unused;
};

static inline struct value value_number(int64_t number)
{
    return (struct value){VALUE_NUMBER, 0, number};
}

static inline bool value_is_address(struct value value)
{
    return value.kind == VALUE_CELL || value.kind == VALUE_REGION;
}

static inline bool value_has_node(struct value value)
{
    return value.kind == VALUE_CELL || value.kind == VALUE_KEY;
}

static inline bool value_equal(struct value a, struct value b)
{
    return a.kind == b.kind && a.index == b.index && a.number == b.number;
}

/* The bindings of `model`, or none if it is NULL, with these cells. */
struct heap *heap_new(struct heap_pool *pool, const struct heap *model, struct structure *cells);
struct heap *heap_copy(struct heap_pool *pool, const struct heap *heap);
void heap_release(struct heap_pool *pool, struct heap *heap);
/* The bindings alone, in little memory, as a model for heap_new. */
struct heap *heap_freeze(struct heap_pool *pool, const struct heap *heap);

struct value heap_get(const struct heap *heap, uint64_t holder);
/* As heap_get, but an unknown value becomes a symbol, so that what is learnt of it is kept. */
struct value heap_read(struct heap *heap, uint64_t holder);
void heap_bind(struct heap *heap, uint64_t holder, struct value value);
void heap_unbind(struct heap *heap, uint64_t holder);
struct value heap_new_symbol(const struct heap *heap, bool is_nonzero);
/* Wherever the symbol or key `old` is held. */
void heap_replace(struct heap *heap, struct value old, struct value value);

/* The nodes that bindings point to. */
node_set heap_roots(const struct heap *heap);
/* Hands over the structure, with the nodes of the bindings as its named ones. */
struct structure *heap_take_cells(struct heap *heap);

/* Renumbers the symbols, so that bindings that say the same are the same. */
void heap_normalise(struct heap *heap);
/* Renumbers the bindings' nodes by first use, and lists the old numbers. Returns their count. */
uint32_t heap_renumber_nodes(struct heap *heap, uint8_t *order);
uint64_t heap_hash_bindings(const struct heap *heap);
bool heap_same_bindings(const struct heap *a, const struct heap *b);

#endif
