/* phial baseline: records today's findings. The file is replaced in one step, and only after
 * every input has been read. */
#include "report/baseline.h"

#include "tool/inputs.h"
#include "tool/reporter.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

struct recording {
    struct reporter *reporter;
    struct interner sources;
    struct baseline old, new;
};

static bool add_unit(void *context, const struct sidecar *sidecar, struct text *error)
{
    (void)error;
    struct recording *recording = context;
    if (sidecar->source)
        intern_string(&recording->sources, sidecar->source);
    VECTOR_EACH (record, &sidecar->records)
        reporter_add(recording->reporter, record);
    return true;
}

/* Unless it is to be pruned, the old file is wanted only for its remarks, and may be broken. */
static bool read_old(struct recording *recording, const char *path, bool is_required)
{
    struct stat status;
    if (!is_required && (stat(path, &status) != 0 || !S_ISREG(status.st_mode)))
        return true;
    struct text error = {0};
    bool ok = baseline_read(&recording->old, path, &error) || !is_required;
    if (!ok)
        command_fail("%s", text_string(&error));
    text_free(&error);
    return ok;
}

static void record_all(struct recording *recording)
{
    baseline_record(&recording->new, reporter_records(recording->reporter),
                    &recording->sources.strings, reporter_root(recording->reporter));
    VECTOR_EACH (entry, &recording->new.entries) {
        const struct baseline_entry *old = baseline_find(&recording->old, entry);
        entry->remarks = old ? old->remarks : NULL;
    }
}

static void keep_what_occurs(struct recording *recording)
{
    baseline_apply(&recording->old, reporter_records(recording->reporter));
    VECTOR_EACH (entry, &recording->old.entries)
        if (entry->occurs)
            baseline_add(&recording->new, *entry);
}

static bool write_new(struct recording *recording, const char *path)
{
    recording->new.opening_remarks = recording->old.opening_remarks;
    recording->new.closing_remarks = recording->old.closing_remarks;
    struct text text = {0};
    baseline_print(&text, &recording->new);
    bool written = command_write(path, &text);
    text_free(&text);
    uint32_t count = recording->new.entries.count;
    if (written && strcmp(path, "-") != 0)
        fprintf(stderr, "phial: %s records %u finding%s\n", path, count, count == 1 ? "" : "s");
    return written;
}

static bool record(const struct reporter_options *options, const string_vector *paths, bool prunes)
{
    struct recording recording = {.reporter = reporter_new(options)};
    bool ok = recording.reporter && read_old(&recording, options->output, prunes) &&
              inputs_read(paths->items, paths->count, add_unit, &recording);
    if (ok) {
        (prunes ? keep_what_occurs : record_all)(&recording);
        ok = write_new(&recording, options->output);
    }
    baseline_free(&recording.old);
    baseline_free(&recording.new);
    interner_free(&recording.sources);
    reporter_free(recording.reporter);
    return ok;
}

enum status command_baseline(char **words)
{
    struct reporter_options options = {0};
    bool prunes = false;
    const struct command_option rows[] = {
        {"output", 'o', "FILE", "the baseline to write", .value = &options.output},
        {"prune", 0, NULL, "only drop the entries of FILE that no longer occur", .flag = &prunes},
        REPORTER_FILE_OPTIONS(&options),
    };
    const struct command_syntax syntax = {
        .name = "baseline",
        .operands = "-o FILE PATH...",
        .description = "Records today's findings, so that only new ones are reported.",
        .least_operands = 1,
        .options = rows,
        .option_count = COUNT_OF(rows),
    };
    struct arena arena = {0};
    string_vector paths = command_parse(&arena, &syntax, words);
    enum status status = STATUS_BAD_INPUT;
    if (!options.output)
        command_fail("name the baseline to write with -o FILE");
    else if (record(&options, &paths, prunes))
        status = STATUS_CLEAN;
    arena_free(&arena);
    return status;
}
