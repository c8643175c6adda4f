/* The dumps of the classic analyses, line by line of the source. doc/dataflow.md explains them. */
#include "driver/analysis.h"

#include "flow/classic.h"
#include "flow/constants.h"
#include "flow/signs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct dump {
    struct arena arena;
    const struct ir_unit *unit;
    const struct variables *variables;
    struct text *out;
};

/* The instructions of one block that come from one line: `first` up to `end`. */
struct stretch {
    uint32_t line, block, first, end;
    const char *text;
};

typedef VECTOR_OF(struct stretch) stretch_vector;

static uint32_t line_of(const struct dump *dump, uint32_t instruction)
{
    ir_place place = dump->variables->function->instructions.items[instruction].place;
    return dump->unit->positions.items[place].line;
}

static const char *variable_name(const struct dump *dump, uint32_t variable)
{
    return dump->variables->list.items[variable].name;
}

/* Jumps and what has no line join the stretch before them; the merged return has none of its own.
 */
static stretch_vector stretches_of(struct dump *dump, uint32_t number)
{
    const struct ir_function *function = dump->variables->function;
    const struct ir_block *block = &function->blocks.items[number];
    stretch_vector stretches = {0};
    for (uint32_t i = block->first; i < block->first + block->count; i++) {
        enum ir_opcode opcode = function->instructions.items[i].opcode;
        bool is_mute = opcode == IR_JUMP || dump->variables->statements[i].is_inert ||
                       (opcode == IR_RETURN && !stretches.count && block->predecessors.count);
        uint32_t line = is_mute ? 0 : line_of(dump, i);
        if (line && (!stretches.count || VECTOR_LAST(&stretches).line != line))
            VECTOR_PUSH(&dump->arena, &stretches, {line, number, i, i, NULL});
        if (stretches.count)
            VECTOR_LAST(&stretches).end = i + 1;
    }
    return stretches;
}

