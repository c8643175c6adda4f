#include "search/run.h"

term_id run_new_term(struct run *run, struct term term)
{
    uint32_t turn = run->shared_used++;
    if (turn < run->shared_count) {
        const struct term *known = run_term(run, run->shared[turn]);
        if (known->kind == term.kind && known->flags == term.flags && known->site == term.site &&
            known->type.kind == term.type.kind && known->type.bits == term.type.bits &&
            known->type.is_signed == term.type.is_signed)
            return run->shared[turn];
    }
    term_id id = terms_add(&run->terms, term);
    if (turn == run->shared_count && turn < MOST_SHARED_TERMS)
        run->shared[run->shared_count++] = id;
    return id;
}

struct value run_unknown(struct run *run, struct ir_type type, uint8_t flags)
{
    struct term term = {.kind = TERM_UNKNOWN, .type = type, .flags = flags};
    return (struct value){.term = run_new_term(run, term), .type = type};
}

term_id run_undefined(struct run *run)
{
    return terms_intern(&run->terms,
                        (struct term){.kind = TERM_UNDEFINED, .type = run->pointer_type});
}

term_id run_symbol_term(struct run *run, uint32_t symbol)
{
    uint32_t target = run->unit->symbols.items[symbol].alias_of;
    return terms_intern(&run->terms, (struct term){.kind = TERM_SYMBOL,
                                                   .type = run->pointer_type,
                                                   .number = target == IR_NONE ? symbol : target});
}

static struct value named_value(struct run *run, struct state *state, uint32_t index)
{
    const struct slot *slot = state_find_slot(state, NAMES, (int32_t)index);
    if (slot)
        return slot->value;
    const struct ir_value *name = &run->function->values.items[index];
    if (name->type.kind == IR_POINTER && name->definition != IR_NONE &&
        run->function->instructions.items[name->definition].opcode == IR_UNDEFINED)
        return (struct value){.term = run_undefined(run), .type = name->type};
    struct value value = run_unknown(run, name->type, TERM_VAGUE);
    if (name->type.kind != IR_OTHER)
        state_put_slot(&run->pool, state, (struct slot){NAMES, (int32_t)index, 0, value});
    return value;
}

static term_id local_address(struct run *run, struct state *state, uint32_t index)
{
    term_id local = terms_intern(
        &run->terms, (struct term){.kind = TERM_LOCAL, .type = run->pointer_type, .number = index});
    /* Only code in its scope can name it, so a loop has entered that scope again. */
    struct object *object = state_find_object(state, local);
    if (object && object->status == OBJECT_ENDED)
        *object = run_object_view(run, NULL, local);
    return local;
}

struct value run_operand(struct run *run, struct state *state, struct ir_operand operand,
                         struct ir_type type)
{
    term_id base;
    switch (operand.kind) {
    case IR_VALUE:
        return named_value(run, state, operand.index);
    case IR_NUMBER:
        if (type.kind == IR_OTHER)
            break;
        return (struct value){
            .term = terms_number(&run->terms, range_wrap_number(operand.number, type)),
            .type = type};
    case IR_NULL:
        return (struct value){
            .term = terms_number(&run->terms, 0), .type = run->pointer_type, .flags = VALUE_NULL};
    case IR_LOCAL:
    case IR_SYMBOL:
        base = operand.kind == IR_LOCAL ? local_address(run, state, operand.index)
                                        : run_symbol_term(run, operand.index);
        if (operand.number)
            base = terms_plus(&run->terms, base, operand.number, run->pointer_type);
        return (struct value){.term = base, .type = run->pointer_type};
    default:
        break;
    }
    return run_unknown(run, type, TERM_VAGUE);
}

struct ir_operand run_result(const struct run *run)
{
    uint32_t result = run->instruction->result;
    return (struct ir_operand){result == IR_NONE ? IR_UNKNOWN : IR_VALUE, result, 0};
}

void run_bind(struct run *run, struct state *state, struct value value)
{
    value.type = run_result_type(run);
    if (value.type.kind == IR_OTHER)
        return;
    value.flags &= value.type.kind == IR_POINTER ? VALUE_NULL | VALUE_FAILED : 0;
    if (!value.origin && ((value.flags & VALUE_NULL) || run->instruction->opcode == IR_COPY))
        run_note_origin(run, state, &value, run_result(run));
    state_put_slot(&run->pool, state,
                   (struct slot){NAMES, (int32_t)run->instruction->result, 0, value});
}

struct event *run_event(struct run *run, const struct state *state, enum event_kind kind,
                        struct ir_operand subject)
{
    struct event *event = arena_allocate_raw(&run->arena, sizeof *event);
    *event = (struct event){
        .kind = kind,
        .time = run->clock,
        .instruction = run->at,
        .place = run->instruction->place ? run->instruction->place : state->place,
        .function = ir_function_name(run->unit, run->function),
        .body = run->function,
        .operand = subject,
    };
    return event;
}

struct event *run_note_origin(struct run *run, const struct state *state, struct value *value,
                              struct ir_operand subject)
{
    enum term_kind kind = run_root(run, value->term)->kind;
    bool is_null = value->flags & VALUE_NULL;
    if (value->origin || !(is_null || kind == TERM_LOCAL || kind == TERM_SYMBOL))
        return NULL;
    struct event *event = run_event(run, state, is_null ? EVENT_SET_NULL : EVENT_POINTED, subject);
    value->origin = event;
    return event;
}

struct object *run_object(struct run *run, struct state *state, term_id root)
{
    struct object *object = state_find_object(state, root);
    return object ? object : state_put_object(&run->pool, state, run_object_view(run, NULL, root));
}
