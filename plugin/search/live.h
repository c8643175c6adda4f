/* Removes from a state the SSA names that are no longer live. What only they held is left for the
 * next collection. */
#ifndef PHIAL_SEARCH_LIVE_H
#define PHIAL_SEARCH_LIVE_H

#include "search/run.h"

void live_keep(struct run *run, struct state *state, const struct bitset *live);
/* Drops the names that nothing after the current instruction reads, its result aside. */
void live_drop_spent(struct run *run, struct state *state);

#endif
