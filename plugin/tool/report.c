/* phial report: the findings of many units as one report. */
#include "tool/inputs.h"
#include "tool/reporter.h"

static bool add_findings(void *reporter, const struct sidecar *sidecar, struct text *error)
{
    (void)error;
    VECTOR_EACH (record, &sidecar->records)
        reporter_add(reporter, record);
    return true;
}

enum status command_report(char **words)
{
    struct reporter_options options = {0};
    const struct command_option rows[] = {
        {"output", 'o', "FILE", "write the report to FILE", .value = &options.output},
        REPORTER_OPTIONS(&options),
    };
    const struct command_syntax syntax = {
        .name = "report",
        .operands = "PATH...",
        .description = "Merges the findings of the sidecars, objects and folders given.",
        .least_operands = 1,
        .options = rows,
        .option_count = COUNT_OF(rows),
    };
    struct arena arena = {0};
    string_vector paths = command_parse(&arena, &syntax, words);
    struct reporter *reporter = reporter_new(&options);
    enum status status = STATUS_BAD_INPUT;
    if (reporter && inputs_read(paths.items, paths.count, add_findings, reporter))
        status = reporter_finish(reporter);
    reporter_free(reporter);
    arena_free(&arena);
    return status;
}
