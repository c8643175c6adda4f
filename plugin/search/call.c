#include "search/call.h"

#include "ir/names.h"
#include "models/syntax.h"
#include "search/cells.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/execute.h"
#include "search/filter.h"
#include "search/partition.h"
#include "search/sources.h"
#include "search/specialise.h"

#include <stdlib.h>

struct event *call_event(struct run *run, const struct state *state, const struct call *call,
                         enum event_kind kind, const struct event *inner)
{
    struct event *event = run_event(run, state, kind, (struct ir_operand){IR_UNKNOWN, 0, 0});
    event->callee = call->callee;
    event->inner = inner;
    return event;
}

void call_remember_copy(struct run *run, struct state *state, const struct call *call,
                        struct copy copy)
{
    if (!(run_term(run, copy.to)->flags & run_term(run, copy.from)->flags &
          run_term(run, copy.size)->flags & TERM_INPUT))
        return;
    copy.event = call_event(run, state, call, EVENT_USED, copy.event);
    state->copy = copy;
}

static bool is_loop_cursor(const struct run *run, term_id pointer)
{
    const struct term *term = run_term(run, pointer);
    return term->kind == TERM_INDEX && (run_term(run, term->b)->flags & TERM_WIDENED);
}

void call_release(struct run *run, struct state *state, const struct call *call,
                  const struct subject *subject, const char *family, struct use use)
{
    use.kind = PROBE_RELEASE;
    use.callee = call->callee;
    if (!observe_release(run, state, subject, family, use))
        return;
    term_id root = run_term(run, subject->value.term)->root;
    struct range offset = filter_offset(run, state, subject->value.term);
    sources_escape(run, state, root);
    cells_pin_initial(run, state, root);
    cells_drop_object(run, state, root);

    struct event *event = call_event(run, state, call, EVENT_RELEASED, use.inner);
    event->operand = subject->operand;
    event->name = subject->summary ? observe_name(run, subject) : NULL;
    struct object *object = run_object(run, state, root);
    object->status = OBJECT_RELEASED;
    object->end = event;
    if (run_term(run, root)->kind != TERM_ALLOCATION)
        object->family = family;
    if (use.may_have_moved || (offset.low == 0 && is_loop_cursor(run, subject->value.term)))
        object->flags |= OBJECT_RELEASED_INSIDE;
    offset.low += use.offset;
    object->released_at = use.offset != ANY_OFFSET && offset.low - use.offset == offset.high &&
                                  offset.low > INT32_MIN && offset.low < INT32_MAX
                              ? (int32_t)offset.low
                              : ANY_OFFSET;
}

uint32_t call_target(const struct run *run, term_id term)
{
    const struct term *callee = run_term(run, term);
    if (callee->kind == TERM_SYMBOL && run_symbol(run, callee)->kind == IR_FUNCTION)
        return (uint32_t)callee->number;
    VECTOR_EACH (binding, &run->bindings)
        if (binding->term == term)
            return binding->symbol;
    return IR_NONE;
}

static uint32_t resolve(struct run *run, struct state *state)
{
    if (run->instruction->operands[0].kind == IR_UNKNOWN)
        return IR_NONE;
    struct subject callee = execute_subject(run, state, 0, run->pointer_type);
    uint32_t symbol = call_target(run, callee.value.term);
    if (symbol != IR_NONE)
        return symbol;
    observe_use(run, state, &callee, (struct use){.kind = PROBE_CALL});
    const struct points_to *points_to = run->around->points_to;
    if (points_to) {
        struct call_targets targets = points_to_callees(points_to, run->function, run->at);
        if (targets.is_complete && targets.count == 1)
            return targets.symbols[0];
    }
    specialise_note_callback(run, callee.value.term);
    return IR_NONE;
}

static void note_unknown(struct run *run, const char *name)
{
    enum {
        MOST_NOTED = 8
    };
    VECTOR_EACH (known, &run->unknown_calls)
        if (*known == name)
            return;
    if (run->unknown_calls.count < MOST_NOTED)
        VECTOR_PUSH(&run->arena, &run->unknown_calls, name);
}

/* A recursive call has no summary yet. But a parameter that it passes on in the same position is
 * kept only if some other path of this function keeps it, so it is hidden from the call. */
static void spare_own_parameters(struct run *run, struct state *state, struct call *call)
{
    for (uint32_t i = 0; i < call->count && i < run->function->parameter_count; i++) {
        struct value *value = &call->arguments[i].value;
        if (value->term != i + 1 || value->type.kind != IR_POINTER)
            continue;
        escape_blur(run, state, value->term);
        *value = run_unknown(run, value->type, TERM_VAGUE);
    }
}

static void call_unknown(struct run *run, struct state *state, struct call *call)
{
    struct model unknown = model_unknown(NULL);
    call_by_model(run, state, call, &unknown);
}

static void dispatch(struct run *run, struct state *state, struct call *call)
{
    static const char through_pointer[] = "a function pointer";
    if (call->symbol == IR_NONE) {
        note_unknown(run, through_pointer);
        call_unknown(run, state, call);
        return;
    }
    const struct ir_symbol *symbol = &run->unit->symbols.items[call->symbol];
    const struct model *model = run->around->models[call->symbol];
    const struct summary *summary = run->around->summaries[call->symbol];
    call->callee = symbol->name;
    if (symbol->flags & IR_INTRINSIC) {
        VECTOR_PUSH(&run->arena, call->results, state);
    } else if (summary && symbol->linkage != IR_WEAK && !(model && symbol->function)) {
        call_by_summary(run, state, call, specialise_summary(run, state, call, summary));
    } else {
        run->lacked_summary |= !model && !summary;
        if (!model && call->symbol == run->function->symbol)
            spare_own_parameters(run, state, call);
        if (!model || ((model->flags & MODEL_OPEN) && (model->rest.flags & MODEL_KEEPS)))
            note_unknown(run, symbol->name);
        if (model)
            call_by_model(run, state, call, model);
        else
            call_unknown(run, state, call);
    }
}

void call_execute(struct run *run, state_vector *states, state_vector *spare)
{
    enum {
        FEW_ARGUMENTS = 12
    };
    uint32_t count = run->instruction->operand_count - 1;
    struct subject few[FEW_ARGUMENTS];
    struct subject *many = count > FEW_ARGUMENTS ? heap_resize(NULL, count * sizeof *many) : NULL;
    struct subject *arguments = many ? many : few;
    bool has_split = false;
    spare->count = 0;
    VECTOR_EACH (state, states) {
        run->shared_used = 0;
        struct call call = {NULL, resolve(run, *state), arguments, count, spare};
        for (uint32_t i = 0; i < count; i++)
            arguments[i] =
                execute_subject(run, *state, i + 1, (struct ir_type){IR_INTEGER, 64, true});
        uint32_t before = spare->count;
        dispatch(run, *state, &call);
        has_split |= spare->count > before + 1;
    }
    free(many);
    state_vector emptied = {states->items, 0, states->capacity};
    *states = *spare;
    *spare = emptied;
    if (has_split)
        partition_states(run, states, PARTITION_CALL);
}
