/* All that is known at one point, as a graph whose nodes are the must-alias classes of
 * Balatsouras, Ferles, Kastrinis and Smaragdakis, each with its possible targets.
 *
 * A node is one run-time value. Labels name nodes, cells lead from an address to what is stored
 * there, and terms from operands to a result. Whatever is absent is unknown, so forgetting is
 * always sound. A value that can be only one thing is a constant, never a node.
 *
 * A pointer of unknown origin cannot lead to a local or a new block until that is `exposed`: until
 * its address is stored, passed to a call that is not entered, or made an integer. */
#ifndef PHIAL_ALIAS_STATE_H
#define PHIAL_ALIAS_STATE_H

#include "alias/session.h"

#define ALIAS_NODE ((uint32_t)1 << 31)

/* `offset` added to a base: ALIAS_NODE plus a node's number, an object's id, or 0 for a number. */
struct alias_value {
    uint32_t base;
    int64_t offset;
};

struct alias_node {
    struct alias_targets targets;
    struct alias_value replacement; /* once it was found to equal another; else itself */
};

struct alias_label {
    uint32_t key;
    struct alias_value value;
};

/* A load or store, by which to ask the points-to analysis about the memory that it accessed. */
struct alias_origin {
    const struct ir_function *function;
    const struct ir_instruction *access;
};

#define ALIAS_MOST_ORIGINS 2

/* A run stands for many pointers: each one in its bytes is among the targets of `value`. If that is
 * null, all its bytes are zero. A run's node is never used as a value. */
struct alias_cell {
    struct alias_value address, value;
    int64_t size;
    struct ir_type type;
    bool is_run;
    uint8_t origin_count; /* it was accessed by one of these; with none, by anything */
    struct alias_origin origins[ALIAS_MOST_ORIGINS];
};

/* `result` is `opcode` of the operands. A conversion's type is that of its result. */
struct alias_term {
    uint8_t opcode;
    struct ir_type type;
    struct alias_value left, right, result;
};

/* Zeroed, it is the state that no execution reaches. Its vectors are on the heap. */
struct alias_state {
    bool is_reached;
    uint64_t exposed;
    uint64_t released; /* heap blocks that may have been freed... */
    uint64_t recycled; /* ...and before a later allocation */
    VECTOR_OF(struct alias_node) nodes;
    VECTOR_OF(struct alias_label) labels; /* by rising key */
    VECTOR_OF(struct alias_cell) cells;   /* oldest first, as are the terms */
    VECTOR_OF(struct alias_term) terms;
};

static inline struct alias_value alias_number(int64_t number)
{
    return (struct alias_value){0, number};
}

static inline bool alias_is_node(struct alias_value value)
{
    return value.base & ALIAS_NODE;
}

static inline bool alias_same(struct alias_value a, struct alias_value b)
{
    return a.base == b.base && a.offset == b.offset;
}

/* Offsets wrap, as addresses do. */
static inline struct alias_value alias_plus(struct alias_value value, int64_t bytes)
{
    return (struct alias_value){value.base, (int64_t)((uint64_t)value.offset + (uint64_t)bytes)};
}

static inline int64_t alias_minus(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a - (uint64_t)b);
}

static inline bool alias_same_type(struct ir_type a, struct ir_type b)
{
    return a.kind == b.kind && a.bits == b.bits && a.is_signed == b.is_signed;
}

/* Makes it the state that is reached and knows nothing. */
void alias_state_reset(struct alias_state *state);
void alias_state_assign(struct alias_state *state, const struct alias_state *other);

void alias_state_free(struct alias_state *state);

/* A new node, unless the targets leave only a constant. */
struct alias_value alias_new_value(struct alias_state *state, struct alias_targets targets);
/* Nodes are replaced throughout the state, but not in a caller's variables: this catches up. */
struct alias_value alias_resolve(const struct alias_state *state, struct alias_value value);
struct alias_targets alias_targets_of(struct alias_session *session,
                                      const struct alias_state *state, struct alias_value value);
uint64_t alias_mask_of(const struct alias_session *session, const struct alias_state *state,
                       struct alias_value value);

const struct alias_label *alias_find_label(const struct alias_state *state, uint32_t key);
void alias_set_label(struct alias_state *state, uint32_t key, struct alias_value value);
void alias_drop_labels_from(struct alias_state *state, uint32_t first_key);

/* The cell that is no run and has just that address and size, or NULL. */
struct alias_cell *alias_find_cell(const struct alias_state *state, struct alias_value address,
                                   int64_t size);
void alias_add_cell(const struct alias_session *session, struct alias_state *state,
                    const struct alias_cell *cell);

/* Sets the result of `term`, if the state has one for its operands. */
bool alias_find_term(const struct alias_state *state, struct alias_term *term);
void alias_add_term(const struct alias_session *session, struct alias_state *state,
                    struct alias_term term);

/* Whether a condition has shown that two pointers differ. */
bool alias_known_to_differ(const struct alias_state *state, struct alias_value a,
                           struct alias_value b);
void alias_note_difference(const struct alias_session *session, struct alias_state *state,
                           struct alias_value a, struct alias_value b);

/* Puts `replacement` wherever `base` was. The caller answers for the meaning. */
void alias_replace(struct alias_state *state, uint32_t base, struct alias_value replacement);

/* These add knowledge, and leave the state unreached if it is contradicted. `targets` must hold
 * all that `value` can still be. */
void alias_narrow(struct alias_session *session, struct alias_state *state,
                  struct alias_value value, struct alias_targets targets);
void alias_equate(struct alias_session *session, struct alias_state *state, struct alias_value a,
                  struct alias_value b);

#endif
