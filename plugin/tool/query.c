/* phial query: Datalog rules over the facts of a C program, or of files. */
#include "datalog/confirm.h"
#include "datalog/cost.h"
#include "driver/options.h"
#include "support/file.h"
#include "tool/link_inputs.h"
#include "tool/query_warnings.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct query {
    struct arena arena;
    struct text error; /* empty after a failure that has been printed already */

    const char *rules, *fact_folder, *output_folder, *dump_folder, *limit, *confirmed;
    string_vector paths, printed, models;
    bool shows_cost, shows_names;
    struct datalog_precision precision;
    struct reporter_options reporter_options;

    struct datalog_program program;
    struct datalog_plan plan;
    struct datalog_database database;
    struct datalog_options evaluation;
    struct warning_layout warnings;
    struct reporter *reporter;
    struct program *subject; /* the C program; NULL without a PATH */
    struct datalog_facts facts;
};

static void parse_arguments(struct query *query, char **words)
{
    const struct command_option rows[] = {
        {"fact-dir", 'F', "DIR", "read each .input relation from DIR/NAME.facts",
         .value = &query->fact_folder},
        {"output-dir", 'D', "DIR", "write each .output relation to DIR/NAME.csv",
         .value = &query->output_folder},
        {"print", 0, "RELATION", "print RELATION instead of the .output relations",
         .values = &query->printed},
        {"names", 0, NULL, "start each tuple with its relation's name",
         .flag = &query->shows_names},
        {"cost", 0, NULL, "print the decomposition and its complexity; with facts, the firings too",
         .flag = &query->shows_cost},
        {"limit", 0, "N", "stop after N derived tuples (50000000)", .value = &query->limit},
        {"dump-facts", 0, "DIR", "write the facts that the rules read to DIR/NAME.facts",
         .value = &query->dump_folder},
        {"models", 0, "FILE", "what the project's allocators and library functions do",
         .values = &query->models},
        {"exact", 0, NULL, "solve points-to exactly, however many steps it takes",
         .flag = &query->precision.is_exact},
        {"coarse", 0, NULL, "in points-to, ignore offsets and take all literals as one object",
         .flag = &query->precision.is_coarse},
        {"confirm", 0, "RELATION", "print those of its alias pairs that phial cannot prove",
         .value = &query->confirmed},
        {"output", 'o', "FILE", "write the findings to FILE",
         .value = &query->reporter_options.output},
        REPORTER_OPTIONS(&query->reporter_options),
    };
    const struct command_syntax syntax = {
        "query",
        "RULES.dl [PATH...]",
        "Evaluates Datalog rules and prints each .output relation, a tuple a line. The tuples of "
        "a\n"
        "relation named 'warning' are findings. RULES.dl is a file, or one of andersen.dl,\n"
        "context.dl, must-points-to.dl and must-alias.dl.",
        1,
        rows,
        COUNT_OF(rows),
    };
    string_vector operands = command_parse(&query->arena, &syntax, words);
    query->rules = operands.items[0];
    query->paths = (string_vector){operands.items + 1, operands.count - 1, operands.count - 1};
    if (query->output_folder && !strcmp(query->output_folder, "-"))
        query->output_folder = NULL;
}

PRINTF_LIKE(2, 3) static bool fail(struct query *query, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&query->error, format, arguments);
    va_end(arguments);
    return false;
}

static bool read_limit(struct query *query)
{
    query->evaluation = (struct datalog_options){DATALOG_DEFAULT_LIMIT, query->shows_cost};
    if (!query->limit)
        return true;
    char *end;
    query->evaluation.limit = strtoull(query->limit, &end, 10);
    return (!*end && query->evaluation.limit && query->evaluation.limit <= DATALOG_HIGHEST_LIMIT) ||
           fail(query, "--limit takes a number from 1 to %u, not '%s'", DATALOG_HIGHEST_LIMIT,
                query->limit);
}

static bool choose_outputs(struct query *query)
{
    struct datalog_program *program = &query->program;
    if (query->confirmed)
        VECTOR_PUSH(&query->arena, &query->printed, query->confirmed);
    if (!query->printed.count) {
        if (!warning_layout_find(program, &query->warnings, &query->error))
            return false;
        if (query->warnings.relation != DATALOG_NONE)
            program->relations.items[query->warnings.relation].is_output = true;
        return true;
    }
    query->warnings.relation = DATALOG_NONE;
    VECTOR_EACH (relation, &program->relations)
        relation->is_output = relation->prints_size = false;
    VECTOR_EACH (name, &query->printed) {
        uint32_t relation = datalog_relation_named(program, *name);
        if (relation == DATALOG_NONE)
            return fail(query, "%s: there is no relation '%s'", query->rules, *name);
        program->relations.items[relation].is_output = true;
    }
    return !query->confirmed ||
           (query->paths.count &&
            datalog_can_confirm(program, datalog_relation_named(program, query->confirmed))) ||
           fail(query, "--confirm needs a PATH, and a relation of five symbols such as alias_pair "
                       "in must-alias.dl");
}

