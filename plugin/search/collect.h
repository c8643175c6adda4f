/* Removes from a state what can no longer matter, which keeps states small and lets them agree.
 * An allocation that is removed while still owned becomes a loss. */
#ifndef PHIAL_SEARCH_COLLECT_H
#define PHIAL_SEARCH_COLLECT_H

#include "search/run.h"

/* What was only reachable from run.dropped is lost at the current instruction. */
void collect_garbage(struct run *run, struct state *state);

/* After an instruction: finds what it lost, and holds the state to its limits. */
void collect_after_instruction(struct run *run, struct state *state);

#endif
