/* The filter of Soffia's analysis: what a condition, or a dereference that did not fault, rules
 * out. It reaches back through the loads and the && || ! that led to the operands. Each function
 * leaves the state unreached if nothing remains. */
#ifndef PHIAL_ALIAS_FILTER_H
#define PHIAL_ALIAS_FILTER_H

#include "alias/state.h"

/* `a comparison b` holds, for operands of `type`. */
void alias_assume(struct alias_session *session, struct alias_state *state,
                  enum ir_opcode comparison, struct ir_type type, struct alias_value a,
                  struct alias_value b);

/* `size` bytes at `pointer + offset` were accessed. */
void alias_assume_valid(struct alias_session *session, struct alias_state *state,
                        struct alias_value pointer, int64_t offset, int64_t size);

/* Addresses below this are null plus a member's offset. */
int64_t alias_null_page(const struct alias_session *session);

#endif
