/* When a fault in one state is worth a warning.
 *
 * A claim is contested while other states at the same point lack it. One decision may lead to a
 * claim. But a second decision, taken while the claim is contested, may be tied to the first by an
 * invariant that we cannot see; so each side of it carries only a share of the claim, and the claim
 * is certain again only where all the shares meet. A claim that owes its existence to a guess, such
 * as a loop that ran no times, is doubted from the start. Doubted faults belong to level 2. */
#ifndef PHIAL_SEARCH_EVIDENCE_H
#define PHIAL_SEARCH_EVIDENCE_H

#include "search/decision.h"

static inline bool evidence_is_certain(struct belief belief)
{
    return !belief.doubt || belief.confirmed_at;
}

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
