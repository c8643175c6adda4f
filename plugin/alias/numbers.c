#include "alias/numbers.h"

#include "alias/memory.h"

struct alias_range alias_type_range(struct ir_type type)
{
    if (type.kind != IR_INTEGER || !type.bits || type.bits >= 64)
        return ALIAS_ALL_NUMBERS;
    int64_t highest = (int64_t)(((uint64_t)1 << (type.bits - type.is_signed)) - 1);
    return (struct alias_range){type.is_signed ? -highest - 1 : 0, highest};
}

static int64_t wrap(uint64_t bits, struct ir_type type)
{
    if (!type.bits || type.bits >= 64)
        return (int64_t)bits;
    bits <<= 64 - type.bits;
    return type.is_signed ? (int64_t)bits >> (64 - type.bits) : (int64_t)(bits >> (64 - type.bits));
}

static bool fits(struct alias_range range, struct ir_type type)
{
    struct alias_range all = alias_type_range(type);
    return all.low <= range.low && range.high <= all.high;
}

struct alias_range alias_range_of(const struct alias_state *state, struct alias_value value,
                                  struct ir_type type)
{
    value = alias_resolve(state, value);
    struct alias_range all = alias_type_range(type), range = {value.offset, value.offset};
    if (!value.base)
        return range;
    if (!alias_is_node(value))
        return all;
    const struct alias_targets *targets = &state->nodes.items[value.base & ~ALIAS_NODE].targets;
    range = alias_range_meet(alias_range_add(targets->numbers, range), all);
    return alias_is_numeric(targets) && !alias_range_is_empty(range) ? range : all;
}

/* The result of a term that the state has, or else of a new one with these targets. */
static struct alias_value result_of(struct alias_session *session, struct alias_state *state,
                                    struct alias_term term, struct alias_targets targets)
{
    if (alias_find_term(state, &term))
        return term.result;
    term.result = alias_new_value(state, targets);
    if (alias_is_node(term.result))
        alias_add_term(session, state, term);
    return term.result;
}

struct alias_value alias_convert(struct alias_session *session, struct alias_state *state,
                                 struct alias_value value, struct ir_type from, struct ir_type to)
{
    value = alias_resolve(state, value);
    if (from.kind == IR_POINTER && to.kind == IR_POINTER)
        return value;
    alias_expose(session, state, value);
    if (from.kind == IR_OTHER || to.kind == IR_OTHER)
        return alias_unknown(state, to);
    if (!value.base && (to.bits <= from.bits || from.kind == to.kind || !value.offset))
        return alias_number(wrap((uint64_t)value.offset, to));
    if (from.kind == to.kind && fits(alias_range_of(state, value, from), to))
        return value;
    struct alias_term term = {IR_CONVERT, to, value, {0}, {0}};
    if (alias_find_term(state, &term))
        return term.result;
    term.result = alias_unknown(state, to);
    alias_add_term(session, state, term);
    if (from.kind == IR_POINTER && from.bits == to.bits)
        alias_add_term(session, state,
                       (struct alias_term){IR_CONVERT, from, term.result, {0}, value});
    return term.result;
}

static struct alias_range product_of(struct alias_range a, struct alias_range b)
{
    struct alias_range range = ALIAS_NO_NUMBERS;
    for (int corner = 0; corner < 4; corner++) {
        int64_t product;
        if (__builtin_mul_overflow(corner & 1 ? a.low : a.high, corner & 2 ? b.low : b.high,
                                   &product))
            return ALIAS_ALL_NUMBERS;
        range = alias_range_join(range, (struct alias_range){product, product});
    }
    return range;
}

/* For operands that are not negative. */
static struct alias_range bits_of(enum ir_opcode opcode, struct alias_range a, struct alias_range b)
{
    bool is_exact = a.low == a.high && b.low == b.high;
    int64_t both = a.high | b.high, ones = both ? INT64_MAX >> (__builtin_clzll(both) - 1) : 0;
    switch (opcode) {
    case IR_OR:
        return (struct alias_range){is_exact        ? both
                                    : a.low > b.low ? a.low
                                                    : b.low,
                                    is_exact ? both : ones};
    case IR_XOR:
        return (struct alias_range){is_exact ? a.low ^ b.low : 0, is_exact ? a.low ^ b.low : ones};
    case IR_DIVIDE:
        return b.low ? (struct alias_range){a.low / b.high, a.high / b.low} : ALIAS_ALL_NUMBERS;
    case IR_REMAINDER:
        return !b.low     ? ALIAS_ALL_NUMBERS
               : is_exact ? (struct alias_range){a.low % b.low, a.low % b.low}
                          : (struct alias_range){0, b.high - 1};
    case IR_SHIFT_RIGHT:
        return b.high < 32 ? (struct alias_range){a.low >> b.high, a.high >> b.low}
                           : ALIAS_ALL_NUMBERS;
    case IR_SHIFT_LEFT:
        return b.high < 32
                   ? product_of(a, (struct alias_range){(int64_t)1 << b.low, (int64_t)1 << b.high})
                   : ALIAS_ALL_NUMBERS;
    default:
        return ALIAS_ALL_NUMBERS;
    }
}

