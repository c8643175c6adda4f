#include "ir/print.h"
#include "ir/verify.h"
#include "link/parallel.h"
#include "link/program.h"
#include "suite.h"

#include <stdatomic.h>
#include <string.h>

#define UNIT(name, text) "phial-ir 1\nunit \"" name "\"\n" text
#define DEFINE(signature, body) "define " signature "\nb0:\n" body "\nreturn\nend\n"
#define USER(body) UNIT("user.c", DEFINE("@user()", body))
#define MAIN(name, ...) UNIT(name, DEFINE("@main()", "") __VA_ARGS__)
#define LINK(...) link_texts((const char *[]){__VA_ARGS__, NULL}, NULL)

static struct program *link_texts(const char *const *texts, struct text *error)
{
    struct program_input inputs[8] = {0};
    struct text fault = {0};
    uint32_t count = 0;
    for (; texts[count]; count++) {
        inputs[count] = (struct program_input){.origin = "in", .directory = "/src"};
        text_add(&inputs[count].ir, texts[count]);
    }
    struct models *models = models_new();
    struct program *program = program_link(inputs, count, models, 2, error ? error : &fault);
    models_free(models);
    if (!error)
        ck_assert_msg(program && ir_verify(program->unit, &fault), "%s", text_string(&fault));
    return program;
}

/* The first operand of the function's first instruction. */
static uint32_t used_by(const struct program *program, const char *name)
{
    VECTOR_EACH (function, &program->unit->functions)
        if (!strcmp(ir_function_name(program->unit, *function), name))
            return (*function)->instructions.items[0].operands[0].index;
    ck_abort_msg("no function '%s'", name);
    return IR_NONE;
}

/* Where `user` is led: to the source that defines what it uses, or to the reason for none. */
static void expect(struct program *program, const char *source, enum resolution resolution)
{
    uint32_t used = used_by(program, "user");
    struct program_symbol symbol = program->symbols.items[used];
    ck_assert_uint_eq(symbol.resolution, resolution);
    ck_assert(!(program->unit->symbols.items[used].flags & IR_DEFINED) == !source);
    if (source) {
        ck_assert_str_eq(program->parts.items[symbol.part].source, source);
        ck_assert_ptr_null(program->models[used]);
    }
    program_free(program);
}

#define STRONG(name) UNIT(name, DEFINE("@f()", ""))
#define WEAK(name) UNIT(name, "function @f weak\n" DEFINE("@f()", ""))
#define STATIC(name) UNIT(name, "function @f static\n" DEFINE("@f()", ""))

START_TEST(one_definition_resolves_and_two_do_not)
{
    expect(LINK(USER("call @f"), STRONG("a.c"), STATIC("b.c")), "/src/a.c", RESOLVED);
    expect(LINK(USER("call @f"), STATIC("b.c")), NULL, UNRESOLVED_ABSENT);
    expect(LINK(USER("call @f"), STRONG("a.c"), STRONG("b.c")), NULL, UNRESOLVED_AMBIGUOUS);
    expect(LINK(UNIT("user.c", DEFINE("@user()", "call @f") DEFINE("@f()", "")), STRONG("a.c")),
           "/src/user.c", RESOLVED);
    expect(LINK(USER("call @f, 1"), STRONG("a.c")), NULL, UNRESOLVED_FOREIGN);
}

START_TEST(a_unit_built_twice_is_one)
{
    expect(LINK(USER("call @f"), STRONG("a.c"), STRONG("pic/../a.c")), "/src/a.c", RESOLVED);
    expect(LINK(USER("call @f"), STRONG("a.c"), UNIT("a.c", DEFINE("@f()", "call @g"))), NULL,
           UNRESOLVED_AMBIGUOUS);
}

START_TEST(weak_definitions_yield)
{
    expect(LINK(USER("call @f"), WEAK("a.c"), STRONG("b.c")), "/src/b.c", RESOLVED);
    expect(LINK(USER("call @f"), WEAK("a.c")), NULL, UNRESOLVED_WEAK);
    expect(LINK(USER("call @f"), WEAK("a.c"), MAIN("m.c", "")), "/src/a.c", RESOLVED);
    expect(LINK(USER("call @f"), WEAK("a.c"), WEAK("b.c"), MAIN("m.c", "")), NULL,
           UNRESOLVED_AMBIGUOUS);
    expect(LINK(USER("call @f"), WEAK("a.c"), STRONG("b.c"), MAIN("m.c", ""), MAIN("n.c", "")),
           NULL, UNRESOLVED_AMBIGUOUS);
}

START_TEST(inline_bodies_stand_in_for_a_definition)
{
    const char *user =
        UNIT("user.c", "function @f inline\n" DEFINE("@f()", "") DEFINE("@user()", "call @f"));
    expect(LINK(user, STRONG("a.c")), "/src/a.c", RESOLVED);
    expect(LINK(user), "/src/user.c", RESOLVED);
}

