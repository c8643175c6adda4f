/* Whatever reads as a baseline prints as one that reads back with the same entries. */
#include "report/baseline.h"
#include "support/file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct text text = {0}, printed = {0}, error = {0};
    struct baseline first = {0}, second = {0};
    text_append(&text, (const char *)bytes, size);
    if (file_normalise("b", &text, &error) &&
        baseline_parse(&first, "b", text_string(&text), &error)) {
        baseline_print(&printed, &first);
        if (!baseline_parse(&second, "b", printed.bytes, &error))
            abort();
        VECTOR_EACH (entry, &first.entries)
            if (!baseline_find(&second, entry))
                abort();
    } else if (!error.length) {
        abort();
    }
    baseline_free(&first);
    baseline_free(&second);
    text_free(&text);
    text_free(&printed);
    text_free(&error);
    return 0;
}
