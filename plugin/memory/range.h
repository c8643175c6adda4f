/* Sets of integers as an interval that may leave out zero. Members are mathematical values, so
 * ranges of different types compare directly. */
#ifndef PHIAL_MEMORY_RANGE_H
#define PHIAL_MEMORY_RANGE_H

#include "ir/ir.h"

__extension__ typedef __int128 wide __attribute__((aligned(8)));

/* Empty if low > high. `skips_zero` is set only when zero lies strictly inside. */
struct range {
    wide low, high;
    bool skips_zero;
};

static inline struct range range_between(wide low, wide high)
{
    return (struct range){low, high, false};
}

/* The bits of 64 that the type lacks. A type without a width has them all. */
static inline unsigned range_spare_bits(struct ir_type type)
{
    return -(unsigned)type.bits % 64;
}

static inline struct range range_of_type(struct ir_type type)
{
    uint64_t high = UINT64_MAX >> range_spare_bits(type) >> type.is_signed;
    return range_between(type.is_signed ? ~(int64_t)high : 0, high);
}

static inline bool range_is_single(struct range range)
{
    return range.low == range.high;
}

static inline bool range_is_zero(struct range range)
{
    return range.low == 0 && range.high == 0;
}

static inline bool range_has_zero(struct range range)
{
    return range.low <= 0 && range.high >= 0 && !range.skips_zero;
}

static inline bool range_equal(const struct range *a, const struct range *b)
{
    return a->low == b->low && a->high == b->high && a->skips_zero == b->skips_zero;
}

static inline bool range_within(struct range inner, struct range outer)
{
    return inner.low >= outer.low && inner.high <= outer.high &&
           !(outer.skips_zero && range_has_zero(inner));
}

static inline wide wide_least(wide a, wide b)
{
    return a < b ? a : b;
}

static inline wide wide_greatest(wide a, wide b)
{
    return a > b ? a : b;
}

static inline struct range range_normalised(wide low, wide high, bool skips_zero)
{
    if (!skips_zero)
        return range_between(low, high);
    low += low == 0;
    high -= high == 0;
    return (struct range){low, high, low < 0 && high > 0};
}

static inline struct range range_meet(struct range a, struct range b)
{
    return range_normalised(wide_greatest(a.low, b.low), wide_least(a.high, b.high),
                            a.skips_zero || b.skips_zero);
}

static inline struct range range_join(struct range a, struct range b)
{
    return range_normalised(wide_least(a.low, b.low), wide_greatest(a.high, b.high),
                            !range_has_zero(a) && !range_has_zero(b));
}

/* Leaves `number` out, if a range can say so. */
static inline struct range range_without(struct range range, wide number)
{
    return range_normalised(range.low + (range.low == number), range.high - (range.high == number),
                            range.skips_zero || number == 0);
}

/* The number as C converts it to `type`. */
static inline wide range_wrap_number(wide number, struct ir_type type)
{
    uint64_t top = (uint64_t)number << range_spare_bits(type);
    return type.is_signed ? (wide)((int64_t)top >> range_spare_bits(type))
                          : (wide)(top >> range_spare_bits(type));
}

/* As range_join, but a bound of `old` that moves goes to the limit of the type. */
struct range range_widen(struct range old, struct range next, struct ir_type type);
/* The range as C converts it to `type`. */
struct range range_wrap(struct range range, struct ir_type type);

/* For IR_NEGATE to IR_MAXIMUM. Signed arithmetic is taken not to overflow. */
struct range range_operate(enum ir_opcode opcode, struct ir_type type, struct range a,
                           struct range b);

#endif
