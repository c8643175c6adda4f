/* The parts of an operation, from its result. */
#include "solver/rules.h"

/* Factors up to this leave room in 128 bits. */
#define MOST_FACTOR ((wide)1 << 60)

static void meet(struct estimate *part, struct estimate more)
{
    *part = estimate_meet(part, &more);
}

static void meet_range(struct estimate *part, struct range range)
{
    *part = estimate_make(range_meet(part->range, range), part->bits);
}

static void meet_bits(struct estimate *part, struct known_bits bits, unsigned count)
{
    meet(part, (struct estimate){part->range, known_bits_lowest(bits, count)});
}

/* The result before it was wrapped, which is known to lie in `exact`. */
static struct estimate before_wrapping(const struct expression *expression,
                                       const struct estimate *result, struct range exact)
{
    return rules_never_wraps(expression) ? *result
                                         : estimate_unwrap(result, exact, expression->type);
}

static void add(const struct expression *expression, const struct estimate *result,
                struct parts *parts)
{
    struct estimate sum =
        before_wrapping(expression, result, exact_sum(parts->a.range, parts->b.range));
    if (estimate_is_empty(&sum)) {
        parts->a = sum;
        return;
    }
    struct estimate a = estimate_subtract(&sum, &parts->b);
    meet(&parts->b, estimate_subtract(&sum, &parts->a));
    meet(&parts->a, a);
}

/* The divisor is positive. */
static wide divide_down(wide number, wide divisor)
{
    return number / divisor - (number % divisor < 0);
}

static void scale(const struct expression *expression, const struct estimate *result,
                  struct estimate *part, wide factor)
{
    wide size = factor < 0 ? -factor : factor;
    if (!size || size > MOST_FACTOR)
        return;
    struct range exact = range_between(part->range.low * size, part->range.high * size);
    struct range product =
        before_wrapping(expression, result, factor < 0 ? exact_negation(exact) : exact).range;
    struct range quotient =
        range_between(-divide_down(-product.low, size), divide_down(product.high, size));
    meet_range(part, factor < 0 ? exact_negation(quotient) : quotient);
}

static void multiply(const struct expression *expression, const struct estimate *result,
                     struct parts *parts)
{
    if (range_is_single(parts->b.range))
        scale(expression, result, &parts->a, parts->b.range.low);
    else if (range_is_single(parts->a.range))
        scale(expression, result, &parts->b, parts->a.range.low);
}

/* The bits of one operand of AND, OR or XOR. */
static struct known_bits operand_bits(enum ir_opcode opcode, struct known_bits result,
                                      struct known_bits other)
{
    if (opcode == IR_AND)
        return (struct known_bits){result.zeros & other.ones, result.ones};
    if (opcode == IR_OR)
        return (struct known_bits){result.zeros, result.ones & other.zeros};
    return (struct known_bits){(result.zeros & other.zeros) | (result.ones & other.ones),
                               (result.zeros & other.ones) | (result.ones & other.zeros)};
}

static void bitwise(const struct expression *expression, const struct estimate *result,
                    struct estimate *part, const struct estimate *other)
{
    enum ir_opcode opcode = expression->opcode;
    struct range limits = range_of_type(expression->type);
    bool is_natural = part->range.low >= 0 && part->range.high <= limits.high;
    if (opcode == IR_AND && is_natural)
        meet_range(part, range_between(result->range.low, limits.high));
    if (opcode == IR_OR && is_natural && result->range.low >= 0)
        meet_range(part, range_between(0, result->range.high));
    if (!range_has_zero(result->range) && range_is_zero(other->range))
        meet_range(part, rules_satisfying(IR_NOT_EQUAL));
    meet_bits(part, operand_bits(opcode, result->bits, other->bits), expression->type.bits);
}

static void divide(struct range result, struct estimate *a, wide divisor)
{
    meet_range(a, range_between(result.low * divisor - (result.low > 0 ? 0 : divisor - 1),
                                result.high * divisor + (result.high < 0 ? 0 : divisor - 1)));
}

