/* Ranges against plain arithmetic on every member, in the 8-bit types. */
#include "memory/range.h"
#include "suite.h"

enum {
    ROUNDS = 4000,
    OPERATION_ROUNDS = 600,
};

static const struct ir_type types[] = {{IR_INTEGER, 8, false}, {IR_INTEGER, 8, true}};

static bool has(struct range range, wide number)
{
    return number >= range.low && number <= range.high && !(range.skips_zero && number == 0);
}

static bool is_equal(struct range a, struct range b)
{
    return a.low == b.low && a.high == b.high && a.skips_zero == b.skips_zero;
}

static bool is_normal(struct range range)
{
    return !range.skips_zero || (range.low < 0 && range.high > 0);
}

/* Often at a limit or near zero, where the cases part. */
static wide random_number(uint64_t *seed, struct range limits)
{
    wide near = test_random(seed, 9);
    wide choices[] = {limits.low + near / 3, limits.high - near / 3, near, -near,
                      limits.low + (limits.high - limits.low) * test_random(seed, 2048) / 2047};
    wide number = choices[test_random(seed, COUNT_OF(choices))];
    return has(limits, number) ? number : limits.low;
}

/* Not empty, and within `limits`. */
static struct range random_range(uint64_t *seed, struct range limits)
{
    wide a = random_number(seed, limits);
    wide b = test_random(seed, 4) ? random_number(seed, limits) : a;
    struct range range = a < b ? range_between(a, b) : range_between(b, a);
    range.skips_zero =
        range.low < 0 && range.high > 0 && (limits.skips_zero || test_random(seed, 2));
    return range;
}

static int converted(int number, struct ir_type type)
{
    return type.is_signed ? (int8_t)number : (uint8_t)number;
}

static int exact(enum ir_opcode opcode, int a, int b)
{
    switch (opcode) {
    case IR_NEGATE:
        return -a;
    case IR_NOT:
        return ~a;
    case IR_ADD:
        return a + b;
    case IR_SUBTRACT:
        return a - b;
    case IR_MULTIPLY:
        return a * b;
    case IR_DIVIDE:
        return a / b;
    case IR_REMAINDER:
        return a % b;
    case IR_AND:
        return a & b;
    case IR_OR:
        return a | b;
    case IR_XOR:
        return a ^ b;
    case IR_SHIFT_LEFT:
        return a * (1 << b);
    case IR_SHIFT_RIGHT:
        return a >> b;
    case IR_MINIMUM:
        return a < b ? a : b;
    default:
        return a > b ? a : b;
    }
}

static bool is_defined(enum ir_opcode opcode, struct ir_type type, int a, int b)
{
    if (opcode == IR_SHIFT_LEFT || opcode == IR_SHIFT_RIGHT)
        return b >= 0 && b < type.bits;
    if (opcode == IR_DIVIDE || opcode == IR_REMAINDER)
        return b && converted(a / b, type) == a / b;
    return !type.is_signed || has(range_of_type(type), exact(opcode, a, b));
}

/* The smallest range that holds every defined result; empty if there is none. */
static struct range results(enum ir_opcode opcode, struct ir_type type, struct range a,
                            struct range b)
{
    struct range all = {INT32_MAX, INT32_MIN, true};
    for (int x = (int)a.low; x <= a.high; x++)
        for (int y = (int)b.low; y <= b.high; y++) {
            if (!has(a, x) || !has(b, y) || !is_defined(opcode, type, x, y))
                continue;
            int result = converted(exact(opcode, x, y), type);
            all.low = result < all.low ? result : all.low;
            all.high = result > all.high ? result : all.high;
            all.skips_zero &= result != 0;
        }
    return all;
}

START_TEST(join_is_the_least_upper_bound)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        struct range limits = range_of_type(types[round % 2]);
        struct range a = random_range(&seed, limits), b = random_range(&seed, limits);
        struct range c = random_range(&seed, limits), joined = range_join(a, b);
        ck_assert(is_normal(joined));
        ck_assert(is_equal(joined, range_join(b, a)));
        ck_assert(is_equal(range_join(a, a), a));
        ck_assert(is_equal(range_join(joined, c), range_join(a, range_join(b, c))));
        ck_assert(range_within(a, joined) && range_within(b, joined));
        ck_assert(range_within(joined, c) == (range_within(a, c) && range_within(b, c)));
    }
}
END_TEST

