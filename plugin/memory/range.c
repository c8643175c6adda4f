#include "memory/range.h"

struct range range_widen(struct range old, struct range next, struct ir_type type)
{
    struct range limits = range_of_type(type);
    return range_normalised(next.low < old.low ? wide_least(limits.low, next.low) : old.low,
                            next.high > old.high ? wide_greatest(limits.high, next.high) : old.high,
                            old.skips_zero && !range_has_zero(next));
}

struct range range_wrap(struct range range, struct ir_type type)
{
    struct range limits = range_of_type(type);
    if (range_within(range, limits))
        return range;
    wide low = range_wrap_number(range.low, type), high = range_wrap_number(range.high, type);
    if (high - low == range.high - range.low)
        return range_between(low, high);
    wide span = limits.high - limits.low;
    return range_normalised(limits.low, limits.high,
                            !range_has_zero(range) && range.low >= -span && range.high <= span);
}

static struct range arithmetic(wide low, wide high, struct ir_type type)
{
    struct range exact = range_between(low, high), fitting = range_meet(exact, range_of_type(type));
    return type.is_signed && fitting.low <= fitting.high ? fitting : range_wrap(exact, type);
}

static bool is_small(struct range range)
{
    return range.low >= INT64_MIN && range.high <= INT64_MAX;
}

static struct range multiply(struct range a, struct range b, struct ir_type type)
{
    if (range_is_single(a) && range_is_single(b)) {
        wide product = range_wrap_number((uint64_t)a.low * (uint64_t)b.low, type);
        return range_between(product, product);
    }
    if (!is_small(a) || !is_small(b))
        return range_of_type(type);
    wide w = a.low * b.low, x = a.low * b.high, y = a.high * b.low, z = a.high * b.high;
    return arithmetic(wide_least(wide_least(w, x), wide_least(y, z)),
                      wide_greatest(wide_greatest(w, x), wide_greatest(y, z)), type);
}

static wide ones_covering(wide number)
{
    return number ? (wide)(UINT64_MAX >> __builtin_clzll((uint64_t)number)) : 0;
}

static struct range bitwise(enum ir_opcode opcode, struct range a, struct range b,
                            struct ir_type type)
{
    if (range_is_single(a) && range_is_single(b)) {
        wide bits = opcode == IR_AND  ? a.low & b.low
                    : opcode == IR_OR ? a.low | b.low
                                      : a.low ^ b.low;
        return range_wrap(range_between(bits, bits), type);
    }
    if (opcode == IR_AND && (a.low >= 0 || b.low >= 0))
        return range_between(0, a.low < 0   ? b.high
                                : b.low < 0 ? a.high
                                            : wide_least(a.high, b.high));
    if (a.low >= 0 && b.low >= 0)
        return range_between(opcode == IR_OR ? wide_greatest(a.low, b.low) : 0,
                             ones_covering(wide_greatest(a.high, b.high)));
    struct range any = range_of_type(type);
    bool has_bit = opcode == IR_OR && (!range_has_zero(a) || !range_has_zero(b));
    return has_bit ? range_without(any, 0) : any;
}

static struct range divide(enum ir_opcode opcode, struct range a, struct range b,
                           struct ir_type type)
{
    if (b.low < 0 || b.high == 0)
        return range_of_type(type);
    wide smallest = wide_greatest(b.low, 1);
    if (opcode == IR_DIVIDE)
        return range_between(a.low / (a.low < 0 ? smallest : b.high),
                             a.high / (a.high < 0 ? b.high : smallest));
    if (range_is_single(a) && range_is_single(b))
        return range_between(a.low % smallest, a.low % smallest);
    return range_between(a.low < 0 ? 1 - b.high : 0,
                         wide_greatest(0, wide_least(a.high, b.high - 1)));
}

static struct range shift(enum ir_opcode opcode, struct range a, struct range b,
                          struct ir_type type)
{
    if (b.low < 0 || b.high > 62)
        return opcode == IR_SHIFT_RIGHT && a.low >= 0 ? range_between(0, a.high)
                                                      : range_of_type(type);
    int fewest = (int)b.low, most = (int)b.high;
    if (opcode == IR_SHIFT_RIGHT)
        return range_between(a.low >> (a.low < 0 ? fewest : most),
                             a.high >> (a.high < 0 ? most : fewest));
    /* GCC lets a left shift run into the sign bit. */
    struct ir_type bits = {IR_INTEGER, type.bits, false};
    return range_wrap(multiply(a, range_between((wide)1 << fewest, (wide)1 << most), bits), type);
}

struct range range_operate(enum ir_opcode opcode, struct ir_type type, struct range a,
                           struct range b)
{
    switch (opcode) {
    case IR_NEGATE: {
        struct range negated = arithmetic(-a.high, -a.low, type);
        return range_has_zero(a) ? negated : range_without(negated, 0);
    }
    case IR_NOT:
        return range_wrap(range_between(~a.high, ~a.low), type);
    case IR_ADD:
        return arithmetic(a.low + b.low, a.high + b.high, type);
    case IR_SUBTRACT:
        return arithmetic(a.low - b.high, a.high - b.low, type);
    case IR_MULTIPLY:
        return multiply(a, b, type);
    case IR_DIVIDE:
    case IR_REMAINDER:
        return divide(opcode, a, b, type);
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return bitwise(opcode, a, b, type);
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        return shift(opcode, a, b, type);
    case IR_MINIMUM:
        return range_between(wide_least(a.low, b.low), wide_least(a.high, b.high));
    case IR_MAXIMUM:
        return range_between(wide_greatest(a.low, b.low), wide_greatest(a.high, b.high));
    default:
        return range_of_type(type);
    }
}
