#include "assumptions/results.h"

/* What the function returns when it runs to its end, if that is a constant. */
static const struct ir_operand *usual_result(const struct layout *layout)
{
    const struct ir_function *function = layout->function;
    const struct ir_instruction *last = &VECTOR_LAST(&function->instructions), *step;
    const struct ir_operand *result =
        last->opcode == IR_RETURN && last->operand_count ? last->operands : NULL;
    while (result && (step = layout_definition(layout, *result))) {
        uint32_t block = layout->block_of[step - function->instructions.items];
        if (step->opcode == IR_COPY)
            result = step->operands;
        else if (step->opcode == IR_PHI && !layout->graph->nodes[block].is_loop_head)
            result = &step->operands[step->operand_count - 1];
        else
            result = NULL;
    }
    return result && result->kind == IR_NUMBER ? result : NULL;
}

const struct action *result_of(const struct review *review, const struct action *call)
{
    uint32_t index = action_instruction(call)->result;
    for (uint32_t time = call->time; index != IR_NONE && time < review->slice->fault; time++) {
        const struct action *action = review->slice->steps[time].action;
        if (action->frame == call->frame && action->defines == index)
            return action;
    }
    return NULL;
}

bool result_is_tested(const struct review *review, const struct action *result)
{
    bool is_found = false;
    for (uint32_t time = result->time; time < review->slice->fault; time++) {
        const struct action *edge = review->slice->steps[time].action, *tested = edge->inputs[0];
        if (edge->kind != ACTION_EDGE || edge->frame != result->frame ||
            (edge->inputs[1] && action_instruction(edge)->operands[1].kind == IR_VALUE))
            continue;
        while (tested && tested->time > result->time)
            tested = tested->inputs[0];
        if (tested != result)
            continue;
        /* A result that leaves a test open tells nothing of the pointer. */
        if ((edge->flags & ACTION_IS_CHOICE) && review->class != FAULT_LEAK)
            return false;
        is_found = true;
    }
    return is_found;
}

const struct action *value_origin(const struct action *value)
{
    while (value->inputs[0] && value->inputs[0]->time && value->inputs[0]->kind != ACTION_OUTCOME &&
           !(value->inputs[1] && value->inputs[1]->kind == ACTION_OUTCOME))
        value = value->inputs[0];
    return value;
}

/* A result cannot tell of a branch whose sides come together before it is made. */
static bool is_made_after_join(const struct review *review, const struct sliced *step,
                               const struct action *origin)
{
    const struct sliced *made = review_step(review, origin);
    while (action_instruction(made->action)->opcode == IR_PHI)
        made--;
    if (review->class == FAULT_LEAK || !step->meets || step->meets >= made->action->time)
        return false;
    return !(step->roles & ROLE_SETTLES) ||
           (review_is_bad_pointer(review) && step->action->time < origin->time &&
            origin->source == SOURCE_NONE);
}

bool result_announces(const struct review *review, const struct sliced *step,
                      const struct action *call)
{
    const struct action *result = result_of(review, call);
    if (!result || !result_is_tested(review, result) ||
        is_made_after_join(review, step, value_origin(result)))
        return false;
    if (review->class == FAULT_DEAD)
        return true;
    /* Only a result that means failure tells: null, a negative number, or not the usual one. */
    struct range range =
        solver_range(&review->slice->path->solver, result->root ? result->root : result->number);
    if (call->frame->layout->function->values.items[result->defines].type.kind == IR_POINTER)
        return range_is_zero(range);
    if (call->kind != ACTION_ENTRY || range.high < 0)
        return range_is_single(range) || range.high < 0;
    const struct layout *callee = review->slice->steps[call->time + 1].action->frame->layout;
    const struct ir_operand *usual = usual_result(callee);
    return usual && usual->number ? usual->number < range.low || usual->number > range.high
                                  : !range_has_zero(range);
}
