/* What a callee's result tells its caller about the branches inside. */
#ifndef PHIAL_ASSUMPTIONS_RESULTS_H
#define PHIAL_ASSUMPTIONS_RESULTS_H

#include "assumptions/review.h"

/* The value that a call has returned, or NULL. */
const struct action *result_of(const struct review *review, const struct action *call);
/* Whether the function that got the result compares it with a constant. */
bool result_is_tested(const struct review *review, const struct action *result);
/* Where a value that is known came to be: the last action that it was copied from. */
const struct action *value_origin(const struct action *value);
/* Whether the call's result tells the caller which way that branch in it went. */
bool result_announces(const struct review *review, const struct sliced *step,
                      const struct action *call);

#endif
