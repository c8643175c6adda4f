/* The tuples of a `warning` relation as findings. Its columns are told apart by their names. */
#ifndef PHIAL_TOOL_QUERY_WARNINGS_H
#define PHIAL_TOOL_QUERY_WARNINGS_H

#include "datalog/database.h"
#include "datalog/names.h"
#include "tool/reporter.h"

enum warning_role {
    WARNING_MESSAGE,
    WARNING_CHECK,
    WARNING_AT,
    WARNING_FILE,
    WARNING_FUNCTION,
    WARNING_LINE, /* these are numbers */
    WARNING_COLUMN,
    WARNING_CWE,
    WARNING_ROLE_COUNT,
};

struct warning_layout {
    uint32_t relation; /* DATALOG_NONE if the rules declare none */
    uint32_t columns[WARNING_ROLE_COUNT];
};

/* On failure appends "FILE:LINE:COLUMN: cause" to `error`. */
bool warning_layout_find(const struct datalog_program *program, struct warning_layout *layout,
                         struct text *error);

/* `names` is NULL if there is no C program. A tuple without a check is named after `rules`. */
void warnings_report(const struct warning_layout *layout, const struct datalog_database *database,
                     const struct datalog_names *names, const char *rules,
                     struct reporter *reporter);

#endif
