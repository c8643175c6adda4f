#include "tool/reporter.h"

#include <stdlib.h>

struct reporter {
    const struct reporter_options *options;
    struct interner strings;
    record_vector records;
};

struct reporter *reporter_new(const struct reporter_options *options)
{
    struct reporter *reporter = heap_resize(NULL, sizeof *reporter);
    *reporter = (struct reporter){.options = options};
    return reporter;
}

void reporter_free(struct reporter *reporter)
{
    if (!reporter)
        return;
    VECTOR_FREE(&reporter->records);
    interner_free(&reporter->strings);
    free(reporter);
}

void reporter_add_suppressions(struct reporter *reporter, const struct sidecar *sidecar)
{
    (void)reporter; /* not built yet */
    (void)sidecar;
}

void reporter_add(struct reporter *reporter, const struct record *record)
{
    VECTOR_PUSH(NULL, &reporter->records, record_copy(&reporter->strings, record));
}

enum status reporter_finish(struct reporter *reporter)
{
    struct text text = {0};
    VECTOR_EACH (record, &reporter->records)
        text_format(&text, "%s:%u:%u: warning: %s [phial-%s]\n", record->location.file,
                    record->location.line, record->location.column, record->message, record->check);
    bool written = command_write(reporter->options->output, &text);
    text_free(&text);
    if (!written)
        return STATUS_BAD_INPUT;
    return reporter->records.count ? STATUS_FINDINGS : STATUS_CLEAN;
}
