/* The three-valued alias query, and its relatives for null, on a state that is reached. */
#ifndef PHIAL_ALIAS_QUERY_H
#define PHIAL_ALIAS_QUERY_H

#include "alias/frame.h"

/* `operands` are the two values as the frame's function has them, or NULL if it has not. */
enum alias_answer alias_compare(const struct alias_frame *frame, const struct alias_state *state,
                                struct alias_value a, struct alias_value b,
                                const struct ir_operand *operands);

bool alias_is_defined(const struct alias_state *state, struct alias_value value);
bool alias_is_non_null(struct alias_session *session, const struct alias_state *state,
                       struct alias_value value);

#endif
