/* Branches and outcomes that could have gone another way, and what their way takes for granted. */
#ifndef PHIAL_ASSUMPTIONS_CHOICES_H
#define PHIAL_ASSUMPTIONS_CHOICES_H

#include "assumptions/review.h"

/* A choice that matters. `call` is the finished call that it is part of, or NULL. */
void review_choice(struct review *review, const struct sliced *step, const struct action *call);

#endif
