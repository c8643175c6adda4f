#include "shape/differencing.h"

#include "shape/anchors.h"

/* The paper's operators are `gain` for delta plus, the gain of the negation for delta minus, and
 * `future` for F. */
struct derivation {
    struct vocabulary *vocabulary;
    struct formula_pool *pool;
    struct maintenance *result;
    formula gained[RELATION_LIMIT], lost[RELATION_LIMIT];
    struct map gains, futures, folds;
};

typedef formula rewriter(struct derivation *derivation, formula f);

/* `node` with each part rewritten. */
static formula rebuild(struct derivation *derivation, const struct formula_node *node,
                       rewriter *rewrite)
{
    if (node->kind == FORMULA_EXISTS)
        return formula_exists(derivation->pool, node->terms[0],
                              rewrite(derivation, node->parts[0]));
    formula_vector parts = {0};
    for (uint32_t i = 0; i < node->count; i++)
        VECTOR_PUSH(NULL, &parts, rewrite(derivation, node->parts[i]));
    formula result = formula_all(derivation->pool, parts.items, parts.count);
    VECTOR_FREE(&parts);
    return result;
}

/* Figure 19. */
static formula future(struct derivation *derivation, formula f)
{
    const struct formula_node *node = formula_node(derivation->pool, f);
    if (!(node->relations & derivation->result->changed))
        return f;
    formula result = map_get(&derivation->futures, f / 2);
    if (result == MAP_MISSING) {
        result = node->kind == FORMULA_ATOM
                     ? formula_apply(derivation->pool, derivation->result->future[node->relation],
                                     node->terms[0], node->terms[1])
                     : rebuild(derivation, node, future);
        *map_at(&derivation->futures, f / 2) = result;
    }
    return formula_signed(result, formula_is_negated(f));
}

static formula gain(struct derivation *derivation, formula f);

/* A conjunction becomes true if a part does and the rest will hold, and false if a part does and
 * the rest held. */
static formula gain_of_conjunction(struct derivation *derivation, formula f)
{
    struct formula_pool *pool = derivation->pool;
    const struct formula_node *node = formula_node(pool, f);
    bool negated = formula_is_negated(f);
    formula result = FORMULA_FALSE;
    for (uint32_t i = 0; i < node->count; i++) {
        formula part = gain(derivation, formula_signed(node->parts[i], negated));
        if (part == FORMULA_FALSE)
            continue;
        formula rest = formula_without(pool, formula_signed(f, negated), node->parts[i]);
        rest = negated ? rest : future(derivation, rest);
        result = formula_or(pool, result, formula_and(pool, part, rest));
    }
    return result;
}

/* That some instance of a quantifier's body turns towards the quantified formula. */
static formula some_instance_gains(struct derivation *derivation, formula f)
{
    const struct formula_node *node = formula_node(derivation->pool, f);
    formula body = formula_signed(node->parts[0], formula_is_negated(f));
    return formula_exists(derivation->pool, node->terms[0], gain(derivation, body));
}

/* Figure 17. */
static formula gain(struct derivation *derivation, formula f)
{
    struct formula_pool *pool = derivation->pool;
    const struct formula_node *node = formula_node(pool, f);
    bool negated = formula_is_negated(f);
    if (!(node->relations & derivation->result->changed))
        return FORMULA_FALSE;
    formula result = map_get(&derivation->gains, f);
    if (result != MAP_MISSING)
        return result;
    if (node->kind == FORMULA_ATOM) {
        formula change = (negated ? derivation->lost : derivation->gained)[node->relation];
        result = formula_apply(pool, change, node->terms[0], node->terms[1]);
    } else if (node->kind == FORMULA_AND) {
        result = gain_of_conjunction(derivation, f);
    } else {
        result = some_instance_gains(derivation, f);
        result = formula_and(pool, result, negated ? future(derivation, f) : formula_not(f));
    }
    *map_at(&derivation->gains, f) = result;
    return result;
}

/* The gain of a definition, but for the test that it was false: the stored value knows better. */
static formula gain_of_definition(struct derivation *derivation, formula f)
{
    const struct formula_node *node = formula_node(derivation->pool, f);
    if (node->kind == FORMULA_EXISTS && !formula_is_negated(f))
        return some_instance_gains(derivation, f);
    if (node->kind != FORMULA_AND || !formula_is_negated(f))
        return gain(derivation, f);
    formula result = FORMULA_FALSE;
    for (uint32_t i = 0; i < node->count; i++)
        result = formula_or(derivation->pool, result,
                            gain_of_definition(derivation, formula_not(node->parts[i])));
    return result;
}

/* Where the quantified formula `f` implies the definition of `relation` for some arguments, adds
 * what is stored; where it is that definition, uses what is stored instead. */
