/* Loads, stores and copies. A cell is a base term and a byte offset, so unions and casts need no
 * rules. A store at a known offset is a strong update; one at an unknown index is weak. */
#ifndef PHIAL_SEARCH_CELLS_H
#define PHIAL_SEARCH_CELLS_H

#include "search/run.h"

struct access {
    term_id pointer;
    int64_t offset; /* added to it */
    struct ir_type type;
    uint8_t bucket;
    const char *field;
};

/* What the cell holds if that is known, else a value with no term. Adds no slot. */
struct value cells_peek(struct run *run, struct state *state, struct access access);
struct value cells_load(struct run *run, struct state *state, struct access access);
void cells_store(struct run *run, struct state *state, struct access access, struct value value);
/* After a store to a member: keeps its name, in case the allocation stored there leaks. */
void cells_note_holding(struct run *run, struct state *state, struct access access, term_id stored,
                        const char *base_name);

/* Whether all that is in the object was stored there by code that the search has followed. */
bool cells_hold_own_data(const struct run *run, const struct state *state, term_id root);
/* Whether the state has no slot that overlaps this one. */
bool cells_is_vacant(const struct state *state, const struct slot *slot);

#define WHOLE_OBJECT (-2)

/* `size` may be IR_UNKNOWN_SIZE, and for cells_zero WHOLE_OBJECT. */
void cells_copy(struct run *run, struct state *state, term_id to, term_id from, int64_t size);
/* The object gets data from outside, so what is later loaded from it is unknown, not forgotten. */
void cells_note_input(struct run *run, struct state *state, term_id pointer);
void cells_zero(struct run *run, struct state *state, term_id to, int64_t size);
/* With data that holds no address. */
void cells_overwrite(struct run *run, struct state *state, term_id to, int64_t size,
                     uint64_t buckets);
/* Pointers are read out of the object in a way that is not followed. */
void cells_read_unseen(struct run *run, struct state *state, term_id pointer);
/* Gives an initial value a slot in the cell that it came from, if it is still there. The slot then
 * outlasts stores to the same member of other objects. */
void cells_pin_initial(struct run *run, struct state *state, term_id initial);
/* The object is gone, and what it pointed to may now be lost. */
void cells_drop_object(struct run *run, struct state *state, term_id root);

/* In bytes, or IR_UNKNOWN_SIZE. */
int64_t cells_object_size(const struct run *run, const struct state *state, term_id root);

#endif
