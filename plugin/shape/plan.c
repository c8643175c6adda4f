#include "shape/plan.h"

enum plan_operation {
    PLAN_MEMBERS,  /* a word of the head */
    PLAN_ROW,      /* a word of the first term's record */
    PLAN_MEMBER,   /* the first term's bit in a word of the head */
    PLAN_TUPLE,    /* the second term's bit in a word of the first term's record */
    PLAN_DIAGONAL, /* each node's own bit in a word of its record */
    PLAN_AND,
    PLAN_OR,
    /* Quantifiers over the first term. parts[0] is over that variable; parts[1], if there is one,
     * holds the conjuncts (of SOME) or disjuncts (of EVERY) that need the outer variable. */
    PLAN_SOME,
    PLAN_EVERY,
};

struct plan {
    uint8_t operation, first, second;
    uint16_t word;
    uint32_t count;
    const struct plan *parts[];
};

static struct plan *new_plan(struct planner *planner, enum plan_operation operation, uint32_t count)
{
    struct plan *plan = arena_allocate(&planner->pool->arena,
                                       sizeof(struct plan) + count * sizeof(const struct plan *));
    plan->operation = operation;
    plan->count = count;
    return plan;
}

static const struct plan *compile_atom(struct planner *planner, const struct formula_node *node,
                                       bool truth, unsigned variable)
{
    struct plan *plan = new_plan(planner, PLAN_TUPLE, 0);
    plan->first = node->terms[0];
    plan->second = node->terms[1];
    plan->word = planner->layout->first[node->relation] + truth;
    if (planner->layout->unary & node->relations) {
        plan->operation = plan->first == variable ? PLAN_MEMBERS : PLAN_MEMBER;
    } else if (plan->second == variable) {
        plan->operation = plan->first == variable ? PLAN_DIAGONAL : PLAN_ROW;
    } else if (plan->first == variable) {
        plan->operation = PLAN_ROW;
        plan->first = plan->second;
        plan->word += WORD_COLUMN;
    }
    return plan;
}

/* The smaller parts come first, since each may spare the rest. */
static const struct plan *compile_connective(struct planner *planner,
                                             const struct formula_node *node, bool negated,
                                             unsigned variable)
{
    struct plan *plan = new_plan(planner, negated ? PLAN_OR : PLAN_AND, node->count);
    for (uint32_t i = 0; i < node->count; i++) {
        uint32_t size = formula_node(planner->pool, node->parts[i])->size, rank = 0;
        for (uint32_t j = 0; j < node->count; j++) {
            uint32_t other = formula_node(planner->pool, node->parts[j])->size;
            rank += other < size || (other == size && j < i);
        }
        plan->parts[rank] =
            plan_compile(planner, formula_signed(node->parts[i], negated), variable);
    }
    return plan;
}

static const struct plan *compile_quantifier(struct planner *planner,
                                             const struct formula_node *node, bool negated,
                                             unsigned variable)
{
    struct formula_pool *pool = planner->pool;
    bool needs_outer = node->free & TERM_BIT(variable);
    formula split[2] = {FORMULA_TRUE, FORMULA_TRUE};
    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &node->parts[0], &count);
    for (uint32_t i = 0; i < count; i++) {
        formula *side = &split[needs_outer && formula_mentions(pool, parts[i], variable)];
        *side = formula_and(pool, *side, parts[i]);
    }
    struct plan *plan = new_plan(planner, negated ? PLAN_EVERY : PLAN_SOME, 1 + needs_outer);
    plan->first = node->terms[0];
    plan->parts[0] = plan_compile(planner, formula_signed(split[0], negated), plan->first);
    if (needs_outer)
        plan->parts[1] = plan_compile(planner, formula_signed(split[1], negated), variable);
    return plan;
}

const struct plan *plan_compile(struct planner *planner, formula f, unsigned variable)
{
    uint64_t key = (uint64_t)f * TERM_COUNT + variable;
    uint32_t known = map_get(&planner->known, key);
    if (known != MAP_MISSING)
        return planner->plans.items[known];
    const struct formula_node *node = formula_node(planner->pool, f);
    bool negated = formula_is_negated(f);
    const struct plan *plan;
    if (node->kind == FORMULA_ATOM)
        plan = compile_atom(planner, node, !negated, variable);
    else if (node->kind == FORMULA_EXISTS)
        plan = compile_quantifier(planner, node, negated, variable);
    else
        plan = compile_connective(planner, node, negated, variable);
    *map_at(&planner->known, key) = planner->plans.count;
    VECTOR_PUSH(&planner->pool->arena, &planner->plans, plan);
    return plan;
}

