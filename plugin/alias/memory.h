/* Loads and stores on a state, and the frame rule: a cell outlives a write unless their addresses,
 * their targets and the points-to analysis all allow that they overlap. A store to one address is a
 * strong update of that address, and a weak one of the cells that it may be. */
#ifndef PHIAL_ALIAS_MEMORY_H
#define PHIAL_ALIAS_MEMORY_H

#include "alias/state.h"

/* `size` bytes at `address`; with IR_UNKNOWN_SIZE, any part of its object. */
struct alias_access {
    struct alias_value address;
    int64_t size;
    struct points_to_access source; /* the same in the program's terms; no function if unknown */
    struct alias_origin origin;     /* of a load or store; else zeroed */
};

/* Gathers what the cells with the base of `address` say that `size` bytes there hold: one value of
 * `type` or, with `is_run`, any number of pointers. False if they do not cover those bytes. */
bool alias_peek(struct alias_session *session, const struct alias_state *state,
                struct alias_value address, int64_t size, struct ir_type type, bool is_run,
                struct alias_targets *contents);
/* The same for a pointer at `target`. */
bool alias_peek_target(struct alias_session *session, const struct alias_state *state,
                       struct alias_target target, struct alias_targets *contents);

/* Any value of `type`, that the program could have got hold of. */
struct alias_value alias_unknown(struct alias_state *state, struct ir_type type);
void alias_expose(const struct alias_session *session, struct alias_state *state,
                  struct alias_value value);

struct alias_value alias_symbol_address(struct alias_session *session, struct alias_state *state,
                                        struct ir_operand symbol);
struct alias_value alias_load(struct alias_session *session, struct alias_state *state,
                              const struct alias_access *access, struct ir_type type);
void alias_store(struct alias_session *session, struct alias_state *state,
                 const struct alias_access *access, struct ir_type type, struct alias_value value);
/* Writes unknown bytes. */
void alias_overwrite(struct alias_session *session, struct alias_state *state,
                     const struct alias_access *access);
void alias_copy(struct alias_session *session, struct alias_state *state,
                const struct alias_access *to, struct alias_value from);
/* Notes that every pointer in bytes that no cell covers is among `contents`. */
void alias_add_run(struct alias_session *session, struct alias_state *state,
                   struct alias_value address, int64_t size, struct alias_targets contents);

/* Forgets what a call that is not entered may change; `call` may have no function, for a volatile
 * access. `hazards` are those of program.h. */
void alias_clobber(struct alias_session *session, struct alias_state *state, struct alias_site call,
                   unsigned hazards);

/* The library sets errno without saying so. */
static inline bool alias_may_be_errno(const struct alias_cell *cell)
{
    return cell->type.kind == IR_INTEGER && cell->size == 4 && alias_is_node(cell->address);
}

/* Whether the access cannot overlap the cell. */
bool alias_spares(struct alias_session *session, const struct alias_state *state,
                  const struct alias_access *access, const struct alias_cell *cell);

/* Makes room for a new block of the site `newest`: its last one joins the older ones. */
void alias_allocate(struct alias_session *session, struct alias_state *state,
                    const struct alias_object *newest);
void alias_end_local(struct alias_session *session, struct alias_state *state,
                     const struct alias_object *local);

#endif
