/* Loop heads. The first iteration runs on the states that enter, exactly. What comes round is
 * widened into the states seen so far, and runs again until it adds nothing. */
#ifndef PHIAL_MEMORY_LOOPS_H
#define PHIAL_MEMORY_LOOPS_H

#include "memory/run.h"

/* Replaces the states that arrived at run.block by those that must run. */
void loops_arrive(struct run *run, state_vector *states);

/* Whether the loop has yet to come round. */
bool loops_in_first_iteration(const struct run *run, uint32_t head);
/* For a state that leaves the loop around run.block: whether that is in the first iteration, and
 * follows from a decision in it, as in `while (a || b)`. */
bool loops_ends_at_once(const struct run *run, const struct state *state);
bool loops_is_exit(const struct run *run, uint32_t from, uint32_t to);

/* At a head's branch, for a state that stays in the loop: sets run.counter if there is one. */
void loops_find_counter(struct run *run, const struct state *state);

#endif
