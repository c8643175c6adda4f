/* Integers, as far as pointers need them: ranges for offsets, and terms so that the same
 * arithmetic on the same values gives the same node. A range is of the value's 64 bits read as
 * signed, after it is extended as its type is. Arithmetic wraps. */
#ifndef PHIAL_ALIAS_NUMBERS_H
#define PHIAL_ALIAS_NUMBERS_H

#include "alias/state.h"

struct alias_range alias_type_range(struct ir_type type);
struct alias_range alias_range_of(const struct alias_state *state, struct alias_value value,
                                  struct ir_type type);

/* A pointer that becomes an integer is exposed, and comes back as itself. */
struct alias_value alias_convert(struct alias_session *session, struct alias_state *state,
                                 struct alias_value value, struct ir_type from, struct ir_type to);

/* An operation whose result is an integer. `type` is that of the operands of a comparison, and
 * otherwise that of the result. An operation on one operand has 0 as its second. */
struct alias_value alias_calculate(struct alias_session *session, struct alias_state *state,
                                   enum ir_opcode opcode, struct ir_type type, struct alias_value a,
                                   struct alias_value b);

struct alias_value alias_offset(struct alias_session *session, struct alias_state *state,
                                struct alias_value pointer, struct alias_value bytes);

#endif
