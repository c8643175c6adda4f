/* Arithmetic on terms. A pointer keeps its root through any addition, also inside an integer; any
 * other operation on an address makes the object escape. */
#ifndef PHIAL_SEARCH_OPERATE_H
#define PHIAL_SEARCH_OPERATE_H

#include "search/run.h"

/* IR_NEGATE to IR_GREATER_EQUAL, with a result of `type`; `b` is 0 for a unary one. */
term_id operate(struct run *run, struct state *state, enum ir_opcode opcode, struct ir_type type,
                term_id a, term_id b);
term_id operate_convert(struct run *run, struct state *state, term_id a, struct ir_type type);
term_id operate_offset(struct run *run, struct state *state, term_id pointer, term_id bytes);
/* Somewhere in the same object, at an offset within `range` of the pointer. */
term_id operate_inside(struct run *run, struct state *state, term_id pointer, struct range range,
                       uint8_t flags);
term_id operate_difference(struct run *run, struct state *state, term_id a, term_id b);

#endif
