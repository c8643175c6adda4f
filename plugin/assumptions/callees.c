#include "assumptions/callees.h"

#include "assumptions/results.h"
#include "witness/storage.h"

enum {
    LONGEST_REASONING = 8 /* branches that each settle the next */
};

static bool has_tested_result(const struct review *review, const struct action *call)
{
    const struct action *result = result_of(review, call);
    return result && result_is_tested(review, result);
}

/* The last branch whose other side would have gone past the making of a value, or NULL. */
static const struct action *deciding_branch(const struct review *review, const struct action *value)
{
    const struct sliced *step = review_step(review, value);
    while (action_instruction(step->action)->opcode == IR_PHI)
        step--;
    for (uint32_t made = step->action->time; step->action->time > 1; step--) {
        uint32_t back = action_leaves_loop(step->action) ? step->rejoins : step->meets;
        if (step->action->kind == ACTION_EDGE && step->action->frame == value->frame &&
            back >= made)
            break;
    }
    return step->action->kind == ACTION_EDGE ? step->action : NULL;
}

/* Where the value that settles a branch came to be; NULL if it is a constant. */
static const struct action *tested_origin(const struct action *edge)
{
    const struct action *found = NULL;
    for (size_t i = 0; i < COUNT_OF(edge->inputs); i++) {
        const struct action *value = edge->inputs[i];
        if (!value || !value->time || (i && edge->kind != ACTION_EDGE))
            continue;
        /* A constant argument says what to look for, and not what is there. */
        const struct action *origin = value_origin(value);
        bool is_argument = origin->defines < origin->frame->layout->function->parameter_count;
        if (!found ||
            (!is_argument && found->defines < found->frame->layout->function->parameter_count))
            found = origin;
    }
    return found;
}

/* The choice that a branch goes by: itself, or the one that settled it. NULL if there is none. */
static const struct action *reason_for(const struct review *review, const struct action *edge)
{
    for (int length = 0; edge && length < LONGEST_REASONING; length++) {
        if ((edge->flags & ACTION_IS_CHOICE) ||
            (edge->earlier && edge->earlier->kind == ACTION_OUTCOME))
            return edge;
        const struct action *origin = tested_origin(edge);
        if (edge->earlier || !origin)
            return edge->earlier;
        const struct action *call = origin->inputs[1];
        if (call && call->kind == ACTION_OUTCOME)
            return call->flags & ACTION_IS_CHOICE ? call : NULL;
        edge = deciding_branch(review, origin);
    }
    return NULL;
}

/* `length == room` or `size > limit`: whoever adds to a container must expect it to be too small.
 */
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
    if (!review_is_exported(review))
        return false;
    if (choice->source == SOURCE_PARAMETER)
        return !(choice->flags & ACTION_FINDS_NULL) && !action_leaves_loop(choice);
    for (const struct sliced *step = review_step(review, call) + 1;
         step <= &slice->steps[slice->fault]; step++) {
        const struct action *test = step->action;
        if (review_finished_call(review, test) != call)
            break;
        const struct action *text = test->kind == ACTION_EDGE && test->source == SOURCE_TEXT
                                        ? review_maker(review, test)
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
    const struct action *call = review_asked_call(review, choice);
    const struct model *model =
        call && call->callee != IR_NONE ? review->trial->input->models[call->callee] : NULL;
    return choice->time == review->slice->cause && model && (model->flags & MODEL_MAY_FAIL);
}

/* Whether a branch that had no choice goes by what some other callee has left. */
static bool goes_by_callee(const struct review *review, const struct action *edge,
                           const struct action *call)
{
    const struct action *origin = tested_origin(edge);
    if (!origin)
        return false;
    if (origin->defines < origin->frame->layout->function->parameter_count && origin->frame->entry)
        origin = origin->frame->entry;
    const struct action *other = review_finished_call(review, origin);
    return (other && other != call) ||
           (origin->inputs[1] && origin->inputs[1]->kind == ACTION_OUTCOME);
}

/* Whether the pointer goes bad in the arm that a callee's branch has taken. */
static bool leads_to_cause(const struct review *review, const struct sliced *step,
                           const struct action *call)
{
    const struct action *action = step->action;
    uint32_t cause = review->slice->cause;
    if (!(step->roles & ROLE_CAUSE))
        return false;
    if (action->kind == ACTION_OUTCOME)
        return true;
    /* A caller that tests what the branch settles has thought of both sides. */
    if ((step->roles & ROLE_SETTLES) && has_tested_result(review, call))
        return false;
    return action->time <= cause && cause < step->rejoins;
}

/* Whether a callee's branch has left the pointer bad, on grounds that its caller may have ruled
 * out. */
