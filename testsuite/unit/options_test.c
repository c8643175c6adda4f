#include "driver/options.h"
#include "suite.h"

#include <string.h>

static void set(struct options *options, const char *name, const char *value)
{
    struct text error = {0};
    ck_assert_msg(options_set(options, name, value, &error), "%s", text_string(&error));
}

static void assert_refused(const char *name, const char *value, const char *expected)
{
    struct options options;
    struct text error = {0};
    options_init(&options);
    ck_assert(!options_set(&options, name, value, &error));
    ck_assert_str_eq(text_string(&error), expected);
    ck_assert_uint_eq(options.enabled, check_defaults());
    text_free(&error);
    options_free(&options);
}

START_TEST(checks_are_switched_in_order)
{
    struct options options;
    options_init(&options);
    set(&options, "disable", "all");
    set(&options, "enable", "leak,shape,overlap");
    set(&options, "disable", "overlap");
    ck_assert_uint_eq(options.enabled, CHECK_BIT(CHECK_LEAK) | CHECK_BIT(CHECK_SHAPE));
    options_free(&options);
}
END_TEST

START_TEST(error_enables_only_what_it_names)
{
    struct options options;
    options_init(&options);
    set(&options, "error", "all");
    ck_assert_uint_eq(options.enabled, check_defaults());
    ck_assert(options.errors & CHECK_BIT(CHECK_SHAPE));
    set(&options, "error", "unchecked-result");
    ck_assert_uint_eq(options.enabled, check_defaults() | CHECK_BIT(CHECK_UNCHECKED_RESULT));
    options_free(&options);
}
END_TEST

START_TEST(values_are_copied_and_lists_grow)
{
    struct options options;
    char path[] = "a,b.models";
    options_init(&options);
    set(&options, "models", path);
    path[0] = 'c';
    set(&options, "models", path);
    set(&options, "dump", "ir,live");
    set(&options, "dump", "signs");
    set(&options, "level", "2");
    set(&options, "shape-budget", "4294967295");
    set(&options, "json", NULL);
    ck_assert_uint_eq(options.models.count, 2);
    ck_assert_str_eq(options.models.items[0], "a,b.models");
    ck_assert(options_dumps(&options, "live") && options_dumps(&options, "signs"));
    ck_assert(!options_dumps(&options, "alias"));
    ck_assert_int_eq(options.level, 2);
    ck_assert_uint_eq(options.shape_budget, UINT32_MAX);
    ck_assert(options.json && !options.json_path);
    options_free(&options);
}
END_TEST

START_TEST(mistakes_name_their_cause)
{
    assert_refused("enabel", "leak", "unknown option 'enabel'; did you mean 'enable'?");
    assert_refused("disable", "leak,double_free",
                   "unknown check 'double_free'; did you mean 'double-free'?");
    assert_refused("dump", "pointsto", "unknown stage 'pointsto'; did you mean 'points-to'?");
    assert_refused("level", "3", "option 'level' takes a number from 1 to 2, not '3'");
    assert_refused("level", "1x", "option 'level' takes a number from 1 to 2, not '1x'");
    assert_refused("alias-depth", "-1",
                   "option 'alias-depth' takes a number from 0 to 16, not '-1'");
    assert_refused("baseline", NULL, "option 'baseline' needs a value: baseline=FILE");
    assert_refused("json", "", "option 'json' needs a value: json[=PATH]");
    assert_refused("audit", "yes", "option 'audit' takes no value");
}
END_TEST

START_TEST(help_lists_every_check)
{
    struct text help = {0};
    options_help(&help);
    for (size_t i = 0; i < CHECK_COUNT; i++)
        ck_assert_ptr_nonnull(strstr(text_string(&help), check_catalogue[i].name));
    text_free(&help);
}
END_TEST

TEST_SUITE("options", checks_are_switched_in_order, error_enables_only_what_it_names,
           values_are_copied_and_lists_grow, mistakes_name_their_cause, help_lists_every_check)
