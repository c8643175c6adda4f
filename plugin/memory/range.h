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

static inline struct range range_of_type(struct ir_type type)
{
    wide span = (wide)1 << (type.bits ? type.bits : 64);
    return type.is_signed ? range_between(-span / 2, span / 2 - 1) : range_between(0, span - 1);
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

static inline bool range_within(struct range inner, struct range outer)
{
    return inner.low >= outer.low && inner.high <= outer.high &&
           !(outer.skips_zero && range_has_zero(inner));
}

struct range range_meet(struct range a, struct range b);
struct range range_join(struct range a, struct range b);
/* As range_join, but a bound of `old` that moves goes to the limit of the type. */
struct range range_widen(struct range old, struct range next, struct ir_type type);
/* Leaves `number` out, if a range can say so. */
struct range range_without(struct range range, wide number);

/* A number or a range as C converts it to `type`. */
wide range_wrap_number(wide number, struct ir_type type);
struct range range_wrap(struct range range, struct ir_type type);

/* For IR_NEGATE to IR_MAXIMUM. Signed arithmetic is taken not to overflow. */
struct range range_operate(enum ir_opcode opcode, struct ir_type type, struct range a,
                           struct range b);

#endif
