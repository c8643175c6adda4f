#include "datalog/cost.h"
#include "suite.h"

/* Every output's tuples with spaces for tabs, or the error. */
static void run(const char *source, uint64_t limit, struct text *out)
{
    struct datalog_program program = {.forbids_files = true};
    struct datalog_plan plan = {0};
    if (datalog_read_string(&program, "t.dl", source, out) &&
        datalog_plan_build(&plan, &program, false, out)) {
        struct datalog_database database;
        datalog_database_init(&database, &program);
        if (datalog_evaluate(&database, &plan, (struct datalog_options){limit, true}, out)) {
            VECTOR_EACH (measurement, &database.measurements)
                ck_assert_uint_le(measurement->firings, measurement->bound);
            for (uint32_t i = 0; i < program.relations.count; i++)
                if (program.relations.items[i].is_output)
                    datalog_database_print(&database, i, "", out, NULL);
        }
        datalog_database_free(&database);
    }
    for (size_t i = 0; i < out->length; i++)
        out->bytes[i] = out->bytes[i] == '\t' ? ' ' : out->bytes[i];
    datalog_plan_free(&plan);
    datalog_program_free(&program);
}

static void expect(const char *source, const char *expected)
{
    struct text out = {0};
    run(source, 10000, &out);
    ck_assert_str_eq(text_string(&out), expected);
    text_free(&out);
}

static void expect_error(const char *source, const char *part)
{
    struct text out = {0};
    run(source, 10000, &out);
    ck_assert_msg(strstr(text_string(&out), part), "%.200s\ngave: %.200s", source,
                  text_string(&out));
    text_free(&out);
}

#define GRAPH ".decl e(a: number, b: number) e(1,2). e(2,3). e(1,3). e(3,70).\n"
#define UNARY ".decl p(a: number) .output p\n"

START_TEST(closes_recursion)
{
    expect(GRAPH ".decl t(a: number, b: number) .output t\n"
                 "t(a,b) :- e(a,b). t(a,c) :- t(a,b), t(b,c).",
           "1 2\n1 3\n1 70\n2 3\n2 70\n3 70\n");
}
END_TEST

START_TEST(negates_and_compares)
{
    expect(GRAPH UNARY "p(b) :- e(_,b), !e(b,_).", "70\n");
    expect(GRAPH UNARY "p(a) :- e(a,b), (b - a > 1, a != 1; (a + 1) * 2 = 4).", "1\n3\n");
    expect(UNARY "p(x) :- x = -7 / 2. p(x) :- x = 1 / 0. p(-2147483648 / -1).",
           "-2147483648\n-3\n");
    expect(".decl yes() .decl no() .output yes, no yes() :- !no().", "()\n");
}
END_TEST

START_TEST(works_on_symbols)
{
    expect(".decl s, t(a: symbol) .output t s(\"pool_get\"). s(\"get\"). s(\"a\\tb\").\n"
           "t(cat(substr(x, 5, 9), to_string(strlen(x)))) :- s(x), match(\"pool_.*|g\", x).\n"
           "t(x) :- s(x), !contains(\"get\", x), x < \"b\".",
           "a\\tb\nget8\n");
}
END_TEST

START_TEST(bounds_terms_by_depth)
{
    expect(GRAPH ".type C = E {} | P {site: number, outer: C} .depth C 3\n"
                 ".decl r(a: number, c: C) .output r r(1, $E).\n"
                 "r(b, $P(a, c)) :- r(a, c), e(a, b).",
           "1 $E\n2 $P(1, $E)\n3 $P(1, $E)\n3 $P(2, $P(1, $E))\n70 $P(3, $P(1, $E))\n");
    expect(".type L = [head: number, tail: L] .depth L 3 .decl l(l: L) .output l\n"
           "l(nil). l([7, l]) :- l(l).",
           "[7, [7, nil]]\n[7, nil]\nnil\n");
}
END_TEST

START_TEST(quantifies_by_counting)
{
    /* Where other hypotheses bind j, an empty domain holds; where only the forall does, not. */
    expect(GRAPH UNARY "e(5,5). p(j) :- (e(j,_); e(_,j)), forall i: e(i,j) -> p(i).",
           "1\n2\n3\n70\n");
    expect(GRAPH UNARY ".decl q(a: number) q(1). p(j) :- forall i: e(i,j) -> q(i).", "2\n");
    expect(GRAPH UNARY "p(j) :- forall i: e(j,i) -> e(i,_).", "1\n2\n");
}
END_TEST

START_TEST(fires_each_combination_once)
{
    struct datalog_program program = {0};
    struct datalog_plan plan;
    struct datalog_database database;
    struct text error = {0};
    ck_assert(datalog_read_string(&program, "t.dl",
                                  ".decl t(a: number, b: number) .decl n(a: number) n(0).\n"
                                  "t(a,c) :- t(a,b), t(b,c).\n"
                                  "n(a + 1), t(a, (a + 1) % 100) :- n(a), a < 100.",
                                  &error));
    ck_assert(datalog_plan_build(&plan, &program, true, &error));
    datalog_database_init(&database, &program);
    ck_assert(datalog_evaluate(&database, &plan, (struct datalog_options){20000, true}, &error));
    ck_assert_uint_eq(database.measurements.items[0].firings, 100 * 100 * 100);
    ck_assert_uint_eq(database.measurements.items[0].bound, 100 * 100 * 100);
    datalog_database_free(&database);
    datalog_plan_free(&plan);
    datalog_program_free(&program);
}
END_TEST

