#include "solver/chains.h"

const struct chain_link *chains_find(const struct chains *chains, expression_id id)
{
    for (uint32_t i = 0; i < chains->count; i++)
        if (chains->links[i].id == id)
            return &chains->links[i];
    return NULL;
}

static void reach(struct chains *chains, expression_id id, struct range gap)
{
    const struct chain_link *old = chains_find(chains, id);
    if (!old) {
        if (chains->count < CHAINS_MOST_LINKS)
            chains->links[chains->count++] = (struct chain_link){id, true, gap};
        return;
    }
    /* The origin is left alone, so that a cycle does not go round until the steps are spent. */
    struct range both = range_meet(old->gap, gap);
    if (old != chains->links && both.low <= both.high && !range_within(old->gap, both))
        chains->links[old - chains->links] = (struct chain_link){id, true, both};
}

static void follow_gaps(struct query *query, struct chains *chains, struct chain_link from,
                        const struct watcher *watcher, struct range origin)
{
    for (int i = 0; watcher && i < CHAINS_MOST_WATCHERS; watcher = watcher->next, i++) {
        if (!watcher->across || watcher->across == chains->links[0].id)
            continue;
        const struct knowledge *end = query_knowledge(query, watcher->across);
        query->steps--;
        struct range step = query_knowledge(query, watcher->id)->estimate.range;
        if (watcher->across < from.id)
            step = exact_negation(step);
        struct range gap = range_is_zero(from.gap) ? step : exact_sum(from.gap, step);
        if (!range_within(exact_difference(origin, end->estimate.range), gap))
            reach(chains, watcher->across, gap);
    }
}

/* An expression that is not tracked has no gaps yet, but its operation may imply some. */
static void follow_operands(struct query *query, struct chains *chains, struct chain_link from)
{
    const struct expression *expression = query_expression(query, from.id);
    if (expression->shape != SHAPE_WRAPPED && expression->shape != SHAPE_BINARY)
        return;
    struct parts parts = query_parts(query, expression);
    struct range gaps[2];
    rules_gaps(expression, &parts, gaps);
    for (int i = 0; i < 2; i++) {
        struct linear_form operand =
            expression_form(query->solver->expressions, i ? expression->b : expression->a);
        struct range offset = range_between(operand.offset, operand.offset);
        if (operand.core && operand.sign > 0 && !range_within(estimate_unbounded(), gaps[i]))
            reach(chains, operand.core, exact_sum(from.gap, exact_sum(gaps[i], offset)));
    }
}

void chains_explore(struct query *query, expression_id origin, struct chains *chains)
{
    struct range range = query_estimate(query, origin).range;
    chains->links[0] = (struct chain_link){origin, true, range_between(0, 0)};
    chains->count = 1;
    for (uint32_t i = 0; i < chains->count && query->steps > 0;) {
        struct chain_link *link = &chains->links[i++];
        if (!link->is_pending)
            continue;
        link->is_pending = false;
        query->steps--;
        const struct knowledge *knowledge = query_knowledge(query, link->id);
        if (knowledge)
            follow_gaps(query, chains, *link, knowledge->watchers, range);
        else
            follow_operands(query, chains, *link);
        i = 0;
    }
}

bool chains_pass_through(const struct query *query, expression_id id)
{
    const struct knowledge *knowledge = query_knowledge(query, id);
    return knowledge && knowledge->gap_count > 1;
}

/* Most pairs have nothing to do with each other, and this tells so without a search. */
static bool may_be_chained(const struct query *query, expression_id a, expression_id b)
{
    const struct knowledge *of_a = query_knowledge(query, a), *of_b = query_knowledge(query, b);
    if ((!of_a && query_expression(query, a)->shape != SHAPE_LEAF) ||
        (!of_b && query_expression(query, b)->shape != SHAPE_LEAF))
        return true;
    return of_a && of_a->gap_count && of_b && of_b->gap_count;
}

struct range chains_between(struct query *query, expression_id a, expression_id b)
{
    if (!may_be_chained(query, a, b))
        return estimate_unbounded();
    struct chains from_a, from_b;
    /* Neither end may spend all the steps. */
    int reserve = query->steps / 2;
    query->steps -= reserve;
    chains_explore(query, a, &from_a);
    query->steps += reserve;
    chains_explore(query, b, &from_b);

    struct range gap = estimate_unbounded();
    for (uint32_t i = 0; i < from_a.count; i++) {
        const struct chain_link *near = &from_a.links[i], *far = chains_find(&from_b, near->id);
        if (far)
            gap = range_meet(gap, range_is_zero(far->gap) ? near->gap
                                                          : exact_difference(near->gap, far->gap));
    }
    return gap;
}
