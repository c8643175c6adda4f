/* The options that `phial link` and `phial explain` share. */
#ifndef PHIAL_TOOL_LINK_OPTIONS_H
#define PHIAL_TOOL_LINK_OPTIONS_H

#include "link/survey.h"
#include "tool/link_inputs.h"

struct link_options {
    string_vector enabled, disabled, models;
    const char *level, *jobs;
};

/* clang-format off */
#define LINK_OPTIONS(options)                                                                      \
    {"level", 0, "1|2", "1 (the default): certain faults; 2: also likely ones",                    \
     .value = &(options)->level},                                                                  \
    {"models", 0, "FILE", "the project's models, or 'glib' or 'linux'",                            \
     .values = &(options)->models},                                                                \
    {"jobs", 'j', "N", "use N threads; by default one for each core", .value = &(options)->jobs}
/* clang-format on */

/* Fills in what the options say. False after printing why. */
bool link_options_apply(const struct link_options *options, struct link_request *request,
                        struct survey_options *survey);

#endif
