/* Turns what a state knows of an instruction's pointers into claims that a run can test. */
#ifndef PHIAL_ALIAS_CLAIMING_H
#define PHIAL_ALIAS_CLAIMING_H

#include "alias/frame.h"

/* `state` is the one before the instruction, in a frame that has no caller. */
void alias_make_claims(struct alias_frame *frame, struct alias_state *state, uint32_t instruction,
                       struct arena *arena, claim_vector *claims);

#endif
