/* The witness's solver: against brute force in tiny types, and on examples in C's own.
 * PHIAL_SOLVER_ROUNDS in the environment asks for a longer run. */
#include "solver/solver.h"
#include "suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    ROUNDS = 600,
    VARIABLES = 3,
    VALUES = 16, /* tried for each variable */
    WORLDS = VALUES * VALUES * VALUES,
    TERMS = 14,
    STEPS = 12,
    LEAST_REFUTED_PERCENT = 90,
};

/* Random paths. A world gives each variable a value. */

struct term {
    expression_id id;
    wide values[WORLDS];
    bool is_undefined[WORLDS];
};

struct path {
    struct solver solver;
    bool is_ruled_out[WORLDS];
};

struct trial {
    struct arena arena;
    struct expressions expressions;
    uint64_t seed;
    uint32_t round, writers, worlds, term_count;
    bool is_tiny; /* so the worlds are all that there are */
    struct term terms[TERMS], number;
    struct path paths[2];
    uint32_t impossible, refuted;
};

static void require(const struct trial *trial, bool holds, const char *what)
{
    if (!holds)
        ck_abort_msg("round %u: %s", trial->round, what);
}

static bool has(struct range range, wide number)
{
    return range_within(range_between(number, number), range);
}

static bool compares(enum ir_opcode comparison, wide a, wide b)
{
    bool results[] = {a == b, a != b, a<b, a <= b, a> b, a >= b};
    return results[comparison - IR_EQUAL];
}

/* Returns false if C leaves the result undefined. */
static bool calculate(enum ir_opcode opcode, struct ir_type type, wide a, wide b, wide *result)
{
    bool overflows = false, is_arithmetic = opcode == IR_NEGATE || opcode == IR_ADD ||
                                            opcode == IR_SUBTRACT || opcode == IR_MULTIPLY;
    wide exact = 0;
    switch (opcode) {
    case IR_CONVERT:
        exact = a;
        break;
    case IR_NEGATE:
    case IR_NOT:
        exact = -a - (opcode == IR_NOT);
        break;
    case IR_ADD:
    case IR_SUBTRACT:
        exact = opcode == IR_ADD ? a + b : a - b;
        break;
    case IR_MULTIPLY:
        overflows = __builtin_mul_overflow(a, b, &exact);
        break;
    case IR_DIVIDE:
    case IR_REMAINDER:
        if (!b)
            return false;
        exact = opcode == IR_DIVIDE ? a / b : a % b;
        break;
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        exact = opcode == IR_AND ? a & b : opcode == IR_OR ? a | b : a ^ b;
        break;
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        if (b < 0 || b >= type.bits)
            return false;
        exact = opcode == IR_SHIFT_LEFT ? (wide)((uint64_t)a << b) : a >> b;
        break;
    case IR_MINIMUM:
    case IR_MAXIMUM:
        exact = (a < b) == (opcode == IR_MINIMUM) ? a : b;
        break;
    default:
        *result = compares(opcode, a, b);
        return true;
    }
    *result = range_wrap_number((uint64_t)exact, type);
    return !(type.is_signed && is_arithmetic && (overflows || *result != exact));
}

static uint32_t choose(struct trial *trial, uint32_t bound)
{
    return test_random(&trial->seed, bound);
}

static struct ir_type random_type(struct trial *trial, bool is_for_variable)
{
    static const uint8_t tiny[] = {3, 4, 4, 4, 1, 6}, real[] = {8, 32, 64, 64, 1, 64};
    uint32_t index = choose(trial, is_for_variable ? 4 : 6);
    return (struct ir_type){IR_INTEGER, trial->is_tiny ? tiny[index] : real[index],
                            choose(trial, 2)};
}

/* Near zero or a power of two, where the cases part. */
static wide random_number(struct trial *trial)
{
    static const uint8_t powers[] = {0, 2, 7, 8, 31, 32, 60, 63, 64};
    if (trial->is_tiny)
        return choose(trial, 2) ? choose(trial, 4) : (wide)choose(trial, 24) - 8;
    wide power = (wide)1 << powers[choose(trial, 2) ? 0 : choose(trial, COUNT_OF(powers))];
    wide number = (choose(trial, 4) ? power : -power) + choose(trial, 5) - 2;
    return number < INT64_MIN ? INT64_MIN : number > UINT64_MAX ? UINT64_MAX : number;
}

