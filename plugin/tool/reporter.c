#include "tool/reporter.h"

#include "report/fingerprint.h"
#include "report/formats.h"
#include "report/path.h"
#include "report/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct format {
    const char *name;
    void (*write)(struct text *out, const struct report *report);
} formats[] = {
    {"text", format_text}, {"json", format_json},     {"sarif", format_sarif},
    {"html", format_html}, {"gitlab", format_gitlab},
};

struct reporter {
    const struct reporter_options *options;
    const struct format *format;
    const char *directory, *root;
    struct baseline baseline;
    struct interner strings;
    record_vector records;
    struct suppressions suppressions;
    struct sources sources;
};

static const struct format *find_format(const char *name)
{
    const char *names[COUNT_OF(formats)];
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!name || !strcmp(name, formats[i].name))
            return &formats[i];
        names[i] = formats[i].name;
    }
    command_fail("unknown format '%s'; did you mean '%s'?", name,
                 string_nearest(name, names, COUNT_OF(names)));
    return NULL;
}

static bool read_baseline(struct reporter *reporter)
{
    struct text error = {0};
    const char *path = reporter->options->baseline;
    bool ok = !path || baseline_read(&reporter->baseline, path, &error);
    if (!ok)
        command_fail("%s", text_string(&error));
    text_free(&error);
    return ok;
}

struct reporter *reporter_new(const struct reporter_options *options)
{
    struct reporter *reporter = heap_resize(NULL, sizeof *reporter);
    *reporter = (struct reporter){.options = options, .format = find_format(options->format)};
    struct arena *arena = &reporter->strings.arena;
    reporter->directory = utf8_repair(arena, path_working_directory(arena));
    if (options->root)
        reporter->root =
            utf8_repair(arena, path_resolve(arena, reporter->directory, options->root));
    if (reporter->format && read_baseline(reporter))
        return reporter;
    reporter_free(reporter);
    return NULL;
}

void reporter_free(struct reporter *reporter)
{
    if (!reporter)
        return;
    baseline_free(&reporter->baseline);
    VECTOR_FREE(&reporter->records);
    suppressions_free(&reporter->suppressions);
    sources_free(&reporter->sources);
    interner_free(&reporter->strings);
    free(reporter);
}

const char *reporter_root(const struct reporter *reporter)
{
    return reporter->root;
}

void reporter_add_suppressions(struct reporter *reporter, const struct sidecar *sidecar)
{
    VECTOR_EACH (suppression, &sidecar->suppressions)
        suppressions_add(&reporter->suppressions, *suppression);
}

void reporter_add(struct reporter *reporter, const struct record *record)
{
    VECTOR_PUSH(NULL, &reporter->records, record_copy(&reporter->strings, record));
}

/* A record that quotes its line was judged when that line was read. The others were found after
 * the compiler ran, or on a machine without the source. */
static void judge_unquoted(struct reporter *reporter, struct record *record)
{
    const struct location *location = &record->location;
    if (location->code || !record_is_live(record))
        return;
    suppressions_scan(&reporter->suppressions, &reporter->sources, location->file);
    enum silencer silencer =
        suppressions_find(&reporter->suppressions, location->file, location->line, record->check);
    if (silencer != SILENCER_NONE)
        record->silencer = silencer;
    sources_quote(&reporter->sources, record);
}

record_vector *reporter_records(struct reporter *reporter)
{
    records_merge(&reporter->records);
    const char *file = NULL; /* interned */
    bool is_excluded = false;
    VECTOR_EACH (record, &reporter->records) {
        if (record->location.file != file) {
            file = record->location.file;
            is_excluded = path_is_excluded(file, &reporter->options->excluded, reporter->root);
        }
        if (is_excluded)
            record->silencer = SILENCER_EXCLUDE;
        judge_unquoted(reporter, record);
    }
    return &reporter->records;
}

static bool any_below(const record_vector *findings, const char *folder)
{
    VECTOR_EACH (finding, findings)
        if (path_below(finding->location.file, folder))
            return true;
    return false;
}

/* Text is read where the command ran. The other formats travel, and name files from the top of
 * the project, as far as that can be told. */
static const char *choose_root(struct reporter *reporter, const record_vector *findings)
{
    struct arena *arena = &reporter->strings.arena;
    if (reporter->root)
        return reporter->root;
    const char *first = NULL, *last = NULL;
    VECTOR_EACH (finding, findings) {
        if (*finding->location.file == '/') {
            last = finding->location.file;
            first = first ? first : last;
        }
    }
    if (!first || reporter->format->write == format_text)
        return reporter->directory;
    const char *candidates[] = {
        path_checkout(arena, string_format(arena, "%s/", reporter->directory)),
        path_checkout(arena, first),
        strcmp(reporter->directory, "/") ? reporter->directory : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (any_below(findings, candidates[i]))
            return candidates[i];
    size_t shared = path_shared_length(first, last);
    return shared > 1 ? string_copy(arena, first, shared - 1) : "/";
}

static struct report assemble(struct reporter *reporter)
{
    struct arena *arena = &reporter->strings.arena;
    struct report report = {.sources = &reporter->sources};
    record_vector *records = reporter_records(reporter);
    records_fingerprint(arena, records);
    if (reporter->options->baseline) {
        report.baseline = utf8_repair(arena, reporter->options->baseline);
        baseline_apply(&reporter->baseline, records);
    }
    VECTOR_EACH (entry, &reporter->baseline.entries)
        if (!entry->occurs)
            VECTOR_PUSH(arena, &report.stale, *entry);
    VECTOR_EACH (record, records) {
        if (record->silencer == SILENCER_NONE)
            VECTOR_PUSH(arena, &report.findings, *record);
        report.baselined += record->silencer == SILENCER_BASELINE;
        report.suppressed += !record_is_live(record);
    }
    report.root = choose_root(reporter, &report.findings);
    return report;
}

enum status reporter_finish(struct reporter *reporter)
{
    struct report report = assemble(reporter);
    struct text text = {0}, summary = {0};
    reporter->format->write(&text, &report);
    bool written = command_write(reporter->options->output, &text);
    format_summary(&summary, &report);
    if (written && isatty(STDERR_FILENO))
        fprintf(stderr, "phial: %s\n", text_string(&summary));
    text_free(&text);
    text_free(&summary);
    if (!written)
        return STATUS_BAD_INPUT;
    return report.findings.count ? STATUS_FINDINGS : STATUS_CLEAN;
}