static int compare_stretches(const void *left, const void *right)
{
    const struct stretch *a = left, *b = right;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static void print_stretches(const struct dump *dump, stretch_vector *stretches)
{
    if (stretches->count)
        qsort(stretches->items, stretches->count, sizeof *stretches->items, compare_stretches);
    VECTOR_EACH (stretch, stretches)
        text_format(dump->out, "  line %u: %s\n", stretch->line, stretch->text);
}

static const char *keep_text(struct dump *dump, struct text *text)
{
    const char *kept = string_copy(&dump->arena, text_string(text), text->length);
    text_free(text);
    return kept;
}

/* Facts with one name, such as two definitions on a line, are printed once. */
static void print_facts(struct text *out, const struct bitset *facts, const char *const *names)
{
    const char *last = NULL;
    uint32_t fact;
    text_add(out, "{");
    BITSET_EACH (fact, facts) {
        if (!last || strcmp(last, names[fact]))
            text_format(out, "%s%s", last ? ", " : "", names[fact]);
        last = names[fact];
    }
    text_add(out, "}");
}

static void print_bit_analysis(struct dump *dump, struct bit_analysis analysis,
                               const char *const *names)
{
    const struct ir_function *function = dump->variables->function;
    stretch_vector all = {0};
    for (uint32_t block = 0; block < function->blocks.count; block++) {
        struct arena scratch = {0};
        const struct bitset *facts = classic_facts(&scratch, &analysis, block);
        uint32_t first = function->blocks.items[block].first;
        stretch_vector stretches = stretches_of(dump, block);
        VECTOR_EACH (stretch, &stretches) {
            struct text text = {0};
            text_add(&text, "entry ");
            print_facts(&text, &facts[stretch->first - first], names);
            text_add(&text, " exit ");
            print_facts(&text, &facts[stretch->end - first], names);
            stretch->text = keep_text(dump, &text);
            VECTOR_PUSH(&dump->arena, &all, *stretch);
        }
        arena_free(&scratch);
    }
    print_stretches(dump, &all);
}

static void dump_available(struct dump *dump)
{
    const struct expressions *all = expressions_new(&dump->arena, dump->unit, dump->variables);
    print_bit_analysis(dump, classic_available(&dump->arena, dump->variables, all),
                       all->names.items);
}

static void dump_busy(struct dump *dump)
{
    const struct expressions *all = expressions_new(&dump->arena, dump->unit, dump->variables);
    print_bit_analysis(dump, classic_very_busy(&dump->arena, dump->variables, all),
                       all->names.items);
}

static const char *line_label(struct dump *dump, uint32_t line)
{
    return line ? string_format(&dump->arena, "%u", line) : "?";
}

static uint32_t line_of_definition(const struct dump *dump, struct definition definition)
{
    return definition.instruction == IR_NONE ? 0 : line_of(dump, definition.instruction);
}

static void dump_reaching(struct dump *dump)
{
    struct bit_analysis reaching = classic_reaching(&dump->arena, dump->variables);
    const char **names = ARENA_ARRAY(&dump->arena, const char *, reaching.count);
    for (uint32_t i = 0; i < reaching.count; i++)
        names[i] = string_format(
            &dump->arena, "(%s,%s)", variable_name(dump, reaching.definitions[i].variable),
            line_label(dump, line_of_definition(dump, reaching.definitions[i])));
    print_bit_analysis(dump, reaching, names);
}

static void dump_live(struct dump *dump)
{
    const char **names = ARENA_ARRAY(&dump->arena, const char *, dump->variables->list.count);
    for (uint32_t i = 0; i < dump->variables->list.count; i++)
        names[i] = variable_name(dump, i);
    print_bit_analysis(dump, classic_live(&dump->arena, dump->variables), names);
}

/* One end of a chain, then the other, as lines; 0 is the entry. */
struct link {
    uint32_t line, variable, other_line;
};

static int compare_links(const void *left, const void *right)
{
    const struct link *a = left, *b = right;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    if (a->variable != b->variable)
        return a->variable < b->variable ? -1 : 1;
    return (a->other_line > b->other_line) - (a->other_line < b->other_line);
}

static void print_chains(struct dump *dump, chain_vector chains, bool by_use)
{
    struct link *links = ARENA_ARRAY(&dump->arena, struct link, chains.count);
    uint32_t end = dump->unit->positions.items[dump->variables->function->end].line;
    for (uint32_t i = 0; i < chains.count; i++) {
        struct definition definition = chains.items[i].definition;
        uint32_t defined = line_of_definition(dump, definition);
        uint32_t used =
            line_of(dump, chains.items[i].use) ? line_of(dump, chains.items[i].use) : end;
        links[i] =
            (struct link){by_use ? used : defined, definition.variable, by_use ? defined : used};
    }
    qsort(links, chains.count, sizeof *links, compare_links);
    for (uint32_t i = 0; i < chains.count; i++) {
        const struct link *link = &links[i];
        if (!i || link[-1].line != link->line || link[-1].variable != link->variable)
            text_format(dump->out, "%s  %s(%s,%s) = {%s", i ? "}\n" : "", by_use ? "ud" : "du",
                        variable_name(dump, link->variable), line_label(dump, link->line),
                        line_label(dump, link->other_line));
        else if (link[-1].other_line != link->other_line)
            text_format(dump->out, ", %s", line_label(dump, link->other_line));
    }
    text_add(dump->out, chains.count ? "}\n" : "");
}

static void dump_chains(struct dump *dump)
{
    struct bit_analysis reaching = classic_reaching(&dump->arena, dump->variables);
    chain_vector chains = classic_chains(&dump->arena, &reaching);
    print_chains(dump, chains, true);
    print_chains(dump, chains, false);
}

static void print_constants(const struct dump *dump, struct text *out, const struct constant *state)
{
    const char *separator = "";
    text_add(out, "{");
    for (uint32_t i = 0; i < dump->variables->list.count; i++) {
        if (state[i].level != CONSTANT_KNOWN || !variable_name(dump, i))
            continue;
        text_format(out, state[i].is_signed ? "%s%s=%" PRId64 : "%s%s=%" PRIu64, separator,
                    variable_name(dump, i), state[i].number);
        separator = ", ";
    }
    text_add(out, "}");
}

static void dump_constants(struct dump *dump)
{
    const struct variables *variables = dump->variables;
    size_t width = variables->list.count;
    const struct constant *entering = constants_solve(&dump->arena, variables);
    struct constant *state = ARENA_ARRAY(&dump->arena, struct constant, width);
    stretch_vector all = {0};
    for (uint32_t block = 0; block < variables->function->blocks.count; block++) {
        uint32_t next = variables->function->blocks.items[block].first;
        stretch_vector stretches = stretches_of(dump, block);
        memcpy(state, entering + block * width, width * sizeof *state);
        VECTOR_EACH (stretch, &stretches) {
            struct text text = {0};
            for (int is_exit = 0; is_exit < 2; is_exit++) {
                while (next < (is_exit ? stretch->end : stretch->first))
                    constants_transfer(variables, next++, state);
                text_add(&text, is_exit ? " exit " : "entry ");
                print_constants(dump, &text, state);
            }
            stretch->text = keep_text(dump, &text);
            VECTOR_PUSH(&dump->arena, &all, *stretch);
        }
    }
    print_stretches(dump, &all);
}

static void print_sign_instance(struct dump *dump, const struct sign_instance *instance)
{
    const struct variables *variables = dump->variables = instance->variables;
    const struct ir_function *function = variables->function;
    text_format(dump->out, "  %s %s:", ir_function_name(dump->unit, function), instance->context);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        sign_set signs = 0;
        for (uint32_t row = 0; row < sign_states_count(&instance->arguments); row++)
            signs |= sign_states_row(&instance->arguments, row)[i];
        if (function->values.items[i].name && function->values.items[i].type.kind == IR_INTEGER)
            text_format(dump->out, " %s %s", function->values.items[i].name, signs_name(signs));
    }
    if (!instance->result)
        text_add(dump->out, " never returns");
    else if (function->result_type.kind == IR_INTEGER)
        text_format(dump->out, " returns %s", signs_name(instance->result));
    text_add(dump->out, "\n");
    for (uint32_t i = 0; i < function->instructions.count; i++) {
        const struct ir_instruction *step = &function->instructions.items[i];
        if (!instance->assigned[i] || !variable_name(dump, variables->statements[i].assigned))
            continue;
        struct ir_type type =
            step->result == IR_NONE ? step->type : function->values.items[step->result].type;
        sign_set signs = instance->assigned[i];
        if (step->result == IR_NONE) /* memory holds the signs of a signed load */
            signs = signs_apply(IR_CONVERT, (struct ir_type){IR_INTEGER, type.bits, true}, type,
                                signs, signs);
        if (type.kind == IR_INTEGER)
            text_format(dump->out, "    line %u: %s %s\n", line_of(dump, i),
                        variable_name(dump, variables->statements[i].assigned), signs_name(signs));
    }
}

