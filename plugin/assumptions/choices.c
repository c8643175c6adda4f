#include "assumptions/choices.h"

#include "assumptions/loops.h"
#include "assumptions/results.h"
#include "witness/storage.h"

/* `if (--p->references == 0) free(p);` leaves the object alive for those who know the count. */
static bool counts_references(const struct review *review, const struct sliced *step)
{
    const struct action *maker = review_maker(review, step->action),
                        *value = step->action->inputs[0];
    if (!(step->roles & ROLE_CAUSE) || !maker || maker->root ||
        maker->holder != review->slice->path->tracked || !value)
        return false;
    return trial_expression(review->trial, value->number)->kind == EXPRESSION_OPERATION &&
           trial_expression(review->trial, value->number)->opcode == IR_ADD;
}

/* Whether the path needs a value that passes by every case of a `switch` or of a chain of tests. */
static bool fits_no_case(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    const struct ir_instruction *test = action_instruction(edge);
    if (edge->kind != ACTION_EDGE || !(step->roles & (ROLE_REPAIR | ROLE_SETTLES)) ||
        edge->source == SOURCE_TEXT)
        return false;
    if (test->opcode == IR_SWITCH)
        return !edge->side && ((test->flags & IR_IMPLICIT_DEFAULT) || edge->earlier);
    if (edge_has_own_code(edge) || !(step->roles & ROLE_REPAIR))
        return false;
    /* The end of `if ... else if ...`, or of `if (!p && a) p = x;`. */
    const struct sliced *before = step - 1;
    while (before->action->time > 1 &&
           (before->action->kind != ACTION_EDGE || before->action->frame != edge->frame))
        before--;
    return before->action->kind == ACTION_EDGE && step_is_choice(before) &&
           before->rejoins >= edge->time &&
           (review_is_bad_pointer(review) ? before->roles & (ROLE_REPAIR | ROLE_CAUSE)
                                          : edge->earlier == before->action);
}

/* Callers that we cannot see may pass any combination of flags. */
static bool tests_option(const struct review *review, const struct action *choice)
{
    return choice->source == SOURCE_PARAMETER && review_is_exported(review) &&
           choice->kind == ACTION_EDGE && choice->inputs[1] &&
           choice->inputs[1]->number == review->trial->zero &&
           action_instruction(choice)->comparison < IR_LESS;
}

/* Whether the program may keep the values behind two choices in step. */
static bool may_be_tied(const struct review *review, const struct action *first,
                        const struct action *second)
{
    const struct action *asked = review_asked_call(review, first),
                        *asked_again = review_asked_call(review, second);
    if (asked && asked_again)
        return asked != asked_again && asked->callee == asked_again->callee &&
               asked->root == asked_again->root;
    if (review_is_free(review, first) || review_is_free(review, second) ||
        first->holder == second->holder)
        return false;
    if (review_is_exported(review) &&
        (first->source == SOURCE_PARAMETER) != (second->source == SOURCE_PARAMETER))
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
    if (second->kind != ACTION_EDGE)
        return NULL;
    /* `if (p) use(p);` is no guard against a pointer that was released. */
    if (review->class == FAULT_DEAD &&
        (slice_depth(review->slice, second) || (second->flags & ACTION_FINDS_SET)))
        return NULL;
    /* For a leak only `if (c) free(p);` counts, and no early return. */
    if (review->class == FAULT_LEAK && (edge_has_own_code(second) || !(step->roles & ROLE_REPAIR)))
        return NULL;
    for (const struct sliced *first = step - 1; first > review->slice->steps; first--) {
        if (!step_is_choice(first) || !(first->roles & roles) || (first->roles & ROLE_GUARD))
            continue;
        bool has_come_back = first->meets && first->meets < second->time;
        bool is_null_result =
            review->class == FAULT_UNSET && first->action->time == review->slice->cause;
        bool is_own =
            !slice_depth(review->slice, first->action) && !action_leaves_loop(first->action);
        if (has_come_back &&
            (is_own || (is_null_result && slice_depth(review->slice, first->action) > 0)) &&
            !review_is_indifferent(review, first->action) &&
            may_be_tied(review, first->action, second))
            return first->action;
    }
    return NULL;
}

