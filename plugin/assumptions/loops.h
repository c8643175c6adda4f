/* How often a witness needs its loops to run. */
#ifndef PHIAL_ASSUMPTIONS_LOOPS_H
#define PHIAL_ASSUMPTIONS_LOOPS_H

#include "assumptions/review.h"

/* `is_meant` says that the code expects the loop to go that way. */
void review_loop_choice(struct review *review, const struct sliced *step, bool is_meant);
/* Notes a loop that runs no times, or more than once. */
void review_rounds(struct review *review, const struct sliced *step, const struct action *call);

#endif
