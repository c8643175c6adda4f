/* What one operation says about its result, given its parts, and about its parts, given its result.
 * The rules know nothing of paths. What C leaves undefined may have any value. */
#ifndef PHIAL_SOLVER_RULES_H
#define PHIAL_SOLVER_RULES_H

#include "solver/expression.h"

/* Estimates for the members of an expression that its shape uses. */
struct parts {
    struct estimate a, b, form;
};

/* Signed arithmetic is taken not to overflow. */
static inline bool rules_never_wraps(const struct expression *expression)
{
    enum ir_opcode opcode = expression->opcode;
    return expression->type.is_signed && (opcode == IR_NEGATE || opcode == IR_ADD ||
                                          opcode == IR_SUBTRACT || opcode == IR_MULTIPLY);
}

/* The values for which `value comparison 0` holds. */
struct range rules_satisfying(enum ir_opcode comparison);
enum answer rules_compare(enum ir_opcode comparison, struct range value);
/* What is known of any number that shares its lowest `bits` bits with `value`. `range` bounds the
 * other number. */
struct estimate rules_congruent(const struct estimate *value, uint8_t bits, struct range range);

/* Never empty. */
struct estimate rules_forward(const struct expression *expression, const struct parts *parts);
/* Narrows the parts, perhaps to nothing. */
void rules_backward(const struct expression *expression, const struct estimate *result,
                    struct parts *parts);
/* Bounds the result minus a, and the result minus b, where the operation itself orders them. */
void rules_gaps(const struct expression *expression, const struct parts *parts,
                struct range gaps[2]);

#endif
