#include "flow/constants.h"

#include "flow/solver.h"

#include <string.h>

static const struct constant varying = {CONSTANT_VARYING, false, 0};

bool constant_join(struct constant *into, struct constant other)
{
    if (other.level == CONSTANT_UNREACHED || into->level == CONSTANT_VARYING ||
        (into->level == other.level && into->number == other.number))
        return false;
    *into = into->level == CONSTANT_UNREACHED ? other : varying;
    return true;
}

static struct constant of_type(uint64_t bits, struct ir_type type)
{
    if (type.kind != IR_INTEGER || !type.bits || type.bits > 64)
        return varying;
    uint64_t sign = (uint64_t)1 << (type.bits - 1);
    bits &= sign - 1 + sign;
    return (struct constant){CONSTANT_KNOWN, type.is_signed,
                             (int64_t)(type.is_signed ? (bits ^ sign) - sign : bits)};
}

static bool is_less(int64_t a, int64_t b, struct ir_type type)
{
    return type.is_signed ? a < b : (uint64_t)a < (uint64_t)b;
}

/* False if the operation has no defined result. */
static bool divide(enum ir_opcode opcode, struct ir_type type, int64_t a, int64_t b,
                   uint64_t *result)
{
    if (!b || (type.is_signed && a == INT64_MIN && b == -1))
        return false;
    if (type.is_signed)
        *result = (uint64_t)(opcode == IR_DIVIDE ? a / b : a % b);
    else
        *result = opcode == IR_DIVIDE ? (uint64_t)a / (uint64_t)b : (uint64_t)a % (uint64_t)b;
    return true;
}

static struct constant fold(const struct ir_instruction *step, struct ir_type type, int64_t a,
                            int64_t b)
{
    uint64_t x = (uint64_t)a, y = (uint64_t)b;
    switch (step->opcode) {
    case IR_COPY:
    case IR_CONVERT:
        return of_type(x, type);
    case IR_NEGATE:
        return of_type(-x, type);
    case IR_NOT:
        return of_type(~x, type);
    case IR_ADD:
        return of_type(x + y, type);
    case IR_SUBTRACT:
        return of_type(x - y, type);
    case IR_MULTIPLY:
        return of_type(x * y, type);
    case IR_DIVIDE:
    case IR_REMAINDER:
        return divide(step->opcode, type, a, b, &x) ? of_type(x, type) : varying;
    case IR_AND:
        return of_type(x & y, type);
    case IR_OR:
        return of_type(x | y, type);
    case IR_XOR:
        return of_type(x ^ y, type);
    case IR_SHIFT_LEFT:
        return y < type.bits && y < 64 ? of_type(x << y, type) : varying;
    case IR_SHIFT_RIGHT:
        return y < type.bits && y < 64 ? of_type(type.is_signed ? (uint64_t)(a >> y) : x >> y, type)
                                       : varying;
    case IR_MINIMUM:
    case IR_MAXIMUM:
        return of_type(is_less(a, b, type) == (step->opcode == IR_MINIMUM) ? x : y, type);
    case IR_EQUAL:
    case IR_NOT_EQUAL:
        return of_type((a == b) == (step->opcode == IR_EQUAL), type);
    case IR_LESS:
    case IR_GREATER_EQUAL:
        return of_type(is_less(a, b, step->type) == (step->opcode == IR_LESS), type);
    case IR_GREATER:
    case IR_LESS_EQUAL:
        return of_type(is_less(b, a, step->type) == (step->opcode == IR_GREATER), type);
    default:
        return varying;
    }
}

static struct constant operand_constant(const struct variables *variables,
                                        const struct constant *state, struct ir_operand operand)
{
    if (operand.kind == IR_VALUE)
        return state[variables->of_value[operand.index]];
    return operand.kind == IR_NUMBER ? (struct constant){CONSTANT_KNOWN, true, operand.number}
                                     : varying;
}

static struct constant evaluate(const struct variables *variables, uint32_t instruction,
                                const struct constant *state)
{
    const struct ir_instruction *step = &variables->function->instructions.items[instruction];
    uint32_t loaded = variables->statements[instruction].loaded;
    if (loaded != IR_NONE || step->opcode == IR_STORE) {
        struct constant moved = loaded != IR_NONE
                                    ? state[loaded]
                                    : operand_constant(variables, state, step->operands[1]);
        return moved.level == CONSTANT_KNOWN ? of_type((uint64_t)moved.number, step->type) : moved;
    }
    if (step->opcode < IR_COPY || step->opcode > IR_GREATER_EQUAL)
        return varying;
    struct constant a = operand_constant(variables, state, step->operands[0]);
    struct constant b = operand_constant(variables, state, step->operands[step->operand_count - 1]);
    if (a.level == CONSTANT_UNREACHED || b.level == CONSTANT_UNREACHED)
        return (struct constant){0};
    if (a.level == CONSTANT_VARYING || b.level == CONSTANT_VARYING)
        return varying;
    return fold(step, variables->function->values.items[step->result].type, a.number, b.number);
}

void constants_transfer(const struct variables *variables, uint32_t instruction,
                        struct constant *state)
{
    const struct statement *statement = &variables->statements[instruction];
    for (uint32_t i = 0; statement->may_write_memory && i < variables->list.count; i++)
        if (variables->list.items[i].in_memory)
            state[i] = varying;
    if (statement->assigned != IR_NONE)
        state[statement->assigned] = evaluate(variables, instruction, state);
}

struct run {
    const struct variables *variables;
    size_t width;
    struct constant *entering, *leaving;
};

static void transfer(void *context, uint32_t node)
{
    struct run *run = context;
    const struct ir_block *block = &run->variables->function->blocks.items[node];
    memcpy(run->leaving, run->entering + node * run->width, run->width * sizeof *run->leaving);
    for (uint32_t i = block->first; i < block->first + block->count; i++)
        constants_transfer(run->variables, i, run->leaving);
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct run *run = context;
    bool grew = false;
    (void)from, (void)edge;
    for (size_t i = 0; i < run->width; i++)
        grew |= constant_join(&run->entering[to * run->width + i], run->leaving[i]);
    return grew;
}

const struct constant *constants_solve(struct arena *arena, const struct variables *variables)
{
    size_t width = variables->list.count;
    struct run run = {variables, width,
                      ARENA_ARRAY(arena, struct constant, width * variables->graph->count),
                      ARENA_ARRAY(arena, struct constant, width)};
    for (size_t i = 0; i < width; i++)
        run.entering[i] = varying;
    flow_solve(
        &(struct flow_problem){variables->graph, FLOW_FORWARD, true, 0, &run, transfer, join});
    return run.entering;
}
