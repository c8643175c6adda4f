#include "tool/query_warnings.h"
#include "report/path.h"

static const char *const role_names[WARNING_ROLE_COUNT] = {
    "message", "check", "at", "file", "function", "line", "column", "cwe",
};

static enum warning_role role_of(const struct datalog_column *column)
{
    int role = 0;
    while (role < WARNING_ROLE_COUNT && strcmp(column->name.text, role_names[role]))
        role++;
    return role;
}

/* Columns of other names fill the roles that are left: the first number is the line, and so on. */
static void assign_by_place(struct warning_layout *layout, const index_vector *symbols,
                            const index_vector *numbers)
{
    uint32_t *columns = layout->columns, next = 0, count = symbols->count;
    for (int role = WARNING_LINE; role <= WARNING_COLUMN && next < numbers->count; role++)
        if (columns[role] == DATALOG_NONE)
            columns[role] = numbers->items[next++];
    if (columns[WARNING_MESSAGE] == DATALOG_NONE && count)
        columns[WARNING_MESSAGE] = symbols->items[--count];
    int place = columns[WARNING_LINE] == DATALOG_NONE ? WARNING_AT : WARNING_FILE;
    if (columns[WARNING_AT] == DATALOG_NONE && columns[WARNING_FILE] == DATALOG_NONE && count)
        columns[place] = symbols->items[--count];
    if (columns[WARNING_CHECK] == DATALOG_NONE && count)
        columns[WARNING_CHECK] = symbols->items[0];
}

bool warning_layout_find(const struct datalog_program *program, struct warning_layout *layout,
                         struct text *error)
{
    memset(layout, 0xff, sizeof *layout);
    layout->relation = datalog_relation_named(program, "warning");
    if (layout->relation == DATALOG_NONE)
        return true;
    const struct datalog_declaration *warning = &program->relations.items[layout->relation];
    uint32_t spare[2][DATALOG_MOST_COLUMNS];
    index_vector unnamed[2] = {{.items = spare[0]}, {.items = spare[1]}}; /* by type */
    for (uint32_t i = 0; i < warning->columns.count; i++) {
        const struct datalog_column *column = &warning->columns.items[i];
        enum warning_role role = role_of(column);
        uint32_t type = datalog_root(program, column->type);
        bool is_number = role >= WARNING_LINE;
        if (role == WARNING_ROLE_COUNT && type <= DATALOG_TYPE_SYMBOL)
            unnamed[type].items[unnamed[type].count++] = i;
        else if (role < WARNING_ROLE_COUNT &&
                 type == (is_number ? DATALOG_TYPE_NUMBER : DATALOG_TYPE_SYMBOL))
            layout->columns[role] = i;
        else if (role < WARNING_ROLE_COUNT)
            return datalog_fail(error, column->name.position,
                                "the column '%s' of 'warning' must be a %s", column->name.text,
                                is_number ? "number" : "symbol");
    }
    assign_by_place(layout, &unnamed[DATALOG_TYPE_SYMBOL], &unnamed[DATALOG_TYPE_NUMBER]);
    return layout->columns[WARNING_MESSAGE] != DATALOG_NONE ||
           datalog_fail(error, warning->name.position,
                        "'warning' needs a message, as in warning(check: symbol, at: Instruction, "
                        "message: symbol)");
}

struct warning {
    const struct warning_layout *layout;
    const struct datalog_values *values;
    const uint32_t *tuple;
};

static const char *text_of(const struct warning *warning, enum warning_role role,
                           const char *otherwise)
{
    uint32_t column = warning->layout->columns[role];
    return column == DATALOG_NONE ? otherwise
                                  : datalog_symbol(warning->values, warning->tuple[column]);
}

static uint32_t number_of(const struct warning *warning, enum warning_role role)
{
    uint32_t column = warning->layout->columns[role];
    return column == DATALOG_NONE || warning->tuple[column] > INT32_MAX ? 0
                                                                        : warning->tuple[column];
}

static void locate(struct arena *arena, const struct warning *warning,
                   const struct datalog_names *names, const char *directory, struct record *record)
{
    uint32_t at = warning->layout->columns[WARNING_AT];
    const struct datalog_entity *entity =
        names && at != DATALOG_NONE ? datalog_named_entity(names, warning->tuple[at]) : NULL;
    const char *file = text_of(warning, WARNING_FILE, ""), *function = "";
    record->location = (struct location){
        .file = *file ? path_resolve(arena, directory, file) : "",
        .line = number_of(warning, WARNING_LINE),
        .column = number_of(warning, WARNING_COLUMN),
    };
    if (entity && entity->place && !*file)
        record->location = location_of_place(arena, names->unit, directory, entity->place);
    if (entity && entity->function)
        function = ir_function_name(names->unit, entity->function);
    record->function = text_of(warning, WARNING_FUNCTION, function);
    /* What has no place in the source is named, or two findings could not be told apart. */
    if (!*record->location.file && at != DATALOG_NONE)
        record->message =
            string_format(arena, "%s: %s", text_of(warning, WARNING_AT, ""), record->message);
}

void warnings_report(const struct warning_layout *layout, const struct datalog_database *database,
                     const struct datalog_names *names, const char *rules,
                     struct reporter *reporter)
{
    struct arena arena = {0};
    const char *base = path_base(rules), *directory = path_working_directory(&arena);
    const char *stem = string_copy(&arena, base, strcspn(base, "."));
    const struct datalog_relation *relation = &database->relations.items[layout->relation];
    for (struct datalog_cursor cursor = {0}; datalog_relation_next(relation, &cursor);) {
        struct warning warning = {layout, &database->values, cursor.tuple};
        const char *check = text_of(&warning, WARNING_CHECK, stem);
        struct record record = {
            .check = *check ? check : "query",
            .cwe = (int)number_of(&warning, WARNING_CWE),
            .level = 1,
            .message = text_of(&warning, WARNING_MESSAGE, ""),
        };
        locate(&arena, &warning, names, directory, &record);
        reporter_add(reporter, &record);
    }
    arena_free(&arena);
}
