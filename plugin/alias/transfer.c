#include "alias/transfer.h"

#include "alias/filter.h"
#include "alias/numbers.h"

static struct ir_type pointer_type(const struct alias_frame *frame)
{
    return (struct ir_type){IR_POINTER, 8 * frame->session->program->input.unit->pointer_size,
                            false};
}

/* A value with no label was forgotten, and may point even to what was never exposed. */
static struct alias_value value_of(struct alias_frame *frame, struct alias_state *state,
                                   uint32_t value)
{
    const struct alias_label *label = alias_find_label(state, frame->first_label + value);
    if (label)
        return label->value;
    struct ir_type type = frame->function->values.items[value].type;
    struct alias_value unknown = type.kind == IR_POINTER
                                     ? alias_new_value(state, alias_anywhere(UINT64_MAX))
                                     : alias_unknown(state, type);
    alias_set_label(state, frame->first_label + value, unknown);
    return unknown;
}

struct alias_value alias_evaluate(struct alias_frame *frame, struct alias_state *state,
                                  struct ir_operand operand)
{
    switch (operand.kind) {
    case IR_VALUE:
        return value_of(frame, state, operand.index);
    case IR_NUMBER:
        return alias_number(operand.number);
    case IR_NULL:
        return alias_number(0);
    case IR_LOCAL:
        return (struct alias_value){
            alias_local_object(frame->session, frame->context, frame->function, operand.index)->id,
            operand.number};
    case IR_SYMBOL:
        return alias_symbol_address(frame->session, state, operand);
    default:
        return alias_unknown(state, (struct ir_type){0});
    }
}

bool alias_has_type(const struct alias_frame *frame, struct ir_operand operand, struct ir_type type)
{
    switch (operand.kind) {
    case IR_VALUE: {
        struct ir_type own = frame->function->values.items[operand.index].type;
        return own.kind == IR_POINTER ? type.kind == IR_POINTER : alias_same_type(own, type);
    }
    case IR_NUMBER:
        return type.kind != IR_OTHER && alias_range_has(alias_type_range(type), operand.number);
    case IR_UNKNOWN:
        return false;
    default:
        return type.kind == IR_POINTER;
    }
}

struct alias_value alias_evaluate_as(struct alias_frame *frame, struct alias_state *state,
                                     struct ir_operand operand, struct ir_type type)
{
    if (alias_has_type(frame, operand, type))
        return alias_evaluate(frame, state, operand);
    if (operand.kind != IR_UNKNOWN)
        alias_expose(frame->session, state, alias_evaluate(frame, state, operand));
    return alias_unknown(state, type);
}

void alias_name_value(const struct alias_frame *frame, struct alias_state *state, uint32_t value)
{
    if (!frame->variables || !frame->variables[value])
        return;
    const struct alias_label *label = alias_find_label(state, frame->first_label + value);
    if (label)
        alias_set_label(state, alias_variable_key(frame, frame->variables[value]), label->value);
}

struct alias_access alias_access_of(struct alias_frame *frame, struct alias_state *state,
                                    struct ir_operand pointer, int64_t offset, int64_t size)
{
    struct alias_value value = alias_evaluate_as(frame, state, pointer, pointer_type(frame));
    return (struct alias_access){
        .address = alias_plus(value, offset),
        .size = size,
        .source = {frame->body->calls_setjmp ? NULL : frame->function, pointer, offset, size},
    };
}

/* The memory that an instruction reaches through an operand. What follows is only reached if that
 * was valid. A volatile access may be to any address, and lets the writes of other threads in. */
static struct alias_access dereference(struct alias_frame *frame, struct alias_state *state,
                                       const struct ir_instruction *step, uint32_t operand)
{
    bool is_scalar = step->opcode == IR_LOAD || step->opcode == IR_STORE;
    int64_t offset = is_scalar ? step->offset : 0;
    struct alias_access access =
        alias_access_of(frame, state, step->operands[operand], offset, step->size);
    if (step->flags & IR_VOLATILE)
        alias_clobber(frame->session, state, (struct alias_site){0},
                      ALIAS_SYNCHRONISES | ALIAS_RELEASES);
    else if (step->size > 0)
        alias_assume_valid(frame->session, state,
                           alias_plus(access.address, alias_minus(0, offset)), offset,
                           is_scalar && !(step->flags & IR_BIT_FIELD) ? step->size : 1);
    access.address = alias_resolve(state, access.address);
    if (is_scalar && access.source.function)
        access.origin = (struct alias_origin){frame->function, step};
    return access;
}

static struct alias_value load(struct alias_frame *frame, struct alias_state *state,
                               const struct ir_instruction *step)
{
    struct alias_access access = dereference(frame, state, step, 0);
    if (step->flags & (IR_VOLATILE | IR_BIT_FIELD))
        return alias_unknown(state, step->type);
    return alias_load(frame->session, state, &access, step->type);
}

static void store(struct alias_frame *frame, struct alias_state *state,
                  const struct ir_instruction *step)
{
    struct alias_value value = alias_evaluate_as(frame, state, step->operands[1], step->type);
    alias_expose(frame->session, state, value); /* before a volatile store publishes it */
    struct alias_access access = dereference(frame, state, step, 0);
    if (step->flags & (IR_VOLATILE | IR_BIT_FIELD))
        alias_overwrite(frame->session, state, &access);
    else
        alias_store(frame->session, state, &access, step->type, value);
}

