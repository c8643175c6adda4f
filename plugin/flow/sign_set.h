/* Sets of signs, and C's integer operations on them. The join is `|`.
 * Signed arithmetic is taken not to overflow; unsigned arithmetic wraps. */
#ifndef PHIAL_FLOW_SIGN_SET_H
#define PHIAL_FLOW_SIGN_SET_H

#include "ir/ir.h"

typedef uint8_t sign_set;

enum {
    SIGN_NEGATIVE = 1,
    SIGN_ZERO = 2,
    SIGN_POSITIVE = 4,
    SIGN_ANY = 7,
};

sign_set signs_of_type(struct ir_type type);
sign_set signs_of_number(int64_t number, struct ir_type type);

/* The result, of type `result`, of an opcode from IR_COPY to IR_GREATER_EQUAL on operands of
 * `type`. A unary one is given its operand twice. */
sign_set signs_apply(enum ir_opcode opcode, struct ir_type type, struct ir_type result, sign_set a,
                     sign_set b);

/* Those of the signs `a` that have a value for which `value comparison number` holds. */
sign_set signs_satisfying(sign_set a, enum ir_opcode comparison, int64_t number,
                          struct ir_type type);

/* "{-,0}" */
const char *signs_name(sign_set signs);

#endif