static void dump_signs(struct analysis *analysis, const struct variables *const *variables)
{
    uint32_t length = analysis->options->call_strings;
    for (int contexts = SIGN_CALL_STRINGS; contexts <= SIGN_LARGE_ASSUMPTIONS; contexts++) {
        struct dump dump = {.unit = analysis->unit, .out = &analysis->output};
        struct sign_results results =
            signs_solve(&dump.arena, analysis->unit, variables, contexts, length);
        if (contexts == SIGN_CALL_STRINGS)
            text_format(dump.out, "signs with call strings of length %u:\n", length);
        else
            text_format(dump.out, "signs with %s assumption sets:\n",
                        contexts == SIGN_SMALL_ASSUMPTIONS ? "small" : "large");
        VECTOR_EACH (instance, &results.instances)
            print_sign_instance(&dump, *instance);
        if (results.ran_out_of_contexts)
            text_add(dump.out, "  too many contexts: the rest share *\n");
        arena_free(&dump.arena);
    }
}

static const struct {
    const char *stage, *title;
    void (*print)(struct dump *dump);
} analyses[] = {
    {"available", "available expressions", dump_available},
    {"reaching", "reaching definitions", dump_reaching},
    {"busy", "very busy expressions", dump_busy},
    {"live", "live variables", dump_live},
    {"chains", "chains", dump_chains},
    {"constants", "constants", dump_constants},
};

static const struct variables **all_variables(struct arena *arena, const struct ir_unit *unit)
{
    const struct variables **variables =
        ARENA_ARRAY(arena, const struct variables *, unit->functions.count);
    for (uint32_t i = 0; i < unit->functions.count; i++)
        variables[i] = variables_new(arena, unit, unit->functions.items[i]);
    return variables;
}

void stage_flow(struct analysis *analysis)
{
    const struct ir_unit *unit = analysis->unit;
    const struct variables **variables = NULL;
    struct arena arena = {0};
    for (size_t kind = 0; kind < COUNT_OF(analyses); kind++) {
        if (!options_dumps(analysis->options, analyses[kind].stage))
            continue;
        variables = variables ? variables : all_variables(&arena, unit);
        for (uint32_t i = 0; i < unit->functions.count; i++) {
            struct dump dump = {.unit = unit, .variables = variables[i], .out = &analysis->output};
            text_format(dump.out, "%s in %s:\n", analyses[kind].title,
                        ir_function_name(unit, unit->functions.items[i]));
            if (variables[i])
                analyses[kind].print(&dump);
            else
                text_format(dump.out, "  not analysed: more than %d instructions\n",
                            VARIABLES_MOST_INSTRUCTIONS);
            arena_free(&dump.arena);
        }
    }
    if (options_dumps(analysis->options, "signs"))
        dump_signs(analysis, variables ? variables : all_variables(&arena, unit));
    arena_free(&arena);
}
