#include "witness/assumptions.h"

#include "memory/bucket.h"
#include "witness/goal.h"
#include "witness/invoke.h"
#include "witness/storage.h"

enum {
    LONGEST_REASONING = 8 /* branches that each settle the next */
};

struct review {
    const struct slice *slice;
    const struct trial *trial;
    enum fault_class class;
    struct assumed assumed;
};

static void assume(struct review *review, enum assumption assumption, const struct action *choice)
{
    struct assumed *assumed = &review->assumed;
    assumed->all |= ASSUMPTION_BIT(assumption);
    if (verdict_table[assumption].level > 1) {
        choice = choice->flags & ACTION_IS_CHOICE ? choice : choice->earlier;
        assumed->weakest = choice ? choice : assumed->weakest;
    }
}

static const struct sliced *step_of(const struct review *review, const struct action *action)
{
    return &review->slice->steps[action->time];
}

static bool is_choice(const struct sliced *step)
{
    return step->roles && (step->action->flags & ACTION_IS_CHOICE);
}

static const struct action *maker_of(const struct review *review, const struct action *choice)
{
    return choice->holder ? path_maker(review->slice->path, choice->holder) : NULL;
}

/* The call whose answer a branch goes by, or NULL. */
static const struct action *asked_call(const struct review *review, const struct action *choice)
{
    const struct action *maker = choice->kind == ACTION_EDGE ? maker_of(review, choice) : NULL;
    const struct action *call = maker && choice->source == SOURCE_ANSWER ? maker->inputs[0] : NULL;
    return call && call->kind == ACTION_OUTCOME ? call : NULL;
}

/* Text, a library's answer and a failed allocation are tied to nothing else in the program. What a
 * callee asks about the faulty object itself, though, may be its count of references. */
static bool is_free(const struct review *review, const struct action *choice)
{
    const struct action *call = asked_call(review, choice);
    if (call && review->class != FAULT_LEAK && (slice_depth(review->slice, choice) > 0 || review->class == FAULT_UNSET) && call->root && call->root == review->slice->path->tracked)
        return false;
    return choice->source >= SOURCE_ANSWER && choice->source <= SOURCE_FAILURE;
}

static bool is_pointer_fault(const struct review *review)
{
    return review->class == FAULT_UNSET || review->class == FAULT_OTHER;
}

static bool is_exported(const struct review *review)
{
    return trial_symbol(review->trial, review->trial->function->symbol)->linkage != IR_STATIC;
}

/* Whether the side that an edge takes has code of its own, if only a `goto`. */
static bool has_own_code(const struct action *edge)
{
    const struct ir_function *function = edge->frame->layout->function;
    if (edge->kind != ACTION_EDGE)
        return true;
    const struct ir_edge *side =
        &function->blocks.items[action_block(edge)].successors.items[edge->side];
    return side->place || function->blocks.items[side->block].predecessors.count == 1;
}

static bool is_on_stack(const struct review *review, const struct frame *frame)
{
    const struct frame *running = review->slice->steps[review->slice->fault].action->frame;
    while (running->depth > frame->depth)
        running = running->caller;
    return running == frame;
}

/* The call in the candidate's function, or in one that leads to the fault, that the action is part
 * of and that has returned; or NULL. */
static const struct action *finished_call(const struct review *review, const struct action *action)
{
    const struct action *call = action->flags & ACTION_BY_SUMMARY ? action : NULL;
    for (; !is_on_stack(review, action->frame); action = call)
        call = action->frame->entry;
    return call && !(step_of(review, call)->roles & ROLE_GUARD) ? call : NULL;
}

/* What the function returns when it runs to its end, if that is a constant. */
static const struct ir_operand *usual_result(const struct ir_function *function,
                                             const struct layout *layout)
{
    const struct ir_instruction *last = &VECTOR_LAST(&function->instructions);
    const struct ir_operand *result =
        last->opcode == IR_RETURN && last->operand_count ? last->operands : NULL;
    for (const struct ir_instruction *step; result && (step = layout_definition(layout, *result));)
        result =
            step->opcode == IR_COPY ? step->operands
            : step->opcode == IR_PHI &&
                    !layout->graph->nodes[layout->block_of[step - function->instructions.items]]
                         .is_loop_head
                ? &step->operands[step->operand_count - 1]
                : NULL;
    return result && result->kind == IR_NUMBER ? result : NULL;
}

