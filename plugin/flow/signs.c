/* The solver runs at two levels: over the call graph, with edges both ways since arguments flow
 * down and results up, and within that over the blocks of one instance. */
#include "flow/signs.h"

#include "flow/solver.h"

#include <string.h>

enum {
    LONGEST_CALL_STRING = 16,
    CONTEXTS_FOR_EACH_FUNCTION = 16,
    LEAST_CONTEXTS = 1024,
};

struct call_string {
    uint32_t length;
    const struct ir_instruction *calls[LONGEST_CALL_STRING];
};

struct instance {
    struct sign_instance public;
    uint32_t function;
    struct call_string string;
    VECTOR_OF(struct instance *) callers;
    bool is_stale;
};

struct function_state {
    const struct variables *variables;
    VECTOR_OF(struct instance *) instances;
    uint32_t stale_count;
};

struct sign_analysis {
    struct arena *arena;
    const struct ir_unit *unit;
    enum sign_contexts contexts;
    uint32_t length;
    struct function_state *functions;
    uint32_t *function_of_symbol; /* IR_NONE unless its body is certain to run */
    struct interner keys;
    VECTOR_OF(struct instance *) by_key;
    bool ran_out;
};

/* One pass over one instance. */
struct visit {
    struct arena arena;
    struct sign_analysis *analysis;
    struct instance *instance;
    const struct variables *variables;
    struct sign_states *entering, states;
    sign_set *row;
};

static void make_stale(struct sign_analysis *analysis, struct instance *instance)
{
    analysis->functions[instance->function].stale_count += !instance->is_stale;
    instance->is_stale = true;
}

static uint32_t argument_width(const struct sign_analysis *analysis, uint32_t function)
{
    return analysis->unit->functions.items[function]->parameter_count + 1;
}

/* `key` tells the context from the function's others, and `name` describes it. */
static struct instance *instance_for(struct sign_analysis *analysis, uint32_t function,
                                     struct text *key, const char *name,
                                     const struct call_string *string)
{
    text_format(key, "@%u", function);
    uint32_t id = intern_find(&analysis->keys, key->bytes, key->length);
    if (id == MAP_MISSING &&
        analysis->by_key.count >
            LEAST_CONTEXTS + CONTEXTS_FOR_EACH_FUNCTION * analysis->unit->functions.count) {
        analysis->ran_out = true;
        key->length = 0;
        text_format(key, "*@%u", function);
        name = "*";
        string = NULL;
    }
    id = intern_id(&analysis->keys, key->bytes, key->length);
    if (id < analysis->by_key.count)
        return analysis->by_key.items[id];
    struct arena *arena = analysis->arena;
    struct instance *instance = ARENA_NEW(arena, struct instance);
    const struct variables *variables = analysis->functions[function].variables;
    instance->public = (struct sign_instance){
        variables, string_copy(arena, name, strlen(name)),
        .arguments.width = argument_width(analysis, function),
        .assigned = ARENA_ARRAY(arena, sign_set, variables->function->instructions.count)};
    instance->function = function;
    if (string)
        instance->string = *string;
    VECTOR_PUSH(arena, &analysis->by_key, instance);
    VECTOR_PUSH(arena, &analysis->functions[function].instances, instance);
    return instance;
}

/* The context [d, call], cut to its last k. */
static struct instance *by_call_string(struct sign_analysis *analysis, uint32_t function,
                                       struct call_string string, const struct ir_instruction *call)
{
    struct text key = {0}, name = {0};
    if (call && analysis->length) {
        if (string.length == analysis->length)
            memmove(string.calls, string.calls + 1, --string.length * sizeof *string.calls);
        string.calls[string.length++] = call;
    }
    text_add(&name, "[");
    for (uint32_t i = 0; i < string.length; i++) {
        text_format(&key, "%p,", (const void *)string.calls[i]);
        text_format(&name, "%s%u", i ? "," : "",
                    analysis->unit->positions.items[string.calls[i]->place].line);
    }
    text_add(&name, "]");
    struct instance *instance = instance_for(analysis, function, &key, text_string(&name), &string);
    text_free(&key);
    text_free(&name);
    return instance;
}

