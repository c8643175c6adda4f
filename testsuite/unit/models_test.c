#include "ir/parse.h"
#include "models/catalogue.h"
#include "suite.h"

struct bound {
    struct models *library;
    struct ir_unit *unit;
    const struct model **models;
    string_vector errors;
};

static struct bound bind(const char *models, const char *declarations)
{
    struct text source = {0}, error = {0};
    struct bound bound = {.library = models_new()};
    ck_assert_msg(models_shipped_text(models)
                      ? models_load(bound.library, models, &error)
                      : models_add_text(bound.library, "m", models, strlen(models), &error),
                  "%s", text_string(&error));
    text_format(&source, "phial-ir 1\n%s", declarations);
    bound.unit = ir_parse("t.c", source.bytes, source.length, &error);
    ck_assert_msg(bound.unit, "%s", text_string(&error));
    bound.models = models_bind(bound.library, bound.unit, &bound.unit->arena, &bound.errors);
    text_free(&source);
    return bound;
}

static void unbind(struct bound *bound)
{
    ir_unit_free(bound->unit);
    models_free(bound->library);
}

static bool is_unknown(const struct model *model)
{
    return model && model->flags & MODEL_OPEN && model_argument(model, 0)->flags == MODEL_KEEPS;
}

#define DEFINE(signature, body) "define " signature "\nb0:\n" body "\nreturn\nend\n"

/* Shipped entries are read only on demand, so this is where a slip in one shows. */
START_TEST(shipped_models_are_well_formed)
{
    static const char *const names[] = {"libc", "glib", "linux"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct models *models = models_new();
        struct text error = {0};
        const char *text = models_shipped_text(names[i]);
        ck_assert_msg(models_add_text(models, names[i], text, strlen(text), &error), "%s",
                      text_string(&error));
        models_free(models);
    }
}

START_TEST(the_library_describes_its_functions)
{
    struct bound bound = bind("", "function @calloc\nfunction @realloc\nfunction @fread system\n"
                                  "function @asprintf system\nfunction @__sync_swap_8 system\n"
                                  "function @__sync_synchronize system\nvariable @free");
    const struct model **models = bound.models;
    ck_assert(models[0]->result == MODEL_RESULT_NEW && models[0]->size[1] == 1);
    ck_assert_uint_eq(models[0]->flags, MODEL_ZEROED | MODEL_MAY_FAIL | MODEL_OVERRIDES_BODY |
                                            MODEL_LIBRARY | MODEL_DESCRIBED);
    ck_assert(models[1]->result == MODEL_RESULT_RESIZED && models[1]->result_argument == 0);
    ck_assert_str_eq(models[1]->family, MODEL_HEAP_FAMILY);
    ck_assert(models[2]->arguments[0].extent[0] == 1 && models[2]->arguments[0].extent[1] == 2);
    ck_assert(models[3]->success == MODEL_SUCCESS_POSITIVE && models[3]->lowest == -1);
    ck_assert(models[3]->format_argument == 1 && models[3]->rest.flags == 0);
    ck_assert(model_argument(models[4], 1)->flags & MODEL_KEEPS);
    ck_assert_uint_eq(model_argument(models[5], 0)->flags, 0);
    ck_assert_ptr_null(models[6]);
    unbind(&bound);
}

START_TEST(a_namesake_gets_no_library_model)
{
    struct bound bound =
        bind("", "function @remove\nfunction @free\nfunction @malloc static\n" DEFINE(
                     "@malloc(%n:u64)", "call @free, null, 3"));
    ck_assert(is_unknown(bound.models[0]));
    ck_assert(is_unknown(bound.models[1]));
    ck_assert_ptr_null(bound.models[2]);
    ck_assert_uint_eq(bound.errors.count, 0);
    unbind(&bound);
}

START_TEST(only_allocators_and_wrappers_outrank_their_bodies)
{
    struct bound bound = bind("", "function @puts inline system\nfunction @hook weak\n" /**/
                              DEFINE("@malloc(%n:u64)", "") DEFINE("@strlen(%s:ptr)", "")
                                  DEFINE("@puts(%s:ptr)", "") DEFINE("@hook()", ""));
    ck_assert(bound.models[0]->arguments[0].flags == MODEL_READS);
    ck_assert(is_unknown(bound.models[1]));
    ck_assert(bound.models[2]->result == MODEL_RESULT_NEW);
    ck_assert_ptr_null(bound.models[3]);
    unbind(&bound);
}

START_TEST(attributes_narrow_the_unknown)
{
    struct bound bound = bind("", "function @get malloc returns_nonnull alloc_size 0x6\n"
                                  "function @hash pure nonnull 0x2\n"
                                  "function @find pure\n"
                                  "function @fill access 1 writes\n" /**/
                              DEFINE("@f()", "%h:i32 = call @hash, ?, ?\n%p:ptr = call @find, ?"));
    const struct model **models = bound.models;
    ck_assert(models[0]->result == MODEL_RESULT_FRESH && models[0]->flags & MODEL_NEVER_NULL);
    ck_assert(models[0]->size[0] == 1 && models[0]->size[1] == 2);
    ck_assert_uint_eq(models[1]->flags, MODEL_PURE);
    ck_assert_uint_eq(model_argument(models[1], 0)->flags, 0);
    ck_assert_uint_eq(model_argument(models[1], 1)->flags, MODEL_NONNULL);
    ck_assert_uint_eq(model_argument(models[2], 0)->flags, MODEL_KEEPS);
    ck_assert_uint_eq(model_argument(models[3], 1)->flags,
                      MODEL_KEEPS | MODEL_WRITES | MODEL_NULLABLE);
    unbind(&bound);
}

