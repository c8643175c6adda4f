#include "driver/options.h"

#include <stdlib.h>
#include <string.h>

enum option_kind {
    OPTION_FLAG,
    OPTION_NUMBER,
    OPTION_FILE,
    OPTION_LIST, /* repeatable */
    OPTION_ENABLE,
    OPTION_DISABLE,
    OPTION_ERROR,
    OPTION_JSON,
    OPTION_DUMP,
};

struct option_row {
    const char *name, *value;
    enum option_kind kind;
    size_t member;
    uint32_t least, most;
    const char *description;
};

#define MEMBER(name) offsetof(struct options, name)

static const struct option_row rows[] = {
    {"enable", "=CHECKS", OPTION_ENABLE, 0, 0, 0, "switch on checks (comma-separated, or 'all')"},
    {"disable", "=CHECKS", OPTION_DISABLE, 0, 0, 0, "switch off checks"},
    {"error", "=CHECKS", OPTION_ERROR, 0, 0, 0, "make the warnings of these checks errors"},
    {"level", "=1|2", OPTION_NUMBER, MEMBER(level), 1, 2, "1: certain faults; 2: also likely ones"},
    {"json", "[=PATH]", OPTION_JSON, 0, 0, 0, "write the sidecar, by default to OUTPUT.phial.json"},
    {"embed", "", OPTION_FLAG, MEMBER(embed), 0, 0, "store the sidecar in the object"},
    {"baseline", "=FILE", OPTION_FILE, MEMBER(baseline), 0, 0, "stay silent on recorded findings"},
    {"exclude", "=PATTERN", OPTION_LIST, MEMBER(excluded), 0, 0, "stay silent in matching files"},
    {"models", "=FILE", OPTION_LIST, MEMBER(models), 0, 0, "what the project's own functions do"},
    {"summaries", "=FILE", OPTION_LIST, MEMBER(summaries), 0, 0, "what 'phial link' learned"},
    {"relations", "=FILE", OPTION_FILE, MEMBER(relations), 0, 0, "shape relations of your own"},
    {"audit", "", OPTION_FLAG, MEMBER(audit), 0, 0, "test the alias facts when the program runs"},
    {"alias-depth", "=N", OPTION_NUMBER, MEMBER(alias_depth), 0, 16,
     "calls that must-alias facts are carried through"},
    {"path-length", "=N", OPTION_NUMBER, MEMBER(path_length), 0, 16,
     "members in the longest access path"},
    {"call-strings", "=N", OPTION_NUMBER, MEMBER(call_strings), 0, 16,
     "length of call strings in the sign analysis"},
    {"contexts", "", OPTION_FLAG, MEMBER(call_site_contexts), 0, 0,
     "points-to with two call sites and one heap context"},
    {"shape-budget", "=N", OPTION_NUMBER, MEMBER(shape_budget), 1, UINT32_MAX,
     "steps for one function's shape proof"},
    {"dump", "=STAGES", OPTION_DUMP, 0, 0, 0, "print stages of the analysis"},
    {"stats", "", OPTION_FLAG, MEMBER(stats), 0, 0, "print the cost and each budget that was hit"},
    {"help", "", OPTION_FLAG, MEMBER(help), 0, 0, "print this text"},
};

static const char *const stages[] = {
    "ir",       "cfg-dot",   "points-to", "call-graph", "mod-ref",   "states",
    "verdicts", "summaries", "alias",     "alias-dot",  "available", "reaching",
    "busy",     "live",      "chains",    "constants",  "signs",     "shape",
};

void options_init(struct options *options)
{
    *options = (struct options){
        .enabled = check_defaults(),
        .level = 1,
        .alias_depth = 2,
        .path_length = 3,
        .call_strings = 1,
    };
}

void options_free(struct options *options)
{
    arena_free(&options->arena);
}

/* The position of `word` among `names`; else `count`, and a suggestion in `error`. */
static size_t find_name(const char *what, const char *word, const char *const *names, size_t count,
                        struct text *error)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], word) == 0)
            return i;
    text_format(error, "unknown %s '%s'; did you mean '%s'?", what, word,
                string_nearest(word, names, count));
    return count;
}

/* Takes the next of the comma-separated words; `*list` is NULL after the last. */
static const char *next_word(struct arena *arena, const char **list)
{
    size_t length = strcspn(*list, ",");
    const char *word = string_copy(arena, *list, length);
    *list = (*list)[length] ? *list + length + 1 : NULL;
    return word;
}

