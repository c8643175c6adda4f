/* The result of an operation, from its parts. */
#include "solver/rules.h"

struct range rules_satisfying(enum ir_opcode comparison)
{
    struct range any = estimate_unbounded();
    switch (comparison) {
    case IR_EQUAL:
        return range_between(0, 0);
    case IR_LESS:
        return range_between(any.low, -1);
    case IR_LESS_EQUAL:
        return range_between(any.low, 0);
    case IR_GREATER:
        return range_between(1, any.high);
    case IR_GREATER_EQUAL:
        return range_between(0, any.high);
    default:
        return range_without(any, 0);
    }
}

enum answer rules_compare(enum ir_opcode comparison, struct range value)
{
    if (range_within(value, rules_satisfying(comparison)))
        return ANSWER_YES;
    return range_within(value, rules_satisfying(ir_negated(comparison))) ? ANSWER_NO : ANSWER_MAYBE;
}

struct estimate rules_congruent(const struct estimate *value, uint8_t bits, struct range range)
{
    wide modulus = (wide)1 << bits;
    range.skips_zero |=
        !range_has_zero(value->range) && value->range.low > -modulus && value->range.high < modulus;
    return estimate_make(range, known_bits_lowest(value->bits, bits));
}

static unsigned trailing_ones(uint64_t bits)
{
    return ~bits ? (unsigned)__builtin_ctzll(~bits) : 64;
}

static struct known_bits product_bits(struct known_bits a, struct known_bits b)
{
    unsigned known = trailing_ones((a.zeros | a.ones) & (b.zeros | b.ones));
    unsigned zeros = trailing_ones(a.zeros) + trailing_ones(b.zeros);
    return zeros > known ? known_bits_lowest(known_bits_of(0), zeros)
                         : known_bits_lowest(known_bits_of(a.ones * b.ones), known);
}

static struct known_bits result_bits(enum ir_opcode opcode, const struct parts *parts)
{
    struct known_bits a = parts->a.bits, b = parts->b.bits, unknown = {0};
    wide number = range_is_single(parts->b.range) ? parts->b.range.low : -1;
    bool is_count = number >= 0 && number < 64;
    switch (opcode) {
    case IR_ADD:
        return known_bits_add(a, b, false);
    case IR_MULTIPLY:
        return product_bits(a, b);
    case IR_REMAINDER:
        return number > 0 ? known_bits_lowest(a, trailing_ones(b.zeros)) : unknown;
    case IR_AND:
        return (struct known_bits){a.zeros | b.zeros, a.ones & b.ones};
    case IR_OR:
        return (struct known_bits){a.zeros & b.zeros, a.ones | b.ones};
    case IR_XOR:
        return (struct known_bits){(a.zeros & b.zeros) | (a.ones & b.ones),
                                   (a.zeros & b.ones) | (a.ones & b.zeros)};
    case IR_SHIFT_LEFT:
        return is_count ? (struct known_bits){~(~a.zeros << number), a.ones << number} : unknown;
    case IR_SHIFT_RIGHT:
        return is_count ? (struct known_bits){a.zeros >> number, a.ones >> number} : unknown;
    case IR_MINIMUM:
    case IR_MAXIMUM:
        return (struct known_bits){a.zeros & b.zeros, a.ones & b.ones};
    default:
        return unknown;
    }
}

/* This adds to range_operate the cases that folding constants needs. */
static struct range result_range(const struct expression *expression, struct range a,
                                 struct range b)
{
    enum ir_opcode opcode = expression->opcode;
    struct ir_type type = expression->type;
    if (opcode >= IR_AND && opcode <= IR_XOR)
        return range_operate(opcode, type, range_wrap(a, type), range_wrap(b, type));
    if (opcode == IR_DIVIDE && b.high < 0)
        return range_operate(opcode, type, exact_negation(a), exact_negation(b));
    if (opcode == IR_REMAINDER && b.high < 0)
        return range_operate(opcode, type, a, exact_negation(b));
    if (opcode == IR_SHIFT_RIGHT && b.low == 63 && b.high == 63)
        return range_between(a.low >> 63, a.high >> 63);
    struct range range = range_operate(opcode, type, a, b);
    if (opcode == IR_MULTIPLY && type.is_signed && !range_has_zero(a) && !range_has_zero(b))
        range.skips_zero = true;
    return range;
}