static void shift(const struct expression *expression, const struct estimate *result,
                  struct estimate *a, unsigned count)
{
    struct known_bits bits = result->bits;
    wide factor = (wide)1 << count;
    if (expression->opcode == IR_SHIFT_LEFT) {
        scale(expression, result, a, factor);
        meet_bits(a, (struct known_bits){bits.zeros >> count, bits.ones >> count},
                  expression->type.bits - count);
    } else if (range_within(a->range, range_of_type(expression->type))) {
        meet_range(
            a, range_between(result->range.low * factor, result->range.high * factor + factor - 1));
        meet_bits(a, (struct known_bits){bits.zeros << count, bits.ones << count}, 64);
    }
}

/* One operand of a minimum or maximum lies beyond the result, and is it if the other is not. */
static void extreme(enum ir_opcode opcode, const struct estimate *result, struct estimate *part,
                    const struct estimate *other)
{
    struct estimate shared = estimate_meet(result, other);
    struct range beyond = rules_satisfying(opcode == IR_MINIMUM ? IR_GREATER_EQUAL : IR_LESS_EQUAL);
    if (estimate_is_empty(&shared))
        meet(part, *result);
    else
        meet_range(part, exact_sum(result->range, beyond));
}

static void binary(const struct expression *expression, const struct estimate *result,
                   struct parts *parts)
{
    enum ir_opcode opcode = expression->opcode;
    struct estimate a = parts->a, b = parts->b;
    struct range limits = range_of_type(expression->type);
    bool fits = range_within(a.range, limits) && range_within(b.range, limits);
    wide number = range_is_single(b.range) ? b.range.low : -1;
    switch (opcode) {
    case IR_ADD:
        add(expression, result, parts);
        break;
    case IR_MULTIPLY:
        multiply(expression, result, parts);
        break;
    case IR_DIVIDE:
        if (fits && number > 0 && number <= MOST_FACTOR)
            divide(result->range, &parts->a, number);
        break;
    case IR_REMAINDER:
        if (fits && number > 0)
            meet_bits(&parts->a, result->bits, __builtin_ctzll((uint64_t)number));
        break;
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        if (number >= 0 && number < expression->type.bits)
            shift(expression, result, &parts->a, (unsigned)number);
        break;
    case IR_MINIMUM:
    case IR_MAXIMUM:
        if (fits) {
            extreme(opcode, result, &parts->a, &b);
            extreme(opcode, result, &parts->b, &a);
        }
        break;
    default:
        bitwise(expression, result, &parts->a, &b);
        bitwise(expression, result, &parts->b, &a);
    }
    if ((opcode == IR_MULTIPLY || opcode == IR_AND) && !range_has_zero(result->range)) {
        meet_range(&parts->a, rules_satisfying(IR_NOT_EQUAL));
        meet_range(&parts->b, rules_satisfying(IR_NOT_EQUAL));
    }
}

static void gap(const struct expression *expression, const struct estimate *result,
                struct parts *parts)
{
    struct estimate a = estimate_add(&parts->b, result);
    meet(&parts->b, estimate_subtract(&parts->a, result));
    meet(&parts->a, a);
    if (expression->type.bits)
        meet(&parts->form, rules_congruent(result, expression->type.bits, parts->form.range));
}

void rules_backward(const struct expression *expression, const struct estimate *result,
                    struct parts *parts)
{
    enum ir_opcode opcode = expression->opcode;
    if (expression->shape == SHAPE_BINARY)
        binary(expression, result, parts);
    else if (expression->shape == SHAPE_GAP)
        gap(expression, result, parts);
    else if (expression->shape == SHAPE_WRAPPED)
        meet(&parts->form, estimate_unwrap(result, parts->form.range, expression->type));
    else if (range_is_single(result->range))
        meet_range(&parts->form, rules_satisfying(result->range.low ? opcode : ir_negated(opcode)));
}