static bool load_relation(struct query *query, uint32_t index)
{
    const struct datalog_declaration *relation = &query->program.relations.items[index];
    const char *path = relation->file
                           ? relation->file
                           : string_format(&query->arena, "%s.facts", relation->name.text);
    if (query->fact_folder && *path != '/')
        path = string_format(&query->arena, "%s/%s", query->fact_folder, path);
    bool prefers_file =
        !relation->is_implicit && (relation->file || (query->fact_folder && !access(path, F_OK)));
    if (relation->is_built_in && query->subject && !prefers_file) {
        datalog_facts_extract(&query->facts, index);
        return true;
    }
    if (relation->is_implicit && !query->fact_folder)
        return fail(query,
                    "%s: the built-in relation '%s' comes from a C program; name its sidecars, "
                    "objects or folders after the rules",
                    query->rules, relation->name.text);
    return datalog_database_read(&query->database, index, path, &query->error);
}

static bool write_relation(struct query *query, uint32_t index, const char *folder,
                           const char *extension)
{
    if (mkdir(folder, 0777) && errno != EEXIST)
        return fail(query, "%s: %s", folder, strerror(errno));
    const char *path = string_format(&query->arena, "%s/%s.%s", folder,
                                     query->program.relations.items[index].name.text, extension);
    struct text lines = {0};
    datalog_database_print(&query->database, index, "", &lines, NULL);
    bool is_written = file_write(path, text_string(&lines), lines.length, &query->error);
    text_free(&lines);
    return is_written;
}

/* The link tells imports apart as `e@unknown`, which the alias analysis would take for an assembler
 * name that another variable may share. One that no unit defines has no namesake. */
static void restore_import_names(struct program *program)
{
    for (uint32_t i = 0; i < program->unit->symbols.count; i++) {
        struct ir_symbol *symbol = &program->unit->symbols.items[i];
        size_t length = strlen(symbol->name);
        if (symbol->kind == IR_VARIABLE && symbol->link_name &&
            program->symbols.items[i].resolution == UNRESOLVED_ABSENT &&
            !strncmp(symbol->link_name, symbol->name, length) && symbol->link_name[length] == '@')
            symbol->link_name = NULL;
    }
}

static bool load_subject(struct query *query)
{
    query->subject = link_inputs(&(struct link_request){.paths = query->paths.items,
                                                        .path_count = query->paths.count,
                                                        .models = query->models,
                                                        .reporter = query->reporter});
    if (!query->subject)
        return false;
    restore_import_names(query->subject);
    struct options defaults;
    options_init(&defaults);
    struct alias_input input = {.unit = query->subject->unit,
                                .models = query->subject->models,
                                .depth = defaults.alias_depth,
                                .path_length = defaults.path_length};
    options_free(&defaults);
    datalog_facts_init(&query->facts, &query->database, input, query->precision);
    return true;
}

static bool load_facts(struct query *query)
{
    if (query->paths.count && !load_subject(query))
        return false;
    for (uint32_t i = 0; i < query->program.relations.count; i++) {
        if (!query->program.relations.items[i].is_input ||
            !query->plan.relations.items[i].is_needed)
            continue;
        if (!load_relation(query, i) ||
            (query->dump_folder && !write_relation(query, i, query->dump_folder, "facts")))
            return false;
    }
    if (query->facts.points_to &&
        points_to_statistics(query->facts.points_to).precision != POINTS_TO_EXACT)
        fputs(
            "phial: note: points-to ran out of steps, so \"<unknown>\" stands in for some objects; "
            "--exact lifts the budget\n",
            stderr);
    return true;
}

static bool plan(struct query *query)
{
    datalog_plan_free(&query->plan);
    return datalog_plan_build(&query->plan, &query->program, query->shows_cost, &query->error);
}

/* The first plan finds mistakes before any input is read, and says which input is needed. The
 * second can go by its sizes. */
static bool evaluate(struct query *query)
{
    if (!load_facts(query))
        return false;
    datalog_database_estimate(&query->database);
    return plan(query) &&
           datalog_evaluate(&query->database, &query->plan, query->evaluation, &query->error);
}

