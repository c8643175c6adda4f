#include "search/execute.h"

#include "ir/names.h"
#include "search/cells.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/live.h"
#include "search/operate.h"

struct subject execute_subject(struct run *run, struct state *state, uint32_t position,
                               struct ir_type type)
{
    struct ir_operand operand = run->instruction->operands[position];
    return (struct subject){.value = run_operand(run, state, operand, type), .operand = operand};
}

static struct value operand(struct run *run, struct state *state, uint32_t position,
                            struct ir_type type)
{
    return run_operand(run, state, run->instruction->operands[position], type);
}

static void bind_term(struct run *run, struct state *state, term_id term)
{
    run_bind(run, state, (struct value){.term = term});
}

static void execute_opaque(struct run *run, struct state *state)
{
    for (uint32_t i = 0; i < run->instruction->operand_count; i++)
        if (run->instruction->operands[i].kind != IR_NUMBER)
            escape_pointer(run, state, operand(run, state, i, run->pointer_type).term);
    run_bind(run, state, run_unknown(run, run_result_type(run), 0));
}

void execute_check_comparison(struct run *run, struct state *state, enum ir_opcode comparison,
                              const struct subject *a, const struct subject *b)
{
    if (run->instruction->type.kind != IR_POINTER)
        return;
    if (comparison >= IR_LESS)
        observe_pair(run, state, a, b, (struct use){.kind = PROBE_ORDER});
    else if (b->operand.kind == IR_NULL && !(run->instruction->flags & IR_FROM_MACRO))
        observe_null_test(run, state, a);
}

static void execute_arithmetic(struct run *run, struct state *state)
{
    const struct ir_instruction *instruction = run->instruction;
    struct ir_type type = run_result_type(run);
    bool compares = instruction->opcode >= IR_EQUAL;
    struct ir_type operand_type = compares ? instruction->type : type;
    if (type.kind == IR_OTHER || operand_type.kind == IR_OTHER) {
        execute_opaque(run, state);
        return;
    }
    struct subject a = execute_subject(run, state, 0, operand_type), b = {0};
    if (instruction->operand_count > 1)
        b = execute_subject(run, state, 1, operand_type);
    if (compares)
        execute_check_comparison(run, state, instruction->opcode, &a, &b);
    bind_term(run, state,
              operate(run, state, instruction->opcode, type, a.value.term, b.value.term));
}

static void execute_convert(struct run *run, struct state *state)
{
    struct ir_type from = run->instruction->type, to = run_result_type(run);
    if (from.kind == IR_OTHER || to.kind == IR_OTHER) {
        execute_opaque(run, state);
        return;
    }
    struct value value = operand(run, state, 0, from);
    value.term = operate_convert(run, state, value.term, to);
    run_bind(run, state, value);
}

static void execute_offset(struct run *run, struct state *state)
{
    struct value pointer = operand(run, state, 0, run->pointer_type);
    const struct ir_operand *bytes = &run->instruction->operands[1];
    pointer.term = bytes->kind == IR_NUMBER
                       ? terms_plus(&run->terms, pointer.term, bytes->number, run->pointer_type)
                       : operate_offset(run, state, pointer.term,
                                        operand(run, state, 1, run->offset_type).term);
    run_bind(run, state, pointer);
}

static void execute_difference(struct run *run, struct state *state)
{
    struct subject a = execute_subject(run, state, 0, run->pointer_type);
    struct subject b = execute_subject(run, state, 1, run->pointer_type);
    observe_pair(run, state, &a, &b, (struct use){.kind = PROBE_SUBTRACT});
    /* Kept as a distance from something else, the address is out of sight. */
    const struct term *root = run_root(run, a.value.term);
    if (root->kind == TERM_ALLOCATION && root != run_root(run, b.value.term))
        escape_pointer(run, state, a.value.term);
    term_id bytes = operate_difference(run, state, a.value.term, b.value.term);
    if (run_result_type(run).kind != IR_OTHER)
        bind_term(run, state, operate_convert(run, state, bytes, run_result_type(run)));
}

static bool is_followed(const struct ir_instruction *access)
{
    return access->type.kind != IR_OTHER && !(access->flags & (IR_VOLATILE | IR_BIT_FIELD)) &&
           access->size == (access->type.bits + 7) / 8;
}

static bool is_literal_null(const struct run *run, struct ir_operand pointer)
{
    const struct ir_value *value =
        pointer.kind == IR_VALUE ? &run->function->values.items[pointer.index] : NULL;
    if (!value || value->name || value->definition == IR_NONE)
        return pointer.kind == IR_NULL;
    const struct ir_instruction *definition = &run->function->instructions.items[value->definition];
    return definition->opcode == IR_COPY && definition->operands[0].kind == IR_NULL;
}

static term_id accessed_pointer(struct run *run, struct state *state, uint32_t position,
                                enum probe_kind kind)
{
    const struct ir_instruction *instruction = run->instruction;
    struct subject pointer = execute_subject(run, state, position, run->pointer_type);
    /* A volatile access to null is a crash on purpose, or a device. */
    bool is_deliberate =
        (instruction->flags & IR_VOLATILE) && is_literal_null(run, pointer.operand);
    if (instruction->size && !is_deliberate)
        observe_use(run, state, &pointer,
                    (struct use){.kind = kind,
                                 .likelihood = instruction->size > 0 ? USE_CERTAIN : USE_PROBABLE,
                                 .offset = instruction->offset,
                                 .size = instruction->size > 0 ? instruction->size : 0});
    return pointer.value.term;
}

