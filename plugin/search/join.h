/* The join of two states: the product of their graphs. Two slots stay aliases only if they are
 * aliases in both, which is the rule for phis in the must-alias model. An allocation that either
 * state owns stays owned, though blurred; any other object that the two do not agree on escapes. */
#ifndef PHIAL_SEARCH_JOIN_H
#define PHIAL_SEARCH_JOIN_H

#include "search/run.h"

/* Joins `other` into `state` and discards it. */
void join_states(struct run *run, struct state *state, struct state *other);

/* The same at the head of the loop at run.block, widening ranges so that iteration ends. Returns
 * false if `state` already covered `other`. */
bool join_widening(struct run *run, struct state *state, struct state *other);

#endif
