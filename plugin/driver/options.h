/* The plugin's options, which `phial link` shares. */
#ifndef PHIAL_DRIVER_OPTIONS_H
#define PHIAL_DRIVER_OPTIONS_H

#include "report/compiler.h"

struct options {
    struct arena arena;
    check_set enabled, errors;
    int level;
    bool json, embed, audit, help, stats;
    const char *json_path; /* NULL for the default, until the adapter works that out */
    const char *baseline, *relations;
    string_vector models, summaries, excluded, dumps;
    uint32_t alias_depth;                 /* calls that must-alias facts are carried through */
    uint32_t path_length;                 /* members in the longest access path */
    uint32_t call_strings;                /* their length in the sign analysis */
    uint32_t shape_budget;                /* steps for one function; 0 for the default */
    bool call_site_contexts;              /* points-to with (2,1) contexts */
    const struct compiler_view *compiler; /* NULL outside GCC */
};

void options_init(struct options *options);
void options_free(struct options *options);
/* `value` is NULL if there was no `=`. On failure appends the cause to `error`. */
bool options_set(struct options *options, const char *name, const char *value, struct text *error);
bool options_dumps(const struct options *options, const char *stage);
void options_help(struct text *help);

#endif