static formula consult(struct derivation *derivation, formula f, unsigned relation, formula result)
{
    struct formula_pool *pool = derivation->pool;
    formula definition = derivation->vocabulary->relations[relation].definition;
    const struct formula_node *node = formula_node(pool, f);
    const struct formula_node *pattern = formula_node(pool, definition);
    if (pattern->kind != FORMULA_EXISTS || pattern->relations & ~node->relations)
        return result;
    /* Out of the way of the arguments, until they are in place. */
    unsigned spare = formula_fresh(pool, node->free | TERM_BIT(0) | TERM_BIT(1));
    formula body = formula_replace(pool, pattern->parts[0], pattern->terms[0], spare, spare, spare);
    for (term_set firsts = node->free; firsts; firsts &= firsts - 1)
        for (term_set seconds = node->free; seconds; seconds &= seconds - 1) {
            unsigned first = __builtin_ctz(firsts), second = __builtin_ctz(seconds);
            formula wanted = formula_replace(pool, formula_apply(pool, body, first, second), spare,
                                             node->terms[0], spare, spare);
            formula stored = formula_signed(formula_atom(pool, relation, first, second),
                                            formula_is_negated(definition));
            if (wanted == node->parts[0])
                return stored;
            if (wanted != FORMULA_TRUE &&
                formula_and(pool, wanted, node->parts[0]) == node->parts[0])
                result = formula_and(pool, result, stored);
        }
    return result;
}

/* Differencing unfolds definitions. On summaries their stored values are often sharper. */
static formula fold(struct derivation *derivation, formula f)
{
    const struct vocabulary *vocabulary = derivation->vocabulary;
    const struct formula_node *node = formula_node(derivation->pool, f);
    if (!node->count)
        return f;
    formula result = map_get(&derivation->folds, f / 2);
    if (result == MAP_MISSING) {
        result = rebuild(derivation, node, fold);
        for (unsigned r = 0; node->kind == FORMULA_EXISTS && r < vocabulary->count; r++)
            if (vocabulary->relations[r].kind == RELATION_DEFINED)
                result = consult(derivation, f & ~1U, r, result);
        *map_at(&derivation->folds, f / 2) = result;
    }
    return formula_signed(result, formula_is_negated(f));
}

/* Records the update `p ? !removed : added`. Its third case lets an unknown p become known. */
static void record(struct derivation *derivation, unsigned relation, formula added, formula removed)
{
    struct formula_pool *pool = derivation->pool;
    formula old = formula_atom(pool, relation, 0, 1);
    added = formula_without(pool, fold(derivation, added), formula_not(old));
    removed = formula_without(pool, fold(derivation, removed), old);
    if (added == FORMULA_FALSE && removed == FORMULA_FALSE)
        return;
    formula gained = formula_and(pool, added, formula_not(old));
    formula either = formula_or(pool, formula_and(pool, old, formula_not(removed)), gained);
    derivation->gained[relation] = gained;
    derivation->lost[relation] = formula_and(pool, removed, old);
    derivation->result->future[relation] =
        formula_or(pool, either, formula_and(pool, formula_not(removed), added));
    derivation->result->changed |= RELATION_BIT(relation);
}

/* exists c, d: before(a, c) & middle(c, d) & after(d, b) */
static formula compose(struct formula_pool *pool, formula before, formula middle, formula after)
{
    formula start = formula_apply(pool, before, 0, 2), step = formula_apply(pool, middle, 2, 3);
    formula body = FORMULA_ALL(pool, start, step, formula_apply(pool, after, 3, 1));
    return formula_exists(pool, 2, formula_exists(pool, 3, body));
}

static bool is_one_edge(struct derivation *derivation, formula change)
{
    term_set both = TERM_BIT(0) | TERM_BIT(1);
    return (anchors_fixed(derivation->pool, change, 0, derivation->vocabulary->functions) & both) ==
           both;
}

/* A new edge closes a cycle, or gives a second path. In a function, only a cycle can do that. */
static formula violation(struct derivation *derivation, unsigned closure, formula edge)
{
    struct formula_pool *pool = derivation->pool;
    const struct relation *relation = &derivation->vocabulary->relations[closure];
    formula path = formula_atom(pool, closure, 0, 1);
    formula bad = formula_and(pool, edge, formula_atom(pool, closure, 1, 0));
    if (relation->scheme == SCHEME_TREE &&
        !(derivation->vocabulary->functions & RELATION_BIT(relation->step)))
        bad = formula_or(pool, bad, formula_and(pool, path, compose(pool, path, edge, path)));
    return formula_exists(pool, 0, formula_exists(pool, 1, bad));
}

