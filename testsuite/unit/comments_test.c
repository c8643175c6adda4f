#include "report/comments.h"

#include "suite.h"

/* `expected` lists each suppression as "CHECK:FIRST-LAST ". */
static void expect(const char *source, const char *expected)
{
    struct arena arena = {0};
    struct text text = {0}, found = {0};
    text_add(&text, source);
    suppression_vector suppressions = comments_scan(&arena, "/a.c", &text);
    VECTOR_EACH (one, &suppressions)
        text_format(&found, "%s:%u-%u ", one->check, one->first_line, one->last_line);
    ck_assert_str_eq(text_string(&found), expected);
    text_free(&text);
    text_free(&found);
    arena_free(&arena);
}

START_TEST(a_comment_beside_code_covers_only_its_line)
{
    expect("a;\nb; /* phial-ignore(leak): why */\nc;\n", "leak:2-2 ");
    expect("/* phial-ignore(leak): why */ b;\nc;\n", "leak:1-1 ");
    expect("b; // phial-ignore(leak): why\nc;", "leak:1-1 ");
    expect("b; /* phial-ignore(leak): a long\n reason */\nc;\n", "leak:1-1 ");
    expect("b; // phial-ignore(leak)", "leak:1-1 ");
}
END_TEST

START_TEST(a_comment_alone_covers_the_next_line)
{
    expect("  /* phial-ignore(leak): why */\nb;\nc;\n", "leak:1-2 ");
    expect("/*\n * phial-ignore(leak): why\n\n */\nb;\nc;\n", "leak:1-5 ");
    expect("// phial-ignore(leak): a\n// phial-ignore(overlap): b\nb;\nc;",
           "leak:1-3 overlap:2-3 ");
    expect("/* phial-ignore(leak): why */\n\nb;\n", "leak:1-2 ");
    expect("#define M \\\n /* phial-ignore(leak): why */ \\\n b; \\\n c\n", "leak:2-3 ");
}
END_TEST

START_TEST(lists_and_spellings)
{
    expect("a; /* phial-ignore( leak,phial-overlap , all ) */", "leak:1-1 overlap:1-1 all:1-1 ");
    expect("/* phial-ignore(leak,\n * overlap): why */\na;", "leak:1-3 overlap:1-3 ");
    expect("a; /* phial-ignore */", ":1-1 ");
    expect("a; /* phial-ignore() */", ":1-1 ");
    expect("a; /* phial-ignore(leak */ f(b);", ":1-1 ");
}
END_TEST

START_TEST(only_comments_count)
{
    expect("puts(\"/* phial-ignore(leak) */\");", "");
    expect("puts(\"\\\" // phial-ignore(leak)\");", "");
    expect("phial-ignore(leak);", "");
    expect("c = '\"'; /* phial-ignore(leak) */", "leak:1-1 ");
    expect("#error don't\na; /* phial-ignore(leak) */", "leak:2-2 ");
}
END_TEST

START_TEST(files_as_people_save_them)
{
    expect("\xef\xbb\xbf/* phial-ignore(leak): why */\r\nb;\r\nc;\r\n", "leak:1-2 ");
    expect("a;\r// phial-ignore(leak): caf\xe9\rb;\rc;", "leak:2-3 ");
}
END_TEST

TEST_SUITE("comments", a_comment_beside_code_covers_only_its_line,
           a_comment_alone_covers_the_next_line, lists_and_spellings, only_comments_count,
           files_as_people_save_them)
