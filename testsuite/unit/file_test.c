#include "suite.h"
#include "support/file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static void check_normalised(const char *bytes, size_t length, const char *expected)
{
    struct text contents = {0}, error = {0};
    text_append(&contents, bytes, length);
    bool is_text = file_normalise("f", &contents, &error);
    ck_assert_str_eq(text_string(is_text ? &contents : &error), expected);
    text_free(&contents);
    text_free(&error);
}

START_TEST(line_ends_and_encodings_are_normalised)
{
    check_normalised(BYTES(""), "");
    check_normalised(BYTES("\xef\xbb\xbfone\r\ntwo\rthree\n\r"), "one\ntwo\nthree\n\n");
    check_normalised(BYTES("\xff\xfe\xe9\0\r\0\n\0"), "\xc3\xa9\n");
    check_normalised(BYTES("\xfe\xff\x20\xac\xd8\x3d\xde\x00"), "\xe2\x82\xac\xf0\x9f\x98\x80");
    check_normalised(BYTES("\xff\xfe"), "");
    check_normalised(BYTES("one\r\ntw\0o"), "f:2: contains a NUL byte; save it as UTF-8 text");
}

START_TEST(a_replaced_file_keeps_its_mode_and_links)
{
    struct arena arena = {0};
    struct text contents = {0}, error = {0};
    struct stat status;
    const char *folder = mkdtemp(string_format(&arena, "/tmp/phial-test-XXXXXX"));
    ck_assert_ptr_nonnull(folder);
    const char *file = string_format(&arena, "%s/a %%s file", folder);
    const char *link = string_format(&arena, "%s/link", folder);
    ck_assert(file_write(file, BYTES("a longer old text"), &error));
    ck_assert(chmod(file, 0640) == 0 && symlink(file, link) == 0);
    ck_assert(file_write(link, BYTES("new\r\n"), &error));

    ck_assert(file_read_text(file, 5, &contents, &error));
    ck_assert_str_eq(text_string(&contents), "new\n");
    ck_assert(lstat(link, &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert(stat(file, &status) == 0 && (status.st_mode & 0777) == 0640);
    ck_assert(!file_read(file, 4, &contents, &error));
    ck_assert_ptr_nonnull(strstr(text_string(&error), "file: larger than the limit of 4 bytes"));
    /* The folder is empty only if no temporary file was left in it. */
    ck_assert(unlink(file) == 0 && unlink(link) == 0 && rmdir(folder) == 0);
    text_free(&contents);
    text_free(&error);
    arena_free(&arena);
}

START_TEST(failures_name_the_path_and_cause)
{
    struct arena arena = {0};
    struct text contents = {0}, error = {0};
    const char *folder = mkdtemp(string_format(&arena, "/tmp/phial-test-XXXXXX"));
    ck_assert_ptr_nonnull(folder);
    const char *missing = string_format(&arena, "%s/no/file", folder);
    const char *expected = string_format(&arena, "%s: No such file or directory", missing);
    ck_assert(!file_read(missing, 100, &contents, &error));
    ck_assert_str_eq(text_string(&error), expected);
    error.length = 0;
    ck_assert(!file_write(missing, BYTES("x"), &error));
    ck_assert_str_eq(text_string(&error), expected);
    error.length = 0;
    ck_assert(!file_read(folder, 1 << 20, &contents, &error));
    ck_assert_str_eq(text_string(&error), string_format(&arena, "%s: Is a directory", folder));
    ck_assert_int_eq(rmdir(folder), 0);
    text_free(&contents);
    text_free(&error);
    arena_free(&arena);
}

TEST_SUITE("file", line_ends_and_encodings_are_normalised, a_replaced_file_keeps_its_mode_and_links,
           failures_name_the_path_and_cause)