static void spell_row(struct text *name, const sign_set *row, uint32_t count)
{
    text_add(name, "(");
    for (uint32_t i = 0; i < count; i++) {
        const char *set = signs_name(row[i]);
        if (row[i] & (row[i] - 1))
            text_format(name, "%s%s", i ? "," : "", set);
        else
            text_format(name, "%s%c", i ? "," : "", set[1]);
    }
    text_add(name, ")");
}

/* Rows are spelled in rising order, so that equal sets get one context. */
static struct instance *by_assumption(struct sign_analysis *analysis, uint32_t function,
                                      const struct sign_states *arguments)
{
    struct text key = {0}, name = {0};
    bool is_large = analysis->contexts == SIGN_LARGE_ASSUMPTIONS;
    uint32_t width = arguments->width;
    text_add(&name, is_large ? "{" : "");
    for (const sign_set *last = NULL, *next;; last = next) {
        next = NULL;
        for (uint32_t i = 0; i < sign_states_count(arguments); i++) {
            const sign_set *row = sign_states_row(arguments, i);
            if ((!last || memcmp(row, last, width) > 0) && (!next || memcmp(row, next, width) < 0))
                next = row;
        }
        if (!next)
            break;
        text_add(&name, last ? "," : "");
        spell_row(&name, next, width - 1);
    }
    text_add(&name, is_large ? "}" : "");
    text_add(&key, text_string(&name));
    struct instance *instance = instance_for(analysis, function, &key, text_string(&name), NULL);
    text_free(&key);
    text_free(&name);
    return instance;
}

/* The text's f1: enters the callee in its context. `caller` is NULL for unknown code. */
static struct instance *enter(struct sign_analysis *analysis, struct instance *caller,
                              const struct ir_instruction *call, uint32_t function,
                              const struct sign_states *arguments)
{
    struct instance *callee =
        analysis->contexts == SIGN_CALL_STRINGS
            ? by_call_string(analysis, function, caller ? caller->string : (struct call_string){0},
                             call)
            : by_assumption(analysis, function, arguments);
    if (sign_states_join(analysis->arena, &callee->public.arguments, arguments))
        make_stale(analysis, callee);
    VECTOR_EACH (known, &callee->callers)
        if (*known == caller)
            return callee;
    if (caller)
        VECTOR_PUSH(analysis->arena, &callee->callers, caller);
    return callee;
}

static sign_set operand_signs(const struct visit *visit, const sign_set *row,
                              struct ir_operand operand, struct ir_type type)
{
    if (type.kind != IR_INTEGER || (operand.kind != IR_VALUE && operand.kind != IR_NUMBER))
        return signs_of_type(type);
    if (operand.kind == IR_NUMBER)
        return signs_of_number(operand.number, type);
    return row[visit->variables->of_value[operand.index]];
}

/* The same where the operand's own type may differ, as in a call without a prototype. */
static sign_set passed_signs(const struct visit *visit, const sign_set *row,
                             struct ir_operand operand, struct ir_type type)
{
    if (operand.kind != IR_VALUE)
        return operand_signs(visit, row, operand, type);
    struct ir_type own = visit->variables->function->values.items[operand.index].type;
    sign_set signs = operand_signs(visit, row, operand, own);
    return signs_apply(IR_CONVERT, own, type, signs, signs);
}

static void split_operands(struct visit *visit, const struct ir_instruction *step)
{
    for (uint32_t i = 0; i < step->operand_count; i++)
        if (step->operands[i].kind == IR_VALUE &&
            visit->variables->function->values.items[step->operands[i].index].type.kind ==
                IR_INTEGER)
            sign_states_split(&visit->arena, &visit->states,
                              visit->variables->of_value[step->operands[i].index]);
}

static void add_arguments(struct visit *visit, const struct ir_instruction *call,
                          const struct ir_function *callee, uint32_t row,
                          struct sign_states *arguments)
{
    sign_set *signs = ARENA_ARRAY(&visit->arena, sign_set, arguments->width);
    for (uint32_t i = 0; i < callee->parameter_count; i++)
        signs[i] = passed_signs(visit, sign_states_row(&visit->states, row),
                                i + 1 < call->operand_count ? call->operands[i + 1]
                                                            : (struct ir_operand){0},
                                callee->values.items[i].type);
    sign_states_add(&visit->arena, arguments, signs);
}

