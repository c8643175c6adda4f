/* Calls. A callee is known by its summary, by its model, or not at all; each may turn one state
 * into several, or into none. */
#ifndef PHIAL_SEARCH_CALL_H
#define PHIAL_SEARCH_CALL_H

#include "search/observe.h"

/* The current instruction, for one state. */
struct call {
    const char *callee; /* NULL if it is unknown */
    uint32_t symbol;
    struct subject *arguments;
    uint32_t count;
    state_vector *results;
};

/* Replaces `states` by the states after the call; `spare` is scratch space. */
void call_execute(struct run *run, state_vector *states, state_vector *spare);

/* Each consumes the state, and appends to `call->results`. */
void call_by_model(struct run *run, struct state *state, const struct call *call,
                   const struct model *model);
void call_by_summary(struct run *run, struct state *state, const struct call *call,
                     const struct summary *summary);

/* The function that a term is known to be, or IR_NONE. */
uint32_t call_target(const struct run *run, term_id term);

/* An event at the call, for something that the callee did. */
struct event *call_event(struct run *run, const struct state *state, const struct call *call,
                         enum event_kind kind, const struct event *inner);

/* Keeps a copy between inputs for the callers to judge. Its event is the callee's own, or NULL. */
void call_remember_copy(struct run *run, struct state *state, const struct call *call,
                        struct copy copy);

/* Releases what the subject points to, `offset` bytes on. */
void call_release(struct run *run, struct state *state, const struct call *call,
                  const struct subject *subject, const char *family, struct use use);

#endif