/* The value that a call has returned, or NULL. */
static const struct action *result_of(const struct review *review, const struct action *call)
{
    uint32_t index = action_instruction(call)->result;
    for (uint32_t time = call->time; index != IR_NONE && time < review->slice->fault; time++) {
        const struct action *action = review->slice->steps[time].action;
        if (action->frame == call->frame && action->defines == index)
            return action;
    }
    return NULL;
}

/* Whether the function that got the result compares it with a constant. */
static bool is_tested(const struct review *review, const struct action *result)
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

/* Where a value that is known came to be: the last action that it was copied from. */
static const struct action *origin_of(const struct action *value)
{
    while (value->inputs[0] && value->inputs[0]->time && value->inputs[0]->kind != ACTION_OUTCOME &&
           !(value->inputs[1] && value->inputs[1]->kind == ACTION_OUTCOME))
        value = value->inputs[0];
    return value;
}

/* Whether the call's result tells the caller which way that branch in it went. */
static bool is_announced(const struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *result = result_of(review, call);
    if (!result || !is_tested(review, result))
        return false;
    const struct action *origin = origin_of(result);
    struct range range = solver_range(&review->slice->path->solver, result->root ? result->root : result->number);
    /* The result cannot tell if both sides come together before it is made. */
    const struct sliced *made = step_of(review, origin);
    while (action_instruction(made->action)->opcode == IR_PHI)
        made--;
    if (review->class != FAULT_LEAK && step->meets && step->meets < made->action->time && !(step->roles & ROLE_SETTLES))
        return false;
    if (is_pointer_fault(review) && step->meets && step->meets < made->action->time && step->action->time < origin->time && origin->source == SOURCE_NONE)
        return false;
    if (review->class == FAULT_DEAD)
        return true;
    if (call->frame->layout->function->values.items[result->defines].type.kind == IR_POINTER)
        return range_is_zero(range);
    if (call->kind != ACTION_ENTRY || range.high < 0)
        return range_is_single(range) || range.high < 0;
    const struct layout *callee = review->slice->steps[call->time + 1].action->frame->layout;
    const struct ir_operand *usual = usual_result(callee->function, callee);
    return usual && usual->number ? usual->number < range.low || usual->number > range.high
                                  : !range_has_zero(range);
}

/* The choice that a branch goes by: itself, or the one that settled it. NULL if there is none. */
static const struct action *reason_for(const struct review *review, const struct action *edge)
{
    for (int length = 0; length < LONGEST_REASONING; length++) {
        if (edge->flags & ACTION_IS_CHOICE)
            return edge;
        if (edge->earlier && edge->earlier->kind == ACTION_OUTCOME)
            return edge;
        if (edge->earlier || !edge->inputs[0] || !edge->inputs[0]->time)
            return edge->earlier;
        const struct action *origin = origin_of(edge->inputs[0]), *call = origin->inputs[1];
        if (call && call->kind == ACTION_OUTCOME)
            return call->flags & ACTION_IS_CHOICE ? call : NULL;
        /* The value is owed to the last branch whose other side would have gone past it. */
        const struct sliced *step = step_of(review, origin);
        while (action_instruction(step->action)->opcode == IR_PHI)
            step--;
        uint32_t time = step->action->time;
        while (step->action->time > 1 && !(step->action->kind == ACTION_EDGE && step->action->frame == origin->frame &&
                                           (action_leaves_loop(step->action) ? step->rejoins : step->meets) >= time))
            step--;
        if (step->action->kind != ACTION_EDGE)
            break;
        edge = step->action;
    }
    return NULL;
}

/* `length == room` or `size > limit`: whoever adds to a container must expect it to be too small. */
static bool tests_capacity(const struct action *choice)
{
    const struct action *a = choice->inputs[0], *b = choice->inputs[1];
    return choice->kind == ACTION_EDGE && a && b && !a->root && b->kind == ACTION_LOAD &&
           (a->holder == b->holder || action_instruction(choice)->comparison >= IR_LESS);
}

