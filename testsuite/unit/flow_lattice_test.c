/* The laws that the solver relies on, for each classic analysis: join is commutative, idempotent
 * and an upper bound, and transfer is monotone. Signs are also checked against real arithmetic. */
#include "flow/classic.h"
#include "flow/constants.h"
#include "flow/sign_states.h"
#include "ir_fixture.h"

enum {
    ROUNDS = 60,
    STATEMENTS = 24,
    WIDTH = 3,
    ASSIGNMENTS = 27,
};

static struct ir_unit *random_function(uint64_t *seed)
{
    static const char *const operations[] = {"add", "sub", "mul", "div", "and", "shl", "lt", "max"};
    struct text source = {0};
    uint32_t latest[] = {0, 1, 2}, count = 4;
    text_add(&source, "phial-ir 1\nvariable @g defined size 4\n"
                      "define @f(%a.0:i32, %b.1:i32, %c.2:i32, %p.3:ptr)\nb0:\n");
    for (int i = 0; i < STATEMENTS; i++) {
        uint32_t to = test_random(seed, 3), x = test_random(seed, 3), y = test_random(seed, 3);
        uint32_t kind = test_random(seed, 12);
        const char *address = kind % 2 ? "@g" : "%p.3";
        if (kind < 2) {
            text_format(&source, "store.i32 %s, %%%c.%u\n", address, 'a' + x, latest[x]);
            continue;
        }
        text_format(&source, "%%%c.%u:i32 = ", 'a' + to, count);
        if (kind < 4)
            text_format(&source, "load %s\n", address);
        else
            text_format(&source, "%s.i32 %%%c.%u, %%%c.%u\n", operations[kind - 4], 'a' + x,
                        latest[x], 'a' + y, latest[y]);
        latest[to] = count++;
    }
    text_add(&source, "return\nend\n");
    struct ir_unit *unit = fixture_parse(text_string(&source));
    text_free(&source);
    return unit;
}

static struct bitset joined(struct arena *arena, const struct bit_analysis *analysis,
                            const struct bitset *a, const struct bitset *b)
{
    struct bitset result = {0};
    bitset_assign(arena, &result, a);
    bool changed = classic_join(arena, analysis, &result, b);
    ck_assert(changed == !bitset_equal(&result, a));
    return result;
}

/* The order is inclusion, or its reverse for a must analysis. */
static bool is_below(const struct bit_analysis *analysis, const struct bitset *a,
                     const struct bitset *b)
{
    uint32_t fact;
    BITSET_EACH (fact, analysis->is_must ? b : a)
        if (!bitset_has(analysis->is_must ? a : b, fact))
            return false;
    return true;
}

static void check_bit_analysis(struct arena *arena, struct bit_analysis analysis, uint64_t *seed)
{
    struct bitset a = {0}, b = {0};
    for (uint32_t fact = 0; fact < 2 * analysis.count; fact++)
        if (test_random(seed, 2))
            bitset_add(arena, fact % 2 ? &a : &b, fact / 2);
    struct bitset both = joined(arena, &analysis, &a, &b);
    struct bitset swapped = joined(arena, &analysis, &b, &a),
                  twice = joined(arena, &analysis, &a, &a);
    ck_assert(bitset_equal(&both, &swapped) && bitset_equal(&twice, &a));
    ck_assert(is_below(&analysis, &a, &both) && is_below(&analysis, &b, &both));
    for (uint32_t i = 0; i < STATEMENTS; i++) {
        struct bitset low = {0}, high = {0};
        bitset_assign(arena, &low, &a);
        bitset_assign(arena, &high, &both);
        classic_transfer(arena, &analysis, i, &low);
        classic_transfer(arena, &analysis, i, &high);
        ck_assert(is_below(&analysis, &low, &high));
    }
}

