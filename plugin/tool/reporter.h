/* The way out for every command's findings: suppressions, the baseline, the format, the exit
 * status.
 *
 *     struct reporter_options options = {0};     with REPORTER_OPTIONS(&options) in the syntax
 *     struct reporter *reporter = reporter_new(&options);
 *     reporter_add_suppressions(reporter, sidecar);     for each input
 *     reporter_add(reporter, &record);                  for each finding, in any order
 *     status = reporter_finish(reporter);
 *     reporter_free(reporter);
 */
#ifndef PHIAL_TOOL_REPORTER_H
#define PHIAL_TOOL_REPORTER_H

#include "report/sidecar.h"
#include "tool/command.h"

struct reporter_options {
    const char *format, *baseline, *root;
    const char *output; /* its option is the command's own, since -o means other things too */
    string_vector excluded;
};

/* clang-format off */
#define REPORTER_OPTIONS(options)                                                                  \
    {"format", 0, "FORMAT", "text (the default), json, sarif, html or gitlab",                     \
     .value = &(options)->format},                                                                 \
    {"baseline", 0, "FILE", "leave out the findings recorded in FILE",                             \
     .value = &(options)->baseline},                                                               \
    REPORTER_FILE_OPTIONS(options)

#define REPORTER_FILE_OPTIONS(options)                                                             \
    {"exclude", 0, "PATTERN", "leave out the findings in matching files or folders",               \
     .values = &(options)->excluded},                                                              \
    {"root", 0, "FOLDER", "name files from FOLDER, the top of the project",                        \
     .value = &(options)->root}
/* clang-format on */

struct reporter;

/* NULL, after printing why, if the format is unknown or the baseline cannot be read. */
struct reporter *reporter_new(const struct reporter_options *options);
void reporter_free(struct reporter *reporter);

/* Both copy what they keep. Neither may be called by two threads at once. */
void reporter_add_suppressions(struct reporter *reporter, const struct sidecar *sidecar);
void reporter_add(struct reporter *reporter, const struct record *record);

/* The findings so far, each once and in source order, with what silences them but the baseline. */
record_vector *reporter_records(struct reporter *reporter);
/* The --root option as an absolute path, or NULL. */
const char *reporter_root(const struct reporter *reporter);

/* Writes the report, with each finding once and in source order. */
enum status reporter_finish(struct reporter *reporter);

#endif
