/* The engine and the checks on units in the IR's text form, and summaries as text. */
#include "checks/checks.h"
#include "engine/engine.h"
#include "ir_fixture.h"

#define HEADER "phial-ir 1\nunit \"a.c\"\nfunction @malloc system\nfunction @free system\n"

/* Frees its argument and returns 0, or leaves it and returns 1. */
#define RETIRE                                                                                     \
    "function @retire defined !1:1\n"                                                              \
    "define @retire (%job:ptr, %done:i32):i32\n"                                                   \
    "b0:\n branch.i32 ne %done, 0 !2:1 -> b1 b2\n"                                                 \
    "b1:\n call @free, %job !3:1\n return.i32 0 !4:1\n"                                            \
    "b2:\n return.i32 1 !5:1\n"                                                                    \
    "end !6:1\n"

/* Reads the job on line 13 if `retire` returned RESULT. */
#define CALLER(result)                                                                             \
    "define @caller (%job:ptr, %done:i32)\n"                                                       \
    "b0:\n %kept:i32 = call @retire, %job, %done !11:1\n"                                          \
    " branch.i32 eq %kept, " #result " !12:1 -> b1 b2\n"                                           \
    "b1:\n %id:i32 = load %job !13:1\n jump -> b2\n"                                               \
    "b2:\n return !14:1\n"                                                                         \
    "end !15:1\n"

#define MAKE                                                                                       \
    "function @make defined !20:1\n"                                                               \
    "define @make ():ptr\n"                                                                        \
    "b0:\n %p:ptr = call @malloc, 8 !21:1\n store %p, null !22:1\n return %p !23:1\n"              \
    "end !24:1\n"

#define DECLARE_CALLER "function @caller defined !10:1\n"

struct bench {
    struct arena arena;
    struct ir_unit *unit;
    struct models *models;
    struct engine *engine;
    check_set enabled;
};

static void bench_start(struct bench *bench, const char *source, check_set enabled)
{
    *bench = (struct bench){{0}, fixture_parse(source), models_new(), NULL, enabled};
    string_vector errors = {0};
    bench->engine = engine_new((struct engine_input){
        .unit = bench->unit,
        .models = models_bind(bench->models, bench->unit, &bench->arena, &errors),
        .judge = checks_judge(enabled),
    });
    ck_assert_uint_eq(errors.count, 0);
}

static void bench_free(struct bench *bench)
{
    engine_free(bench->engine);
    models_free(bench->models);
    ir_unit_free(bench->unit);
    arena_free(&bench->arena);
}

/* Analyses the unit, and gives its findings as "FUNCTION:LINE CHECK;" each. */
static const char *bench_run(struct bench *bench)
{
    finding_vector findings = {0};
    struct finding_collector collector =
        checks_collector(bench->unit, bench->enabled, 1, &bench->arena, &findings);
    engine_analyse(bench->engine, &collector.sink);
    const char *listed = "";
    VECTOR_EACH (finding, &findings)
        listed = string_format(&bench->arena, "%s%s:%u %s;", listed, finding->function,
                               bench->unit->positions.items[finding->place].line,
                               check_catalogue[finding->check].name);
    return listed;
}

static void expect_findings(const char *source, check_set enabled, const char *expected)
{
    struct bench bench;
    bench_start(&bench, source, enabled);
    ck_assert_str_eq(bench_run(&bench), expected);
    bench_free(&bench);
}

static uint32_t symbol_named(void *context, const char *name)
{
    const struct ir_unit *unit = context;
    for (uint32_t i = 0; i < unit->symbols.count; i++)
        if (strcmp(unit->symbols.items[i].name, name) == 0)
            return i;
    return IR_NONE;
}

/* 0, no place, if the unit has none on that line. */
static ir_place place_on_line(void *context, struct ir_position position)
{
    const struct ir_unit *unit = context;
    for (ir_place place = 0; place < unit->positions.count; place++)
        if (unit->positions.items[place].line == position.line)
            return place;
    return 0;
}

static const struct summary *summary_of(struct bench *bench, const char *name)
{
    const struct summary *summary = engine_summary(bench->engine, symbol_named(bench->unit, name));
    ck_assert_ptr_nonnull(summary);
    return summary;
}

static const char *printed(struct bench *bench, const struct summary *summary)
{
    struct text text = {0};
    summary_print(&text, bench->unit, summary);
    const char *copy = string_format(&bench->arena, "%s", text_string(&text));
    text_free(&text);
    return copy;
}

static const struct summary *parsed(struct bench *bench, const char *text, struct text *error)
{
    struct summary_names names = {bench->unit, symbol_named, place_on_line};
    return summary_parse(&bench->arena, "stored", text, strlen(text), &names, error);
}

START_TEST(a_result_tells_whether_the_callee_freed)
{
    expect_findings(HEADER DECLARE_CALLER RETIRE CALLER(0), check_defaults(),
                    "caller:13 use-after-free;");
    expect_findings(HEADER DECLARE_CALLER RETIRE CALLER(1), check_defaults(), "");
    expect_findings(HEADER DECLARE_CALLER CALLER(0), check_defaults(), "");
}
END_TEST

