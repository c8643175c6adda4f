/* Comparisons and arithmetic. No sum is ever computed, so that a program has finitely many values.
 * An integer that meets a key gets a freed node of its own, to have a place in the keys' order. */
#include "shape/prover.h"

/* No object lies this near to address zero, so such numbers can serve as sentinels. */
#define SENTINEL_RANGE 4096

enum answer {
    NEVER,
    ALWAYS,
    EITHER,
};

static bool may_be_freed(const struct heap *heap, struct value value)
{
    return value.kind == VALUE_CELL &&
           !(structure_members(heap->cells, RELATION_FREED, false) & NODE_BIT(value.index));
}

static bool is_literal(const struct prover *prover, struct value value)
{
    return value.kind == VALUE_REGION && !expansion_region(prover->program, value.index) &&
           prover->program->unit->symbols.items[value.index].kind == IR_STRING;
}

/* The end of one object may be the start of another. */
static bool is_inside(const struct prover *prover, struct value address)
{
    if (address.kind == VALUE_CELL)
        return address.number >= 0 && address.number < prover->cell_size;
    return !address.number ||
           (address.number > 0 && address.number < regions_size(prover, address.index));
}

static enum answer same_address(const struct prover *prover, const struct heap *heap,
                                struct value a, struct value b)
{
    if (a.number == UNKNOWN_OFFSET || b.number == UNKNOWN_OFFSET)
        return EITHER;
    if (a.kind == b.kind && a.index == b.index)
        return a.number == b.number ? ALWAYS : NEVER;
    /* malloc may hand out a freed cell's address again. */
    bool may_be_reused = a.kind == b.kind && (may_be_freed(heap, a) || may_be_freed(heap, b));
    return may_be_reused || (is_literal(prover, a) && is_literal(prover, b)) ||
                   (a.number != b.number && (!is_inside(prover, a) || !is_inside(prover, b)))
               ? EITHER
               : NEVER;
}

/* The kind of `a` is not after that of `b`. */
static enum answer are_equal(const struct prover *prover, const struct heap *heap, struct value a,
                             struct value b)
{
    if (value_is_address(a) && value_is_address(b))
        return same_address(prover, heap, a, b);
    if (a.kind == VALUE_NUMBER && value_is_address(b))
        return b.number != UNKNOWN_OFFSET && a.number > -SENTINEL_RANGE && a.number < SENTINEL_RANGE
                   ? NEVER
                   : EITHER;
    if (a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER)
        return a.number == b.number ? ALWAYS : NEVER;
    if (a.kind == VALUE_SYMBOL && value_equal(a, b))
        return ALWAYS;
    return a.kind == VALUE_SYMBOL && a.number && value_equal(b, value_number(0)) ? NEVER : EITHER;
}

static void compare_equal(struct prover *prover, struct heap *heap, struct value a, struct value b,
                          heap_vector *equal, heap_vector *unequal)
{
    if (a.kind > b.kind) {
        compare_equal(prover, heap, b, a, equal, unequal);
        return;
    }
    enum answer answer = are_equal(prover, heap, a, b);
    if (answer != EITHER) {
        VECTOR_PUSH(NULL, answer == ALWAYS ? equal : unequal, heap);
        return;
    }
    struct heap *other = heap_copy(&prover->heaps, heap);
    if (a.kind == VALUE_SYMBOL && b.kind >= VALUE_NUMBER && b.number != UNKNOWN_OFFSET &&
        !may_be_freed(heap, b))
        heap_replace(heap, a, b);
    if (a.kind == VALUE_SYMBOL && value_equal(b, value_number(0)))
        heap_replace(other, a, (struct value){VALUE_SYMBOL, a.index, 1});
    VECTOR_PUSH(NULL, equal, heap);
    VECTOR_PUSH(NULL, unequal, other);
}

struct value scalars_as_key(struct prover *prover, struct heap *heap, struct value value,
                            unsigned relation)
{
    if (value.kind == VALUE_KEY && value.number == relation)
        return value;
    struct value key = {VALUE_KEY, cells_add(&prover->logic, heap->cells, true), relation};
    if (value.kind == VALUE_SYMBOL)
        heap_replace(heap, value, key);
    return key;
}

/* Two keys are equal if each is at most the other. */
static void compare_keys(struct prover *prover, struct heap *heap, unsigned order, unsigned a,
                         unsigned b, bool tests_equality, heap_vector *yes, heap_vector *no)
{
    case_vector cases = {0};
    focus_tuple(&prover->logic, heap_take_cells(heap), order, a, b, &cases);
    VECTOR_EACH (each, &cases) {
        struct heap *part = heap_new(&prover->heaps, heap, each->structure);
        if (each->answer && tests_equality)
            compare_keys(prover, part, order, b, a, false, yes, no);
        else
            VECTOR_PUSH(NULL, each->answer ? yes : no, part);
    }
    VECTOR_FREE(&cases);
    heap_release(&prover->heaps, heap);
}

static bool is_ordered_with(struct value key, struct value other)
{
    return key.kind == VALUE_KEY &&
           (other.kind == VALUE_SYMBOL || (other.kind == VALUE_KEY && other.number == key.number));
}

