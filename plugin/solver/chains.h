/* Chains of differences, such as i < n and n <= m. Gaps are the edges of a graph, and a bounded
 * search in the manner of Bellman and Ford adds them up. */
#ifndef PHIAL_SOLVER_CHAINS_H
#define PHIAL_SOLVER_CHAINS_H

#include "solver/query.h"

enum {
    CHAINS_MOST_LINKS = 16,
    /* Of one expression, only this many of the newest are looked at. */
    CHAINS_MOST_WATCHERS = 32,
};

struct chain_link {
    expression_id id;
    bool is_pending;
    struct range gap; /* the origin minus `id` */
};

/* The expressions whose distance from an origin is better known than their ranges would tell. */
struct chains {
    struct chain_link links[CHAINS_MOST_LINKS];
    uint32_t count;
};

void chains_explore(struct query *query, expression_id origin, struct chains *chains);
/* Whether more than one gap ends at it. */
bool chains_pass_through(const struct query *query, expression_id id);
/* NULL if it was not reached. */
const struct chain_link *chains_find(const struct chains *chains, expression_id id);
/* Bounds a - b. */
struct range chains_between(struct query *query, expression_id a, expression_id b);

#endif