START_TEST(programs_do_not_see_each_other)
{
    expect(LINK(MAIN("m.c", DEFINE("@user()", "call @f")), MAIN("n.c", DEFINE("@f()", ""))), NULL,
           UNRESOLVED_FOREIGN);
}

START_TEST(aliases_and_link_names_are_followed)
{
    expect(
        LINK(USER("call @g"), UNIT("a.c", "function @f static\nalias @g @f\n" DEFINE("@f()", ""))),
        "/src/a.c", RESOLVED);
    expect(LINK(USER("call @g"), UNIT("a.c", "function @f link_name \"g\"\n" DEFINE("@f()", ""))),
           "/src/a.c", RESOLVED);
}

START_TEST(the_library_keeps_its_models)
{
    expect(LINK(USER("call @strlen, ?"), UNIT("a.c", DEFINE("@strlen(%s:ptr)", ""))), NULL,
           UNRESOLVED_LIBRARY);
}

START_TEST(an_ambiguous_variable_is_one_unknown_object)
{
    struct program *program =
        LINK(UNIT("a.c", "variable @v defined\nfunction @hook static\ninitial @v 0:8 @hook\n" /**/
                  DEFINE("@one()", "store @v, null") DEFINE("@hook()", "call @hook")),
             UNIT("b.c", "variable @v defined\n" DEFINE("@user()", "store @v, null")));
    ck_assert_uint_eq(used_by(program, "one"), used_by(program, "user"));
    ck_assert(program->unit->symbols.items[used_by(program, "hook")].flags & IR_USED_UNSEEN);
    expect(program, NULL, UNRESOLVED_AMBIGUOUS);
    expect(
        LINK(UNIT("user.c", "variable @v common defined size 4\n" DEFINE("@user()", "store @v, 0")),
             UNIT("a.c", "variable @v common defined size 8\n")),
        "/src/a.c", RESOLVED);
}

START_TEST(the_order_of_inputs_does_not_matter)
{
    const char *table = UNIT("t.c", "variable @table defined\ninitial @table 0:8 @f\n");
    struct program *programs[] = {LINK(USER("call @f !3:1"), STRONG("a.c"), STATIC("b.c"), table),
                                  LINK(table, STATIC("b.c"), STRONG("a.c"), USER("call @f !3:1"))};
    struct text texts[2] = {0};
    for (int i = 0; i < 2; i++) {
        ir_print_unit(&texts[i], programs[i]->unit);
        program_free(programs[i]);
    }
    ck_assert_str_eq(texts[0].bytes, texts[1].bytes);
    ck_assert_ptr_nonnull(strstr(texts[0].bytes, "initial @table 0:8 @f\n"));
    ck_assert_ptr_nonnull(strstr(texts[0].bytes, "link_name \"f@/src/b.c\""));
    text_free(&texts[0]);
    text_free(&texts[1]);
}

START_TEST(damaged_and_mismatched_units_are_refused)
{
    static const char *const cases[][2] = {
        {UNIT("b.c", "nonsense"), "in: ir:3: expected a declaration"},
        {"phial-ir 1\nunit \"b.c\" pointer_size 4", "compiled for 32-bit pointers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct text error = {0};
        ck_assert_ptr_null(link_texts((const char *[]){STRONG("a.c"), cases[i][0], NULL}, &error));
        ck_assert_msg(strstr(error.bytes, cases[i][1]), "%s", error.bytes);
        text_free(&error);
    }
}

enum {
    JOBS = 500
};

struct race {
    index_vector waits_for[JOBS];
    atomic_uint runs[JOBS], early;
};

static void run_job(void *context, uint32_t job)
{
    struct race *race = context;
    VECTOR_EACH (earlier, &race->waits_for[job])
        race->early += !race->runs[*earlier];
    race->runs[job]++;
}

START_TEST(jobs_run_once_and_in_order)
{
    uint64_t seed = 1;
    for (uint32_t threads = 0; threads < 9; threads++) {
        struct arena arena = {0};
        struct race *race = ARENA_NEW(&arena, struct race);
        for (uint32_t job = 1; job < JOBS; job++)
            for (uint32_t i = test_random(&seed, 4); i > 0; i--)
                VECTOR_PUSH(&arena, &race->waits_for[job], test_random(&seed, job));
        jobs_run(&(struct jobs){JOBS, race->waits_for, run_job, race}, threads);
        ck_assert_uint_eq(race->early, 0);
        for (uint32_t job = 0; job < JOBS; job++)
            ck_assert_uint_eq(race->runs[job], 1);
        arena_free(&arena);
    }
}

TEST_SUITE("program", one_definition_resolves_and_two_do_not, a_unit_built_twice_is_one,
           weak_definitions_yield, inline_bodies_stand_in_for_a_definition,
           programs_do_not_see_each_other, aliases_and_link_names_are_followed,
           the_library_keeps_its_models, an_ambiguous_variable_is_one_unknown_object,
           the_order_of_inputs_does_not_matter, damaged_and_mismatched_units_are_refused,
           jobs_run_once_and_in_order)