START_TEST(meet_within_and_without_agree_with_the_members)
{
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        struct range limits = range_of_type(types[round % 2]);
        struct range a = random_range(&seed, limits), b = random_range(&seed, limits);
        wide dropped = random_number(&seed, limits);
        struct range met = range_meet(a, b), rest = range_without(a, dropped);
        bool is_subset = true, meet_agrees = true, rest_agrees = true;
        for (wide x = limits.low; x <= limits.high; x++) {
            is_subset &= !has(a, x) || has(b, x);
            meet_agrees &= has(met, x) == (has(a, x) && has(b, x));
            rest_agrees &= x == dropped || has(rest, x) == has(a, x);
        }
        ck_assert(meet_agrees && is_normal(met));
        ck_assert(rest_agrees && is_normal(rest));
        ck_assert(range_within(a, b) == is_subset);
        if (dropped == 0 || dropped == a.low || dropped == a.high)
            ck_assert(!has(rest, dropped));
    }
}
END_TEST

/* Each bound moves once, and zero comes in once. */
START_TEST(widening_covers_the_join_and_settles)
{
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS / 10; round++) {
        struct ir_type type = types[round % 2];
        struct range old = random_range(&seed, range_of_type(type));
        int changes = 0;
        for (int step = 0; step < 20; step++) {
            struct range next = random_range(&seed, range_of_type(type));
            struct range widened = range_widen(old, next, type);
            ck_assert(range_within(range_join(old, next), widened));
            changes += !is_equal(old, widened);
            old = widened;
        }
        ck_assert_int_le(changes, 3);
    }
}
END_TEST

START_TEST(wrapping_holds_each_conversion_and_is_monotone)
{
    uint64_t seed = 4;
    for (int round = 0; round < ROUNDS; round++) {
        struct ir_type type = types[round % 2];
        int reach = 100 + (int)test_random(&seed, 500);
        struct range range = random_range(&seed, range_between(-reach, reach));
        struct range wrapped = range_wrap(range, type);
        for (int x = (int)range.low; x <= range.high; x++)
            if (range_wrap_number(x, type) != converted(x, type) ||
                (has(range, x) && !has(wrapped, converted(x, type))))
                ck_abort_msg("round %d loses %d", round, x);
        ck_assert(is_normal(wrapped) && range_within(wrapped, range_of_type(type)));
        ck_assert_msg(range_within(range_wrap(random_range(&seed, range), type), wrapped),
                      "round %d is not monotone", round);
    }
}
END_TEST

static void require(bool holds, const char *property, enum ir_opcode opcode, struct range a,
                    struct range b)
{
    ck_assert_msg(holds, "operation %d is not %s on %d..%d and %d..%d", opcode, property,
                  (int)a.low, (int)a.high, (int)b.low, (int)b.high);
}

START_TEST(operations_hold_each_result)
{
    uint64_t seed = 5;
    for (enum ir_opcode opcode = IR_NEGATE; opcode <= IR_MAXIMUM; opcode++)
        for (int round = 0; round < OPERATION_ROUNDS; round++) {
            struct ir_type type = types[round % 2];
            struct range a = random_range(&seed, range_of_type(type));
            struct range b = random_range(&seed, range_of_type(type));
            struct range all = results(opcode, type, a, b);
            struct range claimed = range_operate(opcode, type, a, b);
            require(is_normal(claimed), "normal", opcode, a, b);
            require(all.low > all.high || range_within(all, claimed), "sound", opcode, a, b);
        }
}
END_TEST

/* Operands that have no defined result may give anything, so they are left out. */
START_TEST(operations_are_monotone)
{
    uint64_t seed = 6;
    for (enum ir_opcode opcode = IR_NEGATE; opcode <= IR_MAXIMUM; opcode++)
        for (int round = 0; round < OPERATION_ROUNDS; round++) {
            struct ir_type type = types[round % 2];
            struct range a = random_range(&seed, range_of_type(type));
            struct range b = random_range(&seed, range_of_type(type));
            struct range part_a = random_range(&seed, a), part_b = random_range(&seed, b);
            struct range all = results(opcode, type, part_a, part_b);
            require(all.low > all.high || range_within(range_operate(opcode, type, part_a, part_b),
                                                       range_operate(opcode, type, a, b)),
                    "monotone", opcode, a, b);
        }
}
END_TEST

TEST_SUITE("range", join_is_the_least_upper_bound, meet_within_and_without_agree_with_the_members,
           widening_covers_the_join_and_settles, wrapping_holds_each_conversion_and_is_monotone,
           operations_hold_each_result, operations_are_monotone)
