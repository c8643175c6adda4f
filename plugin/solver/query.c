#include "solver/query.h"

#include "solver/chains.h"

enum {
    QUERY_STEPS = 40,
};

bool query_is_hole(const struct query *query, expression_id id, wide number)
{
    const struct expressions *expressions = query->solver->expressions;
    do {
        const struct knowledge *knowledge = query_knowledge(query, id);
        if (knowledge && knowledge->has_holes &&
            query_knowledge(query, expression_find_hole(expressions, id, number)))
            return true;
    } while (expression_unwrap_equation(expressions, &id, &number));
    return false;
}

static struct estimate estimate_core(struct query *query, expression_id id)
{
    const struct knowledge *knowledge = query_knowledge(query, id);
    if (knowledge)
        return knowledge->estimate;
    const struct expression *expression = query_expression(query, id);
    if (expression->shape == SHAPE_LEAF || query->steps <= 0)
        return expression->always;
    query->steps--;
    return query_afresh(query, expression);
}

struct estimate query_form(struct query *query, struct linear_form form)
{
    if (!form.core)
        return estimate_number(form.offset);
    struct estimate core = estimate_core(query, form.core);
    bool is_core = form.sign > 0 && !form.offset;
    struct estimate value = is_core ? core : estimate_linear(&core, form.sign, form.offset);
    wide root = expression_solve(form, 0);
    if (!range_has_zero(value.range) || range_is_single(value.range) ||
        (estimate_has(&core, root) && !query_is_hole(query, form.core, root)))
        return value;
    return estimate_make(range_without(value.range, 0), value.bits);
}

/* They can disagree only after an overflow, or on a path that is impossible. */
static struct estimate meet_if_possible(const struct estimate *trusted, const struct estimate *more)
{
    struct estimate both = estimate_meet(trusted, more);
    return estimate_is_empty(&both) ? *trusted : both;
}

struct estimate query_estimate(struct query *query, expression_id id)
{
    const struct expression *expression = query_expression(query, id);
    if (expression->shape != SHAPE_VIEW)
        return estimate_core(query, id);
    if (expression->kind == EXPRESSION_NUMBER)
        return expression->always;
    struct estimate exact = query_form(query, expression->form);
    return meet_if_possible(&expression->always, &exact);
}

struct parts query_parts(struct query *query, const struct expression *expression)
{
    bool uses_a = expression->shape == SHAPE_BINARY || expression->shape == SHAPE_GAP;
    bool uses_b = expression->shape != SHAPE_TEST;
    struct parts parts;
    parts.form = query_form(query, expression->form);
    parts.a = uses_a ? query_estimate(query, expression->a) : estimate_number(0);
    parts.b = uses_b ? query_estimate(query, expression->b) : estimate_number(0);
    return parts;
}

struct estimate query_afresh(struct query *query, const struct expression *expression)
{
    struct parts parts = query_parts(query, expression);
    struct estimate result = rules_forward(expression, &parts);
    if (expression->shape == SHAPE_GAP && !range_is_single(result.range)) {
        struct estimate chained = {chains_between(query, expression->a, expression->b), {0}};
        result = meet_if_possible(&result, &chained);
    }
    return meet_if_possible(&expression->always, &result);
}

struct range solver_range(const struct solver *solver, expression_id id)
{
    struct query query = {solver, QUERY_STEPS};
    return query_estimate(&query, id).range;
}

enum answer solver_decide(const struct solver *solver, enum ir_opcode comparison, expression_id a,
                          expression_id b)
{
    struct query query = {solver, QUERY_STEPS};
    struct linear_form gap = expression_gap(solver->expressions, a, b);
    return rules_compare(comparison, query_form(&query, gap).range);
}
