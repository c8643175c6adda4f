/* The reduced product of intervals and known bits. Addition of known bits follows Vishwanathan and
 * others, "Sound, precise, and fast abstract interpretation with tristate numbers". */
#include "solver/estimate.h"

struct known_bits known_bits_add(struct known_bits a, struct known_bits b, bool carry)
{
    uint64_t least = a.ones + b.ones + carry, most = ~a.zeros + ~b.zeros + carry;
    uint64_t known = (a.zeros | a.ones) & (b.zeros | b.ones) & ~(least ^ most);
    return (struct known_bits){known & ~least, known & least};
}

/* The bits up to the highest one that is set. */
static uint64_t up_to_highest(uint64_t bits)
{
    return bits ? UINT64_MAX >> __builtin_clzll(bits) : 0;
}

static bool has_bits(wide number, struct known_bits bits)
{
    return !(((uint64_t)number & bits.zeros) | (~(uint64_t)number & bits.ones));
}

/* The least number from `start` on that has these bits. */
static wide next_with_bits(wide start, struct known_bits bits)
{
    uint64_t surplus = (uint64_t)start & bits.zeros, missing = ~(uint64_t)start & bits.ones;
    wide wrong = up_to_highest(surplus | missing);
    if (missing >= surplus)
        return (start & ~wrong) | bits.ones;
    /* A bit must be cleared, so the free bits above it count up by one. */
    wide fixed = wrong | bits.zeros | bits.ones;
    return (((start | fixed) + 1) & ~fixed) | bits.ones;
}

struct estimate estimate_make(struct range range, struct known_bits bits)
{
    if (range.low > range.high || bits.zeros & bits.ones)
        return (struct estimate){range_between(1, 0), bits};
    bool skips_zero = range.skips_zero || bits.ones;
    struct known_bits inverted = known_bits_inverted(bits);
    wide low = range.low, high = range.high;
    /* Most bounds have the bits already. */
    if (!has_bits(low, bits))
        low = next_with_bits(low, bits);
    if (!has_bits(high, bits))
        high = ~next_with_bits(~high, inverted);
    if (skips_zero && low == 0)
        low = next_with_bits(1, bits);
    if (skips_zero && high == 0)
        high = ~next_with_bits(0, inverted);
    if ((low ^ high) >> 64 == 0) {
        uint64_t shared = ~up_to_highest((uint64_t)(low ^ high));
        bits.zeros |= shared & ~(uint64_t)low;
        bits.ones |= shared & (uint64_t)low;
    }
    return (struct estimate){{low, high, skips_zero && low < 0 && high > 0}, bits};
}

struct estimate estimate_range(struct range range)
{
    return estimate_make(range, (struct known_bits){0});
}

struct estimate estimate_meet(const struct estimate *a, const struct estimate *b)
{
    struct known_bits bits = {a->bits.zeros | b->bits.zeros, a->bits.ones | b->bits.ones};
    return estimate_make(range_meet(a->range, b->range), bits);
}

bool estimate_within(const struct estimate *inner, const struct estimate *outer)
{
    return range_within(inner->range, outer->range) && !(outer->bits.zeros & ~inner->bits.zeros) &&
           !(outer->bits.ones & ~inner->bits.ones);
}

struct estimate estimate_add(const struct estimate *a, const struct estimate *b)
{
    if (range_is_zero(a->range) || range_is_zero(b->range))
        return range_is_zero(a->range) ? *b : *a;
    return estimate_make(exact_sum(a->range, b->range), known_bits_add(a->bits, b->bits, false));
}

struct estimate estimate_subtract(const struct estimate *a, const struct estimate *b)
{
    if (range_is_zero(b->range))
        return *a;
    struct range range =
        range_is_zero(a->range) ? exact_negation(b->range) : exact_difference(a->range, b->range);
    return estimate_make(range, known_bits_add(a->bits, known_bits_inverted(b->bits), true));
}

struct estimate estimate_linear(const struct estimate *a, int sign, wide offset)
{
    struct estimate number = estimate_number(offset);
    return sign < 0 ? estimate_subtract(&number, a) : estimate_add(&number, a);
}

struct estimate estimate_wrap(const struct estimate *exact, struct ir_type type)
{
    if (range_within(exact->range, range_of_type(type)))
        return *exact;
    return estimate_make(range_wrap(exact->range, type), known_bits_lowest(exact->bits, type.bits));
}

struct estimate estimate_unwrap(const struct estimate *wrapped, struct range exact,
                                struct ir_type type)
{
    struct range goal = wrapped->range;
    wide mask = ((wide)1 << type.bits) - 1;
    wide low = range_wrap_number(exact.low, type), high = range_wrap_number(exact.high, type);
    if (low < goal.low || low > goal.high)
        exact.low += (goal.low - low) & mask;
    if (high < goal.low || high > goal.high)
        exact.high -= (high - goal.high) & mask;
    exact.skips_zero |= !range_has_zero(goal);
    return estimate_make(exact, known_bits_lowest(wrapped->bits, type.bits));
}

bool estimate_wraps_evenly(struct range exact, struct ir_type type, wide *shift)
{
    *shift = range_wrap_number(exact.low, type) - exact.low;
    return exact.high + *shift <= range_of_type(type).high;
}
