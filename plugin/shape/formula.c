#include "shape/formula.h"

#include <string.h>

enum {
    MOST_WORK = 2000000,
    MOST_DEPTH = 1000, /* which bounds every recursion over a formula */
    MOST_CONJUNCTS = 128,
    MOST_DISTRIBUTED = 96, /* the size of a conjunction that may be multiplied out */
    MOST_PRINTED = 2000,
};

void formula_pool_init(struct formula_pool *pool)
{
    *pool = (struct formula_pool){.reflexive = RELATION_BIT(RELATION_EQUAL)};
    VECTOR_PUSH(&pool->arena, &pool->nodes, ARENA_NEW(&pool->arena, struct formula_node));
}

void formula_pool_free(struct formula_pool *pool)
{
    table_free(&pool->index);
    map_free(&pool->substituted);
    map_free(&pool->renamings);
    arena_free(&pool->arena);
}

bool formula_spend(struct formula_pool *pool)
{
    if (pool->work == MOST_WORK)
        pool->is_exhausted = true;
    else
        pool->work++;
    return !pool->is_exhausted;
}

static bool same_node(const struct formula_node *a, const struct formula_node *b)
{
    return a->kind == b->kind && a->relation == b->relation && a->terms[0] == b->terms[0] &&
           a->terms[1] == b->terms[1] && a->count == b->count &&
           (!a->count || !memcmp(a->parts, b->parts, a->count * sizeof(formula)));
}

static formula intern(struct formula_pool *pool, struct formula_node node)
{
    uint64_t hash = hash_mix(node.kind, node.relation << 8 | node.terms[0] << 4 | node.terms[1]);
    node.size = 1;
    for (uint32_t i = 0; i < node.count; i++) {
        const struct formula_node *part = formula_node(pool, node.parts[i]);
        hash = hash_mix(hash, node.parts[i]);
        node.free |= part->free;
        node.depth = part->depth >= node.depth ? part->depth + 1 : node.depth;
        node.relations |= part->relations;
        node.size = node.size + part->size < FORMULA_HUGE ? node.size + part->size : FORMULA_HUGE;
    }
    if (node.kind == FORMULA_EXISTS)
        node.free &= ~TERM_BIT(node.terms[0]);
    pool->is_exhausted |= node.depth > MOST_DEPTH || node.count > MOST_CONJUNCTS;
    if (pool->is_exhausted)
        return FORMULA_FALSE;

    uint32_t id;
    struct table_probe probe = table_probe(&pool->index, hash);
    while (table_next(&pool->index, &probe, &id))
        if (same_node(pool->nodes.items[id], &node))
            return id * 2;
    if (node.count)
        node.parts = arena_copy(&pool->arena, node.parts, node.count * sizeof(formula));
    table_insert(&pool->index, hash, pool->nodes.count);
    VECTOR_PUSH(&pool->arena, &pool->nodes, arena_copy(&pool->arena, &node, sizeof node));
    return (pool->nodes.count - 1) * 2;
}

formula formula_atom(struct formula_pool *pool, unsigned relation, unsigned first, unsigned second)
{
    if (pool->unary & RELATION_BIT(relation))
        second = first;
    if (first == TERM_NULL || second == TERM_NULL)
        return relation == RELATION_EQUAL && first == second ? FORMULA_TRUE : FORMULA_FALSE;
    if (first == second && pool->reflexive & RELATION_BIT(relation))
        return FORMULA_TRUE;
    if (relation == RELATION_EQUAL && first > second)
        return formula_atom(pool, relation, second, first);
    return intern(pool, (struct formula_node){.kind = FORMULA_ATOM,
                                              .relation = relation,
                                              .terms = {first, second},
                                              .free = TERM_BIT(first) | TERM_BIT(second),
                                              .relations = RELATION_BIT(relation)});
}