/* The text's f2: for each row, what comes back from the context that the row entered. */
static void call_results(struct visit *visit, const struct ir_instruction *call, uint32_t function,
                         sign_set *results)
{
    struct sign_analysis *analysis = visit->analysis;
    const struct ir_function *body = analysis->unit->functions.items[function];
    uint32_t count = sign_states_count(&visit->states);
    uint32_t group = analysis->contexts == SIGN_SMALL_ASSUMPTIONS ? 1 : count;
    for (uint32_t first = 0; first < count; first += group) {
        struct sign_states arguments = {.width = argument_width(analysis, function)};
        for (uint32_t row = first; row < first + group; row++)
            add_arguments(visit, call, body, row, &arguments);
        sign_set result =
            enter(analysis, visit->instance, call, function, &arguments)->public.result;
        if (call->result != IR_NONE)
            result = signs_apply(IR_CONVERT, body->result_type,
                                 visit->variables->function->values.items[call->result].type,
                                 result, result);
        memset(results + first, result, group);
    }
}

/* What the instruction yields in a row; empty if execution does not go on. */
static sign_set evaluate(const struct visit *visit, uint32_t index, const sign_set *row)
{
    const struct ir_function *function = visit->variables->function;
    const struct ir_instruction *step = &function->instructions.items[index];
    uint32_t loaded = visit->variables->statements[index].loaded;
    if (step->opcode == IR_STORE) { /* memory holds the sign that a signed load would see */
        sign_set signs = operand_signs(visit, row, step->operands[1], step->type);
        struct ir_type stored = {IR_INTEGER, (uint8_t)(step->size * 8), true};
        return signs_apply(IR_CONVERT, step->type, stored, signs, signs);
    }
    if (step->result == IR_NONE)
        return SIGN_ANY;
    struct ir_type type = function->values.items[step->result].type;
    if (loaded != IR_NONE)
        return signs_apply(IR_CONVERT,
                           (struct ir_type){IR_INTEGER, (uint8_t)(step->size * 8), true}, type,
                           row[loaded], row[loaded]);
    if (step->opcode < IR_COPY || step->opcode > IR_GREATER_EQUAL)
        return signs_of_type(type);
    return signs_apply(
        step->opcode, step->type, type, operand_signs(visit, row, step->operands[0], step->type),
        operand_signs(visit, row, step->operands[step->operand_count - 1], step->type));
}

static void execute(struct visit *visit, uint32_t index)
{
    const struct variables *variables = visit->variables;
    const struct ir_instruction *step = &variables->function->instructions.items[index];
    const struct statement *statement = &variables->statements[index];
    uint32_t symbol = step->opcode == IR_CALL ? ir_callee(step) : IR_NONE;
    uint32_t callee = symbol == IR_NONE ? IR_NONE : visit->analysis->function_of_symbol[symbol];
    struct sign_states *states = &visit->states;
    sign_set results[SIGN_MOST_ROWS];
    if (step->opcode != IR_PHI && (step->opcode != IR_CALL || callee != IR_NONE))
        split_operands(visit, step);
    uint32_t count = sign_states_count(states);
    if (callee != IR_NONE)
        call_results(visit, step, callee, results);
    states->cells.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        sign_set *row = sign_states_row(states, i);
        sign_set signs = callee != IR_NONE ? results[i] : evaluate(visit, index, row);
        for (uint32_t j = 0; statement->may_write_memory && j < variables->list.count; j++)
            if (variables->list.items[j].in_memory)
                row[j] = SIGN_ANY;
        if (statement->assigned != IR_NONE)
            visit->instance->public.assigned[index] |= row[statement->assigned] = signs;
        if (signs) {
            memmove(states->cells.items + states->cells.count, row, states->width);
            states->cells.count += states->width;
        }
    }
}

