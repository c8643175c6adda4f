/* Orders the steps into strata. The graph has a node for each relation and then one for each step,
 * with edges from what is derived to what it is derived from. */
#include "datalog/decompose.h"
#include "flow/graph.h"

datalog_set datalog_known_columns(const struct datalog_atom *atom, datalog_set bound)
{
    datalog_set columns = 0;
    for (uint32_t i = 0; i < atom->arguments.count; i++)
        if (!atom->arguments.items[i]->has_any && !(atom->arguments.items[i]->variables & ~bound))
            columns |= DATALOG_BIT(i);
    return columns;
}

static bool add_steps(struct datalog_plan *plan, struct text *error)
{
    uint32_t number = 0;
    VECTOR_EACH (rule, &plan->program->rules) {
        uint32_t first = plan->steps.count;
        if (!datalog_expand(plan, rule, error))
            return false;
        number += rule->literals.count > 0;
        for (uint32_t i = first; i < plan->steps.count; i++) {
            plan->steps.items[i].rule_number = number;
            plan->steps.items[i].part = plan->steps.count - first > 1 ? i - first + 1 : 0;
        }
    }
    return true;
}

static struct flow_graph *dependencies(struct datalog_plan *plan)
{
    struct arena *arena = &plan->arena;
    struct flow_graph *graph = flow_graph_new(arena, plan->relations.count + plan->steps.count);
    uint32_t node = plan->relations.count;
    VECTOR_EACH (step, &plan->steps) {
        VECTOR_EACH (head, &step->heads)
            flow_graph_add_edge(arena, graph, head->relation, node);
        for (uint32_t i = 0; i < step->hypothesis_count; i++)
            flow_graph_add_edge(arena, graph, node, step->hypotheses[i].relation);
        VECTOR_EACH (condition, &step->conditions)
            if (condition->literal.kind == DATALOG_HOLDS)
                flow_graph_add_edge(arena, graph, node, condition->literal.atom.relation);
        node++;
    }
    return graph;
}

static const bool *needed_nodes(struct datalog_plan *plan, const struct flow_graph *graph,
                                bool needs_all)
{
    bool *is_needed = ARENA_ARRAY(&plan->arena, bool, graph->count);
    index_vector waiting = {0};
    for (uint32_t i = 0; i < plan->program->relations.count; i++) {
        const struct datalog_declaration *relation = &plan->program->relations.items[i];
        if (relation->is_output || relation->prints_size || (needs_all && relation->has_rules))
            VECTOR_PUSH(NULL, &waiting, i);
    }
    while (waiting.count) {
        uint32_t node = VECTOR_POP(&waiting);
        if (is_needed[node])
            continue;
        is_needed[node] = true;
        VECTOR_EACH (source, &graph->nodes[node].successors)
            VECTOR_PUSH(NULL, &waiting, *source);
    }
    VECTOR_FREE(&waiting);
    return is_needed;
}

static void add_strata(struct datalog_plan *plan, bool needs_all)
{
    struct flow_graph *graph = dependencies(plan);
    struct flow_components components = flow_graph_components(&plan->arena, graph);
    const bool *is_needed = needed_nodes(plan, graph, needs_all);
    plan->strata.items = ARENA_ARRAY(&plan->arena, struct datalog_stratum, components.count);
    plan->strata.count = plan->strata.capacity = components.count;
    for (uint32_t node = 0; node < graph->count; node++) {
        uint32_t number = components.of_node[node];
        struct datalog_stratum *stratum = &plan->strata.items[number];
        if (node < plan->relations.count) {
            plan->relations.items[node].stratum = number;
            plan->relations.items[node].is_needed = is_needed[node];
            VECTOR_PUSH(&plan->arena, &stratum->relations, node);
        } else {
            uint32_t index = node - plan->relations.count;
            plan->steps.items[index].stratum = number;
            plan->steps.items[index].is_needed = is_needed[node];
            if (is_needed[node])
                VECTOR_PUSH(&plan->arena, &stratum->steps, index);
        }
    }
}

static bool in_cycle(const struct datalog_step *step, const struct datalog_atom *atom,
                     const char *use, struct text *error)
{
    return datalog_fail(error, atom->name.position,
                        "unstratifiable negation: '%s' is %s in a rule for '%s', on which it "
                        "depends through a cycle",
                        atom->name.text, use, step->rule->heads.items[0].name.text);
}

static bool check_stratified(const struct datalog_plan *plan, struct text *error)
{
    const struct datalog_planned_relation *relations = plan->relations.items;
    VECTOR_EACH (step, &plan->steps) {
        if (step->forall && relations[step->hypotheses[0].relation].stratum == step->stratum)
            return in_cycle(step, &step->forall->domain, "the domain of a forall", error);
        VECTOR_EACH (condition, &step->conditions)
            if (condition->literal.kind == DATALOG_HOLDS &&
                relations[condition->literal.atom.relation].stratum == step->stratum)
                return in_cycle(step, &condition->literal.atom, "negated", error);
    }
    return true;
}

bool datalog_plan_build(struct datalog_plan *plan, const struct datalog_program *program,
                        bool needs_all, struct text *error)
{
    *plan = (struct datalog_plan){.program = program};
    VECTOR_EACH (relation, &program->relations)
        VECTOR_PUSH(&plan->arena, &plan->relations,
                    {.name = relation->name.text, .arity = relation->columns.count});
    if (!add_steps(plan, error))
        return false;
    add_strata(plan, needs_all);
    return check_stratified(plan, error);
}

void datalog_plan_free(struct datalog_plan *plan)
{
    arena_free(&plan->arena);
    *plan = (struct datalog_plan){0};
}
