#include "engine/engine.h"

#include "engine/settle.h"
#include "memory/usage.h"
#include "search/search.h"

#include <stdlib.h>

enum {
    /* A recursive function this small is analysed again, with the summaries of the first round. */
    LARGEST_REPEATED = 200
};

struct engine {
    struct arena arena;
    struct surroundings around;
    bool only_called_are_summarised;
    struct flow_graph *dependencies;
    struct flow_components components;
    struct arena *summary_arenas; /* by component, so that threads need no lock */
    candidate_vector *candidates; /* by symbol, in the same arenas */
    uint32_t *call_order;         /* by symbol: callees have lower numbers, cycles aside */
};

bool engine_wants_points_to(const struct ir_unit *unit)
{
    bool calls_indirectly = false, takes_address = false;
    VECTOR_EACH (function, &unit->functions)
        VECTOR_EACH (instruction, &(*function)->instructions) {
            bool is_call = instruction->opcode == IR_CALL;
            calls_indirectly |= is_call && instruction->operands[0].kind == IR_VALUE;
            for (uint32_t i = is_call; i < instruction->operand_count; i++)
                takes_address |=
                    instruction->operands[i].kind == IR_SYMBOL &&
                    unit->symbols.items[instruction->operands[i].index].kind == IR_FUNCTION;
        }
    VECTOR_EACH (symbol, &unit->symbols)
        VECTOR_EACH (entry, &symbol->initialisers)
            takes_address |= entry->value.kind == IR_SYMBOL &&
                             unit->symbols.items[entry->value.index].kind == IR_FUNCTION;
    return calls_indirectly && takes_address;
}

struct edges {
    struct arena *arena;
    struct flow_graph *graph;
    uint32_t *last_source; /* plus one, by target: drops repeats */
};

static void add_edge(struct edges *edges, uint32_t from, uint32_t to)
{
    if (edges->last_source[to] != from + 1)
        flow_graph_add_edge(edges->arena, edges->graph, from, to);
    edges->last_source[to] = from + 1;
}

/* Whether naming the symbol can lead the analysis to a function. */
static bool leads_on(const struct engine *engine, struct ir_operand operand)
{
    if (operand.kind != IR_SYMBOL)
        return false;
    const struct ir_symbol *symbol = &engine->around.unit->symbols.items[operand.index];
    return symbol->kind == IR_FUNCTION || symbol->alias_of != IR_NONE ||
           (symbol->initialisers.count && (engine->around.usage[operand.index] & USAGE_CONSTANT));
}

static void add_body_edges(const struct engine *engine, const struct ir_function *function,
                           struct edges *all, struct edges *calls)
{
    const struct points_to *points_to = engine->around.points_to;
    for (uint32_t at = 0; at < function->instructions.count; at++) {
        const struct ir_instruction *instruction = &function->instructions.items[at];
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            if (leads_on(engine, instruction->operands[i]))
                add_edge(all, function->symbol, instruction->operands[i].index);
        if (instruction->opcode != IR_CALL)
            continue;
        uint32_t callee = ir_callee(instruction);
        if (instruction->operands[0].kind == IR_VALUE && points_to) {
            struct call_targets targets = points_to_callees(points_to, function, at);
            callee = targets.is_complete && targets.count == 1 ? targets.symbols[0] : IR_NONE;
        }
        if (callee != IR_NONE) {
            add_edge(all, function->symbol, callee);
            add_edge(calls, function->symbol, callee);
        }
    }
}

