#include "shape/coerce.h"

enum {
    MOST_INFERENCES = 2000,
};

struct compiler {
    struct planner *planner;
    struct formula_pool *pool;
    relation_set functions;
    inference_vector *inferences;
};

static void add_inference(struct compiler *compiler, struct inference inference)
{
    struct formula_pool *pool = compiler->pool;
    VECTOR_EACH (known, compiler->inferences)
        if (known->relation == inference.relation && known->truth == inference.truth &&
            known->condition == inference.condition)
            return;
    formula split[2] = {FORMULA_TRUE, FORMULA_TRUE};
    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &inference.condition, &count);
    for (uint32_t i = 0; i < count; i++) {
        formula *side = &split[formula_mentions(pool, parts[i], 1)];
        *side = formula_and(pool, *side, parts[i]);
    }
    inference.reads = formula_node(pool, inference.condition)->relations;
    if (!inference.reads)
        inference.reads = RELATION_BIT(inference.relation);
    inference.rows = plan_compile(compiler->planner, split[0], 0);
    if (!(pool->unary & RELATION_BIT(inference.relation)))
        inference.columns = plan_compile(compiler->planner, split[1], 1);
    pool->is_exhausted |= compiler->inferences->count == MOST_INFERENCES;
    VECTOR_PUSH(&pool->arena, compiler->inferences, inference);
}

/* The literal's arguments become the variables 0 and 1. A constant or repeated argument becomes an
 * equation, which is certain only of single cells, as it must be. */
static void conclude(struct compiler *compiler, formula literal, formula condition)
{
    struct formula_pool *pool = compiler->pool;
    const struct formula_node *atom = formula_node(pool, literal);
    unsigned arity = pool->unary & atom->relations ? 1 : 2;
    unsigned head[2] = {atom->terms[0], atom->terms[1]};
    for (unsigned i = 0; i < arity; i++)
        if (head[i] >= TERM_VARIABLES || (i && head[1] == head[0])) {
            unsigned fresh = formula_fresh(pool, formula_node(pool, condition)->free | atom->free);
            formula equation = formula_atom(pool, RELATION_EQUAL, fresh, head[i]);
            condition = formula_and(pool, condition, equation);
            head[i] = fresh;
        }
    head[1] = head[arity - 1];
    for (unsigned variable = TERM_VARIABLES; variable--;)
        if (variable != head[0] && variable != head[1])
            condition = formula_exists(pool, variable, condition);
    condition = formula_replace(pool, condition, head[0], 0, head[1], 1);
    if (condition != FORMULA_FALSE)
        add_inference(compiler, (struct inference){.relation = atom->relation,
                                                   .truth = !formula_is_negated(literal),
                                                   .condition = condition});
}

static void require(struct compiler *compiler, formula f, formula condition);

/* If a function leads to the witness, there is only one candidate, and it has all the rest. */
static void require_witness(struct compiler *compiler, const struct formula_node *node,
                            formula condition)
{
    struct formula_pool *pool = compiler->pool;
    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &node->parts[0], &count);
    for (uint32_t i = 0; i < count; i++) {
        const struct formula_node *part = formula_node(pool, parts[i]);
        if (part->kind != FORMULA_ATOM || formula_is_negated(parts[i]) ||
            !(compiler->functions & part->relations) || part->terms[0] == node->terms[0])
            continue;
        formula rest = formula_without(pool, node->parts[0], parts[i]);
        formula implied = formula_or(pool, formula_not(parts[i]), rest);
        require(compiler, formula_forall(pool, node->terms[0], implied), condition);
    }
}

