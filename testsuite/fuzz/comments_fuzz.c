#include "report/comments.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    /* Without spare room, so that reading past the end is caught. */
    struct text source = {heap_resize(NULL, size + 1), size, size + 1};
    for (size_t i = 0; i <= size; i++)
        source.bytes[i] = i < size ? (char)bytes[i] : '\0';
    struct arena arena = {0};
    suppression_vector found = comments_scan(&arena, "/a.c", &source);
    VECTOR_EACH (suppression, &found)
        if (!suppression->first_line || suppression->first_line > suppression->last_line)
            abort();
    arena_free(&arena);
    text_free(&source);
    return 0;
}