static bool set_checks(struct options *options, enum option_kind kind, const char *list,
                       struct text *error)
{
    const char *names[CHECK_COUNT + 1] = {[CHECK_COUNT] = "all"};
    for (size_t i = 0; i < CHECK_COUNT; i++)
        names[i] = check_catalogue[i].name;
    check_set named = 0, all = 0;
    while (list) {
        size_t id =
            find_name("check", next_word(&options->arena, &list), names, COUNT_OF(names), error);
        if (id > CHECK_COUNT)
            return false;
        if (id == CHECK_COUNT)
            all = CHECK_BIT(CHECK_COUNT) - 1;
        else
            named |= CHECK_BIT(id);
    }
    if (kind == OPTION_ENABLE)
        options->enabled |= named | all;
    if (kind == OPTION_DISABLE)
        options->enabled &= ~(named | all);
    /* As with -Werror=NAME and -Werror: naming a check switches it on, `all` does not. */
    if (kind == OPTION_ERROR) {
        options->enabled |= named;
        options->errors |= named | all;
    }
    return true;
}

static bool set_dumps(struct options *options, const char *list, struct text *error)
{
    while (list) {
        size_t stage =
            find_name("stage", next_word(&options->arena, &list), stages, COUNT_OF(stages), error);
        if (stage == COUNT_OF(stages))
            return false;
        VECTOR_PUSH(&options->arena, &options->dumps, stages[stage]);
    }
    return true;
}

static bool set_number(const struct option_row *row, uint32_t *number, const char *value,
                       struct text *error)
{
    unsigned long long parsed = strtoull(value, NULL, 10);
    if (value[strspn(value, "0123456789")] || parsed < row->least || parsed > row->most) {
        text_format(error, "option '%s' takes a number from %u to %u, not '%s'", row->name,
                    row->least, row->most, value);
        return false;
    }
    *number = (uint32_t)parsed;
    return true;
}

static bool store(struct options *options, const struct option_row *row, const char *value,
                  struct text *error)
{
    void *member = (char *)options + row->member;
    switch (row->kind) {
    case OPTION_FLAG:
        *(bool *)member = true;
        return true;
    case OPTION_NUMBER:
        return set_number(row, member, value, error);
    case OPTION_FILE:
        *(const char **)member = value;
        return true;
    case OPTION_LIST:
        VECTOR_PUSH(&options->arena, (string_vector *)member, value);
        return true;
    case OPTION_JSON:
        options->json = true;
        options->json_path = value;
        return true;
    case OPTION_DUMP:
        return set_dumps(options, value, error);
    default:
        return set_checks(options, row->kind, value, error);
    }
}

bool options_set(struct options *options, const char *name, const char *value, struct text *error)
{
    const char *names[COUNT_OF(rows)];
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        names[i] = rows[i].name;
    size_t found = find_name("option", name, names, COUNT_OF(rows), error);
    if (found == COUNT_OF(rows))
        return false;
    const struct option_row *row = &rows[found];
    if (row->kind == OPTION_FLAG && value) {
        text_format(error, "option '%s' takes no value", name);
        return false;
    }
    if (value ? !*value : row->value[0] == '=') {
        text_format(error, "option '%s' needs a value: %s%s", name, name, row->value);
        return false;
    }
    value = value ? string_copy(&options->arena, value, strlen(value)) : NULL;
    return store(options, row, value, error);
}

bool options_dumps(const struct options *options, const char *stage)
{
    VECTOR_EACH (dump, &options->dumps)
        if (strcmp(*dump, stage) == 0)
            return true;
    return false;
}

void options_help(struct text *help)
{
    enum {
        NAME_WIDTH = 25,
        STAGES_A_LINE = 9
    };
    text_add(help, "phial options, each as -fplugin-arg-phial-NAME[=VALUE] after -fplugin=:\n");
    for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++)
        text_format(help, "  %s%-*s%s\n", row->name, NAME_WIDTH - (int)strlen(row->name),
                    row->value, row->description);
    text_add(help, "\nChecks:\n");
    for (const struct check *check = check_catalogue; check < check_catalogue + CHECK_COUNT;
         check++)
        text_format(help, "  %-*s%s%s\n", NAME_WIDTH, check->name, check->description,
                    check->is_on_by_default ? "" : " (opt-in)");
    text_add(help, "\nStages:");
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        text_format(help, "%s%s", i % STAGES_A_LINE ? " " : "\n  ", stages[i]);
    text_add(help, "\n");
}