/* Whether the use is guarded by another value from the call that has left the pointer bad. */
static bool tests_companion(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action, *value = choice->inputs[0];
    if (review->class != FAULT_UNSET || choice->kind != ACTION_EDGE ||
        !(step->roles & ROLE_GUARD) || !value || !value->time || review_is_free(review, choice))
        return false;
    const struct action *call =
        review_finished_call(review, review->slice->steps[review->slice->cause].action);
    return call && review_finished_call(review, value_origin(value)) == call;
}

/* After `if (!p && size) fail();` the pointer may be null because nothing is to be stored. Returns
 * the test of the size if a later guard may say the same in other words, or NULL. */
static const struct action *empty_size_before(const struct review *review,
                                              const struct sliced *step)
{
    const struct sliced *cause = &review->slice->steps[review->slice->cause];
    if (review->class != FAULT_UNSET || !(step->roles & ROLE_GUARD) ||
        cause->action->kind != ACTION_EDGE || cause + 1 >= step)
        return NULL;
    const struct action *size = cause[1].action;
    if (size->kind != ACTION_EDGE || !step_is_choice(cause + 1) || cause->meets != size->time ||
        !size->inputs[0] || size->inputs[0]->root)
        return NULL;
    return range_is_zero(solver_range(&review->slice->path->solver, size->inputs[0]->number))
               ? size
               : NULL;
}

/* A variable that may also hold other values is tested for their sake. */
static bool tests_other_values(const struct review *review, const struct action *choice)
{
    const struct action *tested = choice->inputs[0];
    const struct action *used = review->slice->steps[review->slice->fault].action;
    bool tests_merge = action_instruction(tested)->opcode == IR_PHI;
    while (used->inputs[0] && used->time > choice->time)
        used = used->inputs[0];
    for (const struct action *at = tested; at && at->time; at = at->inputs[0])
        if (at == used && (at == tested || !tests_merge))
            return false;
    return used->time && (tests_merge || action_instruction(used)->opcode == IR_PHI);
}

/* Whether a pointer is found null by a test that was not written for it, as a callee's test of its
 * own argument. */
static bool finds_argument_null(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    /* To allocate when given null is a service, not mere caution. */
    if (review->class == FAULT_LEAK && !(step->roles & ROLE_REPAIR) &&
        choice->time < review->slice->cause &&
        (choice->kind == ACTION_OUTCOME ? step->roles & ROLE_CAUSE
                                        : review->slice->cause < step->meets))
        return false;
    if (choice->kind != ACTION_EDGE)
        return choice->flags & ACTION_NULL_ARGUMENT;
    if (!(choice->flags & ACTION_FINDS_NULL) || choice->source == SOURCE_FAILURE)
        return false;
    const struct action *tested = choice->inputs[0], *given = tested;
    while (given->inputs[0] && given->inputs[0]->frame == choice->frame &&
           action_instruction(given)->opcode == IR_COPY)
        given = given->inputs[0];
    if (slice_depth(review->slice, choice) > 0 &&
        given->defines < choice->frame->layout->function->parameter_count)
        return true;
    const struct action *lending = storage_at(review->slice->path, tested->root)->lending;
    if (lending && lending->time < choice->time && choice->time != review->slice->cause)
        return true;
    return choice->time == review->slice->cause && tests_other_values(review, choice);
}

/* Unknown code that was handed an object is expected to change it, but hardly a value that has
 * just steered the path one way or the other. */