static void write_memory(struct alias_frame *frame, struct alias_state *state,
                         const struct ir_instruction *step)
{
    struct alias_access from = dereference(frame, state, step, step->opcode == IR_COPY_MEMORY);
    struct alias_access to = dereference(frame, state, step, 0);
    if (step->opcode == IR_COPY_MEMORY && !(step->flags & IR_VOLATILE)) {
        alias_copy(frame->session, state, &to, alias_resolve(state, from.address));
        return;
    }
    alias_overwrite(frame->session, state, &to);
    if (!(step->flags & IR_VOLATILE))
        alias_add_run(frame->session, state, to.address, to.size, (struct alias_targets){0});
}

static struct alias_value unknown_result(struct alias_frame *frame, struct alias_state *state,
                                         const struct ir_instruction *step, struct ir_type type)
{
    for (uint32_t i = 0; i < step->operand_count; i++)
        alias_expose(frame->session, state, alias_evaluate(frame, state, step->operands[i]));
    return alias_unknown(state, type);
}

static struct alias_value calculate(struct alias_frame *frame, struct alias_state *state,
                                    const struct ir_instruction *step, struct ir_type type)
{
    bool is_comparison = step->opcode >= IR_EQUAL && step->opcode <= IR_GREATER_EQUAL;
    bool is_shift = step->opcode == IR_SHIFT_LEFT || step->opcode == IR_SHIFT_RIGHT;
    struct ir_type of_operands = is_comparison ? step->type : type;
    /* A signed bit is true as -1. */
    if (type.kind != IR_INTEGER || of_operands.kind == IR_OTHER ||
        (type.bits == 1 && type.is_signed))
        return unknown_result(frame, state, step, type);
    struct alias_value a = alias_evaluate_as(frame, state, step->operands[0], of_operands);
    struct alias_value b = step->operand_count < 2 ? alias_number(0)
                           : is_shift
                               ? alias_evaluate(frame, state, step->operands[1])
                               : alias_evaluate_as(frame, state, step->operands[1], of_operands);
    return alias_calculate(frame->session, state, step->opcode, of_operands, a, b);
}

static struct alias_value compute(struct alias_frame *frame, struct alias_state *state,
                                  const struct ir_instruction *step, struct ir_type type)
{
    const struct ir_operand *operands = step->operands;
    switch (step->opcode) {
    case IR_UNDEFINED:
        return type.kind == IR_POINTER ? alias_new_value(state, alias_undefined())
                                       : alias_unknown(state, type);
    case IR_COPY:
        return alias_evaluate_as(frame, state, operands[0], type);
    case IR_CONVERT:
        return alias_convert(frame->session, state,
                             alias_evaluate_as(frame, state, operands[0], step->type), step->type,
                             type);
    case IR_OFFSET: {
        struct alias_value pointer = alias_evaluate_as(frame, state, operands[0], type);
        struct alias_value bytes = alias_evaluate(frame, state, operands[1]);
        return type.kind == IR_POINTER ? alias_offset(frame->session, state, pointer, bytes)
                                       : unknown_result(frame, state, step, type);
    }
    case IR_DIFFERENCE: {
        struct alias_value a = alias_evaluate(frame, state, operands[0]);
        struct alias_value b = alias_evaluate(frame, state, operands[1]);
        int64_t distance = alias_minus(a.offset, b.offset);
        if (a.base == b.base && type.kind == IR_INTEGER &&
            alias_range_has(alias_type_range(type), distance))
            return alias_number(distance);
        return unknown_result(frame, state, step, type);
    }
    case IR_LOAD:
        return load(frame, state, step);
    case IR_OPAQUE:
        return unknown_result(frame, state, step, type);
    default:
        return calculate(frame, state, step, type);
    }
}

static void define(struct alias_frame *frame, struct alias_state *state, uint32_t result,
                   struct alias_value value)
{
    alias_set_label(state, frame->first_label + result, value);
    alias_name_value(frame, state, result);
}

void alias_step(struct alias_frame *frame, struct alias_state *state, uint32_t instruction)
{
    const struct ir_instruction *step = &frame->function->instructions.items[instruction];
    struct alias_session *session = frame->session;
    const struct ir_value *result =
        step->result == IR_NONE ? NULL : &frame->function->values.items[step->result];
    struct alias_value value;
    session->steps += 1 + (state->labels.count + state->cells.count) / 64;
    switch (step->opcode) {
    case IR_PHI:
        alias_name_value(frame, state, step->result);
        break;
    case IR_STORE:
        store(frame, state, step);
        break;
    case IR_COPY_MEMORY:
    case IR_ZERO_MEMORY:
        write_memory(frame, state, step);
        break;
    case IR_END_SCOPE: {
        const struct alias_object *local =
            alias_find_local(session, frame->context, step->operands[0].index);
        if (local)
            alias_end_local(session, state, local);
        break;
    }
    case IR_CALL: {
        bool is_known = alias_call(frame, state, instruction, &value);
        if (result && state->is_reached)
            define(frame, state, step->result,
                   is_known ? value : alias_unknown(state, result->type));
        break;
    }
    default:
        if (result)
            define(frame, state, step->result, compute(frame, state, step, result->type));
    }
}
