#include "link/store.h"
#include "suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void make_bytes(struct text *bytes, uint32_t count)
{
    struct store_writer writer = {0};
    for (uint32_t i = 0; i < count; i++) {
        char key[32], text[32];
        snprintf(key, sizeof key, "key %u", i);
        store_add(&writer, key, text, snprintf(text, sizeof text, "text\n%u", i));
    }
    *bytes = store_finish(&writer);
}

static bool open_bytes(struct store *store, const struct text *bytes, struct text *error)
{
    char path[] = "/tmp/phial-store-XXXXXX";
    int descriptor = mkstemp(path);
    ck_assert_int_eq(write(descriptor, bytes->bytes, bytes->length), bytes->length);
    close(descriptor);
    bool is_open = store_open(store, path, error);
    store->path = "file";
    unlink(path);
    return is_open;
}

/* How many of the keys below `count` are found; each must have its own text. */
static uint32_t count_found(const struct store *store, uint32_t count, struct text *error)
{
    struct arena arena = {0};
    size_t length;
    uint32_t found = 0;
    for (uint32_t i = 0; i < count; i++) {
        char key[32], expected[32];
        snprintf(key, sizeof key, "key %u", i);
        snprintf(expected, sizeof expected, "text\n%u", i);
        const char *text = store_find(store, key, &arena, &length, error);
        if (text) {
            ck_assert_str_eq(text, expected);
            found++;
        }
    }
    arena_free(&arena);
    return found;
}

START_TEST(what_was_added_is_found)
{
    for (uint32_t count = 0; count < 2000; count = count * 3 + 1) {
        struct text bytes = {0}, error = {0};
        struct store store;
        make_bytes(&bytes, count);
        ck_assert(open_bytes(&store, &bytes, &error));
        ck_assert_uint_eq(count_found(&store, count + 10, &error), count);
        ck_assert_str_eq(text_string(&error), "");
        store_close(&store);
        text_free(&bytes);
    }
}

START_TEST(a_changed_byte_never_gives_a_wrong_text)
{
    struct text bytes = {0}, error = {0};
    make_bytes(&bytes, 3);
    for (size_t i = 0; i < bytes.length; i++) {
        struct store store;
        bytes.bytes[i] ^= 1;
        if (open_bytes(&store, &bytes, &error))
            ck_assert_uint_ge(count_found(&store, 3, &error), 1);
        store_close(&store);
        bytes.bytes[i] ^= 1;
    }
    ck_assert_ptr_nonnull(strstr(text_string(&error), "file: damaged at byte"));
    ck_assert_ptr_nonnull(strstr(text_string(&error), "not a summaries file"));
    text_free(&bytes);
    text_free(&error);
}

START_TEST(a_cut_or_newer_file_is_refused)
{
    struct text bytes = {0}, error = {0};
    struct store store;
    make_bytes(&bytes, 3);
    bytes.bytes[strlen("phial-summaries ")] = '9';
    ck_assert(!open_bytes(&store, &bytes, &error));
    ck_assert_ptr_nonnull(strstr(text_string(&error), "in format 9"));
    bytes.bytes[strlen("phial-summaries ")] = '0' + STORE_FORMAT;
    while (bytes.length--)
        ck_assert(!open_bytes(&store, &bytes, &error));
    ck_assert_ptr_nonnull(strstr(text_string(&error), "truncated"));
    text_free(&bytes);
    text_free(&error);
}

TEST_SUITE("store", what_was_added_is_found, a_changed_byte_never_gives_a_wrong_text,
           a_cut_or_newer_file_is_refused)
