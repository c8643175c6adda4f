#include "search/leave.h"

#include "search/cells.h"
#include "search/collect.h"
#include "search/execute.h"
#include "search/live.h"
#include "search/partition.h"

static bool is_on_stack(const struct run *run, const struct state *state, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    return root->kind == TERM_LOCAL ||
           (root->kind == TERM_ALLOCATION &&
            (run_object_view(run, state, root->root).flags & OBJECT_ON_STACK));
}

/* Once reported here, the pointer is no longer the callers' concern. */
static void check_returned(struct run *run, struct state *state, struct subject subject,
                           struct value *kept)
{
    if (kept->type.kind == IR_POINTER && observe_return(run, state, &subject))
        kept->term = run_unknown(run, kept->type, TERM_VAGUE).term;
}

static void end_frame(struct run *run, struct state *state)
{
    for (uint32_t at = state->slots.count; at-- > 0;) {
        const struct slot *slot = &state->slots.items[at];
        if (slot->base != NAMES && is_on_stack(run, state, slot->base))
            state_remove_slot(state, at);
    }
    VECTOR_EACH (slot, &state->slots) {
        if ((slot->value.flags & VALUE_NULL) && (state->flags & STATE_ALLOCATION_FAILED))
            slot->value.flags |= VALUE_FAILED;
        if (!is_on_stack(run, state, slot->value.term))
            continue;
        const struct term *root = run_root(run, slot->value.term);
        struct object *object = run_object(run, state, root->root);
        if (object->status == OBJECT_ENDED)
            continue;
        struct ir_operand local = {root->kind == TERM_LOCAL ? IR_LOCAL : IR_UNKNOWN,
                                   (uint32_t)root->number, 0};
        object->status = OBJECT_ENDED;
        object->end = run_event(run, state, EVENT_SCOPE_ENDED, local);
    }
}

void leave_function(struct run *run, struct state *state, uint32_t last)
{
    static const struct bitset none;
    const struct ir_function *function = run->function;
    struct subject result = {0};
    if (run->instruction->operand_count && function->result_type.kind != IR_OTHER) {
        result = execute_subject(run, state, 0, function->result_type);
        result.value.type = function->result_type;
        run_note_origin(run, state, &result.value, result.operand);
        check_returned(run, state, result, &result.value);
    }
    VECTOR_EACH (slot, &state->slots)
        if (function->returns_aggregate && slot->base == 1)
            check_returned(run, state, (struct subject){.value = slot->value}, &slot->value);

    live_keep(run, state, &none);
    if (result.value.term)
        state_put_slot(&run->pool, state, (struct slot){NAMES, RESULT_NAME, 0, result.value});
    end_frame(run, state);
    collect_garbage(run, state);
    observe_losses(run, state, last);
}