/* Whether a callee was handed a string or a number straight from outside, and goes by that. */
static bool goes_by_outside_value(const struct review *review, const struct action *call,
                                  const struct action *choice)
{
    const struct slice *slice = review->slice;
    if (!is_exported(review))
        return false;
    if (choice->source == SOURCE_PARAMETER)
        return !(choice->flags & ACTION_FINDS_NULL);
    for (const struct sliced *step = step_of(review, call) + 1; step <= &slice->steps[slice->fault];
         step++) {
        const struct action *test = step->action;
        if (finished_call(review, test) != call)
            break;
        const struct action *text = test->kind == ACTION_EDGE && test->source == SOURCE_TEXT
                                        ? maker_of(review, test)
                                        : NULL;
        for (int i = 0; text && i < 2; i++) {
            const struct action *string =
                text->inputs[i] ? path_maker(slice->path, text->inputs[i]->root) : NULL;
            if (string && string->source == SOURCE_PARAMETER &&
                text->inputs[i]->number == review->trial->zero &&
                !storage_at(slice->path, string->root)->contents)
                return true;
        }
    }
    return false;
}

/* Whether no later branch of the call could have repaired the fault. */
static bool is_last_chance(const struct review *review, const struct sliced *step,
                           const struct action *call)
{
    while ((++step)->action->frame != call->frame && step->action->time < review->slice->fault)
        if (step->roles & ROLE_REPAIR)
            return false;
    return true;
}

/* Whether the faulty pointer is the null by which a library function says that it failed. */
static bool is_library_failure(const struct review *review, const struct action *choice)
{
    const struct action *call = asked_call(review, choice);
    const struct model *model = call && call->callee != IR_NONE ? review->trial->input->models[call->callee] : NULL;
    return choice->time == review->slice->cause && model && (model->flags & MODEL_MAY_FAIL);
}

/* Whether a branch that had no choice goes by what some other callee has left. */
static bool goes_by_callee(const struct review *review, const struct action *edge, const struct action *call)
{
    const struct action *origin = edge->inputs[0] && edge->inputs[0]->time ? origin_of(edge->inputs[0]) : NULL;
    if (origin && origin->defines < origin->frame->layout->function->parameter_count && origin->frame->entry)
        origin = origin->frame->entry;
    return origin && ((finished_call(review, origin) && finished_call(review, origin) != call) || (origin->inputs[1] && origin->inputs[1]->kind == ACTION_OUTCOME));
}

/* Whether a callee's branch has left the pointer bad, on grounds that its caller may have ruled out. */
static bool is_untested(const struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *action = step->action, *reason = reason_for(review, action);
    uint32_t cause = review->slice->cause;
    bool leads_to_cause = (step->roles & ROLE_CAUSE) && (action->kind == ACTION_OUTCOME || !(step->roles & ROLE_SETTLES) || !result_of(review, call) || !is_tested(review, result_of(review, call))) &&
                          (action->kind == ACTION_OUTCOME || (action->time <= cause && cause < step->rejoins));
    if (!((step->roles & ROLE_REPAIR) || leads_to_cause || action->time == cause) ||
        ((action->flags & ACTION_FINDS_SET) && !(step->roles & ROLE_REPAIR)) || is_announced(review, step, call))
        return false;
    if (!reason)
        return goes_by_callee(review, action, call);
    /* The caller has asked another function about the very same value, and has gone on. */
    const struct action *asked = reason == action->earlier ? finished_call(review, reason) : NULL;
    if (asked && asked != call && reason->kind == ACTION_EDGE && (step_of(review, reason)->roles & ROLE_SETTLES) &&
        result_of(review, asked) && is_tested(review, result_of(review, asked)))
        return false;
    bool is_by_text = reason->source == SOURCE_TEXT && reason->frame == action->frame &&
                      !((reason->flags & ACTION_BY_SUMMARY) && trial_symbol(review->trial, reason->callee)->function);
    return !(reason->flags & ACTION_FINDS_SET && reason->source == SOURCE_FAILURE) && !is_by_text &&
           !is_library_failure(review, reason) && !goes_by_outside_value(review, call, reason);
}

