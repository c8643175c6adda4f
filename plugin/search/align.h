/* Prepares two states for a join, which pairs slots and objects by their terms: makes what
 * corresponds in the two go by the same term, and gives it a slot in both. */
#ifndef PHIAL_SEARCH_ALIGN_H
#define PHIAL_SEARCH_ALIGN_H

#include "search/run.h"

/* Each state still means what it did. Only allocations of `other` are renamed. */
void align_states(struct run *run, struct state *state, struct state *other);

#endif