/* The results before they wrap. */
static struct alias_range range_of(enum ir_opcode opcode, struct alias_range a,
                                   struct alias_range b)
{
    const struct alias_range minus_one = {-1, -1};
    switch (opcode) {
    case IR_ADD:
        return alias_range_add(a, b);
    case IR_SUBTRACT:
        return alias_range_add(a, product_of(b, minus_one));
    case IR_NEGATE:
        return product_of(a, minus_one);
    case IR_NOT:
        return (struct alias_range){~a.high, ~a.low};
    case IR_MULTIPLY:
        return product_of(a, b);
    case IR_AND:
        if (a.low == a.high && b.low == b.high)
            return (struct alias_range){a.low & b.low, a.low & b.low};
        return alias_range_meet(a.low < 0 ? ALIAS_ALL_NUMBERS : (struct alias_range){0, a.high},
                                b.low < 0 ? ALIAS_ALL_NUMBERS : (struct alias_range){0, b.high});
    default:
        return a.low < 0 || b.low < 0 ? ALIAS_ALL_NUMBERS : bits_of(opcode, a, b);
    }
}

struct alias_value alias_calculate(struct alias_session *session, struct alias_state *state,
                                   enum ir_opcode opcode, struct ir_type type, struct alias_value a,
                                   struct alias_value b)
{
    struct alias_term term = {opcode, type, alias_resolve(state, a), alias_resolve(state, b), {0}};
    if (opcode >= IR_EQUAL && opcode <= IR_GREATER_EQUAL)
        return result_of(session, state, term, alias_numbers((struct alias_range){0, 1}));
    bool is_shift = opcode == IR_SHIFT_LEFT || opcode == IR_SHIFT_RIGHT;
    struct alias_range left = alias_range_of(state, a, type);
    /* The count of a shift has a type of its own. */
    struct alias_range right = alias_range_of(state, b, is_shift ? (struct ir_type){0} : type);
    struct alias_range range = range_of(opcode, left, right);
    if (opcode == IR_REMAINDER && !type.is_signed && right.low > 0)
        range = alias_range_meet(range, (struct alias_range){0, right.high - 1});
    if (range.low == range.high)
        return alias_number(wrap((uint64_t)range.low, type));
    return result_of(session, state, term,
                     alias_numbers(fits(range, type) ? range : alias_type_range(type)));
}

struct alias_value alias_offset(struct alias_session *session, struct alias_state *state,
                                struct alias_value pointer, struct alias_value bytes)
{
    struct ir_type type = {IR_INTEGER, 8 * session->program->input.unit->pointer_size, true};
    pointer = alias_resolve(state, pointer);
    bytes = alias_resolve(state, bytes);
    if (!bytes.base)
        return alias_plus(pointer, wrap((uint64_t)bytes.offset, type));
    struct alias_range range = alias_range_of(state, bytes, (struct ir_type){0});
    struct alias_targets start = alias_targets_of(session, state, pointer);
    struct alias_targets end =
        alias_targets_move(&session->arena, start, fits(range, type) ? range : ALIAS_ALL_NUMBERS);
    if (alias_is_allocation(&start)) {
        end.numbers = start.numbers;
    } else if (!alias_range_is_empty(start.numbers)) {
        /* Null plus an integer is one way to make a pointer of that integer. */
        struct alias_targets numbers = alias_anywhere(state->exposed);
        end.numbers = ALIAS_NO_NUMBERS;
        end = alias_targets_join(&session->arena, end, numbers);
    }
    return result_of(session, state, (struct alias_term){IR_OFFSET, type, pointer, bytes, {0}},
                     end);
}