/* Whether a callee's branch has left the object with a caller that takes it to be in good hands. */
static bool is_silent_refusal(const struct review *review, const struct sliced *step)
{
    const struct action *action = step->action, *reason = reason_for(review, action);
    const struct action *call = action->kind == ACTION_OUTCOME ? action : action->frame->entry;
    if (!(step->roles & ROLE_REPAIR) || !is_last_chance(review, step, call) || is_announced(review, step, call))
        return false;
    if (!reason)
        return goes_by_callee(review, action, finished_call(review, action)) && result_of(review, call) == NULL && call->kind == ACTION_ENTRY  && trial_symbol(review->trial, call->callee)->function->result_type.kind != IR_OTHER;
    if ((reason == action && tests_capacity(reason)) ||
        (reason->kind == ACTION_EDGE && !slice_depth(review->slice, reason)))
        return false;
    bool is_vague = (reason->flags & ACTION_BY_SUMMARY) && reason != action;
    return is_vague || !(reason->source == SOURCE_FAILURE || (is_free(review, reason) && (result_of(review, call) || reason->time < call->time)));
}

/* Whether a callee has released the object, or not unlinked it, on a condition that its caller knows more of. */
static bool is_silent_release(const struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *action = step->action, *reason = reason_for(review, action);
    bool releases = (step->roles & ROLE_CAUSE) && action->time < review->slice->cause &&
                    (step->rejoins > review->slice->cause || action->kind == ACTION_OUTCOME);
    return reason && (releases || (step->roles & ROLE_REPAIR)) &&
           !is_free(review, reason) && !(reason->flags & ACTION_FINDS_SET) &&
           (reason->kind != ACTION_EDGE || slice_depth(review->slice, reason)) && !is_announced(review, step, call);
}

/* A branch in a callee that has returned since. */
static void review_callee(struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *reason = reason_for(review, step->action);
    reason = reason ? reason : step->action;
    if (is_pointer_fault(review) && is_untested(review, step, call))
        assume(review, ASSUME_UNTESTED, reason);
    else if (review->class == FAULT_LEAK && is_silent_refusal(review, step))
        assume(review, ASSUME_REFUSAL, reason);
    else if (review->class == FAULT_DEAD && is_silent_release(review, step, call))
        assume(review, ASSUME_LAST_REFERENCE, reason);
}

/* Whether the action may write the cell of a load through a pointer that was itself loaded, as the
 * back link of a list is. The path takes the two to be different cells. */
static bool may_overwrite(const struct review *review, const struct action *action, const struct action *load)
{
    if (action->flags & ACTION_BY_SUMMARY)
        return review->trial->input->summaries[action->callee]->outcomes.items[action->side].state.dirty >> load->bucket & 1;
    const struct action *pointer = action->kind == ACTION_STORE ? path_maker(review->slice->path, action->holder) : NULL;
    return pointer && pointer->kind == ACTION_LOAD && action->holder != load->holder && action->root != load->root &&
           (bucket_reach(action->bucket) >> load->bucket & 1);
}

static void review_load(struct review *review, const struct action *load)
{
    if (!load->inputs[0] || load->source != SOURCE_NONE || storage_is_private(review->slice->path, load->holder))
        return;
    for (const struct action *at = load; at->time > load->inputs[0]->time + 1;)
        if (may_overwrite(review, at = at->previous, load))
            assume(review, ASSUME_APART, load);
}

/* `p = make(x)` may be a new object or a borrowed one, and the caller knows which. */
static void review_ownership(struct review *review)
{
    const struct slice *slice = review->slice;
    const struct action *birth = slice->steps[slice->cause].action,
                        *call = finished_call(review, birth);
    call = call ? call : birth->inputs[0];
    const struct summary *summary =
        call && call->callee != IR_NONE ? review->trial->input->summaries[call->callee] : NULL;
    bool lends = false, gives = false;
    for (uint32_t i = 0; summary && i < summary->outcomes.count; i++) {
        const struct term *result = &summary->terms.items[summary->outcomes.items[i].result.term];
        const struct term *root = &summary->terms.items[result->root];
        lends |= result->type.kind == IR_POINTER &&
                 (root->kind == TERM_SYMBOL || term_is_supplied(root));
        gives |= root->kind == TERM_ALLOCATION;
    }
    for (uint32_t time = call ? call->time : 0; lends && gives && time < slice->cause; time++)
        if (is_choice(&slice->steps[time]) && (slice->steps[time].roles & ROLE_CAUSE) &&
            !is_free(review, slice->steps[time].action))
            assume(review, ASSUME_REFUSAL, slice->steps[time].action);
}

