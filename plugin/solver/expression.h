/* Expressions as the solver sees them.
 *
 * Every comparison and every subtraction is about one *gap*: the exact difference of two
 * expressions, which is an expression itself. So `i + 1 < n`, `n - i` and `n == i` all read and
 * narrow what is known of `i - n`. A *hole* is one number that an expression cannot be. It has an
 * id too, so that a path finds it in one step. */
#ifndef PHIAL_SOLVER_EXPRESSION_H
#define PHIAL_SOLVER_EXPRESSION_H

#include "solver/solver.h"

/* How the value of an expression follows from its members. */
enum expression_shape {
    SHAPE_LEAF,    /* It does not. */
    SHAPE_VIEW,    /* It is `form`. A path knows about the form's core instead. */
    SHAPE_WRAPPED, /* It is `form`, wrapped into `type`. */
    SHAPE_TEST,    /* It is `form opcode 0`. */
    SHAPE_GAP,     /* It is a - b, and agrees with `form` in the lowest `type.bits` bits. */
    SHAPE_BINARY,  /* It is `a opcode b`. */
};

static inline bool expression_is_comparison(enum ir_opcode opcode)
{
    return opcode >= IR_EQUAL && opcode <= IR_GREATER_EQUAL;
}

/* The core of the result is never a view. */
static inline struct linear_form expression_form(const struct expressions *expressions,
                                                 expression_id id)
{
    const struct expression *expression = expression_at(expressions, id);
    return expression->shape == SHAPE_VIEW ? expression->form : (struct linear_form){id, 1, 0};
}

/* The value of the core for which the form is `number`. */
static inline wide expression_solve(struct linear_form form, wide number)
{
    return form.sign < 0 ? form.offset - number : number - form.offset;
}

/* As expression_operate, but it only folds what has one value. */
expression_id expression_intern(struct expressions *expressions, enum ir_opcode opcode,
                                struct ir_type type, expression_id a, expression_id b);
/* a - b. */
struct linear_form expression_gap(struct expressions *expressions, expression_id a,
                                  expression_id b);

expression_id expression_hole(struct expressions *expressions, expression_id id, wide number);
/* 0 if no path has made it. */
expression_id expression_find_hole(const struct expressions *expressions, expression_id id,
                                   wide number);
/* If `*id` wraps its core one to one, restates `*id == *number` in terms of that core. */
bool expression_unwrap_equation(const struct expressions *expressions, expression_id *id,
                                wide *number);

#endif
