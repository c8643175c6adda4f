/* A small solver for the conditions along one path: equalities, intervals, differences and known
 * bits, over C's integers of 1 to 64 bits.
 *
 * It never denies what is possible. It may overlook a contradiction that takes more than those four
 * kinds of reasoning, or more than a bounded number of steps. */
#ifndef PHIAL_SOLVER_SOLVER_H
#define PHIAL_SOLVER_SOLVER_H

#include "solver/estimate.h"
#include "support/table.h"
#include "support/trie.h"

/* Numbered from 1, each after its parts. 0 is no expression. */
typedef uint32_t expression_id;

enum expression_kind {
    EXPRESSION_NUMBER,
    EXPRESSION_VARIABLE,
    EXPRESSION_OPERATION,
};

/* sign * core + offset, without wrapping. It is a constant if there is no core. */
struct linear_form {
    expression_id core;
    int sign;
    wide offset;
};

struct expression {
    uint8_t kind, opcode, depth;
    struct ir_type type;
    expression_id a, b;
    wide number;
    /* The rest is the solver's own: see expression.h. */
    uint8_t shape;
    struct linear_form form;
    struct estimate always; /* on every path */
};

/* Shared by all paths of one search. Equal expressions have one id, and none ever changes. The
 * solver adds some of its own, even when it only decides. */
struct expressions {
    struct arena *arena;
    VECTOR_OF(struct expression) all;
    struct table index;
};

void expressions_init(struct expressions *expressions, struct arena *arena);
void expressions_free(struct expressions *expressions);

/* Any value, from INT64_MIN to UINT64_MAX. A number has no type of its own. */
expression_id expression_number(struct expressions *expressions, wide number);
/* A new one, with any value of the type. A pointer is an unsigned integer. */
expression_id expression_variable(struct expressions *expressions, struct ir_type type);
/* IR_CONVERT to IR_GREATER_EQUAL, with a result of `type`; `b` is 0 for a unary one. Operands stand
 * for their mathematical values. Signed addition, subtraction, negation and multiplication are
 * taken not to overflow, and the rest wrap. The result is simplified: constants are folded, `(x +
 * 1) + 2` is `x + 3`, and a conversion that changes no value is left out. Beyond a depth it is a
 * variable. A comparison has the unsigned type of one bit, whatever `type` says. */
expression_id expression_operate(struct expressions *expressions, enum ir_opcode opcode,
                                 struct ir_type type, expression_id a, expression_id b);

/* The pointer is valid for as long as the arena. */
static inline const struct expression *expression_at(const struct expressions *expressions,
                                                     expression_id id)
{
    return &expressions->all.items[id];
}

/* What one path has assumed. Zeroed but for the first two members, it has assumed nothing. To fork
 * it, assign the struct and give both copies a new writer. */
struct solver {
    struct expressions *expressions;
    struct trie_writer writer;
    struct trie knowledge; /* by expression */
};

enum answer {
    ANSWER_NO,
    ANSWER_YES,
    ANSWER_MAYBE,
};

/* All the values that it can have, and perhaps more. */
struct range solver_range(const struct solver *solver, expression_id id);
/* `comparison` is IR_EQUAL to IR_GREATER_EQUAL. This is quick, and solver_assume may yet find a
 * "maybe" impossible. What was assumed, or its opposite, is never a "maybe". */
enum answer solver_decide(const struct solver *solver, enum ir_opcode comparison, expression_id a,
                          expression_id b);
/* Both return false if that contradicts the path; the solver is then of no further use. */
bool solver_assume(struct solver *solver, enum ir_opcode comparison, expression_id a,
                   expression_id b);
bool solver_narrow(struct solver *solver, expression_id id, struct range range);

#endif