/* `if (--p->references == 0) free(p);` leaves the object alive for those who know the count. */
static bool counts_references(const struct review *review, const struct sliced *step)
{
    const struct action *maker = maker_of(review, step->action), *value = step->action->inputs[0];
    if (!(step->roles & ROLE_CAUSE) || !maker || maker->root ||
        maker->holder != review->slice->path->tracked || !value)
        return false;
    return trial_expression(review->trial, value->number)->kind == EXPRESSION_OPERATION &&
           trial_expression(review->trial, value->number)->opcode == IR_ADD;
}

/* Whether the pointer was given its value in the loop that the edge leaves, as a cursor is. */
static bool was_assigned_in_loop(const struct review *review, const struct action *edge)
{
    uint32_t loop = layout_loop(edge->frame->layout, action_block(edge));
    for (const struct sliced *step = step_of(review, edge); step->action->time > 1; step--)
        if ((step->marks & MARK_CAUSE) && step->action->frame == edge->frame &&
            action_instruction(step->action)->opcode == IR_COPY &&
            flow_in_loop(edge->frame->layout->graph, action_block(step->action), loop))
            return true;
    return false;
}

/* Whether a branch in a loop skips what an earlier round would have done. */
static bool needs_first_round(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    const struct layout *layout = edge->frame->layout;
    uint32_t loop = layout_loop(layout, action_block(edge));
    const struct action *cause = review->slice->steps[review->slice->cause].action;
    const struct action *fault = review->slice->steps[review->slice->fault].action;
    while (fault->frame->depth > edge->frame->depth)
        fault = fault->frame->entry;
    while (cause->frame->depth > edge->frame->depth)
        cause = cause->frame->entry;
    for (; loop != IR_NONE && fault->frame == edge->frame; loop = layout->graph->nodes[loop].loop)
        if (flow_in_loop(layout->graph, action_block(fault), loop) &&
            (cause->frame != edge->frame || storage_at(review->slice->path, cause->root)->local ||
             action_instruction(cause)->opcode == IR_PHI ||
             !flow_in_loop(layout->graph, action_block(cause), loop)))
            return true;
    return false;
}

static bool is_idle_loop(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    bool ends_search = edge->time == review->slice->cause && step->has_bypass;
    if (edge->time == review->slice->cause && !ends_search && action_leaves_loop(edge))
        return false;
    if (edge->kind != ACTION_EDGE || !((step->roles & (ROLE_REPAIR | ROLE_SPARES)) || ends_search))
        return false;
    bool is_head = edge->frame->layout->graph->nodes[action_block(edge)].is_loop_head;
    if (review->class != FAULT_UNSET)
        return action_leaves_loop(edge) && (edge->flags & ACTION_FIRST_ROUND) &&
               (step->roles & ROLE_REPAIR) && (is_head || !has_own_code(edge));
    const struct sliced *next = step + 1;
    while (next->action->time < review->slice->fault && next->action->kind != ACTION_EDGE)
        next++;
    /* `while (a || b)` ends by its second test. */
    if (action_leaves_loop(edge) ||
        (is_head && !is_choice(next) && action_leaves_loop(next->action)))
        return !was_assigned_in_loop(review, edge) &&
               (is_head || !is_free(review, edge) || !has_own_code(edge));
    return !ends_search && !is_head && edge->source != SOURCE_TEXT &&
           needs_first_round(review, step);
}

static bool fits_no_case(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    const struct ir_instruction *test = action_instruction(edge);
    if (edge->kind != ACTION_EDGE || !(step->roles & (ROLE_REPAIR | ROLE_SETTLES)) ||
        edge->source == SOURCE_TEXT)
        return false;
    if (test->opcode == IR_SWITCH)
        return !edge->side && ((test->flags & IR_IMPLICIT_DEFAULT) || edge->earlier);
    if (has_own_code(edge) || !(step->roles & ROLE_REPAIR))
        return false;
    /* The end of `if ... else if ...`, or of `if (!p && a) p = x;`. */
    const struct sliced *before = step - 1;
    while (before->action->time > 1 &&
           (before->action->kind != ACTION_EDGE || before->action->frame != edge->frame))
        before--;
    return before->action->kind == ACTION_EDGE && is_choice(before) &&
           before->rejoins >= edge->time &&
           (is_pointer_fault(review) ? before->roles & (ROLE_REPAIR | ROLE_CAUSE)
                                     : edge->earlier == before->action);
}