const formula *formula_conjuncts(const struct formula_pool *pool, const formula *f, uint32_t *count)
{
    const struct formula_node *node = formula_node(pool, *f);
    bool is_conjunction = node->kind == FORMULA_AND && !formula_is_negated(*f);
    *count = is_conjunction ? node->count : *f != FORMULA_TRUE;
    return is_conjunction ? node->parts : f;
}

static bool contains(const formula_vector *set, formula f)
{
    VECTOR_EACH (member, set)
        if (*member == f)
            return true;
    return false;
}

static void insert_sorted(formula_vector *set, formula f)
{
    if (contains(set, f))
        return;
    VECTOR_PUSH(NULL, set, f);
    for (uint32_t at = set->count - 1; at && set->items[at - 1] > f; at--) {
        set->items[at] = set->items[at - 1];
        set->items[at - 1] = f;
    }
}

formula formula_without(struct formula_pool *pool, formula f, formula conjunct)
{
    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &f, &count);
    formula_vector rest = {0};
    for (uint32_t i = 0; i < count; i++)
        if (parts[i] != conjunct)
            VECTOR_PUSH(NULL, &rest, parts[i]);
    formula result = rest.count == count ? f : formula_all(pool, rest.items, rest.count);
    VECTOR_FREE(&rest);
    return result;
}

/* One step of simplifying a conjunct where the others hold: beside p, `!p | q` is q. */
static formula given_others(struct formula_pool *pool, formula f, const formula_vector *others)
{
    const struct formula_node *node = formula_node(pool, f);
    if (f == FORMULA_FALSE || contains(others, formula_not(f)))
        return FORMULA_FALSE;
    for (uint32_t i = 0; node->kind == FORMULA_AND && i < node->count; i++) {
        if (contains(others, formula_not(node->parts[i])))
            return FORMULA_TRUE;
        if (contains(others, node->parts[i]))
            return formula_not(formula_without(pool, formula_not(f), node->parts[i]));
    }
    return f;
}

/* False if some conjunct is false; leaves in `set` conjuncts that nothing simplifies. */
static bool simplify_conjuncts(struct formula_pool *pool, formula_vector *set)
{
    for (uint32_t at = 0; at < set->count;) {
        formula simpler = given_others(pool, set->items[at], set);
        if (simpler == FORMULA_FALSE || !formula_spend(pool))
            return false;
        if (simpler == set->items[at]) {
            at++;
            continue;
        }
        memmove(set->items + at, set->items + at + 1, (--set->count - at) * sizeof(formula));
        uint32_t count;
        const formula *parts = formula_conjuncts(pool, &simpler, &count);
        for (uint32_t i = 0; i < count; i++)
            insert_sorted(set, parts[i]);
        at = 0;
    }
    return true;
}

formula formula_all(struct formula_pool *pool, const formula *parts, uint32_t count)
{
    formula_vector set = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t inner_count;
        const formula *inner = formula_conjuncts(pool, &parts[i], &inner_count);
        for (uint32_t j = 0; j < inner_count; j++)
            insert_sorted(&set, inner[j]);
    }
    formula result;
    if (!simplify_conjuncts(pool, &set))
        result = FORMULA_FALSE;
    else if (set.count <= 1)
        result = set.count ? set.items[0] : FORMULA_TRUE;
    else
        result = intern(pool, (struct formula_node){
                                  .kind = FORMULA_AND, .count = set.count, .parts = set.items});
    VECTOR_FREE(&set);
    return result;
}

formula formula_and(struct formula_pool *pool, formula a, formula b)
{
    return FORMULA_ALL(pool, a, b);
}

formula formula_or(struct formula_pool *pool, formula a, formula b)
{
    return formula_not(formula_and(pool, formula_not(a), formula_not(b)));
}