static bool is_untested(const struct review *review, const struct sliced *step,
                        const struct action *call, const struct action *reason)
{
    const struct action *action = step->action;
    bool could_repair = step->roles & ROLE_REPAIR;
    if (!could_repair && !leads_to_cause(review, step, call) &&
        action->time != review->slice->cause)
        return false;
    if ((!could_repair && (action->flags & ACTION_FINDS_SET)) ||
        result_announces(review, step, call))
        return false;
    if (!reason)
        return goes_by_callee(review, action, call);
    /* The caller has asked another function about the very same value, and has gone on. */
    const struct action *asked =
        reason == action->earlier ? review_finished_call(review, reason) : NULL;
    if (asked && asked != call && reason->kind == ACTION_EDGE &&
        (review_step(review, reason)->roles & ROLE_SETTLES) && has_tested_result(review, asked))
        return false;
    /* No caller can rule out what depends on text, on memory running out, or on the outside. */
    bool is_summarised = (reason->flags & ACTION_BY_SUMMARY) &&
                         trial_symbol(review->trial, reason->callee)->function;
    bool is_by_text =
        reason->source == SOURCE_TEXT && reason->frame == action->frame && !is_summarised;
    bool is_by_allocation = reason->source == SOURCE_FAILURE && (reason->flags & ACTION_FINDS_SET);
    return !is_by_text && !is_by_allocation && !is_library_failure(review, reason) &&
           !goes_by_outside_value(review, call, reason);
}

/* Whether a callee's branch has left the object with a caller that takes it to be in good hands. */
static bool is_silent_refusal(const struct review *review, const struct sliced *step,
                              const struct action *reason)
{
    const struct action *action = step->action;
    const struct action *call = action->kind == ACTION_OUTCOME ? action : action->frame->entry;
    if (!(step->roles & ROLE_REPAIR) || !is_last_chance(review, step, call) ||
        result_announces(review, step, call))
        return false;
    /* The caller ignores the result, so it may know what the other callee has left. */
    if (!reason)
        return goes_by_callee(review, action, review_finished_call(review, action)) &&
               !result_of(review, call) && call->kind == ACTION_ENTRY &&
               trial_symbol(review->trial, call->callee)->function->result_type.kind != IR_OTHER;
    /* A full container is to be expected, and so is what the caller has itself chosen. */
    if ((reason == action && tests_capacity(reason)) ||
        (reason->kind == ACTION_EDGE && !slice_depth(review->slice, reason)))
        return false;
    if ((reason->flags & ACTION_BY_SUMMARY) && reason != action)
        return true;
    bool is_foreseeable =
        review_is_free(review, reason) && (result_of(review, call) || reason->time < call->time);
    return reason->source != SOURCE_FAILURE && !is_foreseeable;
}

/* Whether a callee has released the object, or not unlinked it, on a condition that its caller
 * knows more of. */
static bool is_silent_release(const struct review *review, const struct sliced *step,
                              const struct action *call, const struct action *reason)
{
    const struct action *action = step->action;
    bool releases = (step->roles & ROLE_CAUSE) && action->time < review->slice->cause &&
                    (step->rejoins > review->slice->cause || action->kind == ACTION_OUTCOME);
    return reason && (releases || (step->roles & ROLE_REPAIR)) && !review_is_free(review, reason) &&
           !(reason->flags & ACTION_FINDS_SET) &&
           (reason->kind != ACTION_EDGE || slice_depth(review->slice, reason)) &&
           !result_announces(review, step, call);
}

void review_callee(struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *reason = reason_for(review, step->action);
    const struct action *blamed = reason ? reason : step->action;
    if (review_is_bad_pointer(review) && is_untested(review, step, call, reason))
        review_assume(review, ASSUME_UNTESTED, blamed);
    else if (review->class == FAULT_LEAK && is_silent_refusal(review, step, reason))
        review_assume(review, ASSUME_REFUSAL, blamed);
    else if (review->class == FAULT_DEAD && is_silent_release(review, step, call, reason))
        review_assume(review, ASSUME_LAST_REFERENCE, blamed);
}

/* Whether the call has failed, and its caller does not look. */
static bool fails_unnoticed(const struct review *review, const struct action *call)
{
    const struct action *result = result_of(review, call);
    if (!result || result_is_tested(review, result))
        return false;
    struct range range =
        solver_range(&review->slice->path->solver, result->root ? result->root : result->number);
    bool is_pointer =
        call->frame->layout->function->values.items[result->defines].type.kind == IR_POINTER;
    return is_pointer ? range_is_zero(range) : range.high < 0;
}

void review_ownership(struct review *review)
{
    const struct slice *slice = review->slice;
    const struct action *birth = slice->steps[slice->cause].action,
                        *call = review_finished_call(review, birth);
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
    /* The same goes for a message that is only made on failure. */
    bool is_unnoticed = summary && fails_unnoticed(review, call);
    for (uint32_t time = call ? call->time : 0;
         ((lends && gives) || is_unnoticed) && time < slice->cause; time++) {
        const struct sliced *step = &slice->steps[time];
        if (!(step->roles & ROLE_CAUSE))
            continue;
        const struct action *reason = step_is_choice(step) ? step->action
                                      : is_unnoticed       ? reason_for(review, step->action)
                                                           : NULL;
        if (reason && !review_is_free(review, reason))
            review_assume(review, ASSUME_REFUSAL, reason);
    }
}
