/* What the commands share: their entry points, exit status, errors and arguments. */
#ifndef PHIAL_TOOL_COMMAND_H
#define PHIAL_TOOL_COMMAND_H

#include "support/text.h"

enum status {
    STATUS_CLEAN,
    STATUS_FINDINGS,
    STATUS_BAD_INPUT,
};

/* `words` are those after the command's name, ending with NULL. Each has a row in main.c. */
enum status command_report(char **words);
enum status command_baseline(char **words);
enum status command_link(char **words);
enum status command_explain(char **words);
enum status command_query(char **words);

/* Prints "phial: error: ..." and returns STATUS_BAD_INPUT. */
enum status command_fail(const char *format, ...) PRINTF_LIKE(1, 2);
/* To the file, in one step, or to standard output if `path` is NULL or "-". Prints any error. */
bool command_write(const char *path, const struct text *contents);

/* Given as `--name VALUE`, `--name=VALUE`, `-l VALUE` or `-lVALUE`, anywhere before `--`.
 * Exactly one of `flag`, `value` and `values` is set. */
struct command_option {
    const char *name;
    char letter; /* or 0 */
    const char *placeholder;
    const char *help;
    bool *flag;
    const char **value;
    string_vector *values; /* may be repeated */
};

struct command_syntax {
    const char *name, *operands; /* "explain", "FUNCTION PATH..." */
    const char *description;
    uint32_t least_operands;
    const struct command_option *options;
    size_t option_count;
};

/* Stores the options and returns the operands, with vectors in `arena`. Ends the process after
 * --help, and with STATUS_BAD_INPUT after a mistake. */
string_vector command_parse(struct arena *arena, const struct command_syntax *syntax, char **words);

#endif
