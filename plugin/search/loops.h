/* Loop heads. The first iteration runs on the states that enter, exactly. What comes round is
 * widened into the states seen so far, and runs again until it adds nothing. */
#ifndef PHIAL_SEARCH_LOOPS_H
#define PHIAL_SEARCH_LOOPS_H

#include "search/run.h"

/* Replaces the states that arrived at run.block by those that must run. */
void loops_arrive(struct run *run, state_vector *states);

bool loops_is_exit(const struct run *run, uint32_t from, uint32_t to);

/* A pointer is loaded from some element of the array. */
void loops_note_scan(struct run *run, term_id array);
/* With the states that have left a loop: what the scanned arrays hold escapes in all of them. Some
 * left in an early round, before the loop was seen to take out every element. */
void loops_leave(struct run *run, const state_vector *states);

/* At a head's branch, for a state that stays in the loop: marks what earlier iterations allocated,
 * and sets run.counter if there is one. */
void loops_go_on(struct run *run, struct state *state);

#endif
