/* Operands, arithmetic and comparisons on one path. A pointer keeps its root through any addition,
 * also inside an integer; any other operation on an address makes its object escape. */
#ifndef PHIAL_WITNESS_VALUES_H
#define PHIAL_WITNESS_VALUES_H

#include "witness/trial.h"

/* A constant is read as `type`. */
const struct action *values_operand(struct path *path, struct ir_operand operand,
                                    struct ir_type type);
/* The value as a number; for a pointer, its address. */
expression_id values_numeric(const struct path *path, const struct action *value);
struct range values_range(const struct path *path, const struct action *value);
bool values_is_null(const struct path *path, const struct action *value);
/* The string literal whose start the value is; or NULL. */
const struct ir_symbol *values_literal(const struct path *path, const struct action *value);

struct action *values_convert(struct path *path, enum action_kind kind, const struct action *value,
                              struct ir_type type);
/* IR_NEGATE to IR_DIFFERENCE, with a result of `type`; `b` is NULL for a unary one. */
struct action *values_operate(struct path *path, enum ir_opcode opcode, struct ir_type type,
                              const struct action *a, const struct action *b);
/* Somewhere at or after the pointer, in its object. */
struct action *values_inside(struct path *path, const struct action *pointer, enum source source,
                             const struct action *from);

/* A comparison as the solver sees it. With no operands, nothing is learned from its result. */
struct condition {
    enum ir_opcode comparison;
    expression_id a, b;
    enum answer answer;
};

struct condition values_compare(struct path *path, enum ir_opcode comparison,
                                const struct action *a, const struct action *b);
/* False if the path cannot meet it. */
bool values_assume(struct path *path, enum ir_opcode comparison, const struct action *a,
                   const struct action *b);

#endif
