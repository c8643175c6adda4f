#include "ir/names.h"
#include "ir_fixture.h"

/* The name of what `body` leaves in %9. */
static void check_name(const char *body, const char *expected)
{
    struct arena arena = {0};
    struct ir_unit *unit = fixture_parse(
        string_format(&arena,
                      "phial-ir 1\nvariable @table\nfunction @get\n"
                      "string @2 \"two\\nlines\"\n"
                      "define @f(%%p:ptr, %%i:i32, %%0:ptr)\nlocal &s size 16\nlocal &1 size 8\n"
                      "b0:\n%s\nreturn %%9\nend\n",
                      body));
    const struct ir_function *function = unit->functions.items[0];
    const char *name = ir_operand_name(
        &arena, unit, function, ir_terminator(function, function->blocks.items)->operands[0]);
    ck_assert_pstr_eq(name, expected);
    ir_unit_free(unit);
    arena_free(&arena);
}

START_TEST(temporaries_are_named_by_their_definitions)
{
    check_name("%9:ptr = copy %p", "p");
    check_name("%9:ptr = load %p", "*p");
    check_name("%1:ptr = load %p field \"next\"\n%9:ptr = load %1 field \"name\"", "p->next->name");
    check_name("%1:ptr = load %p\n%9:ptr = load %1 field \"name\"", "(*p)->name");
    check_name("%9:ptr = load &s field \"head\"", "s.head");
    check_name("%9:ptr = load @table field \"[2]\"", "table[2]");
    check_name("%9:ptr = offset %p, 8 field \"link\"", "&p->link");
    check_name("%1:u64 = convert.i32 %i\n%2:u64 = mul %1, 8\n%3:ptr = offset %p, %2\n"
               "%9:ptr = load %3",
               "p[i]");
    check_name("%9:ptr = call @get, %p", "get(...)");
    check_name("%9:ptr = call @get", "get()");
}

START_TEST(constants_are_named_as_c_writes_them)
{
    check_name("%9:ptr = copy null", "NULL");
    check_name("%9:i32 = copy -7", "-7");
    check_name("%9:ptr = copy &s", "&s");
    check_name("%9:ptr = copy @get", "get");
    check_name("%9:ptr = copy @2", "\"two...\"");
}

START_TEST(what_the_programmer_never_named_has_no_name)
{
    check_name("%9:ptr = load %0 field \"next\"", NULL);
    check_name("%9:ptr = load &1", NULL);
    check_name("%9:ptr = opaque %p", NULL);
}

TEST_SUITE("names", temporaries_are_named_by_their_definitions,
           constants_are_named_as_c_writes_them, what_the_programmer_never_named_has_no_name)
