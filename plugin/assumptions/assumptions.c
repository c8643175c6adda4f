#include "assumptions/assumptions.h"

#include "assumptions/callees.h"
#include "assumptions/choices.h"
#include "assumptions/loops.h"
#include "memory/bucket.h"
#include "witness/invoke.h"
#include "witness/storage.h"

/* Whether the action may write the cell of a load through a pointer that was itself loaded, as the
 * back link of a list is. The path takes the two to be different cells. */
static bool may_overwrite(const struct review *review, const struct action *action,
                          const struct action *load)
{
    if (action->flags & ACTION_BY_SUMMARY)
        return review->trial->input->summaries[action->callee]
                       ->outcomes.items[action->side]
                       .state.dirty >>
                   load->bucket &
               1;
    const struct action *pointer =
        action->kind == ACTION_STORE ? path_maker(review->slice->path, action->holder) : NULL;
    return pointer && pointer->kind == ACTION_LOAD && action->holder != load->holder &&
           action->root != load->root && (bucket_reach(action->bucket) >> load->bucket & 1);
}

/* A pointer that is read back from memory may have been replaced through another name. */
static void review_load(struct review *review, const struct action *load)
{
    if (!load->inputs[0] || load->source != SOURCE_NONE ||
        storage_is_private(review->slice->path, load->holder))
        return;
    for (const struct action *at = load; at->time > load->inputs[0]->time + 1;)
        if (may_overwrite(review, at = at->previous, load))
            review_assume(review, ASSUME_APART, load);
}

/* Whether the arm that the edge leads to ends in a call that may be meant not to return. */
static bool ends_in_handler(const struct review *review, const struct sliced *step)
{
    const struct slice *slice = review->slice;
    const struct action *edge = step->action, *handler = NULL;
    bool tests_pointer = edge->kind == ACTION_EDGE && edge->inputs[0] && edge->inputs[0]->time &&
                         (review_step(review, edge->inputs[0])->marks & MARK_CAUSE) &&
                         review_is_bad_pointer(review);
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

/* A callee that could not be entered, as it is recursive, may have conditions that its summary
 * lost. */
static bool is_blind(const struct review *review, const struct sliced *step)
{
    const struct action *call = step->action;
    if (!(call->flags & ACTION_BY_SUMMARY) || !invoke_can_enter(review->trial, call->callee) ||
        !(step->roles & (ROLE_GUARD | ROLE_CAUSE | ROLE_REPAIR)))
        return false;
    return map_get(&review->trial->lessons->entered, action_site(call)) != MAP_MISSING &&
           (review->trial->input->summaries[call->callee]->outcomes.items[call->side].state.flags &
            STATE_OPAQUE);
}

/* A `switch` is no guard if another case falls through into the faulty one. But one that picks the
 * case by a value that we do not follow is no evidence either. */
static bool selects_blindly(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    if (!review_is_bad_pointer(review) || edge->kind != ACTION_EDGE ||
        action_instruction(edge)->opcode != IR_SWITCH || !(edge->flags & ACTION_IS_CHOICE) ||
        edge->source != SOURCE_FORGOTTEN || edge->time < review->slice->cause)
        return false;
    for (uint32_t time = step->rejoins + 1; step->rejoins && time < review->slice->fault; time++)
        if (review->slice->steps[time].action->kind == ACTION_EDGE)
            return false;
    return true;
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
        if (selects_blindly(&review, step))
            review_assume(&review, ASSUME_FORGOTTEN, action);
        if ((!step->roles && !step->rejoins) || slice_depth(slice, action) < 0)
            continue;
        if (ends_in_handler(&review, step))
            review_assume(&review, ASSUME_RETURN, action);
        if (!step->roles)
            continue;
        if (is_blind(&review, step))
            review_assume(&review, ASSUME_FORGOTTEN, action);
        const struct action *call = review_finished_call(&review, action);
        if (call && action->kind != ACTION_CHANGE)
            review_callee(&review, step, call);
        if (action->flags & ACTION_IS_CHOICE)
            review_choice(&review, step, call);
        review_rounds(&review, step, call);
    }
    return review.assumed;
}

bool assumptions_involve_caller(const struct slice *slice)
{
    for (uint32_t time = 1; time <= slice->fault; time++) {
        const struct action *choice = slice->steps[time].action;
        if (step_is_choice(&slice->steps[time]) && choice->source <= SOURCE_STATE &&
            !(choice->flags & ACTION_FINDS_SET))
            return true;
    }
    return false;
}
