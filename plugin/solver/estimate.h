/* What is known of one integer: a range, and some of the low 64 bits of its two's complement. Both
 * speak of the mathematical value, so estimates of different types combine directly. Every function
 * returns the two parts tightened by each other. */
#ifndef PHIAL_SOLVER_ESTIMATE_H
#define PHIAL_SOLVER_ESTIMATE_H

#include "memory/range.h"

struct known_bits {
    uint64_t zeros, ones;
};

struct estimate {
    struct range range;
    struct known_bits bits;
};

static inline struct known_bits known_bits_of(wide number)
{
    return (struct known_bits){~(uint64_t)number, (uint64_t)number};
}

static inline struct known_bits known_bits_inverted(struct known_bits bits)
{
    return (struct known_bits){bits.ones, bits.zeros};
}

/* Forgets all but the lowest `count`. */
static inline struct known_bits known_bits_lowest(struct known_bits bits, unsigned count)
{
    uint64_t mask = count < 64 ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
    return (struct known_bits){bits.zeros & mask, bits.ones & mask};
}

struct known_bits known_bits_add(struct known_bits a, struct known_bits b, bool carry);

static inline struct estimate estimate_number(wide number)
{
    return (struct estimate){range_between(number, number), known_bits_of(number)};
}

static inline bool estimate_is_empty(const struct estimate *estimate)
{
    return estimate->range.low > estimate->range.high;
}

static inline bool estimate_has(const struct estimate *estimate, wide number)
{
    return range_within(range_between(number, number), estimate->range) &&
           !(estimate->bits.zeros & (uint64_t)number) && !(estimate->bits.ones & ~(uint64_t)number);
}

/* Wider than any value, sum or difference that the solver meets. */
static inline struct range estimate_unbounded(void)
{
    return range_between(-((wide)1 << 100), (wide)1 << 100);
}

/* a + b and a - b, without wrapping. */
static inline struct range exact_sum(struct range a, struct range b)
{
    return range_between(a.low + b.low, a.high + b.high);
}

static inline struct range exact_negation(struct range a)
{
    return (struct range){-a.high, -a.low, a.skips_zero};
}

static inline struct range exact_difference(struct range a, struct range b)
{
    return exact_sum(a, exact_negation(b));
}

struct estimate estimate_make(struct range range, struct known_bits bits);
struct estimate estimate_range(struct range range);
struct estimate estimate_meet(const struct estimate *a, const struct estimate *b);
/* Whether `inner` says all that `outer` does. */
bool estimate_within(const struct estimate *inner, const struct estimate *outer);

/* These three do not wrap. `sign` is 1 or -1. */
struct estimate estimate_add(const struct estimate *a, const struct estimate *b);
struct estimate estimate_subtract(const struct estimate *a, const struct estimate *b);
struct estimate estimate_linear(const struct estimate *a, int sign, wide offset);

struct estimate estimate_wrap(const struct estimate *exact, struct ir_type type);
/* The part of `exact` that wraps into `wrapped`. */
struct estimate estimate_unwrap(const struct estimate *wrapped, struct range exact,
                                struct ir_type type);
/* Whether wrapping adds the same `*shift` to every member. */
bool estimate_wraps_evenly(struct range exact, struct ir_type type, wide *shift);

#endif