START_TEST(bit_vector_analyses_obey_the_laws)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        struct arena arena = {0};
        struct ir_unit *unit = random_function(&seed);
        const struct variables *variables = variables_new(&arena, unit, unit->functions.items[0]);
        const struct expressions *expressions = expressions_new(&arena, unit, variables);
        check_bit_analysis(&arena, classic_available(&arena, variables, expressions), &seed);
        check_bit_analysis(&arena, classic_very_busy(&arena, variables, expressions), &seed);
        check_bit_analysis(&arena, classic_reaching(&arena, variables), &seed);
        check_bit_analysis(&arena, classic_live(&arena, variables), &seed);
        ir_unit_free(unit);
        arena_free(&arena);
    }
}

static struct constant random_constant(uint64_t *seed)
{
    uint32_t choice = test_random(seed, 8);
    if (choice > 5)
        return (struct constant){choice == 6 ? CONSTANT_UNREACHED : CONSTANT_VARYING, false, 0};
    return (struct constant){CONSTANT_KNOWN, true, (int64_t)choice % 3 - 1};
}

static bool constant_is_below(struct constant a, struct constant b)
{
    return a.level < b.level || (a.level == b.level && a.number == b.number);
}

START_TEST(constants_obey_the_laws)
{
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        struct arena arena = {0};
        struct ir_unit *unit = random_function(&seed);
        const struct variables *variables = variables_new(&arena, unit, unit->functions.items[0]);
        struct constant *low = ARENA_ARRAY(&arena, struct constant, variables->list.count);
        struct constant *high = ARENA_ARRAY(&arena, struct constant, variables->list.count);
        for (uint32_t step = 0; step < STATEMENTS; step++) {
            bool is_lawful = true;
            for (uint32_t i = 0; i < variables->list.count; i++) {
                struct constant other = random_constant(&seed), swapped = other;
                high[i] = low[i] = random_constant(&seed);
                is_lawful &= !constant_join(&high[i], low[i]);
                constant_join(&high[i], other);
                constant_join(&swapped, low[i]);
                is_lawful &= swapped.level == high[i].level && swapped.number == high[i].number;
                is_lawful &=
                    constant_is_below(low[i], high[i]) && constant_is_below(other, high[i]);
            }
            constants_transfer(variables, step, low);
            constants_transfer(variables, step, high);
            for (uint32_t i = 0; i < variables->list.count; i++)
                is_lawful &= constant_is_below(low[i], high[i]);
            ck_assert(is_lawful);
        }
        ir_unit_free(unit);
        arena_free(&arena);
    }
}

/* Which of the assignments of one sign to each variable the states stand for, as a mask. */
static uint32_t meaning(const struct sign_states *states)
{
    uint32_t mask = 0;
    for (int i = 0; i < ASSIGNMENTS; i++) {
        sign_set row[WIDTH] = {1 << i % 3, 1 << i / 3 % 3, 1 << i / 9};
        mask |= (uint32_t)sign_states_cover(states, row) << i;
    }
    return mask;
}

START_TEST(sign_states_join_as_sets_do)
{
    uint64_t seed = 3;
    for (int round = 0; round < 10 * ROUNDS; round++) {
        struct arena arena = {0};
        struct sign_states sides[2] = {{.width = WIDTH}, {.width = WIDTH}};
        for (uint32_t i = test_random(&seed, 10); i > 0; i--) {
            sign_set row[WIDTH];
            for (int j = 0; j < WIDTH; j++)
                row[j] = 1 + test_random(&seed, 6);
            sign_states_add(&arena, &sides[i % 2], row);
        }
        for (int first = 0; first < 2; first++) {
            struct sign_states both = {.width = WIDTH};
            sign_states_join(&arena, &both, &sides[first]);
            ck_assert(!sign_states_join(&arena, &both, &sides[first]));
            sign_states_join(&arena, &both, &sides[!first]);
            ck_assert_uint_eq(meaning(&both), meaning(&sides[0]) | meaning(&sides[1]));
            sign_states_split(&arena, &both, round % WIDTH);
            ck_assert_uint_eq(meaning(&both), meaning(&sides[0]) | meaning(&sides[1]));
        }
        arena_free(&arena);
    }
}

