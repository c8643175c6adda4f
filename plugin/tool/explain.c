/* phial explain: what the analysis knows of one function, and what kept it from knowing more. */
#include "models/describe.h"
#include "report/path.h"
#include "tool/link_options.h"

static const char *const reasons[] = {
    [RESOLVED] = "its own analysis gave no summary, being recursive or over budget",
    [UNRESOLVED_ABSENT] = "no unit given defines it; add its sidecar, or a model",
    [UNRESOLVED_AMBIGUOUS] = "several units define it; link each program by itself",
    [UNRESOLVED_WEAK] = "its definition is weak, so another may take its place",
    [UNRESOLVED_FOREIGN] = "its definition is another program's, or takes other arguments",
    [UNRESOLVED_LIBRARY] = "its model allows it to write globals and call back",
};

static bool is_named(const struct ir_symbol *symbol, const char *name)
{
    return symbol->kind == IR_FUNCTION &&
           (!strcmp(symbol->name, name) || !strcmp(symbol_link_name(symbol), name));
}

/* A header's static function has a copy in each unit, of which the first will do. */
static bool is_repeat(const struct ir_unit *unit, const index_vector *found, uint32_t symbol)
{
    const struct ir_position *own = &unit->positions.items[unit->symbols.items[symbol].place];
    VECTOR_EACH (earlier, found) {
        const struct ir_position *other =
            &unit->positions.items[unit->symbols.items[*earlier].place];
        if (other->file == own->file && other->line == own->line)
            return true;
    }
    return false;
}

/* The definitions with that name or, if there are none, a declaration. */
static index_vector find_functions(const struct program *program, const char *name,
                                   struct arena *arena)
{
    const struct ir_unit *unit = program->unit;
    index_vector found = {0};
    VECTOR_EACH (function, &unit->functions)
        if (is_named(&unit->symbols.items[(*function)->symbol], name) &&
            !is_repeat(unit, &found, (*function)->symbol))
            VECTOR_PUSH(arena, &found, (*function)->symbol);
    VECTOR_EACH (alias, &program->aliases)
        if (!strcmp(alias->name, name) && unit->symbols.items[alias->symbol].function)
            VECTOR_PUSH(arena, &found, alias->symbol);
    for (uint32_t i = 0; !found.count && i < unit->symbols.count; i++)
        if (is_named(&unit->symbols.items[i], name))
            VECTOR_PUSH(arena, &found, i);
    return found;
}

static enum status fail_absent(const struct ir_unit *unit, const char *name, struct arena *arena)
{
    string_vector names = {0};
    VECTOR_EACH (function, &unit->functions)
        VECTOR_PUSH(arena, &names, ir_function_name(unit, *function));
    if (!names.count)
        return command_fail("no function '%s': these units define none", name);
    return command_fail("no function '%s' in these units; did you mean '%s'?", name,
                        string_nearest(name, names.items, names.count));
}

/* NULL if the name is not a function's, as for a call through a pointer. */
static const char *why_unknown(const struct program *program, const char *name)
{
    const char *reason = NULL;
    for (uint32_t i = 0; i < program->symbols.count; i++)
        if (is_named(&program->unit->symbols.items[i], name)) {
            enum resolution resolution = program->symbols.items[i].resolution;
            if (program->models[i] && program->models[i]->flags & MODEL_DESCRIBED)
                resolution = UNRESOLVED_LIBRARY;
            if (resolution || !reason)
                reason = reasons[resolution];
        }
    return reason;
}

static void explain_body(struct text *out, const struct survey *survey, uint32_t symbol)
{
    const struct program *program = survey->program;
    const struct summary *summary = engine_summary(survey->engine, symbol);
    uint32_t component = engine_components(survey->engine)->of_node[symbol];
    if (summary) {
        summary_explain(out, program->unit, program->unit->symbols.items[symbol].function, summary);
        VECTOR_EACH (name, &summary->unknown_calls) {
            const char *reason = why_unknown(program, *name);
            if (reason)
                text_format(out, "    '%s': %s\n", *name, reason);
        }
    } else {
        text_add(out, "  has no summary, so its callers treat it as an unknown function\n");
    }
    text_add(out, text_string(&survey->components[component].budget_hits));
}

static void explain_function(struct text *out, struct survey *survey, uint32_t index)
{
    const struct program *program = survey->program;
    const struct ir_symbol *symbol = &program->unit->symbols.items[index];
    const struct ir_position *position = &program->unit->positions.items[symbol->place];
    const struct model *model = program->models[index];
    enum resolution resolution = program->symbols.items[index].resolution;
    text_add(out, out->length ? "\n" : "");
    if (position->line)
        text_format(out,
                    "%s:%u: ", path_shorten(position->file, path_working_directory(&survey->arena)),
                    position->line);
    text_format(out, "'%s'", symbol->name);
    if (!model) {
        text_add(out, "\n");
        explain_body(out, survey, index);
        return;
    }
    if (model->flags & MODEL_DESCRIBED || model->family)
        text_add(out, ", by its model\n");
    else
        text_format(out, " is unknown: %s\n",
                    reasons[symbol->function ? UNRESOLVED_WEAK : resolution]);
    model_describe(out, model);
}

static enum status explain(const struct program *program, const char *name,
                           struct survey_options options, struct arena *arena)
{
    index_vector functions = find_functions(program, name, arena);
    if (!functions.count)
        return fail_absent(program->unit, name, arena);
    struct survey survey;
    struct text out = {0};
    options.roots = &functions;
    survey_run(&survey, program, options);
    VECTOR_EACH (function, &functions)
        explain_function(&out, &survey, *function);
    bool is_written = command_write(NULL, &out);
    text_free(&out);
    survey_free(&survey);
    return is_written ? STATUS_CLEAN : STATUS_BAD_INPUT;
}

enum status command_explain(char **words)
{
    struct link_options options = {0};
    const struct command_option rows[] = {LINK_OPTIONS(&options)};
    const struct command_syntax syntax = {
        .name = "explain",
        .operands = "FUNCTION PATH...",
        .description = "Says what a function frees, keeps, returns and requires, and which unknown "
                       "calls limited the analysis.",
        .least_operands = 2,
        .options = rows,
        .option_count = COUNT_OF(rows),
    };
    struct arena arena = {0};
    string_vector operands = command_parse(&arena, &syntax, words);
    struct link_request request = {.paths = operands.items + 1, .path_count = operands.count - 1};
    struct survey_options survey = {0};
    struct program *program =
        link_options_apply(&options, &request, &survey) ? link_inputs(&request) : NULL;
    enum status status =
        program ? explain(program, operands.items[0], survey, &arena) : STATUS_BAD_INPUT;
    program_free(program);
    arena_free(&arena);
    return status;
}
