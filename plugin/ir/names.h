/* Operands in the programmer's words, such as `conn->buf`, rebuilt from their definitions.
 * Each function returns NULL where only a compiler's temporary would do. */
#ifndef PHIAL_IR_NAMES_H
#define PHIAL_IR_NAMES_H

#include "ir/ir.h"

const char *ir_operand_name(struct arena *arena, const struct ir_unit *unit,
                            const struct ir_function *function, struct ir_operand operand);

/* The pointer that an unnamed address was computed from: `p` for `&p[i].x`. */
struct ir_operand ir_address_base(const struct ir_function *function, struct ir_operand operand);

/* The memory that `address` and `field` select: `p->field`, `*p`, `local.field`. */
const char *ir_memory_name(struct arena *arena, const struct ir_unit *unit,
                           const struct ir_function *function, struct ir_operand address,
                           const char *field);

/* The same from the address's name: "&s" and "x" give "s.x". */
const char *ir_member_name(struct arena *arena, const char *address, const char *field);

#endif