void planner_free(struct planner *planner)
{
    map_free(&planner->known);
}

static node_set run_compound(struct assignment *assignment, const struct plan *plan,
                             node_set candidates);

static inline node_set run(struct assignment *assignment, const struct plan *plan,
                           node_set candidates)
{
    const struct structure *structure = assignment->structure;
    const uint8_t *at = assignment->at;
    if (plan->operation == PLAN_ROW)
        return candidates & structure_record(structure, at[plan->first])[plan->word];
    if (plan->operation == PLAN_MEMBERS)
        return candidates & structure->words[plan->word];
    if (plan->operation == PLAN_TUPLE)
        return candidates &
               -(structure_record(structure, at[plan->first])[plan->word] >> at[plan->second] & 1);
    if (plan->operation == PLAN_MEMBER)
        return candidates & -(structure->words[plan->word] >> at[plan->first] & 1);
    return run_compound(assignment, plan, candidates);
}

static node_set run_some(struct assignment *assignment, const struct plan *plan,
                         node_set candidates)
{
    node_set witnesses = run(assignment, plan->parts[0], assignment->witnesses), open = candidates;
    if (plan->count == 1)
        return witnesses ? candidates : 0;
    uint8_t outer = assignment->at[plan->first];
    for (; witnesses && open; witnesses &= witnesses - 1) {
        assignment->at[plan->first] = __builtin_ctzll(witnesses);
        open &= ~run(assignment, plan->parts[1], open);
    }
    assignment->at[plan->first] = outer;
    return candidates & ~open;
}

static node_set run_every(struct assignment *assignment, const struct plan *plan,
                          node_set candidates)
{
    node_set nodes = assignment->structure->nodes;
    node_set doubtful = nodes & ~run(assignment, plan->parts[0], nodes);
    if (plan->count == 1)
        return doubtful ? 0 : candidates;
    uint8_t outer = assignment->at[plan->first];
    for (; doubtful && candidates; doubtful &= doubtful - 1) {
        assignment->at[plan->first] = __builtin_ctzll(doubtful);
        candidates = run(assignment, plan->parts[1], candidates);
    }
    assignment->at[plan->first] = outer;
    return candidates;
}

static node_set run_compound(struct assignment *assignment, const struct plan *plan,
                             node_set candidates)
{
    if (--assignment->planner->work_left < 0)
        return 0;
    node_set open = candidates;
    switch (plan->operation) {
    case PLAN_AND:
        for (uint32_t i = 0; i < plan->count && open; i++)
            open = run(assignment, plan->parts[i], open);
        return open;
    case PLAN_OR:
        for (uint32_t i = 0; i < plan->count && open; i++)
            open &= ~run(assignment, plan->parts[i], open);
        return candidates & ~open;
    case PLAN_SOME:
        return run_some(assignment, plan, candidates);
    case PLAN_EVERY:
        return run_every(assignment, plan, candidates);
    default:
        NODE_EACH (node, candidates)
            open &= ~(NODE_BIT(node) & ~structure_record(assignment->structure, node)[plan->word]);
        return open;
    }
}

struct assignment plan_assignment(struct planner *planner, const struct structure *structure,
                                  unsigned x, unsigned y)
{
    return (struct assignment){
        planner, structure, structure->present, {[TERM_X] = x, [TERM_Y] = y}};
}

node_set plan_run(struct assignment *assignment, const struct plan *plan, node_set candidates)
{
    return candidates ? run(assignment, plan, candidates) : 0;
}

node_set plan_run_row(struct assignment *assignment, const struct plan *plan, unsigned row,
                      node_set candidates)
{
    node_set witnesses = assignment->witnesses;
    assignment->at[0] = row;
    assignment->witnesses |= NODE_BIT(row);
    candidates = plan_run(assignment, plan, candidates);
    assignment->witnesses = witnesses;
    return candidates;
}

bool plan_holds(struct assignment *assignment, formula f)
{
    return plan_run(assignment, plan_compile(assignment->planner, f, 0), 1);
}