START_TEST(names_the_place_and_cause)
{
    static const char *const mistakes[][2] = {
        {UNARY "p(1) :- p(2)", "t.dl:2:13: expected ',' or '.', but the file ends"},
        {UNARY "p(1 2).", "t.dl:2:5: expected ',' or ')', not '2'"},
        {UNARY "p(x) :- p(y).", "t.dl:2:3: the variable 'x' is unbound"},
        {UNARY "p(x).", "t.dl:2:3: the variable 'x' is unbound"},
        {GRAPH UNARY "p(x) :- p(x), !e(x,y).", "t.dl:3:20: the variable 'y' is unbound"},
        {UNARY "p(x) :- p(x), y < x.", "t.dl:2:15: the variable 'y' is unbound"},
        {UNARY "p(x) :- (p(x); p(y)).", "t.dl:2:3: the variable 'x' is unbound"},
        {UNARY "p(_) :- p(1).", "t.dl:2:3: '_' is unbound"},
        {UNARY "p(1,2).", "t.dl:2:1: wrong arity: 'p' takes 1 argument, not 2"},
        {UNARY "p(x) :- lod(x).", "t.dl:2:9: the relation 'lod' is not declared"},
        {UNARY "p(\"a\").", "t.dl:2:3: expected a number, but \"a\" is a symbol"},
        {UNARY "p(1) :- !p(2).", "t.dl:2:10: unstratifiable negation: 'p'"},
        {UNARY ".decl q(a: number) q(x) :- p(x).\np(1) :- !q(2).", "t.dl:3:10: unstratifiable"},
        {UNARY "p(1) :- forall i: p(i) -> p(i).", "t.dl:2:19: unstratifiable"},
        {GRAPH UNARY "p(j) :- forall i: e(j,j) -> p(i).", "t.dl:3:16: the variable 'i' is unbound"},
        {UNARY UNARY, "t.dl:2:7: 'p' is declared twice"},
        {".type L = C {next: L}", "t.dl:1:20: terms of 'L' can nest without end"},
        {".type A <: B .type B <: A", "t.dl:1:7: the type 'A' is defined by itself"},
        {UNARY "p(n) :- n = count : { p(_) }.", "t.dl:2:13: aggregates"},
        {UNARY "p(1) :- not p(2).", "t.dl:2:9: negation is written '!'"},
        {UNARY "p(2147483648).", "t.dl:2:3: this number does not fit"},
        {".ouput p", "t.dl:1:2: the directive '.ouput' is not supported; the nearest is '.output'"},
        {"\n /* open", "t.dl:2:2: this comment never ends"},
        {"next(\"a\", \"b\").", "t.dl:1:1: 'next' is built in"},
        {UNARY "p(0).\np(x + 1) :- p(x).",
         "t.dl:3:1: the rule R1 for 'p' passes the limit of 10000"},
        {".decl s(a: symbol) .output s s(\"a\"). s(cat(x, x)) :- s(x).", "longer than the limit"},
        {".type T = L {} | N {a: T, b: T} .depth T 64 .decl t(t: T) .output t t($L).\nt($N(x, x)) "
         ":- t(x).",
         "t.dl:2:1: the rule R1 for 't' makes a term of more than"},
        {UNARY "p(1) :- match(\"a++++++++++++++++++++++++++++++++++++++++\", \"a\").",
         "groups under a '+'"},
        {UNARY "p(1) :- match(\"(\", \"a\").", "t.dl:2:1: the rule R1 for 'p' matches against"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        expect_error(mistakes[i][0], mistakes[i][1]);
}
END_TEST

START_TEST(refuses_what_is_too_large)
{
    static const char *const repeats[][3] = {
        {"p(", "(", "levels of nesting"},     {"p(", "-", "levels of nesting"},
        {"p(1", "+1", "levels of nesting"},   {"p(1) :- ", "(", "levels of nesting"},
        {"p(1) :- ", "p(1), ", "hypotheses"}, {"p(1) :- ", "(p(1); p(2)), ", "alternatives"},
        {"p(", "1, ", "arguments"},
    };
    for (size_t i = 0; i < COUNT_OF(repeats); i++) {
        struct text source = {0};
        text_format(&source, UNARY "%s", repeats[i][0]);
        for (int count = 0; count < 100000; count++)
            text_add(&source, repeats[i][1]);
        expect_error(text_string(&source), repeats[i][2]);
        text_free(&source);
    }
}
END_TEST

TEST_SUITE("datalog", closes_recursion, negates_and_compares, works_on_symbols,
           bounds_terms_by_depth, quantifies_by_counting, fires_each_combination_once,
           names_the_place_and_cause, refuses_what_is_too_large)