START_TEST(too_many_sign_states_merge_upward)
{
    struct sign_states states = {.width = 6};
    sign_set rows[64][6];
    for (int i = 0; i < 64; i++) {
        for (int j = 0; j < 6; j++)
            rows[i][j] = i >> j & 1 ? SIGN_NEGATIVE : SIGN_POSITIVE;
        sign_states_add(NULL, &states, rows[i]);
        ck_assert_uint_le(sign_states_count(&states), SIGN_MOST_ROWS);
        for (int j = 0; j <= i; j++)
            ck_assert(sign_states_cover(&states, rows[j]));
    }
    ck_assert(states.is_merged);
    VECTOR_FREE(&states.cells);
}

/* False where C defines no result. */
static bool calculate(enum ir_opcode opcode, int a, int b, bool is_signed, int *result)
{
    bool shifts = opcode == IR_SHIFT_LEFT || opcode == IR_SHIFT_RIGHT;
    if (shifts ? b < 0 || b > 3 : !b && (opcode == IR_DIVIDE || opcode == IR_REMAINDER))
        return false;
    int divisor = b ? b : 1, count = b & 3;
    int results[] = {a,
                     a,
                     -a,
                     ~a,
                     a + b,
                     a - b,
                     a * b,
                     a / divisor,
                     a % divisor,
                     a & b,
                     a | b,
                     a ^ b,
                     a * (1 << count),
                     a >> count,
                     a < b ? a : b,
                     a > b ? a : b,
                     a == b,
                     a != b,
                     a<b, a <= b, a>
                         b,
                     a >= b};
    *result = is_signed ? results[opcode - IR_COPY] : results[opcode - IR_COPY] & 15;
    return !is_signed || (*result >= -8 && *result < 8);
}

START_TEST(signs_cover_all_arithmetic_on_four_bits)
{
    for (int i = 0; i < 2 * 256 * (IR_GREATER_EQUAL - IR_COPY + 1); i++) {
        struct ir_type type = {IR_INTEGER, 4, i & 1};
        enum ir_opcode opcode = IR_COPY + i / 512;
        int a = (i >> 1 & 15) - 8 * type.is_signed, b = (i >> 5 & 15) - 8 * type.is_signed, result;
        sign_set left = signs_of_number(a, type), right = signs_of_number(b, type);
        if (!calculate(opcode, a, b, type.is_signed, &result))
            continue;
        if (!(signs_apply(opcode, type, type, left, right) & signs_of_number(result, type)) ||
            (opcode >= IR_EQUAL && result && !signs_satisfying(left, opcode, b, type)))
            ck_abort_msg("opcode %d of %d and %d", opcode, a, b);
    }
}

START_TEST(signs_cover_all_conversions)
{
    for (int i = 0; i < 16 * 4 * 4; i++) {
        struct ir_type from = {IR_INTEGER, 4, i >> 4 & 1},
                       to = {IR_INTEGER, 2 + (i >> 6), i >> 5 & 1};
        int value = (i & 15) - 8 * from.is_signed, sign = to.is_signed << (to.bits - 1);
        int converted = ((value & ((1 << to.bits) - 1)) ^ sign) - sign;
        sign_set signs = signs_of_number(value, from);
        ck_assert(signs_apply(IR_CONVERT, from, to, signs, signs) & signs_of_number(converted, to));
    }
}

START_TEST(sign_operations_are_monotone)
{
    uint64_t seed = 4;
    for (int round = 0; round < 50 * ROUNDS; round++) {
        struct ir_type type = {IR_INTEGER, 32, round & 1};
        enum ir_opcode opcode = IR_COPY + test_random(&seed, IR_GREATER_EQUAL - IR_COPY + 1);
        uint32_t sets = test_random(&seed, 1 << 12);
        sign_set a = sets & 7, b = sets >> 3 & 7;
        ck_assert(!(signs_apply(opcode, type, type, a, b) &
                    ~signs_apply(opcode, type, type, a | (sets >> 6 & 7), b | sets >> 9)));
    }
}

TEST_SUITE("flow_lattice", bit_vector_analyses_obey_the_laws, constants_obey_the_laws,
           sign_states_join_as_sets_do, too_many_sign_states_merge_upward,
           signs_cover_all_arithmetic_on_four_bits, signs_cover_all_conversions,
           sign_operations_are_monotone)