/* Whether the arm that the edge leads to ends in a call that may be meant not to return. */
static bool ends_in_handler(const struct review *review, const struct sliced *step)
{
    const struct slice *slice = review->slice;
    const struct action *edge = step->action, *handler = NULL;
    bool tests_pointer = edge->kind == ACTION_EDGE && edge->inputs[0] && edge->inputs[0]->time &&
                         (step_of(review, edge->inputs[0])->marks & MARK_CAUSE) &&
                         is_pointer_fault(review);
    if (review->class == FAULT_LEAK ||
        !(tests_pointer || (step->roles & (ROLE_CAUSE | ROLE_REPAIR))))
        return false;
    if (edge->kind == ACTION_OUTCOME)
        return (edge->flags & ACTION_MAY_STOP) && (edge->flags & ACTION_IS_CHOICE);
    for (uint32_t time = edge->time + 1; time <= step->rejoins; time++) {
        const struct action *action = slice->steps[time].action;
        if (action->kind == ACTION_OUTCOME && (action->flags & ACTION_MAY_STOP))
            handler = action;
        else if (action->kind == ACTION_EDGE && handler && action->frame == edge->frame)
            return time >= step->meets && action_instruction(action)->opcode == IR_JUMP &&
                   (review->class != FAULT_DEAD || handler->time > slice->cause);
    }
    return false;
}

/* Callers that we cannot see may pass any combination of flags. */
static bool tests_option(const struct review *review, const struct action *choice)
{
    return choice->source == SOURCE_PARAMETER && is_exported(review) &&
           choice->kind == ACTION_EDGE && choice->inputs[1] &&
           choice->inputs[1]->number == review->trial->zero &&
           action_instruction(choice)->comparison < IR_LESS;
}

/* Whether an earlier trial ruled out another side of the choice, which has the fault too. */
static bool is_indifferent(const struct review *review, const struct action *choice)
{
    VECTOR_EACH (ban, &review->trial->lessons->bans)
        if (ban->function == choice->frame->layout->function->symbol && ban->at == choice->at &&
            ban->side != choice->side)
            return true;
    return false;
}

static bool may_be_tied(const struct review *review, const struct action *first,
                        const struct action *second)
{
    const struct action *asked = asked_call(review, first),
                        *asked_again = asked_call(review, second);
    if (asked && asked_again)
        return asked != asked_again && asked->callee == asked_again->callee &&
               asked->root == asked_again->root;
    if (is_free(review, first) || is_free(review, second) || first->holder == second->holder)
        return false;
    if (is_exported(review) && (first->source == SOURCE_PARAMETER) != (second->source == SOURCE_PARAMETER))
        return first->source == SOURCE_ANSWER || second->source == SOURCE_ANSWER;
    return !tests_option(review, first) || !tests_option(review, second);
}

/* An earlier choice that the fault needs too, and whose other side has come back to the path; or
 * NULL. The program may know that the two never go together. */
static const struct action *must_line_up_with(const struct review *review,
                                              const struct sliced *step)
{
    const struct action *second = step->action;
    uint8_t roles =
        review->class == FAULT_LEAK ? ROLE_CAUSE : ROLE_CAUSE | ROLE_REPAIR | ROLE_SETTLES;
    if (second->kind != ACTION_EDGE || (review->class == FAULT_DEAD && (slice_depth(review->slice, second) || (second->flags & ACTION_FINDS_SET))) ||
        (review->class == FAULT_LEAK && (has_own_code(second) || !(step->roles & ROLE_REPAIR))))
        return NULL;
    for (const struct sliced *first = step - 1; first > review->slice->steps; first--)
        if (is_choice(first) && (first->roles & roles) && !(first->roles & ROLE_GUARD) && first->meets && first->meets < second->time && !slice_depth(review->slice, first->action) &&
            !action_leaves_loop(first->action) && !is_indifferent(review, first->action) &&
            may_be_tied(review, first->action, second))
            return first->action;
    return NULL;
}

/* Whether a pointer is found null by a test that was not written for it, as a callee's test of its
 * own argument. */
