#include "tool/link_options.h"

#include "driver/options.h"

#include <stdlib.h>

#define MOST_THREADS 1024

static void set_checks(struct options *settings, const char *name, const string_vector *lists,
                       bool wants_all, struct text *error)
{
    VECTOR_EACH (list, lists)
        if (!error->length && !strcmp(*list, "all") == wants_all)
            options_set(settings, name, *list, error);
}

static uint32_t parse_threads(const char *jobs, struct text *error)
{
    char *end;
    long count = strtol(jobs, &end, 10);
    if (!*end && count >= 1 && count <= MOST_THREADS)
        return count;
    text_format(error, "--jobs takes a number from 1 to %d, not '%s'", MOST_THREADS, jobs);
    return 0;
}

bool link_options_apply(const struct link_options *options, struct link_request *request,
                        struct survey_options *survey)
{
    struct options settings;
    struct text error = {0};
    options_init(&settings);
    /* `all` goes first, so that single checks are exceptions to it. */
    for (int wants_all = 1; wants_all >= 0; wants_all--) {
        set_checks(&settings, "enable", &options->enabled, wants_all, &error);
        set_checks(&settings, "disable", &options->disabled, wants_all, &error);
    }
    if (options->level && !error.length)
        options_set(&settings, "level", options->level, &error);
    if (options->jobs && !error.length)
        request->threads = survey->threads = parse_threads(options->jobs, &error);
    request->models = options->models;
    survey->enabled = settings.enabled;
    survey->level = settings.level;
    bool is_valid = !error.length;
    if (!is_valid)
        command_fail("%s", error.bytes);
    options_free(&settings);
    text_free(&error);
    return is_valid;
}
