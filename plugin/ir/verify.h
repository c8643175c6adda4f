/* Checks what ir.h promises, so that no analysis needs to: indexes, operand counts, the CFG, phis,
 * and that each value has one definition, which dominates its uses. */
#ifndef PHIAL_IR_VERIFY_H
#define PHIAL_IR_VERIFY_H

#include "ir/ir.h"

/* On failure appends the first fault, and where it is, to `error`. */
bool ir_verify(const struct ir_unit *unit, struct text *error);

#endif