/* Section 6. Its formulas hold for one new edge or one lost edge. */
static void derive_closure(struct derivation *derivation, unsigned closure)
{
    struct formula_pool *pool = derivation->pool;
    struct maintenance *result = derivation->result;
    const struct relation *relation = &derivation->vocabulary->relations[closure];
    formula added = derivation->gained[relation->step], removed = derivation->lost[relation->step];
    formula path = formula_atom(pool, closure, 0, 1);
    bool is_known = !(result->reevaluated & RELATION_BIT(relation->step));
    bool only_removes = is_known && added == FORMULA_FALSE;

    if (is_known && removed == FORMULA_FALSE && is_one_edge(derivation, added)) {
        record(derivation, closure, compose(pool, path, added, path), FORMULA_FALSE); /* (14) */
        if (relation->scheme != SCHEME_ANY)
            result->violation[closure] = violation(derivation, closure, added);
    } else if (only_removes && relation->scheme != SCHEME_ANY && is_one_edge(derivation, removed)) {
        formula lost = compose(pool, path, removed, path); /* (17) */
        if (relation->scheme == SCHEME_ACYCLIC) {
            formula trusted = formula_or(pool, formula_and(pool, path, formula_not(lost)),
                                         result->future[relation->step]); /* (15) */
            formula remains = compose(pool, trusted, trusted, trusted);   /* (16) */
            lost = formula_and(pool, lost, formula_not(remains));
        }
        record(derivation, closure, FORMULA_FALSE, lost);
    } else {
        result->changed |= RELATION_BIT(closure);
        result->reevaluated |= RELATION_BIT(closure);
        if (!only_removes && relation->scheme != SCHEME_ANY)
            result->violation[closure] = FORMULA_TRUE;
    }
}

static void derive_defined(struct derivation *derivation, unsigned relation)
{
    formula definition = derivation->vocabulary->relations[relation].definition;
    struct maintenance *result = derivation->result;
    if (formula_node(derivation->pool, definition)->relations & result->reevaluated) {
        result->changed |= RELATION_BIT(relation);
        result->reevaluated |= RELATION_BIT(relation);
        return;
    }
    formula added = gain_of_definition(derivation, definition);
    record(derivation, relation, added, gain_of_definition(derivation, formula_not(definition)));
}

/* x's row and column of the order become y's. */
static void record_key_copy(struct derivation *derivation, unsigned order)
{
    struct formula_pool *pool = derivation->pool;
    formula row = formula_atom(pool, RELATION_EQUAL, 0, TERM_X);
    formula column = formula_atom(pool, RELATION_EQUAL, 1, TERM_X);
    formula only_row = formula_and(pool, row, formula_not(column));
    formula only_column = formula_and(pool, column, formula_not(row));
    formula from_y = formula_atom(pool, order, TERM_Y, 1);
    formula to_y = formula_atom(pool, order, 0, TERM_Y), changes[2];
    for (int removes = 0; removes < 2; removes++) {
        formula in_row = formula_and(pool, only_row, formula_signed(from_y, removes));
        formula in_column = formula_and(pool, only_column, formula_signed(to_y, removes));
        changes[removes] = formula_or(pool, in_row, in_column);
    }
    record(derivation, order, changes[0], changes[1]);
}

static void record_core(struct derivation *derivation, unsigned core, enum change_kind kind)
{
    struct formula_pool *pool = derivation->pool;
    formula tuple = formula_atom(pool, RELATION_EQUAL, 0, TERM_X);
    if (!(pool->unary & RELATION_BIT(core)))
        tuple = formula_and(pool, tuple, formula_atom(pool, RELATION_EQUAL, 1, TERM_Y));
    if (kind == CHANGE_COPY_KEY)
        record_key_copy(derivation, core);
    else if (kind == CHANGE_ADD)
        record(derivation, core, tuple, FORMULA_FALSE);
    else
        record(derivation, core, FORMULA_FALSE, tuple);
}

void differencing_derive(struct vocabulary *vocabulary, unsigned core, enum change_kind kind,
                         struct maintenance *maintenance)
{
    struct derivation derivation = {
        .vocabulary = vocabulary, .pool = &vocabulary->pool, .result = maintenance};
    *maintenance = (struct maintenance){0};
    for (unsigned r = 0; r < vocabulary->count; r++)
        maintenance->violation[r] = FORMULA_FALSE;
    record_core(&derivation, core, kind);
    for (unsigned r = core + 1; r < vocabulary->count; r++) {
        const struct relation *relation = &vocabulary->relations[r];
        if (relation->kind == RELATION_DEFINED)
            derive_defined(&derivation, r);
        else if (relation->kind == RELATION_CLOSURE &&
                 maintenance->changed & RELATION_BIT(relation->step))
            derive_closure(&derivation, r);
    }
    if (vocabulary->library->reevaluates)
        maintenance->reevaluated = maintenance->changed & ~RELATION_BIT(core);
    map_free(&derivation.gains);
    map_free(&derivation.futures);
    map_free(&derivation.folds);
}