static bool finds_argument_null(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    /* To allocate when given null is a service, not mere caution. */
    if (review->class == FAULT_LEAK && !(step->roles & ROLE_REPAIR) && choice->time < review->slice->cause &&
        (choice->kind == ACTION_OUTCOME ? step->roles & ROLE_CAUSE : review->slice->cause < step->meets))
        return false;
    if (choice->kind != ACTION_EDGE)
        return choice->flags & ACTION_NULL_ARGUMENT;
    if (!(choice->flags & ACTION_FINDS_NULL) || choice->source == SOURCE_FAILURE)
        return false;
    const struct action *tested = choice->inputs[0], *given = tested;
    while (given->inputs[0] && given->inputs[0]->frame == choice->frame && action_instruction(given)->opcode == IR_COPY)
        given = given->inputs[0];
    if (slice_depth(review->slice, choice) > 0 && given->defines < choice->frame->layout->function->parameter_count)
        return true;
    const struct action *lending = storage_at(review->slice->path, tested->root)->lending;
    if (lending && lending->time < choice->time && choice->time != review->slice->cause)
        return true;
    /* A variable that may also hold other values is tested for their sake. */
    const struct action *used = review->slice->steps[review->slice->fault].action;
    while (used->inputs[0] && used->time > choice->time)
        used = used->inputs[0];
    bool is_same = false;
    for (const struct action *at = tested; at && at->time; at = at->inputs[0])
        is_same |= at == used && (at == tested || action_instruction(tested)->opcode != IR_PHI);
    return choice->time == review->slice->cause && !is_same && used->time &&
           (action_instruction(tested)->opcode == IR_PHI || action_instruction(used)->opcode == IR_PHI);
}

/* Unknown code that was handed an object is expected to change it, but hardly a value that has
 * just steered the path one way or the other. */
static bool is_unlikely_change(const struct review *review, const struct action *change)
{
    for (const struct sliced *before = step_of(review, change) - 1; before > review->slice->steps; before--)
        if (before->action->kind == ACTION_EDGE && before->action->holder == change->holder && before->meets &&
            before->meets < change->time && (before->action->frame != change->frame || action_block(before->action) != action_block(change)))
            return true;
    return !(change->flags & ACTION_WAS_LENT);
}

/* In a callee that faults: a use that depends on more than the pointer may be one that the caller
 * knows not to happen. */
static bool may_leave_alone(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    if (!is_pointer_fault(review) || !(step->roles & ROLE_GUARD) || (is_free(review, choice) && (review->class == FAULT_UNSET || choice->source != SOURCE_ANSWER || !choice->holder)) ||
        (choice->flags & ACTION_FINDS_SET) ||
        (slice_depth(review->slice, choice) <= 0 && choice->kind != ACTION_OUTCOME))
        return false;
    return !is_indifferent(review, choice);
}

/* A buffer's size often matches the data that a loop runs on, by ties that no path shows. */
static bool sizes_by_loop(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    const struct probe *probe = &review->trial->candidate->fault.probe;
    if (review->class != FAULT_OTHER || !probe->size || probe->target.is_read_only || edge->kind != ACTION_EDGE ||
        edge->source == SOURCE_COUNTER)
        return false;
    const struct layout *layout = edge->frame->layout;
    bool is_loop_test = false;
    VECTOR_EACH (side, &layout->graph->nodes[action_block(edge)].successors)
        is_loop_test |= layout_leaves_loop(layout, action_block(edge), *side);
    return is_loop_test && ((step->roles & (ROLE_CAUSE | ROLE_REPAIR)) ? action_leaves_loop(edge) || !(edge->flags & ACTION_FIRST_ROUND)
                                                                       : !(edge->flags & ACTION_FIRST_ROUND));
}

/* A callee that could not be entered, as it is recursive, may have conditions that its summary lost. */
static bool is_blind(const struct review *review, const struct sliced *step)
{
    const struct action *call = step->action;
    if (!(call->flags & ACTION_BY_SUMMARY) || !invoke_can_enter(review->trial, call->callee) || !(step->roles & (ROLE_GUARD | ROLE_CAUSE | ROLE_REPAIR)))
        return false;
    return map_get(&review->trial->lessons->entered, action_site(call)) != MAP_MISSING &&
           (review->trial->input->summaries[call->callee]->outcomes.items[call->side].state.flags & STATE_OPAQUE);
}

