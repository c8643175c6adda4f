/* Describes what a pointer points to in a state, for a probe. */
#ifndef PHIAL_SEARCH_TARGET_H
#define PHIAL_SEARCH_TARGET_H

#include "search/run.h"

struct target target_of(struct run *run, const struct state *state, struct value pointer);

/* Whether the pointer, plus `skipped` bytes if that is not 0, is just past an allocation. */
bool target_is_past_end(const struct run *run, const struct state *state, term_id pointer,
                        term_id skipped);

/* Narrows the target's offset to the last iteration, if the pointer follows run.counter. */
void target_at_last_iteration(struct run *run, const struct state *state, term_id pointer,
                              struct target *target);

#endif
