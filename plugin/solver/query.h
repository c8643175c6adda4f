/* Reads what a path knows.
 *
 * An expression is *tracked* once an assumption mentions it. It then has an estimate that assume.c
 * keeps up to date, and its parts are tracked too. Any other is worked out from its parts. */
#ifndef PHIAL_SOLVER_QUERY_H
#define PHIAL_SOLVER_QUERY_H

#include "solver/rules.h"

/* A tracked expression that is built from this one. Lists are newest first and share their tails.
 */
struct watcher {
    const struct watcher *next;
    expression_id id;
    expression_id across; /* the other end, if `id` is a gap from this one */
};

struct knowledge {
    struct estimate estimate;
    const struct watcher *watchers;
    uint32_t gap_count; /* of the watchers, those that lead across */
    uint32_t writer;    /* the one that may change it in place */
    bool has_holes;
};

/* Once the steps are spent, answers get vaguer but stay true. */
struct query {
    const struct solver *solver;
    int steps;
};

/* NULL unless it is tracked. */
static inline const struct knowledge *query_knowledge(const struct query *query, expression_id id)
{
    return trie_get(&query->solver->knowledge, id);
}

static inline const struct expression *query_expression(const struct query *query, expression_id id)
{
    return expression_at(query->solver->expressions, id);
}

/* None of these is ever empty. */
struct estimate query_estimate(struct query *query, expression_id id);
struct estimate query_form(struct query *query, struct linear_form form);
struct parts query_parts(struct query *query, const struct expression *expression);
/* From the parts alone, even if it is tracked. */
struct estimate query_afresh(struct query *query, const struct expression *expression);

bool query_is_hole(const struct query *query, expression_id id, wide number);

#endif