static enum status show_cost(struct query *query)
{
    bool has_facts = query->fact_folder || query->paths.count;
    bool is_complete = !has_facts || evaluate(query);
    /* After a stop at the limit, the firings so far show which step is to blame. */
    if (!is_complete && !query->database.measurements.count)
        return STATUS_BAD_INPUT;
    struct text out = {0};
    datalog_cost_print(&query->plan, has_facts ? &query->database : NULL, &out);
    bool is_written = command_write(NULL, &out);
    text_free(&out);
    return is_written && is_complete ? STATUS_CLEAN : STATUS_BAD_INPUT;
}

static bool is_printed(const struct query *query, uint32_t relation)
{
    return query->program.relations.items[relation].is_output &&
           relation != query->warnings.relation;
}

static void print_tuples(struct query *query)
{
    uint32_t count = 0, sizes = 0;
    for (uint32_t i = 0; i < query->program.relations.count; i++) {
        count += is_printed(query, i);
        sizes += query->program.relations.items[i].prints_size;
    }
    if (!count && !sizes && query->warnings.relation == DATALOG_NONE)
        fprintf(stderr, "phial: note: %s has no .output and no 'warning' relation\n", query->rules);
    bool has_headings = count > 1 && !query->shows_names && isatty(STDOUT_FILENO);
    struct text buffer = {0};
    for (uint32_t i = 0; i < query->program.relations.count; i++) {
        const struct datalog_declaration *relation = &query->program.relations.items[i];
        const char *name = relation->name.text;
        if (relation->prints_size)
            printf("%s\t%" PRIu64 "\n", name, query->database.relations.items[i].size);
        if (!is_printed(query, i) || query->output_folder)
            continue;
        if (has_headings)
            printf("== %s\n", name);
        datalog_database_print(&query->database, i,
                               query->shows_names ? string_format(&query->arena, "%s\t", name) : "",
                               &buffer, stdout);
    }
    text_free(&buffer);
}

static bool write_outputs(struct query *query)
{
    for (uint32_t i = 0; query->output_folder && i < query->program.relations.count; i++)
        if (is_printed(query, i) && !write_relation(query, i, query->output_folder, "csv"))
            return false;
    /* Tuples would spoil a report in JSON, SARIF or HTML. */
    const struct reporter_options *report = &query->reporter_options;
    if (query->warnings.relation == DATALOG_NONE || !report->format ||
        !strcmp(report->format, "text") || (report->output && strcmp(report->output, "-")))
        print_tuples(query);
    return (!fflush(stdout) && !ferror(stdout)) ||
           fail(query, "standard output: %s", strerror(errno));
}

static enum status show_unconfirmed(struct query *query)
{
    uint32_t index = datalog_relation_named(&query->program, query->confirmed);
    const struct datalog_relation *relation = &query->database.relations.items[index];
    uint64_t asked = relation->size;
    uint64_t if_defined = datalog_confirm(&query->facts, index);
    if (!write_outputs(query))
        return STATUS_BAD_INPUT;
    fprintf(stderr,
            "phial: %" PRIu64 " pairs, %" PRIu64 " not proved, %" PRIu64 " equal only if defined\n",
            asked, relation->size, if_defined);
    return relation->size ? STATUS_FINDINGS : STATUS_CLEAN;
}

static enum status run(struct query *query)
{
    if (!read_limit(query) || !datalog_read(&query->program, query->rules, &query->error) ||
        !choose_outputs(query) || !plan(query))
        return STATUS_BAD_INPUT;
    datalog_database_init(&query->database, &query->program);
    query->reporter = reporter_new(&query->reporter_options);
    if (!query->reporter)
        return STATUS_BAD_INPUT;
    if (query->shows_cost)
        return show_cost(query);
    if (!evaluate(query))
        return STATUS_BAD_INPUT;
    if (query->confirmed)
        return show_unconfirmed(query);
    if (!write_outputs(query))
        return STATUS_BAD_INPUT;
    if (query->warnings.relation == DATALOG_NONE)
        return STATUS_CLEAN;
    warnings_report(&query->warnings, &query->database, query->subject ? &query->facts.names : NULL,
                    query->rules, query->reporter);
    return reporter_finish(query->reporter);
}

enum status command_query(char **words)
{
    struct query query = {0};
    parse_arguments(&query, words);
    enum status status = run(&query);
    if (query.error.length)
        command_fail("%s", text_string(&query.error));
    reporter_free(query.reporter);
    if (query.subject) {
        datalog_facts_free(&query.facts);
        program_free(query.subject);
    }
    datalog_database_free(&query.database);
    datalog_plan_free(&query.plan);
    datalog_program_free(&query.program);
    text_free(&query.error);
    arena_free(&query.arena);
    return status;
}