static void leave(struct visit *visit, const struct ir_instruction *step)
{
    struct instance *instance = visit->instance;
    sign_set before = instance->public.result;
    for (uint32_t i = 0; i < sign_states_count(&visit->states); i++)
        instance->public.result |=
            passed_signs(visit, sign_states_row(&visit->states, i),
                         step->operand_count ? step->operands[0] : (struct ir_operand){0},
                         visit->variables->function->result_type);
    if (instance->public.result != before)
        VECTOR_EACH (caller, &instance->callers)
            make_stale(visit->analysis, *caller);
}

static void transfer_block(void *context, uint32_t node)
{
    struct visit *visit = context;
    const struct ir_function *function = visit->variables->function;
    const struct ir_block *block = &function->blocks.items[node];
    visit->states.cells.count = 0;
    sign_states_join(&visit->arena, &visit->states, &visit->entering[node]);
    for (uint32_t i = block->first; i < block->first + block->count; i++)
        execute(visit, i);
    if (ir_terminator(function, block)->opcode == IR_RETURN)
        leave(visit, ir_terminator(function, block));
}

/* Whether the edge can be taken in the row, whose operands have been split. */
static bool may_take(const struct visit *visit, const struct ir_instruction *branch, uint32_t edge,
                     const sign_set *row)
{
    if (branch->opcode != IR_BRANCH || branch->type.kind != IR_INTEGER)
        return true;
    enum ir_opcode comparison = edge ? ir_negated(branch->comparison) : branch->comparison;
    sign_set a = operand_signs(visit, row, branch->operands[0], branch->type);
    sign_set b = operand_signs(visit, row, branch->operands[1], branch->type);
    if (branch->operands[1].kind == IR_NUMBER)
        return signs_satisfying(a, comparison, branch->operands[1].number, branch->type);
    return signs_apply(comparison, branch->type, (struct ir_type){IR_INTEGER, 1, false}, a, b) &
           SIGN_POSITIVE;
}

static bool join_block(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct visit *visit = context;
    const struct variables *variables = visit->variables;
    const struct ir_instruction *last =
        ir_terminator(variables->function, &variables->function->blocks.items[from]);
    bool grew = false;
    for (uint32_t i = 0; i < sign_states_count(&visit->states); i++) {
        memcpy(visit->row, sign_states_row(&visit->states, i), visit->states.width);
        if (!may_take(visit, last, edge, visit->row))
            continue;
        for (uint32_t j = 0; j < variables->list.count; j++)
            if (variables->list.items[j].is_block_temporary)
                visit->row[j] = SIGN_ANY;
        grew |= sign_states_add(&visit->arena, &visit->entering[to], visit->row);
    }
    return grew;
}

static void solve_instance(struct sign_analysis *analysis, struct instance *instance)
{
    const struct variables *variables = instance->public.variables;
    const struct ir_function *function = variables->function;
    const struct sign_states *arguments = &instance->public.arguments;
    uint32_t width = variables->list.count + 1;
    struct visit visit = {
        .analysis = analysis, .instance = instance, .variables = variables, .states.width = width};
    visit.row = memset(arena_allocate_raw(&visit.arena, width), SIGN_ANY, width);
    visit.entering = ARENA_ARRAY(&visit.arena, struct sign_states, variables->graph->count);
    for (uint32_t i = 0; i < variables->graph->count; i++)
        visit.entering[i].width = width;
    for (uint32_t i = 0; i < sign_states_count(arguments); i++) {
        for (uint32_t value = 0; value < function->parameter_count; value++)
            visit.row[variables->of_value[value]] = sign_states_row(arguments, i)[value];
        sign_states_add(&visit.arena, &visit.entering[0], visit.row);
    }
    flow_solve(&(struct flow_problem){variables->graph, FLOW_FORWARD, true, 0, &visit,
                                      transfer_block, join_block});
    arena_free(&visit.arena);
}

static void transfer_function(void *context, uint32_t node)
{
    struct sign_analysis *analysis = context;
    struct function_state *function = &analysis->functions[node];
    for (uint32_t i = 0; function->stale_count; i = (i + 1) % function->instances.count) {
        struct instance *instance = function->instances.items[i];
        if (instance->is_stale) {
            instance->is_stale = false;
            function->stale_count--;
            solve_instance(analysis, instance);
        }
    }
}

