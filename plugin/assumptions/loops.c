#include "assumptions/loops.h"

#include "assumptions/results.h"
#include "witness/storage.h"

/* Whether the pointer was given its value in the loop that the edge leaves, as a cursor is. */
static bool was_assigned_in_loop(const struct review *review, const struct action *edge)
{
    uint32_t loop = layout_loop(edge->frame->layout, action_block(edge));
    for (const struct sliced *step = review_step(review, edge); step->action->time > 1; step--)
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

/* Whether a loop ends, or skips an arm, before it has set or released the pointer. */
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
               (step->roles & ROLE_REPAIR) && (is_head || !edge_has_own_code(edge));
    const struct sliced *next = step + 1;
    while (next->action->time < review->slice->fault && next->action->kind != ACTION_EDGE)
        next++;
    /* `while (a || b)` ends by its second test. */
    if (action_leaves_loop(edge) ||
        (is_head && !step_is_choice(next) && action_leaves_loop(next->action)))
        return !was_assigned_in_loop(review, edge) &&
               (is_head || !review_is_free(review, edge) || !edge_has_own_code(edge));
    return !ends_search && !is_head && edge->source != SOURCE_TEXT &&
           needs_first_round(review, step);
}

/* A buffer's size often matches the data that a loop runs on, by ties that no path shows. */
static bool sizes_by_loop(const struct review *review, const struct sliced *step)
{
    const struct action *edge = step->action;
    const struct probe *probe = &review->trial->candidate->fault.probe;
    if (review->class != FAULT_OTHER || !probe->size || probe->target.is_read_only ||
        edge->kind != ACTION_EDGE || edge->source == SOURCE_COUNTER)
        return false;
    const struct layout *layout = edge->frame->layout;
    bool is_loop_test = false;
    VECTOR_EACH (side, &layout->graph->nodes[action_block(edge)].successors)
        is_loop_test |= layout_leaves_loop(layout, action_block(edge), *side);
    bool decides_size = (step->roles & (ROLE_CAUSE | ROLE_REPAIR)) && action_leaves_loop(edge);
    return is_loop_test && (decides_size || !(edge->flags & ACTION_FIRST_ROUND));
}

/* One loop counts, and the next fills what was allocated for that count. */
static bool is_filled_by_later_loop(const struct review *review)
{
    const struct action *fault = review->slice->steps[review->slice->fault].action;
    while (slice_depth(review->slice, fault) > 0)
        fault = fault->frame->entry;
    return review_is_bad_pointer(review) &&
           layout_loop(fault->frame->layout, action_block(fault)) != IR_NONE;
}

void review_loop_choice(struct review *review, const struct sliced *step, bool is_meant)
{
    if (sizes_by_loop(review, step))
        review_assume(review, ASSUME_OVERRUN, step->action);
    if (!is_meant && is_idle_loop(review, step))
        review_assume(review, ASSUME_IDLE_LOOP, step->action);
}

/* Whether a test goes by what a callee has left. */
static bool is_settled_by_callee(const struct review *review, const struct action *edge)
{
    if (!edge->inputs[0] || !edge->inputs[0]->time)
        return false;
    const struct action *origin = value_origin(edge->inputs[0]);
    return review_finished_call(review, origin) ||
           (origin->inputs[1] && origin->inputs[1]->kind == ACTION_OUTCOME);
}

void review_rounds(struct review *review, const struct sliced *step, const struct action *call)
{
    const struct action *edge = step->action;
    bool is_first = edge->flags & ACTION_FIRST_ROUND;
    bool ends_early = action_leaves_loop(edge) && is_first && (step->roles & ROLE_SETTLES) && !call;
    if (ends_early && is_filled_by_later_loop(review))
        review_assume(review, ASSUME_IDLE_LOOP, edge);
    else if (ends_early && edge->frame->layout->graph->nodes[action_block(edge)].is_loop_head)
        review_assume(review, ASSUME_EMPTY_LOOP, edge);
    if (edge->kind == ACTION_EDGE && !is_first && !action_leaves_loop(edge))
        review_assume(review, ASSUME_REPEAT, edge);
    if (!is_first && !call && sizes_by_loop(review, step) && is_settled_by_callee(review, edge))
        review_assume(review, ASSUME_OVERRUN, edge);
}
