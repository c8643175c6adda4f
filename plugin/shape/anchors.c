#include "shape/anchors.h"

/* For each term, 0 or a number that tells how it is anchored. The paper only asks whether both
 * sides of a disjunction anchor a variable, but `a = x | a = y` has two solutions. */
struct anchors {
    formula how[TERM_COUNT];
};

struct search {
    struct formula_pool *pool;
    relation_set forward, backward;
    bool tells_apart;
    struct map ways; /* numbers for "the image under this relation of that anchor" */
};

static void follow(struct search *search, struct anchors *anchors, unsigned relation, unsigned from,
                   unsigned to)
{
    if (!anchors->how[from] || anchors->how[to])
        return;
    anchors->how[to] = anchors->how[from];
    if (search->tells_apart && relation != RELATION_EQUAL) {
        uint32_t *way = map_at(&search->ways, (uint64_t)relation << 32 | anchors->how[from]);
        if (*way == MAP_MISSING)
            *way = TERM_COUNT + search->ways.entries.count;
        anchors->how[to] = *way;
    }
}

static term_set anchored_terms(const struct anchors *anchors)
{
    term_set terms = 0;
    for (unsigned term = 0; term < TERM_COUNT; term++)
        terms |= anchors->how[term] ? TERM_BIT(term) : 0;
    return terms;
}

static struct anchors anchor(struct search *search, formula f, struct anchors known);

static struct anchors anchor_disjunction(struct search *search, const struct formula_node *node,
                                         struct anchors known)
{
    struct anchors common = anchor(search, formula_not(node->parts[0]), known);
    for (uint32_t i = 1; i < node->count; i++) {
        struct anchors other = anchor(search, formula_not(node->parts[i]), known);
        for (unsigned term = 0; term < TERM_COUNT; term++)
            if (common.how[term] != other.how[term])
                common.how[term] = 0;
    }
    return common;
}

static struct anchors anchor(struct search *search, formula f, struct anchors known)
{
    const struct formula_node *node = formula_node(search->pool, f);
    if (!(node->free & ~anchored_terms(&known)) || !formula_spend(search->pool))
        return known;
    if (formula_is_negated(f))
        return node->kind == FORMULA_AND ? anchor_disjunction(search, node, known) : known;
    if (node->kind == FORMULA_ATOM) {
        if (search->forward & node->relations)
            follow(search, &known, node->relation, node->terms[0], node->terms[1]);
        if (search->backward & node->relations)
            follow(search, &known, node->relation, node->terms[1], node->terms[0]);
    } else if (node->kind == FORMULA_EXISTS) {
        formula outer = known.how[node->terms[0]];
        known.how[node->terms[0]] = 0;
        known = anchor(search, node->parts[0], known);
        known.how[node->terms[0]] = outer;
    } else {
        for (term_set before = ~(term_set)0; before != anchored_terms(&known);) {
            before = anchored_terms(&known);
            for (uint32_t i = 0; i < node->count; i++)
                known = anchor(search, node->parts[i], known);
        }
    }
    return known;
}

static term_set search_from(struct search search, formula f, term_set start)
{
    struct anchors known = {{0}};
    for (unsigned term = 0; term < TERM_COUNT; term++)
        if (start & TERM_BIT(term))
            known.how[term] = search.tells_apart ? term + 1 : 1;
    search.forward |= RELATION_BIT(RELATION_EQUAL);
    search.backward |= RELATION_BIT(RELATION_EQUAL);
    known = anchor(&search, f, known);
    map_free(&search.ways);
    return f == FORMULA_FALSE ? TERM_ALL_VARIABLES : anchored_terms(&known);
}

term_set anchors_fixed(struct formula_pool *pool, formula f, term_set fixed, relation_set functions)
{
    struct search search = {.pool = pool, .forward = functions, .tells_apart = true};
    return search_from(search, f, fixed | TERM_BIT(TERM_X) | TERM_BIT(TERM_Y));
}

term_set anchors_connected(struct formula_pool *pool, formula f, term_set start,
                           relation_set connecting)
{
    struct search search = {.pool = pool, .forward = connecting, .backward = connecting};
    return search_from(search, f, start);
}

bool anchors_are_local(struct formula_pool *pool, formula f, relation_set connecting)
{
    const struct formula_node *node = formula_node(pool, f);
    if (!formula_spend(pool))
        return false;
    if (node->kind == FORMULA_EXISTS &&
        !(anchors_connected(pool, node->parts[0], node->free, connecting) &
          TERM_BIT(node->terms[0])))
        return false;
    for (uint32_t i = 0; i < node->count; i++)
        if (!anchors_are_local(pool, node->parts[i], connecting))
            return false;
    return true;
}