static bool is_unlikely_change(const struct review *review, const struct action *change)
{
    for (const struct sliced *before = review_step(review, change) - 1;
         before > review->slice->steps; before--)
        if (before->action->kind == ACTION_EDGE && before->action->holder == change->holder &&
            before->meets && before->meets < change->time &&
            (before->action->frame != change->frame ||
             action_block(before->action) != action_block(change)))
            return true;
    return !(change->flags & ACTION_WAS_LENT);
}

/* In a callee that faults: a use that depends on more than the pointer may be one that the caller
 * knows not to happen. */
static bool may_leave_alone(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    bool is_in_callee = slice_depth(review->slice, choice) > 0 || choice->kind == ACTION_OUTCOME;
    if (!is_in_callee || !review_is_bad_pointer(review) || !(step->roles & ROLE_GUARD) ||
        (choice->flags & ACTION_FINDS_SET))
        return false;
    /* A callee may ask a library for the very size that keeps an access in bounds. */
    bool may_be_size =
        review->class != FAULT_UNSET && choice->source == SOURCE_ANSWER && choice->holder;
    return (may_be_size || !review_is_free(review, choice)) &&
           !review_is_indifferent(review, choice);
}

/* What the choice takes an unknown value to be. */
static void review_value(struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    bool is_forgotten = choice->source == SOURCE_FORGOTTEN &&
                        (!(step->roles & ROLE_GUARD) || review_is_bad_pointer(review));
    bool is_skipped = choice->source == SOURCE_COUNTER && (step->roles & ROLE_REPAIR) &&
                      !action_leaves_loop(choice);
    if (choice->source == SOURCE_FAILURE && (choice->flags & ACTION_FINDS_NULL))
        review_assume(review, ASSUME_FAILURE, choice);
    if (is_forgotten || is_skipped)
        review_assume(review, ASSUME_FORGOTTEN, choice);
    if (finds_argument_null(review, step))
        review_assume(review, ASSUME_NULL_ARGUMENT, choice);
}

/* A macro is written for all its users, like a callee, and tests what this one may have ruled out.
 */
static bool is_macro_caution(const struct review *review, const struct sliced *step)
{
    const struct action *choice = step->action;
    return choice->kind == ACTION_EDGE && (action_instruction(choice)->flags & IR_FROM_MACRO) &&
           !review_is_free(review, choice) &&
           ((step->roles & ROLE_REPAIR) || choice->time == review->slice->cause);
}

void review_choice(struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *choice = step->action;
    if (choice->kind == ACTION_CHANGE) {
        if (is_unlikely_change(review, choice))
            review_assume(review, ASSUME_CHANGE, choice);
        return;
    }
    review_value(review, step);
    if (review->class == FAULT_FAILED)
        return;
    /* A later test of what the choice has left shows that the author expects it. */
    bool is_expected = call ? result_announces(review, step, call)
                            : (step->roles & ROLE_SETTLES) && !review_is_bad_pointer(review);
    review_loop_choice(review, step, is_expected || (call && review_is_bad_pointer(review)));
    if (!(call && is_expected) && fits_no_case(review, step))
        review_assume(review, ASSUME_NO_CASE, choice);
    if (!is_expected && is_macro_caution(review, step))
        review_assume(review, review_is_bad_pointer(review) ? ASSUME_UNTESTED : ASSUME_REFUSAL,
                      choice);
    if (review->class == FAULT_DEAD && counts_references(review, step))
        review_assume(review, ASSUME_LAST_REFERENCE, choice);
    if (!call && may_leave_alone(review, step))
        review_assume(review, ASSUME_USE, choice);
    const struct action *first = call ? NULL : must_line_up_with(review, step);
    if (!first && !call)
        first = tests_companion(review, step) ? choice : empty_size_before(review, step);
    /* A test is only too late if every path has used the pointer. */
    if (review->trial->candidate->fault.probe.kind == PROBE_NULL_TEST && (step->roles & ROLE_CAUSE))
        first = choice;
    if (first)
        review_assume(review, ASSUME_LINE_UP, first);
}
