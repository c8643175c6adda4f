/* Picks the steps of a witness that a user needs: the cause, the stores that made an alias, the
 * calls that failed, the branches that decided, and the fault. */
#ifndef PHIAL_WITNESS_STORY_H
#define PHIAL_WITNESS_STORY_H

#include "witness/slice.h"

story_vector story_tell(const struct slice *slice, struct arena *arena);

#endif