static const struct term *number_term(struct trial *trial, wide number)
{
    trial->number.id = expression_number(&trial->expressions, number);
    for (uint32_t world = 0; world < trial->worlds; world++)
        trial->number.values[world] = number;
    return &trial->number;
}

static const struct term *random_term(struct trial *trial)
{
    return &trial->terms[choose(trial, trial->term_count)];
}

static const struct term *random_operand(struct trial *trial)
{
    return choose(trial, 2) ? random_term(trial) : number_term(trial, random_number(trial));
}

static void add_variables(struct trial *trial)
{
    struct ir_type types[VARIABLES];
    uint32_t counts[VARIABLES], stride = 1;
    trial->term_count = choose(trial, 4) ? VARIABLES - 1 : VARIABLES;
    trial->worlds = 1;
    for (uint32_t i = 0; i < trial->term_count; i++) {
        types[i] = random_type(trial, true);
        counts[i] = types[i].bits == 3 ? 8 : VALUES;
        trial->worlds *= counts[i];
    }
    for (uint32_t i = 0; i < trial->term_count; stride *= counts[i++]) {
        struct term *term = &trial->terms[i];
        wide values[VALUES];
        for (uint32_t j = 0; j < VALUES; j++)
            values[j] = range_wrap_number(trial->is_tiny ? j : random_number(trial), types[i]);
        term->id = expression_variable(&trial->expressions, types[i]);
        for (uint32_t world = 0; world < trial->worlds; world++) {
            term->values[world] = values[world / stride % counts[i]];
            term->is_undefined[world] = false;
        }
    }
}

static void add_operation(struct trial *trial)
{
    enum ir_opcode opcode = choose(trial, 4) ? IR_CONVERT + choose(trial, IR_OFFSET - IR_CONVERT)
                                             : IR_ADD + choose(trial, 2);
    const struct term *a = random_term(trial), *b = opcode <= IR_NOT ? a : random_operand(trial);
    struct ir_type type = expression_at(&trial->expressions, a->id)->type;
    if (type.bits <= 1 || opcode == IR_CONVERT || !choose(trial, 4))
        type = random_type(trial, false);
    if (!choose(trial, 4)) {
        const struct term *first = a;
        a = b;
        b = first;
    }
    struct term *term = &trial->terms[trial->term_count++];
    term->id =
        expression_operate(&trial->expressions, opcode, type, a->id, opcode <= IR_NOT ? 0 : b->id);
    for (uint32_t world = 0; world < trial->worlds; world++)
        term->is_undefined[world] =
            a->is_undefined[world] || b->is_undefined[world] ||
            !calculate(opcode, type, a->values[world], b->values[world], &term->values[world]);
}

static void check_answers(struct trial *trial, const struct path *path)
{
    for (const struct term *a = trial->terms; a < trial->terms + trial->term_count; a++) {
        const struct term *b = random_operand(trial);
        enum ir_opcode comparison = IR_EQUAL + choose(trial, 6);
        struct range range = solver_range(&path->solver, a->id);
        enum answer answer = solver_decide(&path->solver, comparison, a->id, b->id);
        require(trial, range.low <= range.high, "an empty range");
        for (uint32_t world = 0; world < trial->worlds; world++) {
            if (path->is_ruled_out[world] || a->is_undefined[world])
                continue;
            require(trial, has(range, a->values[world]), "a range misses a solution");
            if (answer != ANSWER_MAYBE && !b->is_undefined[world])
                require(trial,
                        compares(comparison, a->values[world], b->values[world]) ==
                            (answer == ANSWER_YES),
                        "a wrong answer");
        }
    }
}

