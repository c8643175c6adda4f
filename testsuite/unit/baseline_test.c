#include "report/baseline.h"

#include "report/fingerprint.h"
#include "suite.h"

#include <string.h>

static struct record leak(const char *file, uint32_t line, const char *message, const char *code)
{
    return (struct record){
        .check = "leak",
        .location = {.file = file, .line = line, .code = code},
        .function = "f",
        .message = message,
    };
}

/* Records `before`, prints and reads that back, and applies it to `after`. Returns the number of
 * stale entries. */
static uint32_t judge(record_vector before, record_vector *after)
{
    struct baseline recorded = {0}, read = {0};
    struct text text = {0}, error = {0};
    records_merge(&before);
    records_merge(after);
    baseline_record(&recorded, &before, &(string_vector){0}, NULL);
    baseline_print(&text, &recorded);
    ck_assert_msg(baseline_parse(&read, "b", text.bytes, &error), "%s", text_string(&error));
    baseline_apply(&read, after);
    uint32_t stale = 0;
    VECTOR_EACH (entry, &read.entries)
        stale += !entry->occurs;
    baseline_free(&recorded);
    baseline_free(&read);
    text_free(&text);
    return stale;
}

#define RECORDS(array) ((record_vector){array, COUNT_OF(array), COUNT_OF(array)})

START_TEST(the_identity_is_frozen_and_ignores_wording)
{
    struct record a = leak("/one/a.c", 3, "leak of 'p'", NULL);
    struct record b = leak("/two/src/a.c", 9, "the caller's 16 bytes in ' p' are lost", NULL);
    struct record c = leak("/one/a.c", 3, "leak of 'q'", NULL);
    ck_assert_uint_eq(fingerprint_identity(&a), 0xc34c407a7b3b106dU);
    ck_assert_uint_eq(fingerprint_identity(&b), fingerprint_identity(&a));
    ck_assert_uint_ne(fingerprint_identity(&c), fingerprint_identity(&a));
}
END_TEST

START_TEST(the_added_twin_is_the_new_one)
{
    struct record before[] = {leak("/one/a.c", 5, "'p'", "return  1;")};
    struct record after[] = {leak("/two/a.c", 2, "'p'", "return 2;"),
                             leak("/two/a.c", 8, "'p'", "\treturn 1 ;")};
    ck_assert_uint_eq(judge(RECORDS(before), &RECORDS(after)), 0);
    ck_assert_int_eq(after[0].silencer, SILENCER_NONE);
    ck_assert_int_eq(after[1].silencer, SILENCER_BASELINE);
}
END_TEST

START_TEST(files_of_one_name_are_told_apart)
{
    struct record before[] = {leak("/one/x/a.c", 1, "'p'", NULL),
                              leak("/one/y/a.c", 1, "'q'", NULL)};
    struct record after[] = {leak("/two/x/a.c", 1, "'p'", NULL),
                             leak("/two/y/a.c", 1, "'p'", NULL)};
    ck_assert_uint_eq(judge(RECORDS(before), &RECORDS(after)), 1);
    ck_assert_int_eq(after[0].silencer, SILENCER_BASELINE);
    ck_assert_int_eq(after[1].silencer, SILENCER_NONE);
}
END_TEST

START_TEST(any_file_name_survives)
{
    static const char *const names[] = {
        "/p/a b.c",       "/p/#a.c", "/p/100%25.c", "/p/a\nb\t.c",       "/p/-",
        "/p/a\xc2\xa0.c", "",        "/p/=======",  "/p/phial-baseline", "<stdin>",
        "/p/\xc3\xa9.c",
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct record records[] = {leak(names[i], 1, "two\nlines 'p'", NULL)};
        ck_assert_uint_eq(judge(RECORDS(records), &RECORDS(records)), 0);
        ck_assert_int_eq(records[0].silencer, SILENCER_BASELINE);
    }
}
END_TEST

/* Of each kind of finding, as many are silent as were recorded, whatever their lines say. */
START_TEST(entries_are_counted)
{
    static const char *const messages[] = {"'p'", "'q'", "'r'"}, *const code[] = {"a", "b", NULL};
    uint64_t seed = 1;
    for (int round = 0; round < 300; round++) {
        struct arena arena = {0};
        record_vector sides[2] = {0};
        uint32_t counts[2][COUNT_OF(messages)] = {0}, silent[COUNT_OF(messages)] = {0}, stale = 0;
        for (int side = 0; side < 2; side++) {
            for (uint32_t line = test_random(&seed, 9); line > 0; line--) {
                uint32_t kind = test_random(&seed, COUNT_OF(messages));
                counts[side][kind]++;
                VECTOR_PUSH(&arena, &sides[side],
                            leak("/p/a.c", line, messages[kind], code[test_random(&seed, 3)]));
            }
        }
        uint32_t found_stale = judge(sides[0], &sides[1]);
        VECTOR_EACH (record, &sides[1])
            silent[record->message[1] - 'p'] += record->silencer == SILENCER_BASELINE;
        for (size_t kind = 0; kind < COUNT_OF(messages); kind++) {
            uint32_t was = counts[0][kind], is = counts[1][kind];
            ck_assert_uint_eq(silent[kind], was < is ? was : is);
            stale += was - silent[kind];
        }
        ck_assert_uint_eq(found_stale, stale);
        arena_free(&arena);
    }
}
END_TEST

static void expect_error(const char *text, const char *expected)
{
    struct baseline baseline = {0};
    struct text error = {0};
    ck_assert(!baseline_parse(&baseline, "b", text, &error));
    ck_assert_msg(strstr(text_string(&error), expected), "%s", text_string(&error));
    text_free(&error);
    baseline_free(&baseline);
}

START_TEST(errors_name_the_line_and_cause)
{
    expect_error("", "b:1: the baseline is empty");
    expect_error("\n{\"format\": 1}", "b:2: not a phial baseline");
    expect_error("phial-baseline 2\nend\n", "b:1: this baseline has the newer format 2");
    expect_error("phial-baseline 1\n<<<<<<< HEAD\n", "b:2: unresolved merge conflict");
    expect_error("phial-baseline 1\na f leak 12-1 0123abcd\n", "b:2: the fourth field");
    expect_error("phial-baseline 1\na f leak 0123456789abcdef-1 zz\n", "b:2: the fifth field");
}
END_TEST

START_TEST(every_truncation_is_noticed)
{
    char text[] = "phial-baseline 1\nendian.c f leak 0123456789abcdef-1 0123abcd leak of 'p'\n"
                  "end of baseline";
    for (size_t length = sizeof text - 1; length-- > 0;) {
        text[length] = '\0';
        expect_error(text, "b:");
    }
}
END_TEST

TEST_SUITE("baseline", the_identity_is_frozen_and_ignores_wording, the_added_twin_is_the_new_one,
           files_of_one_name_are_told_apart, any_file_name_survives, entries_are_counted,
           errors_name_the_line_and_cause, every_truncation_is_noticed)
