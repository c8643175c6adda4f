#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void reserve(struct text *text, size_t more)
{
    if (!text->bytes || text->length + more >= text->capacity) {
        text->capacity = (text->length + more) * 2 + 64;
        text->bytes = heap_resize(text->bytes, text->capacity);
    }
}

void text_append(struct text *text, const char *bytes, size_t length)
{
    reserve(text, length);
    if (length)
        memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void text_add(struct text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_format_list(struct text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    reserve(text, 0);
    size_t room = text->capacity - text->length;
    int length = vsnprintf(text->bytes + text->length, room, format, arguments);
    if (length >= 0 && (size_t)length >= room) {
        reserve(text, (size_t)length);
        vsnprintf(text->bytes + text->length, (size_t)length + 1, format, again);
    }
    va_end(again);
    text->length += length > 0 ? (size_t)length : 0;
    text->bytes[text->length] = '\0';
}

void text_format(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, format, arguments);
    va_end(arguments);
}

const char *text_string(const struct text *text)
{
    return text->length ? text->bytes : "";
}

void text_free(struct text *text)
{
    free(text->bytes);
    *text = (struct text){0};
}

char *string_copy(struct arena *arena, const char *bytes, size_t length)
{
    char *copy = arena_allocate_raw(arena, length + 1);
    if (length)
        memcpy(copy, bytes, length);
    copy[length] = '\0';
    return copy;
}

char *string_format_list(struct arena *arena, const char *format, va_list arguments)
{
    struct text text = {0};
    text_format_list(&text, format, arguments);
    char *string = string_copy(arena, text.bytes, text.length);
    text_free(&text);
    return string;
}

char *string_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *string = string_format_list(arena, format, arguments);
    va_end(arguments);
    return string;
}

/* Levenshtein's distance over the first LONGEST characters. */
static size_t edit_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 64
    };
    size_t row[LONGEST + 1] = {0}, width = strnlen(b, LONGEST);
    for (size_t j = 0; j <= width; j++)
        row[j] = j;
    for (size_t i = 0; a[i] && i < LONGEST; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            size_t replaced = diagonal + (a[i] != b[j - 1]);
            size_t shifted = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[width];
}

const char *string_nearest(const char *word, const char *const *candidates, size_t count)
{
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        /* A word cut short is nearer to its whole than the count of missing letters says. */
        size_t distance =
            *word && strstr(candidates[i], word) ? 1 : 2 * edit_distance(word, candidates[i]);
        if (distance < least) {
            least = distance;
            nearest = candidates[i];
        }
    }
    return nearest;
}

static uint32_t find_hashed(const struct interner *interner, const char *bytes, size_t length,
                            uint64_t hash)
{
    struct table_probe probe = table_probe(&interner->index, hash);
    for (uint32_t id; table_next(&interner->index, &probe, &id);) {
        const char *known = interner->strings.items[id];
        if (strnlen(known, length + 1) == length && memcmp(known, bytes, length) == 0)
            return id;
    }
    return MAP_MISSING;
}

uint32_t intern_find(const struct interner *interner, const char *bytes, size_t length)
{
    return find_hashed(interner, bytes, length, hash_bytes(bytes, length));
}

uint32_t intern_id(struct interner *interner, const char *bytes, size_t length)
{
    uint64_t hash = hash_bytes(bytes, length);
    uint32_t id = find_hashed(interner, bytes, length, hash);
    if (id != MAP_MISSING)
        return id;
    table_insert(&interner->index, hash, interner->strings.count);
    VECTOR_PUSH(NULL, &interner->strings, string_copy(&interner->arena, bytes, length));
    return interner->strings.count - 1;
}

const char *intern_string(struct interner *interner, const char *string)
{
    uint32_t id = intern_id(interner, string, strlen(string));
    return interner->strings.items[id];
}

void interner_free(struct interner *interner)
{
    arena_free(&interner->arena);
    table_free(&interner->index);
    VECTOR_FREE(&interner->strings);
}
