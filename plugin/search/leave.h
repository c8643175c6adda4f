/* Returning from the function: what is lost or left dangling, and the summary of what is left. */
#ifndef PHIAL_SEARCH_LEAVE_H
#define PHIAL_SEARCH_LEAVE_H

#include "search/run.h"

/* Runs the current instruction, a return, leaving only what a caller can see. What is lost is
 * charged to the instruction `last`. */
void leave_function(struct run *run, struct state *state, uint32_t last);

/* From the states that returned, which it may merge. */
const struct summary *leave_summary(struct run *run, state_vector *returned, struct arena *arena);

#endif
