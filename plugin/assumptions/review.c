#include "assumptions/review.h"

static bool is_on_stack(const struct review *review, const struct frame *frame)
{
    const struct frame *running = review->slice->steps[review->slice->fault].action->frame;
    while (running->depth > frame->depth)
        running = running->caller;
    return running == frame;
}

void review_assume(struct review *review, enum assumption assumption, const struct action *choice)
{
    struct assumed *assumed = &review->assumed;
    assumed->all |= ASSUMPTION_BIT(assumption);
    if (verdict_table[assumption].level > 1) {
        choice = choice->flags & ACTION_IS_CHOICE ? choice : choice->earlier;
        assumed->weakest = choice ? choice : assumed->weakest;
    }
}

const struct sliced *review_step(const struct review *review, const struct action *action)
{
    return &review->slice->steps[action->time];
}

bool step_is_choice(const struct sliced *step)
{
    return step->roles && (step->action->flags & ACTION_IS_CHOICE);
}

const struct action *review_maker(const struct review *review, const struct action *choice)
{
    return choice->holder ? path_maker(review->slice->path, choice->holder) : NULL;
}

const struct action *review_asked_call(const struct review *review, const struct action *choice)
{
    const struct action *maker = choice->kind == ACTION_EDGE ? review_maker(review, choice) : NULL;
    const struct action *call = maker && choice->source == SOURCE_ANSWER ? maker->inputs[0] : NULL;
    return call && call->kind == ACTION_OUTCOME ? call : NULL;
}

bool review_is_free(const struct review *review, const struct action *choice)
{
    const struct action *call = review_asked_call(review, choice);
    /* What a callee asks about the faulty object itself may be its count of references. */
    bool asks_about_object = call && call->root && call->root == review->slice->path->tracked;
    if (asks_about_object && review->class != FAULT_LEAK &&
        (slice_depth(review->slice, choice) > 0 || review->class == FAULT_UNSET))
        return false;
    return choice->source >= SOURCE_ANSWER && choice->source <= SOURCE_FAILURE;
}

bool review_is_bad_pointer(const struct review *review)
{
    return review->class == FAULT_UNSET || review->class == FAULT_OTHER;
}

bool review_is_exported(const struct review *review)
{
    return trial_symbol(review->trial, review->trial->function->symbol)->linkage != IR_STATIC;
}

bool edge_has_own_code(const struct action *edge)
{
    const struct ir_function *function = edge->frame->layout->function;
    if (edge->kind != ACTION_EDGE)
        return true;
    const struct ir_edge *side =
        &function->blocks.items[action_block(edge)].successors.items[edge->side];
    return side->place || function->blocks.items[side->block].predecessors.count == 1;
}

const struct action *review_finished_call(const struct review *review, const struct action *action)
{
    const struct action *call = action->flags & ACTION_BY_SUMMARY ? action : NULL;
    for (; !is_on_stack(review, action->frame); action = call)
        call = action->frame->entry;
    return call && !(review_step(review, call)->roles & ROLE_GUARD) ? call : NULL;
}

bool review_is_indifferent(const struct review *review, const struct action *choice)
{
    VECTOR_EACH (ban, &review->trial->lessons->bans)
        if (ban->function == choice->frame->layout->function->symbol && ban->at == choice->at &&
            ban->side != choice->side)
            return true;
    return false;
}
