/* Branches in callees that have returned. A callee is written for all its callers, and one caller
 * often knows that some of its arms are never taken. */
#ifndef PHIAL_ASSUMPTIONS_CALLEES_H
#define PHIAL_ASSUMPTIONS_CALLEES_H

#include "assumptions/review.h"

/* A branch in `call`, which has returned since. */
void review_callee(struct review *review, const struct sliced *step, const struct action *call);
/* `p = make(x)` may be a new object or a borrowed one, and the caller knows which. */
void review_ownership(struct review *review);

#endif