static void review_choice(struct review *review, const struct sliced *step,
                          const struct action *call)
{
    const struct action *choice = step->action;
    bool is_confirmed = call ? is_announced(review, step, call)
                             : (step->roles & ROLE_SETTLES) && !is_pointer_fault(review);
    bool is_in_macro =
        choice->kind == ACTION_EDGE && (action_instruction(choice)->flags & IR_FROM_MACRO);
    if (choice->kind == ACTION_CHANGE) {
        if (is_unlikely_change(review, choice))
            assume(review, ASSUME_CHANGE, choice);
        return;
    }
    if (choice->source == SOURCE_FAILURE && (choice->flags & ACTION_FINDS_NULL))
        assume(review, ASSUME_FAILURE, choice);
    if ((choice->source == SOURCE_FORGOTTEN && (!(step->roles & ROLE_GUARD) || is_pointer_fault(review))) ||
        (choice->source == SOURCE_COUNTER && (step->roles & ROLE_REPAIR) &&
         !action_leaves_loop(choice)))
        assume(review, ASSUME_FORGOTTEN, choice);
    if (finds_argument_null(review, step))
        assume(review, ASSUME_NULL_ARGUMENT, choice);
    if (review->class == FAULT_FAILED)
        return;
    if (sizes_by_loop(review, step))
        assume(review, ASSUME_OVERRUN, choice);
    if (!is_confirmed && !(call && is_pointer_fault(review)) && is_idle_loop(review, step))
        assume(review, ASSUME_IDLE_LOOP, choice);
    
    if (!(call && is_confirmed) && fits_no_case(review, step))
        assume(review, ASSUME_NO_CASE, choice);

    if (is_in_macro && !is_confirmed && !is_free(review, choice) &&
        ((step->roles & ROLE_REPAIR) || choice->time == review->slice->cause))
        assume(review, is_pointer_fault(review) ? ASSUME_UNTESTED : ASSUME_REFUSAL, choice);
    if (review->class == FAULT_DEAD && counts_references(review, step))
        assume(review, ASSUME_LAST_REFERENCE, choice);
    if (!call && may_leave_alone(review, step))
        assume(review, ASSUME_USE, choice);
    const struct action *first = call ? NULL : must_line_up_with(review, step);
    /* A test is only too late if every path has used the pointer. */
    if (review->trial->candidate->fault.probe.kind == PROBE_NULL_TEST && (step->roles & ROLE_CAUSE))
        first = choice;
    if (first)
        assume(review, ASSUME_LINE_UP, first);
}

struct assumed assumptions_of(const struct slice *slice)
{
    const struct trial *trial = slice->path->trial;
    struct review review = {
        slice, trial, goal_class(trial->candidate), {.all = slice->path->assumptions}};
    if (review.class == FAULT_LEAK)
        review_ownership(&review);
    for (uint32_t time = 1; time <= slice->fault; time++) {
        const struct sliced *step = &slice->steps[time];
        const struct action *action = step->action;
        if (action->kind == ACTION_LOAD && (step->marks & MARK_CAUSE) && review.class != FAULT_LEAK)
            review_load(&review, action);
        if ((!step->roles && !step->rejoins) || slice_depth(slice, action) < 0)
            continue;
        if (ends_in_handler(&review, step))
            assume(&review, ASSUME_RETURN, action);
        if (!step->roles)
            continue;
        if (is_blind(&review, step))
            assume(&review, ASSUME_FORGOTTEN, action);
        const struct action *call = finished_call(&review, action);
        if (call && action->kind != ACTION_CHANGE)
            review_callee(&review, step, call);
        if (action->flags & ACTION_IS_CHOICE)
            review_choice(&review, step, call);
        if (action_leaves_loop(action) && (action->flags & ACTION_FIRST_ROUND) && (step->roles & ROLE_SETTLES) && !call)
            assume(&review, ASSUME_EMPTY_LOOP, action);
        if (action->kind == ACTION_EDGE && !(action->flags & ACTION_FIRST_ROUND) && !action_leaves_loop(action))
            assume(&review, ASSUME_REPEAT, action);
    }
    return review.assumed;
}

bool assumptions_involve_caller(const struct slice *slice)
{
    for (uint32_t time = 1; time <= slice->fault; time++) {
        const struct action *choice = slice->steps[time].action;
        if (is_choice(&slice->steps[time]) && choice->source <= SOURCE_STATE &&
            !(choice->flags & ACTION_FINDS_SET))
            return true;
    }
    return false;
}