static void execute_load(struct run *run, struct state *state, struct access access)
{
    const struct ir_instruction *load = run->instruction;
    access.pointer = accessed_pointer(run, state, 0, PROBE_READ);
    if (is_followed(load)) {
        run_bind(run, state, cells_load(run, state, access));
        return;
    }
    if (load->type.kind == IR_POINTER || load->size > 8)
        cells_read_unseen(run, state, access.pointer);
    run_bind(run, state, run_unknown(run, run_result_type(run), TERM_VAGUE));
}

static void execute_store(struct run *run, struct state *state, struct access access)
{
    const struct ir_instruction *store = run->instruction;
    access.pointer = accessed_pointer(run, state, 0, PROBE_WRITE);
    struct value value = operand(run, state, 1, store->type);
    if (!is_followed(store)) {
        escape_pointer(run, state, value.term);
        term_id at = terms_plus(&run->terms, access.pointer, store->offset, run->pointer_type);
        cells_overwrite(run, state, at, store->size,
                        store->size > 8 ? ALL_BUCKETS : bucket_reach(access.bucket));
        return;
    }
    struct event *event = run_note_origin(run, state, &value, store->operands[0]);
    if (event)
        event->stored = store;
    cells_store(run, state, access, value);
    if (store->field && run_term(run, value.term)->kind == TERM_ALLOCATION)
        cells_note_holding(
            run, state, access, value.term,
            ir_operand_name(&run->arena, run->unit, run->function, store->operands[0]));
}

static void execute_copy(struct run *run, struct state *state)
{
    term_id from = accessed_pointer(run, state, 1, PROBE_READ);
    term_id to = accessed_pointer(run, state, 0, PROBE_WRITE);
    if (run->instruction->flags & IR_VOLATILE)
        cells_read_unseen(run, state, from);
    cells_copy(run, state, to, from, run->instruction->size);
}

static void execute_end_scope(struct run *run, struct state *state)
{
    struct ir_operand local = run->instruction->operands[0];
    term_id root = run_term(run, operand(run, state, 0, run->pointer_type).term)->root;
    const struct ir_local *variable = &run->function->locals.items[local.index];
    const char *name = variable->size == run->unit->pointer_size ? variable->name : NULL;
    cells_drop_object(run, state, root);
    VECTOR_EACH (dropped, &run->dropped) {
        struct object *held = state_find_object(state, *dropped);
        if (held && held->status == OBJECT_OWNED && !held->holder)
            held->holder = name;
    }
    run->dropped.count = 0;
    struct object ended = run_object_view(run, NULL, root);
    ended.status = OBJECT_ENDED;
    ended.end = run_event(run, state, EVENT_SCOPE_ENDED, local);
    state_put_object(&run->pool, state, ended);
}

static void execute_in(struct run *run, struct state *state, struct access access)
{
    const struct ir_instruction *instruction = run->instruction;
    switch (instruction->opcode) {
    case IR_UNDEFINED:
        break;
    case IR_OPAQUE:
        execute_opaque(run, state);
        break;
    case IR_COPY:
        run_bind(run, state, operand(run, state, 0, run_result_type(run)));
        break;
    case IR_CONVERT:
        execute_convert(run, state);
        break;
    case IR_OFFSET:
        execute_offset(run, state);
        break;
    case IR_DIFFERENCE:
        execute_difference(run, state);
        break;
    case IR_LOAD:
        execute_load(run, state, access);
        break;
    case IR_STORE:
        execute_store(run, state, access);
        break;
    case IR_COPY_MEMORY:
        execute_copy(run, state);
        break;
    case IR_ZERO_MEMORY:
        cells_zero(run, state, accessed_pointer(run, state, 0, PROBE_WRITE), instruction->size);
        break;
    case IR_END_SCOPE:
        execute_end_scope(run, state);
        break;
    default:
        execute_arithmetic(run, state);
    }
}

void execute_simple(struct run *run, const state_vector *states)
{
    const struct ir_instruction *instruction = run->instruction;
    struct access access = {0, instruction->offset, instruction->type, 0, instruction->field};
    if (instruction->opcode == IR_LOAD || instruction->opcode == IR_STORE)
        access.bucket = bucket_of(instruction->field, instruction->type);
    VECTOR_EACH (state, states) {
        run->shared_used = 0;
        execute_in(run, *state, access);
        collect_after_instruction(run, *state);
    }
}

void execute_phis(struct run *run, struct state *state, uint32_t block, uint32_t edge)
{
    const struct ir_function *function = run->function;
    const struct ir_instruction *phi =
        &function->instructions.items[function->blocks.items[block].first];
    /* All are read before any is written. */
    run->incoming.count = 0;
    for (; phi->opcode == IR_PHI; phi++) {
        struct ir_type type = function->values.items[phi->result].type;
        if (type.kind == IR_OTHER || !bitset_has(&run->live.after_phis[block], phi->result))
            continue;
        struct value value = run_operand(run, state, phi->operands[edge], type);
        value.type = type;
        struct event *origin =
            run_note_origin(run, state, &value, (struct ir_operand){IR_VALUE, phi->result, 0});
        if (origin)
            origin->instruction = IR_NONE;
        VECTOR_PUSH(&run->arena, &run->incoming, {NAMES, (int32_t)phi->result, 0, value});
    }
    live_keep(run, state, &run->live.after_phis[block]);
    VECTOR_EACH (slot, &run->incoming)
        state_put_slot(&run->pool, state, *slot);
}