/* Returns whether the path is still possible. */
static bool assume_at_random(struct trial *trial, struct path *path)
{
    const struct term *a = random_term(trial), *b = random_operand(trial);
    enum ir_opcode comparison = IR_EQUAL + choose(trial, 6);
    wide low = random_number(trial), high = random_number(trial);
    struct range range = range_without(range_between(low, high), choose(trial, 2));
    bool narrows = !choose(trial, 10), is_possible = false, was_defined = false;
    for (uint32_t world = 0; world < trial->worlds; world++) {
        path->is_ruled_out[world] |= a->is_undefined[world] || (!narrows && b->is_undefined[world]);
        was_defined |= !path->is_ruled_out[world];
        path->is_ruled_out[world] |=
            narrows ? !has(range, a->values[world])
                    : !compares(comparison, a->values[world], b->values[world]);
        is_possible |= !path->is_ruled_out[world];
    }
    struct solver *solver = &path->solver;
    bool was_evident = narrows || solver_decide(solver, comparison, a->id, b->id) == ANSWER_NO;
    bool is_accepted = narrows ? solver_narrow(solver, a->id, range)
                               : solver_assume(solver, comparison, a->id, b->id);
    require(trial, is_accepted || !is_possible, "a possible path was refuted");
    if (is_accepted && !narrows)
        require(trial,
                solver_decide(solver, comparison, a->id, b->id) == ANSWER_YES &&
                    solver_decide(solver, ir_negated(ir_swapped(comparison)), b->id, a->id) ==
                        ANSWER_NO,
                "an assumption was forgotten");
    if (is_possible && !narrows)
        require(trial, !was_evident, "a possible assumption was denied");
    /* The solver makes no attempt to refute a path for being undefined. */
    if (!is_possible && was_defined) {
        trial->impossible++;
        trial->refuted += !is_accepted;
    }
    return is_possible;
}

static void fork_path(struct trial *trial, struct path *copy, struct path *original)
{
    *copy = *original;
    copy->solver.writer.number = trial->writers++;
    original->solver.writer.number = trial->writers++;
}

static void run_round(struct trial *trial)
{
    trial->seed = hash_mix(trial->is_tiny, trial->round);
    expressions_init(&trial->expressions, &trial->arena);
    add_variables(trial);
    for (uint32_t count = choose(trial, TERMS - VARIABLES + 1); count; count--)
        add_operation(trial);
    struct path *current = &trial->paths[0], *other = &trial->paths[1];
    *current = (struct path){.solver = {.expressions = &trial->expressions,
                                        .writer = {&trial->arena, trial->writers++}}};
    for (int step = 0; step < STEPS; step++) {
        fork_path(trial, other, current);
        bool is_possible = assume_at_random(trial, current);
        /* A second assumption by the same writer changes the solver in place. */
        if (is_possible && !choose(trial, 3))
            is_possible = assume_at_random(trial, current);
        if (!is_possible || !choose(trial, 8))
            fork_path(trial, current, other);
        check_answers(trial, current);
    }
    expressions_free(&trial->expressions);
    arena_free(&trial->arena);
}

/* Returns the percentage of impossible paths that were refuted. */
static double run_trial(bool is_tiny)
{
    const char *asked = getenv("PHIAL_SOLVER_ROUNDS");
    uint32_t rounds = asked ? strtoul(asked, NULL, 10) : ROUNDS;
    struct arena arena = {0};
    struct trial *trial = ARENA_NEW(&arena, struct trial);
    trial->is_tiny = is_tiny;
    for (; trial->round < rounds; trial->round++)
        run_round(trial);
    double percent = 100.0 * trial->refuted / trial->impossible;
    if (asked && is_tiny)
        printf("refuted %u of %u impossible paths\n", trial->refuted, trial->impossible);
    arena_free(&arena);
    return percent;
}

START_TEST(agrees_with_brute_force_and_refutes_most_impossible_paths)
{
    ck_assert_double_ge(run_trial(true), LEAST_REFUTED_PERCENT);
}
END_TEST

START_TEST(allows_sampled_solutions_near_the_limits_of_real_types)
{
    run_trial(false);
}
END_TEST

/* Examples. Each runs at 32 and at 64 bits. */

struct example {
    struct arena arena;
    struct expressions expressions;
    struct solver solver;
    uint32_t writers;
    struct ir_type as_signed, as_unsigned, type; /* `type` is that of the operations */
    expression_id x, y, z;
};

static void start(struct example *example, struct ir_type type)
{
    example->solver = (struct solver){.expressions = &example->expressions,
                                      .writer = {&example->arena, example->writers++}};
    example->type = type;
    example->x = expression_variable(&example->expressions, type);
    example->y = expression_variable(&example->expressions, type);
    example->z = expression_variable(&example->expressions, type);
}

static void at_each_width(void (*run)(struct example *))
{
    for (uint8_t bits = 32; bits <= 64; bits += 32) {
        struct example example = {.as_signed = {IR_INTEGER, bits, true},
                                  .as_unsigned = {IR_INTEGER, bits, false}};
        expressions_init(&example.expressions, &example.arena);
        start(&example, example.as_signed);
        run(&example);
        expressions_free(&example.expressions);
        arena_free(&example.arena);
    }
}