/* Where `condition` holds, so does `f`. Each literal follows when its alternatives are false. */
static void require(struct compiler *compiler, formula f, formula condition)
{
    struct formula_pool *pool = compiler->pool;
    const struct formula_node *node = formula_node(pool, f);
    bool negated = formula_is_negated(f);
    if (condition == FORMULA_FALSE || !formula_spend(pool))
        return;
    if (node->kind == FORMULA_ATOM) {
        conclude(compiler, f, condition);
    } else if (node->kind == FORMULA_EXISTS && !negated) {
        require_witness(compiler, node, condition);
    } else if (node->kind == FORMULA_EXISTS) {
        unsigned bound = node->terms[0];
        unsigned fresh = formula_fresh(pool, node->free | formula_node(pool, condition)->free);
        formula body = formula_replace(pool, node->parts[0], bound, fresh, bound, fresh);
        require(compiler, formula_not(body), condition);
    } else {
        for (uint32_t i = 0; i < node->count; i++) {
            formula no_other =
                negated ? formula_without(pool, formula_not(f), node->parts[i]) : FORMULA_TRUE;
            require(compiler, formula_signed(node->parts[i], negated),
                    formula_and(pool, condition, no_other));
        }
    }
}

void coerce_compile(struct planner *planner, relation_set functions, formula f,
                    inference_vector *inferences)
{
    struct compiler compiler = {planner, planner->pool, functions, inferences};
    require(&compiler, f, FORMULA_TRUE);
}

static void infer(struct assignment *assignment, const struct inference *inference,
                  struct structure *structure)
{
    unsigned relation = inference->relation;
    bool truth = inference->truth;
    if (!inference->columns) {
        node_set open = structure->nodes & ~structure_members(structure, relation, truth);
        structure_add(structure, relation, 0, truth, plan_run(assignment, inference->rows, open));
        return;
    }
    NODE_EACH (row, plan_run(assignment, inference->rows, structure->nodes)) {
        node_set open = structure->nodes & ~structure_row(structure, relation, row, truth);
        node_set found = open ? plan_run_row(assignment, inference->columns, row, open) : 0;
        if (found)
            structure_add(structure, relation, row, truth, found);
    }
}

/* The nodes that can have no cell, since a tuple of theirs is both true and false. */
static node_set impossible_nodes(const struct structure *structure, relation_set changed,
                                 relation_set reflexive)
{
    node_set impossible = 0;
    NODE_EACH (relation, changed & structure->layout->unary)
        impossible |= structure_members(structure, relation, true) &
                      structure_members(structure, relation, false);
    NODE_EACH (relation, changed & structure->layout->binary)
        NODE_EACH (node, structure->nodes) {
            node_set self = reflexive & RELATION_BIT(relation) ? NODE_BIT(node) : 0;
            node_set both = (structure_row(structure, relation, node, true) | self) &
                            structure_row(structure, relation, node, false);
            if (both & (structure->present | NODE_BIT(node)))
                impossible |= NODE_BIT(node);
            if (structure->present & NODE_BIT(node))
                impossible |= both & ~structure->present;
        }
    return impossible;
}

bool coerce_run(struct planner *planner, inference_vector *inferences, struct structure *structure,
                unsigned x, unsigned y)
{
    struct assignment assignment = plan_assignment(planner, structure, x, y);
    VECTOR_EACH (inference, inferences)
        inference->unseen = 0;
    /* Each pass shows an inference what changed before it in this pass, and after it in the last.
     */
    relation_set news = structure->unseen;
    for (relation_set changed = news; changed;) {
        structure->unseen = 0;
        node_set impossible = impossible_nodes(structure, changed, planner->pool->reflexive);
        if (impossible & structure->present)
            return false;
        structure_remove(structure, impossible);
        news |= structure->unseen;
        changed = 0;
        VECTOR_EACH (inference, inferences) {
            if (!((inference->unseen | news | changed) & inference->reads))
                continue;
            structure->unseen = inference->unseen = 0;
            infer(&assignment, inference, structure);
            changed |= structure->unseen;
            for (struct inference *earlier = inferences->items;
                 structure->unseen && earlier <= inference; earlier++)
                earlier->unseen |= structure->unseen;
        }
        news = 0;
    }
    structure->unseen = 0;
    return true;
}