static bool join_function(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    (void)from, (void)edge;
    return ((struct sign_analysis *)context)->functions[to].stale_count != 0;
}

static void enter_from_outside(struct sign_analysis *analysis, uint32_t symbol)
{
    uint32_t function = analysis->function_of_symbol[symbol];
    if (function == IR_NONE)
        return;
    const struct ir_function *body = analysis->unit->functions.items[function];
    struct sign_states arguments = {.width = argument_width(analysis, function)};
    for (uint32_t i = 0; i < arguments.width; i++)
        VECTOR_PUSH(NULL, &arguments.cells,
                    i < body->parameter_count ? signs_of_type(body->values.items[i].type) : 0);
    enter(analysis, NULL, NULL, function, &arguments);
    VECTOR_FREE(&arguments.cells);
}

static void add_calls(struct sign_analysis *analysis, struct flow_graph *graph, uint32_t caller)
{
    VECTOR_EACH (step, &analysis->unit->functions.items[caller]->instructions)
        for (uint32_t i = 0; i < step->operand_count; i++) {
            if (step->operands[i].kind != IR_SYMBOL)
                continue;
            uint32_t callee = analysis->function_of_symbol[step->operands[i].index];
            if (step->opcode != IR_CALL || i || !analysis->functions[caller].variables) {
                enter_from_outside(analysis, step->operands[i].index);
            } else if (callee != IR_NONE) {
                flow_graph_add_edge(analysis->arena, graph, caller, callee);
                flow_graph_add_edge(analysis->arena, graph, callee, caller);
            }
        }
}

/* Enters what unknown code or a pointer may call, and returns the graph of the direct calls. */
static struct flow_graph *survey_calls(struct sign_analysis *analysis)
{
    const struct ir_unit *unit = analysis->unit;
    struct flow_graph *graph = flow_graph_new(analysis->arena, unit->functions.count);
    for (uint32_t i = 0; i < unit->symbols.count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        if (symbol->linkage != IR_STATIC || symbol->flags & IR_USED_UNSEEN)
            enter_from_outside(analysis, i);
        if (symbol->alias_of != IR_NONE)
            enter_from_outside(analysis, symbol->alias_of);
        VECTOR_EACH (entry, &symbol->initialisers)
            if (entry->value.kind == IR_SYMBOL)
                enter_from_outside(analysis, entry->value.index);
    }
    for (uint32_t i = 0; i < unit->functions.count; i++)
        add_calls(analysis, graph, i);
    flow_graph_order(analysis->arena, graph);
    return graph;
}

struct sign_results signs_solve(struct arena *arena, const struct ir_unit *unit,
                                const struct variables *const *variables,
                                enum sign_contexts contexts, uint32_t call_string_length)
{
    struct sign_analysis analysis = {
        arena,
        unit,
        contexts,
        call_string_length < LONGEST_CALL_STRING ? call_string_length : LONGEST_CALL_STRING,
        .functions = ARENA_ARRAY(arena, struct function_state, unit->functions.count),
        .function_of_symbol = ARENA_ARRAY(arena, uint32_t, unit->symbols.count)};
    memset(analysis.function_of_symbol, 0xff, unit->symbols.count * sizeof(uint32_t));
    for (uint32_t i = 0; i < unit->functions.count; i++) {
        uint32_t symbol = unit->functions.items[i]->symbol;
        if (variables[i] && unit->symbols.items[symbol].linkage != IR_WEAK) {
            analysis.functions[i].variables = variables[i];
            analysis.function_of_symbol[symbol] = i;
        }
    }
    flow_solve(&(struct flow_problem){survey_calls(&analysis), FLOW_FORWARD, false, 0, &analysis,
                                      transfer_function, join_function});
    struct sign_results results = {.ran_out_of_contexts = analysis.ran_out};
    for (uint32_t i = 0; i < unit->functions.count; i++)
        VECTOR_EACH (instance, &analysis.functions[i].instances)
            VECTOR_PUSH(arena, &results.instances, &(*instance)->public);
    interner_free(&analysis.keys);
    return results;
}
