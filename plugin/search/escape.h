/* Giving up on an object. Once its address has gone where the analysis does not follow, it can no
 * longer be leaked, and unknown code may write it; the same then holds for all that it points to.
 * Escaping changes a state's objects only, so it is safe while walking the slots. */
#ifndef PHIAL_SEARCH_ESCAPE_H
#define PHIAL_SEARCH_ESCAPE_H

#include "search/run.h"

void escape_pointer(struct run *run, struct state *state, term_id pointer);
/* The pointers that the object holds, but not the object. */
void escape_contents(struct run *run, struct state *state, term_id root);
/* The allocations held in memory that others can reach. */
void escape_exposed(struct run *run, struct state *state);
/* Forgets every duty to release. */
void escape_owned(struct run *run, struct state *state);

/* Whether only this function can reach the object. */
bool escape_is_private(const struct run *run, const struct state *state, term_id root);

#endif