START_TEST(only_enabled_checks_report)
{
    expect_findings(HEADER MAKE, check_defaults(), "");
    expect_findings(HEADER MAKE, CHECK_BIT(CHECK_UNCHECKED_RESULT), "make:22 unchecked-result;");
    expect_findings(HEADER DECLARE_CALLER RETIRE CALLER(0), CHECK_BIT(CHECK_LEAK), "");
}
END_TEST

START_TEST(a_callees_allocation_leaks_in_the_caller)
{
    expect_findings(HEADER DECLARE_CALLER MAKE
                    "define @caller ()\nb0:\n %p:ptr = call @make !11:1\n return !11:1\nend\n",
                    check_defaults(), "caller:11 leak;");
}
END_TEST

START_TEST(a_summary_has_an_outcome_for_each_result)
{
    struct bench bench;
    bench_start(&bench, HEADER RETIRE, check_defaults());
    ck_assert_ptr_null(engine_summary(bench.engine, symbol_named(bench.unit, "retire")));
    ck_assert_str_eq(bench_run(&bench), "");
    const struct summary *summary = summary_of(&bench, "retire");
    ck_assert_uint_eq(summary->parameter_count, 2);
    ck_assert_uint_eq(summary->outcomes.count, 2);
    int64_t sum = 0;
    VECTOR_EACH (outcome, &summary->outcomes) {
        const struct term *result = &summary->terms.items[outcome->result.term];
        bool frees = false;
        VECTOR_EACH (object, &outcome->state.objects)
            frees |= object->status == OBJECT_RELEASED;
        ck_assert_int_eq(result->kind, TERM_NUMBER);
        ck_assert(frees == (result->number == 0));
        sum += result->number;
    }
    ck_assert_int_eq(sum, 1);
    bench_free(&bench);
}
END_TEST

START_TEST(a_summary_reads_back_as_it_was_printed)
{
    struct bench bench;
    bench_start(&bench, HEADER DECLARE_CALLER RETIRE CALLER(1) MAKE, check_defaults());
    bench_run(&bench);
    VECTOR_EACH (function, &bench.unit->functions) {
        const char *name = ir_function_name(bench.unit, *function);
        const char *text = printed(&bench, summary_of(&bench, name));
        struct text error = {0};
        const struct summary *again = parsed(&bench, text, &error);
        ck_assert_msg(again, "%s", text_string(&error));
        ck_assert_uint_gt(again->outcomes.count, 0);
        ck_assert_str_eq(printed(&bench, again), text);
    }
    bench_free(&bench);
}
END_TEST

START_TEST(a_stored_summary_stands_in_for_the_body)
{
    struct bench library, user;
    bench_start(&library, HEADER RETIRE, check_defaults());
    bench_run(&library);
    bench_start(&user, HEADER DECLARE_CALLER CALLER(0), check_defaults());
    struct text error = {0};
    const struct summary *summary =
        parsed(&user, printed(&library, summary_of(&library, "retire")), &error);
    ck_assert_msg(summary, "%s", text_string(&error));
    bench_free(&library);
    engine_set_summary(user.engine, symbol_named(user.unit, "retire"), summary);
    ck_assert_str_eq(bench_run(&user), "caller:13 use-after-free;");
    bench_free(&user);
}
END_TEST

START_TEST(a_damaged_summary_is_refused_with_its_line)
{
    static const char *const damage[] = {
        "nonsense",      "parameters", "parameters 1 1", "callback 0",
        "callback 9999", "term 99",    "outcome 0 0 0",  "fact 9999 0 0 0 0 0",
        "object 0",      "cell 1",     "unknown \"open",
    };
    struct bench bench;
    bench_start(&bench, HEADER RETIRE, check_defaults());
    bench_run(&bench);
    const char *text = printed(&bench, summary_of(&bench, "retire"));
    int line = 1;
    for (const char *rest = text; *rest; rest = strchr(rest, '\n') + 1, line++)
        for (size_t i = 0; i < COUNT_OF(damage); i++) {
            const char *damaged = string_format(&bench.arena, "%.*s%s\n%s", (int)(rest - text),
                                                text, damage[i], rest);
            const char *place = string_format(&bench.arena, "stored:%d: ", line);
            struct text error = {0};
            ck_assert_msg(!parsed(&bench, damaged, &error), "accepted: %s", damage[i]);
            ck_assert_msg(strncmp(text_string(&error), place, strlen(place)) == 0,
                          "%s is not at %s", text_string(&error), place);
            text_free(&error);
        }
    ck_assert_int_gt(line, 4);
    bench_free(&bench);
}
END_TEST

TEST_SUITE("engine", a_result_tells_whether_the_callee_freed, only_enabled_checks_report,
           a_callees_allocation_leaks_in_the_caller, a_summary_has_an_outcome_for_each_result,
           a_summary_reads_back_as_it_was_printed, a_stored_summary_stands_in_for_the_body,
           a_damaged_summary_is_refused_with_its_line)