static void schedule(struct engine *engine)
{
    const struct ir_unit *unit = engine->around.unit;
    uint32_t count = unit->symbols.count;
    struct arena scratch = {0};
    struct edges all = {&engine->arena, flow_graph_new(&engine->arena, count),
                        ARENA_ARRAY(&scratch, uint32_t, count)};
    struct edges calls = {&scratch, flow_graph_new(&scratch, count),
                          ARENA_ARRAY(&scratch, uint32_t, count)};
    for (uint32_t i = 0; i < count; i++) {
        const struct ir_symbol *symbol = &unit->symbols.items[i];
        if (symbol->function)
            add_body_edges(engine, symbol->function, &all, &calls);
        if (symbol->alias_of != IR_NONE) {
            add_edge(&all, i, symbol->alias_of);
            add_edge(&calls, i, symbol->alias_of);
        }
        VECTOR_EACH (entry, &symbol->initialisers)
            if ((engine->around.usage[i] & USAGE_CONSTANT) && leads_on(engine, entry->value))
                add_edge(&all, i, entry->value.index);
    }
    engine->dependencies = all.graph;
    engine->components = flow_graph_components(&engine->arena, all.graph);
    engine->call_order = flow_graph_postorder(&engine->arena, calls.graph);
    arena_free(&scratch);
}

struct engine *engine_new(struct engine_input input)
{
    struct engine *engine = heap_resize(NULL, sizeof *engine);
    *engine =
        (struct engine){.around = {input.unit, input.models, input.points_to, .judge = input.judge,
                                   .const_is_not_kept = input.const_is_not_kept},
                        .only_called_are_summarised = input.only_called_are_summarised};
    engine->around.usage = usage_of_unit(&engine->arena, input.unit);
    engine->around.summaries =
        ARENA_ARRAY(&engine->arena, const struct summary *, input.unit->symbols.count);
    engine->candidates = ARENA_ARRAY(&engine->arena, candidate_vector, input.unit->symbols.count);
    schedule(engine);
    engine->summary_arenas = ARENA_ARRAY(&engine->arena, struct arena, engine->components.count);
    return engine;
}

void engine_free(struct engine *engine)
{
    if (!engine)
        return;
    for (uint32_t i = 0; i < engine->components.count; i++)
        arena_free(&engine->summary_arenas[i]);
    arena_free(&engine->arena);
    free(engine);
}

const struct flow_graph *engine_dependencies(const struct engine *engine)
{
    return engine->dependencies;
}

const struct flow_components *engine_components(const struct engine *engine)
{
    return &engine->components;
}

uint64_t engine_symbol_facts(const struct engine *engine, uint32_t symbol)
{
    return engine->around.usage[symbol] & (USAGE_ADDRESSED | USAGE_CONSTANT);
}

struct member {
    uint32_t order, symbol;
    bool is_provisional;
};

static int compare_members(const void *left, const void *right)
{
    const struct member *a = left, *b = right;
    return (a->order > b->order) - (a->order < b->order);
}

/* A recursive call is first taken as a call to unknown code, which is safe; so is using the
 * summary that results in a second round. */
void engine_search_component(struct engine *engine, uint32_t component, struct fault_sink *sink)
{
    const struct flow_components *components = &engine->components;
    const struct ir_symbol *symbols = engine->around.unit->symbols.items;
    VECTOR_OF(struct member) members = {0};
    for (uint32_t i = components->starts[component]; i < components->starts[component + 1]; i++) {
        uint32_t symbol = components->members[i];
        if (!symbols[symbol].function)
            continue;
        engine->around.summaries[symbol] = NULL;
        VECTOR_PUSH(NULL, &members, {engine->call_order[symbol], symbol, false});
    }
    if (members.count > 1)
        qsort(members.items, members.count, sizeof *members.items, compare_members);
    for (int round = 0; round < 2; round++)
        VECTOR_EACH (member, &members) {
            const struct ir_function *function = symbols[member->symbol].function;
            bool may_repeat = round == 0 && function->instructions.count <= LARGEST_REPEATED;
            if (round == 0 || member->is_provisional)
                engine->around.summaries[member->symbol] = search_function((struct search_request){
                    .around = &engine->around,
                    .function = function,
                    .arena = &engine->summary_arenas[component],
                    .sink = sink,
                    .candidates = &engine->candidates[member->symbol],
                    .candidate_arena = &engine->summary_arenas[component],
                    .needs_no_summary =
                        engine->only_called_are_summarised &&
                        !engine->dependencies->nodes[member->symbol].predecessors.count,
                    .is_provisional = may_repeat ? &member->is_provisional : NULL,
                });
        }
    VECTOR_FREE(&members);
}

