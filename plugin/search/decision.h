/* The decisions that led to a state: a chain, whose start it shares with related states. */
#ifndef PHIAL_SEARCH_DECISION_H
#define PHIAL_SEARCH_DECISION_H

#include "search/run.h"

enum decision_flag {
    DECISION_GUESS = 1 << WEAK_GUESS,
    DECISION_EXIT = 1 << WEAK_EXIT, /* some exit of a loop is taken, but this may be too early */
    /* A general-purpose macro or callee provides for this case, which its user may know not to
     * arise; a null or undefined pointer that results is poor evidence. */
    DECISION_CONTRACT = 1 << WEAK_CONTRACT,
    DECISION_ON_TEXT = 1 << WEAKNESS_COUNT,
    DECISION_INEVITABLE = 2 << WEAKNESS_COUNT, /* some iteration of a counted loop takes it */
    /* `x == CONSTANT` with code of its own, or an outcome that numbers from outside choose. */
    DECISION_NAMED = 4 << WEAKNESS_COUNT,
};

/* Records that the state took a branch that it could not decide. */
void decision_take_on(struct run *run, struct state *state, unsigned flags, uint8_t option);

static inline void decision_take(struct run *run, struct state *state, unsigned flags)
{
    decision_take_on(run, state, flags, 0);
}

/* Records a test for a failed allocation, which is as possible as it is unrelated to all else. */
void decision_note_test(struct run *run, struct state *state);
/* Records a call to something that may never return, as an error handler would not. */
void decision_may_stop(struct run *run, struct state *state);
/* What is left of two states' decisions when they are joined. */
const struct decision *decision_join(struct run *run, const struct decision *a,
                                     const struct decision *b);
const struct decision *decision_in_common(const struct decision *a, const struct decision *b);
/* Where the last decision was taken, if that was after the event; else 0. */
ir_place decision_place_since(const struct state *state, const struct event *event);
/* The option that parted the state with decisions `own` from another; or 0. */
uint8_t decision_parting_option(const struct decision *own, const struct decision *other);

static inline uint32_t decision_depth(const struct decision *decision)
{
    return decision ? decision->depth : 0;
}

#endif