/* Whether it is refused on a fork of the path. */
static bool is_refuted(struct example *example, enum ir_opcode comparison, expression_id a,
                       expression_id b)
{
    struct solver fork = example->solver;
    fork.writer.number = example->writers++;
    return !solver_assume(&fork, comparison, a, b);
}

static bool has_range(const struct example *example, expression_id id, wide low, wide high)
{
    struct range range = solver_range(&example->solver, id);
    return range.low == low && range.high == high;
}

#define EXAMPLE(name)                                                                              \
    static void name##_example(struct example *example);                                           \
    START_TEST(name)                                                                               \
    {                                                                                              \
        at_each_width(name##_example);                                                             \
    }                                                                                              \
    END_TEST                                                                                       \
    static void name##_example(struct example *example)

#define X (example->x)
#define Y (example->y)
#define Z (example->z)
#define NUMBER(number) expression_number(&example->expressions, number)
#define TYPED(type, opcode, a, b) expression_operate(&example->expressions, IR_##opcode, type, a, b)
#define OF(a, opcode, b) TYPED(example->type, opcode, a, b)
#define WITH(a, opcode, number) OF(a, opcode, NUMBER(number))
#define CAST(type, a) TYPED(type, CONVERT, a, 0)
#define ASSUME(a, comparison, b) ck_assert(solver_assume(&example->solver, IR_##comparison, a, b))
#define REFUTES(a, comparison, b) ck_assert(is_refuted(example, IR_##comparison, a, b))
#define ALLOWS(a, comparison, b) ck_assert(!is_refuted(example, IR_##comparison, a, b))
#define KNOWS(a, comparison, b)                                                                    \
    ck_assert(solver_decide(&example->solver, IR_##comparison, a, b) == ANSWER_YES &&              \
              is_refuted(example, ir_negated(IR_##comparison), a, b))
#define RANGE(id, low, high) ck_assert(has_range(example, id, low, high))

static const struct ir_type byte = {IR_INTEGER, 8, false}, truth = {IR_INTEGER, 1, false};

EXAMPLE(intervals_pass_through_arithmetic)
{
    ASSUME(WITH(WITH(X, MULTIPLY, 4), ADD, 3), LESS, NUMBER(40));
    ASSUME(OF(X, NEGATE, 0), LESS, NUMBER(-2));
    RANGE(X, 3, 9);
    RANGE(WITH(X, SHIFT_LEFT, 2), 12, 36);
    ASSUME(WITH(X, SHIFT_LEFT, 2), GREATER, NUMBER(16));
    RANGE(X, 5, 9);
    ASSUME(WITH(Y, SHIFT_RIGHT, 3), EQUAL, NUMBER(-2));
    RANGE(Y, -16, -9);
    ASSUME(WITH(Y, DIVIDE, 5), EQUAL, NUMBER(-2));
    RANGE(Y, -14, -10);
    ASSUME(OF(Z, MINIMUM, X), EQUAL, NUMBER(2));
    RANGE(Z, 2, 2);
}

EXAMPLE(intervals_pass_through_conversions)
{
    ASSUME(TYPED(example->as_unsigned, SUBTRACT, CAST(example->as_unsigned, X), NUMBER(5)), LESS,
           NUMBER(4));
    RANGE(X, 5, 8);
    ASSUME(CAST(example->as_unsigned, Y), GREATER, NUMBER(range_of_type(example->type).high));
    KNOWS(Y, LESS, NUMBER(0));
    ASSUME(CAST(byte, Z), EQUAL, NUMBER(7));
    ALLOWS(Z, EQUAL, NUMBER(263));
    ck_assert(solver_narrow(&example->solver, Z, range_between(100, 300)));
    RANGE(Z, 263, 263);
}

EXAMPLE(comparisons_are_values)
{
    ASSUME(TYPED(truth, NOT, OF(X, LESS, Y), 0), EQUAL, NUMBER(0));
    KNOWS(X, LESS, Y);
    ASSUME(WITH(OF(WITH(X, GREATER, 0), AND, WITH(Z, LESS, 0)), XOR, 1), EQUAL, NUMBER(0));
    KNOWS(Z, LESS, Y);

    start(example, (struct ir_type){IR_POINTER, example->type.bits, false});
    ASSUME(WITH(X, EQUAL, 0), NOT_EQUAL, WITH(Y, EQUAL, 0));
    ASSUME(OF(WITH(Y, EQUAL, 0), OR, WITH(Z, EQUAL, 7)), NOT_EQUAL, NUMBER(0));
    ALLOWS(Y, EQUAL, NUMBER(0));
    ASSUME(X, EQUAL, NUMBER(0));
    KNOWS(Y, NOT_EQUAL, NUMBER(0));
    RANGE(Z, 7, 7);
}

EXAMPLE(equalities_carry_what_is_known)
{
    ASSUME(X, EQUAL, Y);
    ASSUME(X, NOT_EQUAL, NUMBER(0));
    KNOWS(Y, NOT_EQUAL, NUMBER(0));
    ASSUME(X, NOT_EQUAL, NUMBER(7));
    REFUTES(Y, EQUAL, NUMBER(7));
    ASSUME(WITH(X, AND, 4), NOT_EQUAL, NUMBER(0));
    KNOWS(WITH(Y, AND, 4), EQUAL, NUMBER(4));
    ASSUME(Y, NOT_EQUAL, Z);
    KNOWS(X, NOT_EQUAL, Z);
    ASSUME(X, LESS_EQUAL, Z);
    KNOWS(Y, LESS, Z);
}

EXAMPLE(a_switch_leaves_holes)
{
    for (int label = 3; label < 400; label += 4)
        ASSUME(X, NOT_EQUAL, NUMBER(label));
    KNOWS(X, NOT_EQUAL, NUMBER(7));
    KNOWS(CAST(example->as_unsigned, X), NOT_EQUAL, NUMBER(11));
    ALLOWS(X, EQUAL, NUMBER(8));
    ck_assert(solver_narrow(&example->solver, Y, range_between(0, 2)));
    ASSUME(Y, NOT_EQUAL, NUMBER(1));
    ASSUME(Y, NOT_EQUAL, NUMBER(0));
    RANGE(Y, 2, 2);
}

EXAMPLE(differences_form_chains)
{
    struct ir_type types[] = {example->as_signed, example->as_unsigned};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        start(example, types[i]);
        ASSUME(X, LESS, Y);
        ASSUME(Y, LESS_EQUAL, Z);
        KNOWS(X, LESS, Z);
        KNOWS(WITH(X, ADD, 1), LESS_EQUAL, Z);
        KNOWS(OF(Z, SUBTRACT, X), GREATER, NUMBER(0));
        KNOWS(OF(X, MINIMUM, NUMBER(100)), LESS, Z);
        ALLOWS(WITH(X, ADD, 1), EQUAL, Z);
        ASSUME(WITH(X, ADD, 1), GREATER_EQUAL, Y);
        KNOWS(WITH(X, ADD, 1), EQUAL, Y);
        ASSUME(OF(Z, SUBTRACT, Y), GREATER, NUMBER(5));
        KNOWS(WITH(X, ADD, 6), LESS, Z);
    }
}

EXAMPLE(differences_pass_through_conversions)
{
    ASSUME(CAST(example->as_unsigned, X), LESS, CAST(example->as_unsigned, Y));
    ALLOWS(X, GREATER, Y);
    ASSUME(Y, GREATER_EQUAL, NUMBER(0));
    KNOWS(X, LESS, Y);
    ASSUME(Y, LESS, Z);
    KNOWS(CAST(example->as_unsigned, X), LESS, CAST(example->as_unsigned, Z));
}

EXAMPLE(sums_that_may_wrap_are_remembered)
{
    start(example, example->as_unsigned);
    ASSUME(WITH(X, ADD, 4), GREATER, Y);
    KNOWS(WITH(X, ADD, 4), GREATER, Y);
    ALLOWS(WITH(X, ADD, 5), LESS, Y);
    KNOWS(WITH(X, ADD, 4), NOT_EQUAL, WITH(X, ADD, 8));
    ASSUME(X, NOT_EQUAL, Z);
    KNOWS(WITH(X, ADD, 8), NOT_EQUAL, WITH(Z, ADD, 8));
    ASSUME(WITH(Z, ADD, 4), LESS, Z);
    RANGE(WITH(Z, ADD, 4), 0, 3);
}

EXAMPLE(bits_are_known)
{
    KNOWS(WITH(WITH(X, OR, 8), AND, 8), NOT_EQUAL, NUMBER(0));
    KNOWS(WITH(WITH(X, AND, ~4), AND, 4), EQUAL, NUMBER(0));
    ASSUME(WITH(X, AND, 4), NOT_EQUAL, NUMBER(0));
    KNOWS(WITH(X, AND, 6), NOT_EQUAL, NUMBER(0));
    ASSUME(WITH(Y, AND, 3), EQUAL, NUMBER(1));
    KNOWS(WITH(Y, AND, 2), EQUAL, NUMBER(0));
    ASSUME(WITH(Z, AND, 0x50), NOT_EQUAL, NUMBER(0));
    ASSUME(WITH(WITH(Z, SHIFT_RIGHT, 4), AND, 1), EQUAL, NUMBER(0));
    KNOWS(WITH(CAST(byte, Z), AND, 0x40), NOT_EQUAL, NUMBER(0));
}

EXAMPLE(equal_expressions_share_an_id)
{
    struct ir_type pointer = {IR_POINTER, example->type.bits, false};
    ck_assert_uint_eq(CAST(example->as_signed, CAST(pointer, X)), X);
    ck_assert_uint_eq(CAST(pointer, X), CAST(example->as_unsigned, X));
    struct ir_type types[] = {example->as_signed, example->as_unsigned, pointer};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        start(example, types[i]);
        ck_assert_uint_eq(OF(X, ADD, Y), OF(Y, ADD, X));
        ck_assert_uint_eq(OF(X, LESS, Y), OF(Y, GREATER, X));
        ck_assert_uint_eq(WITH(X, SUBTRACT, 3), WITH(X, ADD, range_wrap_number(-3, types[i])));
        ck_assert_uint_eq(WITH(WITH(X, ADD, 1), ADD, 2), OF(NUMBER(3), ADD, X));
        ck_assert_uint_eq(OF(WITH(X, ADD, 5), SUBTRACT, X), NUMBER(5));
        ck_assert_uint_eq(OF(WITH(X, ADD, 5), SUBTRACT, WITH(X, ADD, 2)), NUMBER(3));
        ck_assert_uint_eq(OF(OF(X, ADD, Y), SUBTRACT, X), Y);
        ck_assert_uint_eq(OF(X, SUBTRACT, X), NUMBER(0));
        ck_assert_uint_eq(WITH(WITH(X, MULTIPLY, 1), ADD, 0), X);
    }
}

EXAMPLE(constants_fold_unless_undefined)
{
    int top = example->type.bits - 1;
    struct range limits = range_of_type(example->type);
    ck_assert_uint_eq(WITH(NUMBER(7), DIVIDE, -2), NUMBER(-3));
    ck_assert_uint_eq(WITH(NUMBER(-7), REMAINDER, -2), NUMBER(-1));
    ck_assert_uint_eq(WITH(NUMBER(1), SHIFT_LEFT, top), NUMBER(limits.low));
    ck_assert_uint_eq(WITH(NUMBER(-5), SHIFT_RIGHT, top), NUMBER(-1));
    RANGE(WITH(NUMBER(7), DIVIDE, 0), limits.low, limits.high);
    RANGE(WITH(X, REMAINDER, 0), limits.low, limits.high);
    ASSUME(WITH(X, SHIFT_LEFT, 200), EQUAL, WITH(Y, SHIFT_RIGHT, -1));
}

EXAMPLE(deep_expressions_and_long_cycles_end)
{
    expression_id hashes[] = {X, X};
    for (int round = 0; round < 2000; round++) {
        expression_id *hash = &hashes[round % 2];
        *hash = OF(WITH(*hash, MULTIPLY, 33), XOR, OF(*hash, ADD, Y));
    }
    ck_assert_uint_eq(hashes[0], hashes[1]);
    ASSUME(hashes[0], GREATER, Z);
    KNOWS(hashes[1], GREATER, Z);

    expression_id last = X;
    for (int i = 0; i < 300; i++) {
        expression_id next = expression_variable(&example->expressions, example->type);
        ASSUME(last, LESS, next);
        if (i < 12) /* a query's few steps do not reach along a much longer chain */
            KNOWS(X, LESS, next);
        last = next;
    }
    /* Either answer will do, so long as the bounds do not creep round the cycle for ever. */
    (void)is_refuted(example, IR_LESS, last, X);
}

TEST_SUITE("solver", agrees_with_brute_force_and_refutes_most_impossible_paths,
           allows_sampled_solutions_near_the_limits_of_real_types,
           intervals_pass_through_arithmetic, intervals_pass_through_conversions,
           comparisons_are_values, equalities_carry_what_is_known, a_switch_leaves_holes,
           differences_form_chains, differences_pass_through_conversions,
           sums_that_may_wrap_are_remembered, bits_are_known, equal_expressions_share_an_id,
           constants_fold_unless_undefined, deep_expressions_and_long_cycles_end)