/* The term that a conjunct of `f` equates `variable` with, or TERM_COUNT. */
static unsigned equated(const struct formula_pool *pool, formula f, unsigned variable)
{
    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &f, &count);
    for (uint32_t i = 0; i < count; i++) {
        const struct formula_node *node = formula_node(pool, parts[i]);
        if (node->kind == FORMULA_ATOM && node->relation == RELATION_EQUAL &&
            !formula_is_negated(parts[i]) && node->free & TERM_BIT(variable))
            return node->terms[node->terms[0] == variable];
    }
    return TERM_COUNT;
}

static bool is_disjunction(const struct formula_pool *pool, formula f)
{
    return formula_is_negated(f) && formula_node(pool, f)->kind == FORMULA_AND;
}

/* Whether multiplying out the disjunction `f` would remove the quantifier from some part. */
static bool offers_equation(const struct formula_pool *pool, formula f, unsigned variable)
{
    const struct formula_node *node = formula_node(pool, f);
    for (uint32_t i = 0; is_disjunction(pool, f) && i < node->count; i++)
        if (equated(pool, formula_not(node->parts[i]), variable) != TERM_COUNT)
            return true;
    return false;
}

/* exists variable: rest & (a | b)  is  (exists variable: rest & a) | (exists variable: rest & b) */
static formula distribute(struct formula_pool *pool, unsigned variable, formula rest,
                          formula disjunction)
{
    const struct formula_node *node = formula_node(pool, disjunction);
    formula_vector none = {0};
    for (uint32_t i = 0; i < node->count; i++) {
        formula part = formula_and(pool, rest, formula_not(node->parts[i]));
        VECTOR_PUSH(NULL, &none, formula_not(formula_exists(pool, variable, part)));
    }
    formula result = formula_not(formula_all(pool, none.items, none.count));
    VECTOR_FREE(&none);
    return result;
}

formula formula_exists(struct formula_pool *pool, unsigned variable, formula body)
{
    if (!formula_mentions(pool, body, variable) || !formula_spend(pool))
        return body;
    unsigned term = equated(pool, body, variable);
    if (term != TERM_COUNT)
        return formula_replace(pool, body, variable, term, variable, term);
    if (is_disjunction(pool, body))
        return distribute(pool, variable, FORMULA_TRUE, body);

    uint32_t count;
    const formula *parts = formula_conjuncts(pool, &body, &count);
    for (uint32_t i = 0; i < count; i++)
        if (!formula_mentions(pool, parts[i], variable)) {
            formula inside = formula_without(pool, body, parts[i]);
            return formula_and(pool, parts[i], formula_exists(pool, variable, inside));
        }
    for (uint32_t i = 0; i < count && formula_node(pool, body)->size <= MOST_DISTRIBUTED; i++)
        if (offers_equation(pool, parts[i], variable))
            return distribute(pool, variable, formula_without(pool, body, parts[i]), parts[i]);
    return intern(pool,
                  (struct formula_node){
                      .kind = FORMULA_EXISTS, .terms = {variable}, .count = 1, .parts = &body});
}

formula formula_forall(struct formula_pool *pool, unsigned variable, formula body)
{
    return formula_not(formula_exists(pool, variable, formula_not(body)));
}

unsigned formula_fresh(struct formula_pool *pool, term_set used)
{
    term_set unused = ~used & TERM_ALL_VARIABLES;
    pool->is_exhausted |= !unused;
    return unused ? (unsigned)__builtin_ctz(unused) : 0;
}

/* A renaming holds the image of each term in four bits. */
typedef uint64_t renaming;

#define IDENTITY 0xfedcba9876543210U

static unsigned image(renaming names, unsigned term)
{
    return names >> 4 * term & 15;
}

static renaming with_image(renaming names, unsigned term, unsigned target)
{
    return (names & ~((renaming)15 << 4 * term)) | (renaming)target << 4 * term;
}

static formula substitute(struct formula_pool *pool, formula f, renaming names);

