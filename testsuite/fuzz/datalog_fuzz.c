/* Rules, and after a form feed the lines of every input: parsed, planned, evaluated and printed. */
#include "datalog/cost.h"

#include <stdlib.h>

enum {
    TUPLE_LIMIT = 300,
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void evaluate(struct datalog_program *program, const struct datalog_plan *plan,
                     const char *lines, struct text *out)
{
    struct datalog_database database;
    datalog_database_init(&database, program);
    for (uint32_t i = 0; i < program->relations.count; i++)
        if (program->relations.items[i].is_input && plan->relations.items[i].is_needed)
            datalog_database_read_string(&database, i, "fuzz.facts", lines, out);
    datalog_database_estimate(&database);
    if (datalog_evaluate(&database, plan, (struct datalog_options){TUPLE_LIMIT, true}, out)) {
        VECTOR_EACH (measurement, &database.measurements)
            if (measurement->firings > measurement->bound)
                abort();
        datalog_cost_print(plan, &database, out);
        for (uint32_t i = 0; i < program->relations.count; i++)
            datalog_database_print(&database, i, "", out, NULL);
    }
    datalog_database_free(&database);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct datalog_program program = {.forbids_files = true};
    struct datalog_plan plan = {0};
    struct text out = {0};
    char *rules = string_copy(&program.arena, (const char *)bytes, size);
    char *lines = strchrnul(rules, '\f');
    if (*lines)
        *lines++ = '\0';
    if (datalog_read_string(&program, "fuzz.dl", rules, &out) &&
        datalog_plan_build(&plan, &program, true, &out))
        evaluate(&program, &plan, lines, &out);
    else if (!out.length)
        abort();
    datalog_plan_free(&plan);
    datalog_program_free(&program);
    text_free(&out);
    return 0;
}
