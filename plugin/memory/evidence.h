/* When a fault in one state is worth a warning.
 *
 * A claim is contested while other states at the same point lack it. One decision may lead to a
 * claim. But a second decision, taken while the claim is contested, may be tied to the first by an
 * invariant that we cannot see; so each side of it carries only a share of the claim, and the claim
 * is certain again only where all the shares meet. A claim that owes its existence to a guess, such
 * as a loop that ran no times, is doubted from the start. Doubted faults belong to level 2. */
#ifndef PHIAL_MEMORY_EVIDENCE_H
#define PHIAL_MEMORY_EVIDENCE_H

#include "memory/run.h"

static inline bool evidence_is_certain(struct belief belief)
{
    return !belief.doubt || belief.confirmed_at;
}

enum decision_flag {
    DECISION_GUESS = 1 << WEAK_GUESS,
    DECISION_EXIT = 1 << WEAK_EXIT, /* some exit of a loop is taken, but this may be too early */
    /* A general-purpose macro or callee provides for this case, which its user may know not to
     * arise; a null or undefined pointer that results is poor evidence. */
    DECISION_CONTRACT = 1 << WEAK_CONTRACT,
    DECISION_ON_TEXT = 1 << WEAKNESS_COUNT,
    DECISION_INEVITABLE = 2 << WEAKNESS_COUNT, /* some iteration of a counted loop takes it */
    DECISION_NAMED = 4 << WEAKNESS_COUNT,      /* `x == CONSTANT`, with code of its own */
};

/* Records that the state took a branch that it could not decide. */
void evidence_decide_on(struct run *run, struct state *state, unsigned flags, uint8_t option);

static inline void evidence_decide(struct run *run, struct state *state, unsigned flags)
{
    evidence_decide_on(run, state, flags, 0);
}

/* Records a test for a failed allocation, which is as possible as it is unrelated to all else. */
void evidence_note_test(struct run *run, struct state *state);
/* Records a call to something that may never return, as an error handler would not. */
void evidence_may_stop(struct run *run, struct state *state);
/* What is left of two states' decisions when they are joined. */
const struct decision *evidence_join_decisions(struct run *run, const struct decision *a,
                                               const struct decision *b);
const struct decision *evidence_common_decision(const struct decision *a, const struct decision *b);
/* Where the last decision was taken, if that was after the event; else 0. */
ir_place evidence_branch_since(const struct state *state, const struct event *event);

/* Where states meet: adds up the shares that came by different edges, and marks what is contested,
 * or that nothing is. */
void evidence_pool(struct run *run, const state_vector *states);
void evidence_contest(struct run *run, const state_vector *states);
void evidence_agree(struct state *state);

#define EVERY_SIDE (IR_NONE - 1)

/* After a branch, with the states on each side. `whole_side` keeps its full share: one side,
 * EVERY_SIDE or IR_NONE. */
void evidence_weigh(struct run *run, const state_vector *sides, uint32_t count,
                    uint32_t whole_side);
/* With the states that have just found a pointer null: doubts variables that alias it in only some.
 */
void evidence_weigh_aliases(struct run *run, const state_vector *states);
/* After a call that split one state into these. `announced` has a bit for each whose releases the
 * callee's result makes known. */
void evidence_weigh_outcomes(struct run *run, struct state **states, uint32_t count,
                             uint32_t announced);
/* Doubts the claims that have become contested since that time. */
void evidence_doubt_since(struct state *state, uint32_t time);
/* For a loop that runs no times: if it leaves them alone, its later rounds still vouch for them. */
void evidence_doubt_contested_pointers(struct state *state);
void evidence_doubt_all(struct state *state);
/* Doubts that the state's allocations are leaked. */
void evidence_doubt_owned(struct state *state);

#endif
