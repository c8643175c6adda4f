#include "report/markup.h"
#include "report/path.h"
#include "report/picture.h"
#include "report/sidecar.h"
#include "report/utf8.h"
#include "suite.h"

#include <string.h>

START_TEST(a_file_has_one_name)
{
    struct arena arena = {0};
    ck_assert_str_eq(path_resolve(&arena, "/p/build", "../src/./a.c"), "/p/src/a.c");
    ck_assert_str_eq(path_resolve(&arena, "/p/build", "/p//src/x/../a.c"), "/p/src/a.c");
    ck_assert_str_eq(path_resolve(&arena, "/", "../../..a"), "/..a");
    ck_assert_str_eq(path_resolve(&arena, "/p", ".."), "/");
    ck_assert_str_eq(path_resolve(&arena, "/p", "<stdin>"), "<stdin>");
    ck_assert_str_eq(path_shorten("/p/a.c", "/"), "p/a.c");
    ck_assert_str_eq(path_shorten("/pq/a.c", "/p"), "/pq/a.c");
    ck_assert(path_ends_with("/p/a.c", "p/a.c") && !path_ends_with("/p/ba.c", "a.c"));
    arena_free(&arena);
}
END_TEST

static bool excludes(const char *pattern)
{
    string_vector patterns = {&pattern, 1, 1};
    return path_is_excluded("/home/p/third_party/zlib/a.gen.c", &patterns, "/home/p");
}

START_TEST(patterns_match_whole_components_below_the_root)
{
    static const char *const matching[] = {
        "third_party",         "third_party/",   "third_party/*",  "*/third_party/*",
        "./third_party",       "third_party/**", "zlib",           "*.gen.c",
        "/home/p/third_party", "a.gen.c",        "../third_party",
    };
    static const char *const others[] = {"party", "third", "home", "p/*", "/zlib", "*.h", "", "./"};
    for (size_t i = 0; i < COUNT_OF(matching); i++)
        ck_assert_msg(excludes(matching[i]), "%s", matching[i]);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        ck_assert_msg(!excludes(others[i]), "%s", others[i]);
}
END_TEST

/* Jansson's own test of UTF-8 is the judge. */
START_TEST(any_bytes_become_valid_utf8)
{
    static const char alphabet[] = "a\x80\x90\xa0\xbf\xc0\xc3\xe0\xe9\xed\xf0\xf4\xff";
    struct arena arena = {0};
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        char bytes[6] = {0};
        for (uint32_t i = test_random(&seed, sizeof bytes); i-- > 0;)
            bytes[i] = alphabet[test_random(&seed, sizeof alphabet - 1)];
        const char *repaired = utf8_repair(&arena, bytes);
        json_t *before = json_string(bytes), *after = json_string(repaired);
        if (!after || (before != NULL) != (repaired == bytes))
            ck_abort_msg("round %d", round);
        json_decref(before);
        json_decref(after);
    }
    ck_assert_str_eq(utf8_repair(&arena, "caf\xe9"), "caf\xc3\xa9");
    ck_assert_str_eq(utf8_to_latin1(&arena, "caf\xc3\xa9"), "caf\xe9");
    ck_assert_ptr_null(utf8_to_latin1(&arena, "\xe2\x82\xac"));
    arena_free(&arena);
}
END_TEST

START_TEST(a_sidecar_reads_back)
{
    struct record_step step = {{"/p/a.h", 2, 3, "../a.h", "free(p);"}, "g", 1, "freed"};
    struct record records[] = {
        {"leak",
         401,
         2,
         {"/p/b/a.c", 7, 9, "a.c", NULL},
         "f",
         "caf\xe9",
         {&step, 1, 1},
         "digraph{}",
         "x",
         SILENCER_BASELINE},
    };
    struct suppression suppression = {"/p/b/a.c", 4, 5, "all", SILENCER_COMMENT};
    struct sidecar read, written = {
                             .directory = "/p/b",
                             .source = "a.c",
                             .ir = "one\n\"two\"\n",
                             .records = {records, 1, 1},
                             .suppressions = {&suppression, 1, 1},
                         };
    struct text text = {0}, error = {0};
    size_t used;
    char facts[] = "{\"a\":[\"}\\\"]\",{}]}";
    sidecar_write(&text, &written, &(struct text){facts, sizeof facts - 1, 0});
    ck_assert(sidecar_parse(&read, "s", text.bytes, text.length, &used, &error));
    ck_assert_uint_eq(used, text.length - 1);
    ck_assert_str_eq(read.source, "/p/b/a.c");
    ck_assert_str_eq(read.ir, written.ir);
    ck_assert_ptr_null(json_object_get(read.json, "ir")); /* it took the short way */
    ck_assert_uint_eq(read.records.count, 1);
    const struct record *record = read.records.items;
    ck_assert_str_eq(record->message, "caf\xc3\xa9");
    ck_assert_int_eq(record->silencer, SILENCER_BASELINE);
    ck_assert_str_eq(record->path.items[0].location.file, "/p/a.h");
    ck_assert_str_eq(record->path.items[0].location.code, "free(p);");
    ck_assert_str_eq(read.suppressions.items[0].file, "/p/b/a.c");
    sidecar_free(&read);

    for (size_t length = 0; length < text.length - 1; length++) {
        error.length = 0;
        ck_assert(!sidecar_parse(&read, "s", text.bytes, length, &used, &error));
        ck_assert_msg(strstr(error.bytes, "truncated"), "%zu: %s", length, error.bytes);
        sidecar_free(&read);
    }
    text_free(&text);
    text_free(&error);
}
END_TEST

START_TEST(markup_keeps_text_text)
{
    struct text text = {0};
    markup_format(&text, "<p title=\"%s\">%d</p>", "\"><&'%s", -3);
    ck_assert_str_eq(text.bytes, "<p title=\"&#34;&#62;&#60;&#38;&#39;%s\">-3</p>");
    text_free(&text);
}
END_TEST

START_TEST(a_picture_is_read_and_drawn)
{
    struct picture picture;
    ck_assert(picture_parse(&picture, "digraph heap { rankdir=LR; node [shape=doublecircle]\n"
                                      "v [shape=plaintext, label=\"<head>\"]; v -> a\n"
                                      "a -> a [label=\"next\", style=dashed, color=red]; }"));
    ck_assert_uint_eq(picture.nodes.count, 2);
    ck_assert(picture.nodes.items[0].is_bare && picture.nodes.items[1].is_double);
    struct text svg = {0};
    picture_draw(&svg, &picture);
    ck_assert_ptr_nonnull(strstr(svg.bytes, ">&#60;head&#62;</text>"));
    ck_assert_ptr_nonnull(strstr(svg.bytes, "class=\"edge maybe offender\""));
    text_free(&svg);
    picture_free(&picture);

    ck_assert(!picture_parse(&picture, "digraph { subgraph { a } }"));
    picture_free(&picture);
}
END_TEST

TEST_SUITE("report", a_file_has_one_name, patterns_match_whole_components_below_the_root,
           any_bytes_become_valid_utf8, a_sidecar_reads_back, markup_keeps_text_text,
           a_picture_is_read_and_drawn)