static struct estimate binary(const struct expression *expression, const struct parts *parts)
{
    struct range range = result_range(expression, parts->a.range, parts->b.range);
    struct known_bits bits = result_bits(expression->opcode, parts);
    return estimate_make(range_wrap(range, expression->type),
                         known_bits_lowest(bits, expression->type.bits));
}

static struct estimate linear(const struct expression *expression, const struct estimate *exact)
{
    if (rules_never_wraps(expression)) {
        struct range limits = range_of_type(expression->type);
        struct estimate fitting = estimate_make(range_meet(exact->range, limits), exact->bits);
        if (!estimate_is_empty(&fitting))
            return fitting;
    }
    return estimate_wrap(exact, expression->type);
}

static struct estimate gap(const struct expression *expression, const struct parts *parts)
{
    struct estimate difference = estimate_subtract(&parts->a, &parts->b);
    if (!expression->type.bits)
        return difference;
    struct estimate alike = rules_congruent(&parts->form, expression->type.bits, difference.range);
    struct estimate both = estimate_meet(&difference, &alike);
    return estimate_is_empty(&both) ? difference : both;
}

struct estimate rules_forward(const struct expression *expression, const struct parts *parts)
{
    switch (expression->shape) {
    case SHAPE_GAP:
        return gap(expression, parts);
    case SHAPE_TEST: {
        enum answer answer = rules_compare(expression->opcode, parts->form.range);
        return estimate_range(range_between(answer == ANSWER_YES, answer != ANSWER_NO));
    }
    case SHAPE_BINARY: {
        struct estimate result = binary(expression, parts);
        return estimate_is_empty(&result) ? estimate_range(range_of_type(expression->type))
                                          : result;
    }
    default:
        return linear(expression, &parts->form);
    }
}

static bool sum_is_exact(const struct expression *expression, struct range exact,
                         struct range *shift)
{
    wide amount = 0;
    bool is_exact =
        rules_never_wraps(expression) || estimate_wraps_evenly(exact, expression->type, &amount);
    *shift = range_between(amount, amount);
    return is_exact;
}

static void binary_gaps(const struct expression *expression, struct range a, struct range b,
                        struct range gaps[2])
{
    enum ir_opcode opcode = expression->opcode;
    struct range shift, limits = range_of_type(expression->type);
    if (opcode == IR_ADD && sum_is_exact(expression, exact_sum(a, b), &shift)) {
        gaps[0] = exact_sum(b, shift);
        gaps[1] = exact_sum(a, shift);
    }
    if (!range_within(a, limits) || !range_within(b, limits))
        return;
    if (opcode == IR_MINIMUM || opcode == IR_MAXIMUM)
        gaps[0] = gaps[1] =
            rules_satisfying(opcode == IR_MINIMUM ? IR_LESS_EQUAL : IR_GREATER_EQUAL);
    if (a.low < 0 || b.low < 0)
        return;
    if (opcode == IR_DIVIDE || opcode == IR_REMAINDER || opcode == IR_SHIFT_RIGHT)
        gaps[0] = rules_satisfying(IR_LESS_EQUAL);
    if (opcode == IR_REMAINDER && b.low > 0)
        gaps[1] = rules_satisfying(IR_LESS);
}

void rules_gaps(const struct expression *expression, const struct parts *parts,
                struct range gaps[2])
{
    enum ir_opcode opcode = expression->opcode;
    struct range shift, b = parts->b.range;
    gaps[0] = gaps[1] = estimate_unbounded();
    if (expression->shape == SHAPE_BINARY)
        binary_gaps(expression, parts->a.range, b, gaps);
    else if (expression->shape == SHAPE_WRAPPED && opcode != IR_NEGATE && opcode != IR_NOT &&
             sum_is_exact(expression, parts->form.range, &shift))
        gaps[0] = opcode == IR_SUBTRACT ? exact_difference(shift, b) : exact_sum(shift, b);
}
