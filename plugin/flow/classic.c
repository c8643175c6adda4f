#include "flow/classic.h"

struct run {
    struct arena *arena;
    struct bit_analysis *analysis;
    struct bitset leaving;
};

void classic_transfer(struct arena *arena, const struct bit_analysis *analysis,
                      uint32_t instruction, struct bitset *facts)
{
    bitset_subtract(facts, &analysis->transfers[instruction].killed);
    bitset_unite(arena, facts, &analysis->transfers[instruction].generated);
}

bool classic_join(struct arena *arena, const struct bit_analysis *analysis, struct bitset *facts,
                  const struct bitset *other)
{
    return analysis->is_must ? bitset_intersect(facts, other) : bitset_unite(arena, facts, other);
}

static void transfer(void *context, uint32_t node)
{
    struct run *run = context;
    const struct bit_analysis *analysis = run->analysis;
    const struct ir_block *block = &analysis->variables->function->blocks.items[node];
    bitset_assign(run->arena, &run->leaving, &analysis->entering[node]);
    for (uint32_t i = 0; i < block->count; i++)
        classic_transfer(run->arena, analysis,
                         block->first +
                             (analysis->direction == FLOW_FORWARD ? i : block->count - 1 - i),
                         &run->leaving);
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct run *run = context;
    (void)from, (void)edge;
    return classic_join(run->arena, run->analysis, &run->analysis->entering[to], &run->leaving);
}

static struct bit_analysis solved(struct arena *arena, struct bit_analysis analysis)
{
    const struct flow_graph *graph = analysis.variables->graph;
    struct bitset bottom = {0};
    for (uint32_t fact = 0; analysis.is_must && fact < analysis.count; fact++)
        bitset_add(arena, &bottom, fact);
    analysis.entering = ARENA_ARRAY(arena, struct bitset, graph->count);
    for (uint32_t node = 0; node < graph->count; node++) {
        bool is_extremal =
            analysis.direction == FLOW_FORWARD ? node == 0 : !graph->nodes[node].successors.count;
        bitset_assign(arena, &analysis.entering[node], is_extremal ? &analysis.extremal : &bottom);
    }
    struct run run = {.arena = arena, .analysis = &analysis};
    flow_solve(&(struct flow_problem){graph, analysis.direction, false, 0, &run, transfer, join});
    return analysis;
}

static struct bit_analysis empty_analysis(struct arena *arena, const struct variables *variables,
                                          enum flow_direction direction, uint32_t count)
{
    return (struct bit_analysis){
        .variables = variables,
        .direction = direction,
        .count = count,
        .transfers =
            ARENA_ARRAY(arena, struct bit_transfer, variables->function->instructions.count),
    };
}

/* The two differ only in whether `a = a + 1` counts: it is computed, but not left available. */
static struct bit_analysis of_expressions(struct arena *arena, const struct variables *variables,
                                          const struct expressions *expressions,
                                          enum flow_direction direction)
{
    struct bit_analysis analysis =
        empty_analysis(arena, variables, direction, expressions->names.count);
    analysis.is_must = true;
    for (uint32_t i = 0; i < variables->function->instructions.count; i++) {
        const struct statement *statement = &variables->statements[i];
        struct bit_transfer *rule = &analysis.transfers[i];
        uint32_t computed = expressions->computed[i];
        if (statement->assigned != IR_NONE)
            bitset_assign(arena, &rule->killed, &expressions->mentioning[statement->assigned]);
        if (statement->may_write_memory)
            bitset_unite(arena, &rule->killed, &expressions->from_memory);
        if (computed != IR_NONE &&
            (direction == FLOW_BACKWARD || !bitset_has(&rule->killed, computed)))
            bitset_add(arena, &rule->generated, computed);
    }
    return solved(arena, analysis);
}

struct bit_analysis classic_available(struct arena *arena, const struct variables *variables,
                                      const struct expressions *expressions)
{
    return of_expressions(arena, variables, expressions, FLOW_FORWARD);
}