void scalars_compare(struct prover *prover, struct heap *heap, enum ir_opcode comparison,
                     struct value a, struct value b, heap_vector outcomes[2])
{
    if (comparison == IR_LESS || comparison == IR_GREATER_EQUAL) {
        scalars_compare(prover, heap, ir_swapped(comparison), b, a, outcomes);
        return;
    }
    bool is_negated = comparison == IR_NOT_EQUAL || comparison == IR_GREATER;
    bool tests_equality = comparison == IR_EQUAL || comparison == IR_NOT_EQUAL;
    heap_vector *yes = &outcomes[!is_negated], *no = &outcomes[is_negated];
    if (is_ordered_with(a, b) || is_ordered_with(b, a)) {
        unsigned order = a.kind == VALUE_KEY ? a.number : b.number;
        a = scalars_as_key(prover, heap, a, order);
        b = scalars_as_key(prover, heap, b, order);
        compare_keys(prover, heap, order, a.index, b.index, tests_equality, yes, no);
    } else if (tests_equality) {
        compare_equal(prover, heap, a, b, yes, no);
    } else if (a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER) {
        bool holds = prover->step->instruction->type.is_signed
                         ? a.number <= b.number
                         : (uint64_t)a.number <= (uint64_t)b.number;
        VECTOR_PUSH(NULL, holds ? yes : no, heap);
    } else {
        VECTOR_PUSH(NULL, yes, heap_copy(&prover->heaps, heap));
        VECTOR_PUSH(NULL, no, heap);
    }
}

static struct value wrapped(uint64_t number, struct ir_type type)
{
    unsigned spare = type.kind == IR_INTEGER && type.bits < 64 ? 64 - type.bits : 0;
    number <<= spare;
    return value_number(type.is_signed ? (int64_t)number >> spare : (int64_t)(number >> spare));
}

static struct value converted(struct value value, struct ir_type from, struct ir_type to)
{
    if (from.kind == IR_OTHER || to.kind == IR_OTHER)
        return (struct value){0};
    if (value.kind == VALUE_NUMBER)
        return wrapped(value.number, to);
    bool keeps_value = from.kind == IR_INTEGER && to.kind == IR_INTEGER &&
                       (from.is_signed == to.is_signed ? to.bits >= from.bits
                                                       : to.is_signed && to.bits > from.bits);
    return keeps_value ? value : (struct value){0};
}

/* Only the address of a member is exact, since pointer arithmetic in a loop would never settle. */
static struct value offset_by(const struct ir_instruction *instruction, struct value base,
                              struct value distance)
{
    bool is_exact = distance.kind == VALUE_NUMBER && (instruction->field || !distance.number) &&
                    base.number != UNKNOWN_OFFSET;
    if (base.kind == VALUE_INVALID || value_equal(distance, value_number(0)))
        return base;
    if (!value_is_address(base) && !(base.kind == VALUE_NUMBER && is_exact))
        return (struct value){0};
    base.number = is_exact ? (int64_t)((uint64_t)base.number + distance.number) : UNKNOWN_OFFSET;
    return base;
}

static struct value computed(const struct ir_instruction *instruction, struct ir_type type,
                             struct value a, struct value b)
{
    bool are_numbers = a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER && type.kind == IR_INTEGER;
    switch (instruction->opcode) {
    case IR_UNDEFINED:
        return (struct value){.kind = type.kind == IR_POINTER ? VALUE_INVALID : VALUE_UNKNOWN};
    case IR_COPY:
        return a;
    case IR_CONVERT:
        return converted(a, instruction->type, type);
    case IR_OFFSET:
        return offset_by(instruction, a, b);
    case IR_NOT:
        return are_numbers ? wrapped(~a.number, type) : (struct value){0};
    case IR_AND:
        return are_numbers ? value_number(a.number & b.number) : (struct value){0};
    case IR_OR:
        return are_numbers ? value_number(a.number | b.number) : (struct value){0};
    case IR_XOR:
        return are_numbers ? value_number(a.number ^ b.number) : (struct value){0};
    default:
        return (struct value){0};
    }
}

void scalars_execute(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct ir_instruction *instruction = prover->step->instruction;
    struct value operands[2] = {value_number(0), value_number(0)};
    for (uint32_t i = 0; i < instruction->operand_count && i < 2; i++)
        operands[i] = prover_value(prover, heap, instruction->operands[i]);

    if (instruction->opcode >= IR_EQUAL && instruction->opcode <= IR_GREATER_EQUAL) {
        heap_vector outcomes[2] = {{0}};
        scalars_compare(prover, heap, instruction->opcode, operands[0], operands[1], outcomes);
        for (int holds = 0; holds < 2; holds++) {
            VECTOR_EACH (outcome, &outcomes[holds])
                prover_yield(prover, *outcome, value_number(holds), out);
            VECTOR_FREE(&outcomes[holds]);
        }
        return;
    }
    struct value result = {0};
    if (instruction->result != IR_NONE)
        result = computed(instruction,
                          prover->step->frame->function->values.items[instruction->result].type,
                          operands[0], operands[1]);
    for (uint32_t i = 0; result.kind == VALUE_UNKNOWN && i < instruction->operand_count; i++)
        regions_escape(prover, heap, prover_value(prover, heap, instruction->operands[i]));
    prover_yield(prover, heap, result, out);
}