static formula substitute_node(struct formula_pool *pool, const struct formula_node *node,
                               renaming names, term_set targets)
{
    if (node->kind == FORMULA_ATOM)
        return formula_atom(pool, node->relation, image(names, node->terms[0]),
                            image(names, node->terms[1]));
    if (node->kind == FORMULA_EXISTS) {
        unsigned bound = node->terms[0];
        unsigned safe = targets & TERM_BIT(bound) ? formula_fresh(pool, targets) : bound;
        formula body = substitute(pool, node->parts[0], with_image(names, bound, safe));
        return formula_exists(pool, safe, body);
    }
    formula_vector parts = {0};
    for (uint32_t i = 0; i < node->count; i++)
        VECTOR_PUSH(NULL, &parts, substitute(pool, node->parts[i], names));
    formula result = formula_all(pool, parts.items, parts.count);
    VECTOR_FREE(&parts);
    return result;
}

static formula substitute(struct formula_pool *pool, formula f, renaming names)
{
    const struct formula_node *node = formula_node(pool, f);
    renaming needed = IDENTITY;
    term_set targets = 0;
    for (term_set rest = node->free; rest; rest &= rest - 1) {
        unsigned term = __builtin_ctz(rest);
        needed = with_image(needed, term, image(names, term));
        targets |= TERM_BIT(image(names, term));
    }
    if (needed == IDENTITY || !formula_spend(pool))
        return f;

    uint32_t *number = map_at(&pool->renamings, needed);
    if (*number == MAP_MISSING)
        *number = pool->renamings.entries.count;
    uint64_t key = (uint64_t)*number << 32 | f / 2;
    formula result = map_get(&pool->substituted, key);
    if (result == MAP_MISSING) {
        result = substitute_node(pool, node, needed, targets);
        *map_at(&pool->substituted, key) = result;
    }
    return formula_signed(result, formula_is_negated(f));
}

formula formula_replace(struct formula_pool *pool, formula f, unsigned one, unsigned first,
                        unsigned other, unsigned second)
{
    return substitute(pool, f, with_image(with_image(IDENTITY, other, second), one, first));
}

formula formula_apply(struct formula_pool *pool, formula f, unsigned first, unsigned second)
{
    return formula_replace(pool, f, 0, first, 1, second);
}

static void print_atom(struct text *text, const struct formula_pool *pool,
                       const struct formula_node *node, bool negated, const char *name)
{
    static const char letters[] = "abcdefghijklmxy";
    char first = letters[node->terms[0]], second = letters[node->terms[1]];
    if (node->relation == RELATION_EQUAL)
        text_format(text, "%c %s %c", first, negated ? "!=" : "=", second);
    else if (pool->unary & RELATION_BIT(node->relation))
        text_format(text, "%s%s(%c)", negated ? "!" : "", name, first);
    else
        text_format(text, "%s%s(%c, %c)", negated ? "!" : "", name, first, second);
}

void formula_print(struct text *text, const struct formula_pool *pool, formula f,
                   const char *const *relation_names)
{
    const struct formula_node *node = formula_node(pool, f);
    bool negated = formula_is_negated(f);
    if (node->size > MOST_PRINTED) {
        text_add(text, "(too long to print)");
        return;
    }
    if (node->kind == FORMULA_CONSTANT)
        text_add(text, negated ? "false" : "true");
    else if (node->kind == FORMULA_ATOM)
        print_atom(text, pool, node, negated, relation_names[node->relation]);
    else if (node->kind == FORMULA_EXISTS)
        text_format(text, "%s %c: ", negated ? "forall" : "exists", 'a' + node->terms[0]);
    for (uint32_t i = 0; i < node->count; i++) {
        bool nests = node->kind == FORMULA_AND && formula_node(pool, node->parts[i])->count;
        text_format(text, "%s%s", !i ? "" : negated ? " | " : " & ", nests ? "(" : "");
        formula_print(text, pool, formula_signed(node->parts[i], negated), relation_names);
        text_add(text, nests ? ")" : "");
    }
}