static struct witness_input witness_input_of(const struct engine *engine)
{
    const struct surroundings *around = &engine->around;
    return (struct witness_input){.unit = around->unit,
                                  .models = around->models,
                                  .final_models = around->models,
                                  .summaries = around->summaries,
                                  .usage = around->usage,
                                  .points_to = around->points_to,
                                  .dependencies = engine->dependencies,
                                  .judge = around->judge};
}

void engine_settle_component(const struct engine *engine, uint32_t component,
                             struct fault_sink *sink, struct bitset *consulted)
{
    const struct flow_components *components = &engine->components;
    struct witness_input input = witness_input_of(engine);
    for (uint32_t i = components->starts[component]; i < components->starts[component + 1]; i++)
        settle_function((struct settlement){&input, NULL, sink, consulted},
                        input.unit->symbols.items[components->members[i]].function,
                        &engine->candidates[components->members[i]]);
}

bool *engine_find_vague(const struct engine *engine, struct arena *arena)
{
    const struct flow_components *components = &engine->components;
    const struct surroundings *around = &engine->around;
    bool *vague = ARENA_ARRAY(arena, bool, around->unit->symbols.count);
    for (uint32_t i = 0; i < components->count; i++) {
        bool is_vague = false;
        for (uint32_t k = components->starts[i]; k < components->starts[i + 1]; k++) {
            uint32_t member = components->members[k];
            const struct summary *summary = around->summaries[member];
            is_vague |= summary ? summary->unknown_calls.count > 0
                                : around->unit->symbols.items[member].function != NULL;
            VECTOR_EACH (used, &engine->dependencies->nodes[member].successors)
                is_vague |= vague[*used];
        }
        for (uint32_t k = components->starts[i]; k < components->starts[i + 1]; k++)
            vague[components->members[k]] = is_vague;
    }
    return vague;
}

void engine_settle_part(const struct engine *part, const struct engine *whole,
                        const struct ir_function *function, struct fault_sink *sink)
{
    struct witness_input input = witness_input_of(part), objector = witness_input_of(whole);
    uint32_t count = input.unit->symbols.count;
    struct arena arena = {0};
    const bool *vague = engine_find_vague(whole, &arena);
    const struct summary **summaries = ARENA_ARRAY(&arena, const struct summary *, count);
    const struct model **models = ARENA_ARRAY(&arena, const struct model *, count);
    const struct model **final_models = ARENA_ARRAY(&arena, const struct model *, count);
    for (uint32_t i = 0; i < count; i++) {
        const struct model *declared = input.models[i];
        bool has_family = declared && declared->family;
        summaries[i] = input.summaries[i] ? input.summaries[i] : objector.summaries[i];
        /* A vague body may say less than its declaration. */
        models[i] = vague[i] || has_family ? declared : objector.models[i];
        /* No body can refute that a declared allocator allocates. */
        final_models[i] = has_family ? declared : objector.final_models[i];
    }
    objector.models = models;
    objector.final_models = final_models;
    objector.summaries = summaries;
    settle_function((struct settlement){&input, &objector, sink, NULL}, function,
                    &part->candidates[function->symbol]);
    arena_free(&arena);
}

void engine_analyse(struct engine *engine, struct fault_sink *sink)
{
    for (uint32_t i = 0; i < engine->components.count; i++)
        engine_search_component(engine, i, sink);
    for (uint32_t i = 0; i < engine->components.count; i++)
        engine_settle_component(engine, i, sink, NULL);
}

const struct summary *engine_summary(const struct engine *engine, uint32_t symbol)
{
    return engine->around.summaries[symbol];
}

void engine_set_summary(struct engine *engine, uint32_t symbol, const struct summary *summary)
{
    engine->around.summaries[symbol] = summary;
}
