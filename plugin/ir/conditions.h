/* Conditions and expressions as C text, rebuilt from their definitions. */
#ifndef PHIAL_IR_CONDITIONS_H
#define PHIAL_IR_CONDITIONS_H

#include "ir/ir.h"

struct ir_condition {
    const char *text; /* as `depth != 8`; NULL where only a compiler's temporary would do */
    bool is_negated;  /* the text is true when the branch's comparison is false */
};

struct ir_condition ir_condition_of(struct arena *arena, const struct ir_unit *unit,
                                    const struct ir_function *function,
                                    const struct ir_instruction *branch);
/* As ir_operand_name, but with arithmetic spelled out. */
const char *ir_expression_text(struct arena *arena, const struct ir_unit *unit,
                               const struct ir_function *function, struct ir_operand operand);

/* As C writes a binary operator; NULL for any other opcode. */
const char *ir_operator_sign(enum ir_opcode opcode);

#endif