struct bit_analysis classic_very_busy(struct arena *arena, const struct variables *variables,
                                      const struct expressions *expressions)
{
    return of_expressions(arena, variables, expressions, FLOW_BACKWARD);
}

/* The definitions of one variable are numbered together, the one on entry first. */
struct bit_analysis classic_reaching(struct arena *arena, const struct variables *variables)
{
    struct bit_analysis analysis = empty_analysis(arena, variables, FLOW_FORWARD, 0);
    uint32_t instructions = variables->function->instructions.count;
    VECTOR_OF(struct definition) definitions = {0};
    for (uint32_t variable = 0; variable < variables->list.count; variable++) {
        struct bitset all = {0};
        if (!variables->list.items[variable].name)
            continue;
        bitset_add(arena, &all, definitions.count);
        bitset_add(arena, &analysis.extremal, definitions.count);
        VECTOR_PUSH(arena, &definitions, {variable, IR_NONE});
        for (uint32_t i = 0; i < instructions; i++) {
            const struct statement *statement = &variables->statements[i];
            if (statement->assigned != variable &&
                !(statement->may_write_memory && variables->list.items[variable].in_memory))
                continue;
            bitset_add(arena, &all, definitions.count);
            bitset_add(arena, &analysis.transfers[i].generated, definitions.count);
            VECTOR_PUSH(arena, &definitions, {variable, i});
        }
        for (uint32_t i = 0; i < instructions; i++)
            if (variables->statements[i].assigned == variable)
                analysis.transfers[i].killed = all;
    }
    analysis.count = definitions.count;
    analysis.definitions = definitions.items;
    return solved(arena, analysis);
}

struct bit_analysis classic_live(struct arena *arena, const struct variables *variables)
{
    struct bit_analysis analysis =
        empty_analysis(arena, variables, FLOW_BACKWARD, variables->list.count);
    index_vector used = {0};
    for (uint32_t i = 0; i < variables->function->instructions.count; i++) {
        if (variables->statements[i].assigned != IR_NONE)
            bitset_add(arena, &analysis.transfers[i].killed, variables->statements[i].assigned);
        variables_used(variables, i, &used);
        VECTOR_EACH (variable, &used)
            bitset_add(arena, &analysis.transfers[i].generated, *variable);
    }
    VECTOR_FREE(&used);
    return solved(arena, analysis);
}

const struct bitset *classic_facts(struct arena *arena, const struct bit_analysis *analysis,
                                   uint32_t number)
{
    const struct ir_block *block = &analysis->variables->function->blocks.items[number];
    struct bitset *facts = ARENA_ARRAY(arena, struct bitset, block->count + 1);
    bool is_forward = analysis->direction == FLOW_FORWARD;
    uint32_t at = is_forward ? 0 : block->count;
    bitset_assign(arena, &facts[at], &analysis->entering[number]);
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t next = is_forward ? at + 1 : at - 1;
        bitset_assign(arena, &facts[next], &facts[at]);
        classic_transfer(arena, analysis, block->first + (is_forward ? at : next), &facts[next]);
        at = next;
    }
    return facts;
}

chain_vector classic_chains(struct arena *arena, const struct bit_analysis *reaching)
{
    const struct ir_function *function = reaching->variables->function;
    chain_vector chains = {0};
    index_vector used = {0};
    struct bitset facts = {0};
    uint32_t fact;
    for (uint32_t number = 0; number < function->blocks.count; number++) {
        const struct ir_block *block = &function->blocks.items[number];
        bitset_assign(arena, &facts, &reaching->entering[number]);
        for (uint32_t i = block->first; i < block->first + block->count; i++) {
            variables_used(reaching->variables, i, &used);
            VECTOR_EACH (variable, &used)
                BITSET_EACH (fact, &facts)
                    if (reaching->definitions[fact].variable == *variable)
                        VECTOR_PUSH(arena, &chains, {reaching->definitions[fact], i});
            classic_transfer(arena, reaching, i, &facts);
        }
    }
    VECTOR_FREE(&used);
    return chains;
}
