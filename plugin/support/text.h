/* Strings: a growable buffer, formatting into an arena, interning, and the nearest spelling. */
#ifndef PHIAL_SUPPORT_TEXT_H
#define PHIAL_SUPPORT_TEXT_H

#include "support/table.h"

#include <stdarg.h>

#define PRINTF_LIKE(pattern, first) __attribute__((__format__(__printf__, pattern, first)))

/* A heap buffer; zeroed, it is empty and ready. */
struct text {
    char *bytes;
    size_t length, capacity;
};

void text_append(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_format(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_format_list(struct text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Terminated and never NULL; valid until the text changes. */
const char *text_string(const struct text *text);
void text_free(struct text *text);

char *string_copy(struct arena *arena, const char *bytes, size_t length);
char *string_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *string_format_list(struct arena *arena, const char *format, va_list arguments)
    PRINTF_LIKE(2, 0);
/* The candidate at the least edit distance from `word`; NULL if there are none. */
const char *string_nearest(const char *word, const char *const *candidates, size_t count);

/* Equal strings get one number and one address. Zeroed, it is empty and ready. */
struct interner {
    struct arena arena;
    struct table index;
    string_vector strings;
};

uint32_t intern_id(struct interner *interner, const char *bytes, size_t length);
/* MAP_MISSING if it was never interned. */
uint32_t intern_find(const struct interner *interner, const char *bytes, size_t length);
const char *intern_string(struct interner *interner, const char *string);
void interner_free(struct interner *interner);

#endif