START_TEST(deallocator_attributes_make_families)
{
    struct bound bound = bind("", "function @get\nfunction @put\nfunction @discard\n"
                                  "function @grow\nfunction @copy\nfunction @free\n"
                                  "deallocator @get @put 1\ndeallocator @get @discard 0\n"
                                  "deallocator @get @grow 0\ndeallocator @grow @put 1\n"
                                  "deallocator @copy @free 0");
    const struct model **models = bound.models;
    ck_assert(models[0]->result == MODEL_RESULT_NEW);
    ck_assert_str_eq(models[0]->family, "put");
    ck_assert(model_argument(models[1], 1)->flags & MODEL_RELEASES);
    ck_assert(model_releases_family(models[2], "put"));
    ck_assert(!model_releases_family(models[2], MODEL_HEAP_FAMILY));
    ck_assert(models[3]->result == MODEL_RESULT_RESIZED);
    ck_assert_str_eq(models[4]->family, MODEL_HEAP_FAMILY);
    ck_assert(!model_releases_family(models[5], "put"));
    unbind(&bound);
}

START_TEST(a_family_meets_malloc_where_it_is_implemented)
{
    struct bound bound =
        bind("get () -> new[put]\nput (releases[put])",
             "function @put\nfunction @free\n" DEFINE("@get()", "call @malloc, 8"));
    ck_assert(bound.models[2]->flags & MODEL_OVERRIDES_BODY);
    ck_assert(model_releases_family(bound.models[0], MODEL_HEAP_FAMILY));
    ck_assert(model_releases_family(bound.models[1], "put"));
    ck_assert(!model_releases_family(bound.models[1], "fclose"));
    unbind(&bound);
}

START_TEST(later_entries_win_and_users_functions_are_open)
{
    struct bound bound = bind("die_softly noreturn\nstr* pure\ndie_* 1: releases\n"
                              "malloc (_) -> fresh\n[closed]\nquiet,\n  still (reads)",
                              "function @die_softly\nfunction @die_hard\nfunction @malloc\n"
                              "function @strlen\nfunction @still");
    const struct model **models = bound.models;
    ck_assert(models[0]->flags & MODEL_NORETURN && is_unknown(models[0]));
    ck_assert(model_releases_family(models[1], "anything"));
    ck_assert(models[2]->result == MODEL_RESULT_FRESH && models[2]->flags & MODEL_OPEN);
    ck_assert(models[3]->result == MODEL_RESULT_UNKNOWN);
    ck_assert_uint_eq(models[4]->flags, MODEL_DESCRIBED);
    unbind(&bound);
}

START_TEST(arguments_are_numbered_as_in_the_source)
{
    struct bound bound =
        bind("take (releases)", "function @take\n" DEFINE("@f()", "call @take, ?, ? aggregate"));
    ck_assert_uint_eq(bound.models[0]->arguments[1].flags, MODEL_RELEASES);
    ck_assert_uint_eq(bound.models[0]->arguments[0].flags, MODEL_KEEPS);
    unbind(&bound);
}

START_TEST(a_users_model_must_fit_its_function)
{
    struct bound bound = bind("\nput (releases)", DEFINE("@f()", "call @put, ?, ?"));
    ck_assert_uint_eq(bound.errors.count, 1);
    ck_assert_str_eq(bound.errors.items[0],
                     "m:2: the model of 'put' has 1 argument, but the function takes 2");
    unbind(&bound);
    bound = bind("linux", DEFINE("@f()", "call @kfree, ?, ?\ncall @vfree, ?"));
    ck_assert(!bound.errors.count && is_unknown(bound.models[1]) && !is_unknown(bound.models[2]));
    unbind(&bound);
}

START_TEST(faults_name_their_line_and_cause)
{
    static const char *const cases[][2] = {
        {"phial-models 2", "m:1: the models are in format 2"},
        {"phial-ir 1", "not a models file"},
        {"{\"format\": 1}", "expected the name of a function, found '{'"},
        {"\n\nf (relases)",
         "m:3: 'relases' is not a word for an argument; did you mean 'releases'"},
        {"f", "expected what the function does"},
        {"f (reads", "expected ',' or ')', found the end of the line"},
        {"f () ->", "expected a word for a function"},
        {"f (reads[2])", "argument 2 is needed, but the list has only 1"},
        {"f (reads) copies", "argument 2 is needed"},
        {"f 0: keeps", "numbered from 1"},
        {"f (_,_,_,_,_,_,_,_,_,_,_,_,_)", "at most 12"},
        {"f (size, size, size)", "at most two"},
        {"f (... size)", "cannot follow"},
        {"f (releases[a]) -> new[b]", "two families"},
        {"f new fresh", "described twice"},
        {"f range[2, 1]", "empty"},
        {"f may_fail never_null", "contradict"},
        {"[close]", "did you mean 'closed'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct models *models = models_new();
        struct text error = {0};
        ck_assert(!models_add_text(models, "m", cases[i][0], strlen(cases[i][0]), &error));
        ck_assert_msg(strstr(text_string(&error), cases[i][1]), "%s gave %s", cases[i][0],
                      text_string(&error));
        text_free(&error);
        models_free(models);
    }
}

TEST_SUITE("models", shipped_models_are_well_formed, the_library_describes_its_functions,
           a_namesake_gets_no_library_model, only_allocators_and_wrappers_outrank_their_bodies,
           attributes_narrow_the_unknown, deallocator_attributes_make_families,
           a_family_meets_malloc_where_it_is_implemented,
           later_entries_win_and_users_functions_are_open, arguments_are_numbered_as_in_the_source,
           a_users_model_must_fit_its_function, faults_name_their_line_and_cause)
