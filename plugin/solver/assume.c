/* Adds an assumption to a path. It narrows one expression, and each change is then passed on to the
 * parts of that expression and to those built from it, as in Mackworth's AC-3. Stopping early loses
 * only precision. */
#include "solver/chains.h"

enum {
    MOST_REVISIONS = 96,
    ASSUMPTION_STEPS = 1000,
};

struct propagation {
    struct solver *solver;
    struct query query;
    bool is_impossible;
    expression_id revised; /* It need not hear of the changes that it makes itself. */
    /* No place is used twice, which bounds the work. */
    uint32_t next, count;
    expression_id queue[MOST_REVISIONS];
};

static void enqueue(struct propagation *propagation, expression_id id)
{
    if (propagation->count == MOST_REVISIONS)
        return;
    for (uint32_t i = propagation->next; i < propagation->count; i++)
        if (propagation->queue[i] == id)
            return;
    propagation->queue[propagation->count++] = id;
}

static void wake_watchers(struct propagation *propagation, const struct knowledge *knowledge)
{
    const struct watcher *watcher = knowledge->watchers;
    for (int i = 0; watcher && i < CHAINS_MOST_WATCHERS; watcher = watcher->next, i++)
        if (watcher->id != propagation->revised)
            enqueue(propagation, watcher->id);
}

static struct knowledge *store(struct solver *solver, expression_id id, struct knowledge knowledge)
{
    knowledge.writer = solver->writer.number;
    struct knowledge *copy = arena_copy(solver->writer.arena, &knowledge, sizeof knowledge);
    trie_put(solver->writer, &solver->knowledge, id, copy);
    return copy;
}

/* The expression is tracked. */
static struct knowledge *writable(struct propagation *propagation, expression_id id)
{
    const struct knowledge *knowledge = query_knowledge(&propagation->query, id);
    return knowledge->writer == propagation->solver->writer.number
               ? (struct knowledge *)knowledge
               : store(propagation->solver, id, *knowledge);
}

static void close_chains(struct propagation *propagation, expression_id id);

/* A gap that its low bits have settled tells more than the ranges of its ends. */
static void close_if_settled(struct propagation *propagation, expression_id id)
{
    const struct expression *expression = query_expression(&propagation->query, id);
    if (expression->shape == SHAPE_GAP && expression->type.bits &&
        range_is_single(query_knowledge(&propagation->query, id)->estimate.range))
        close_chains(propagation, id);
}

static void watch(struct propagation *propagation, expression_id part, struct watcher watcher)
{
    struct knowledge *knowledge = writable(propagation, part);
    watcher.next = knowledge->watchers;
    knowledge->watchers = arena_copy(propagation->solver->writer.arena, &watcher, sizeof watcher);
    knowledge->gap_count += watcher.across != 0;
}

static void track(struct propagation *propagation, expression_id id)
{
    if (!id || query_knowledge(&propagation->query, id))
        return;
    const struct expressions *expressions = propagation->solver->expressions;
    const struct expression *expression = expression_at(expressions, id);
    if (expression->shape == SHAPE_LEAF) {
        store(propagation->solver, id, (struct knowledge){.estimate = expression->always});
        return;
    }
    bool uses_operands = expression->shape == SHAPE_GAP || expression->shape == SHAPE_BINARY;
    expression_id a = uses_operands ? expression_form(expressions, expression->a).core : 0;
    expression_id b = uses_operands ? expression_form(expressions, expression->b).core : 0;
    bool is_edge = expression->shape == SHAPE_GAP && a == expression->a && b == expression->b;
    expression_id parts[] = {a, b, expression->form.core};
    expression_id across[] = {is_edge ? b : 0, is_edge ? a : 0, 0};

    for (size_t i = 0; i < COUNT_OF(parts); i++)
        track(propagation, parts[i]);
    store(propagation->solver, id,
          (struct knowledge){.estimate = query_afresh(&propagation->query, expression)});
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i])
            watch(propagation, parts[i], (struct watcher){.id = id, .across = across[i]});
    enqueue(propagation, id);
    close_if_settled(propagation, id);
}

static struct estimate without_holes(const struct query *query, expression_id id,
                                     struct estimate estimate)
{
    while (!estimate_is_empty(&estimate) && query_is_hole(query, id, estimate.range.low))
        estimate = estimate_make(range_without(estimate.range, estimate.range.low), estimate.bits);
    while (!estimate_is_empty(&estimate) && query_is_hole(query, id, estimate.range.high))
        estimate = estimate_make(range_without(estimate.range, estimate.range.high), estimate.bits);
    return estimate;
}

/* Returns whether that was news. The expression is tracked. */
static bool refine(struct propagation *propagation, expression_id id, const struct estimate *more)
{
    const struct knowledge *old = query_knowledge(&propagation->query, id);
    if (estimate_within(&old->estimate, more))
        return false;
    struct estimate estimate = estimate_meet(&old->estimate, more);
    if (old->has_holes)
        estimate = without_holes(&propagation->query, id, estimate);
    if (estimate_is_empty(&estimate)) {
        propagation->is_impossible = true;
        return false;
    }
    struct knowledge *knowledge = writable(propagation, id);
    knowledge->estimate = estimate;
    wake_watchers(propagation, knowledge);
    return true;
}

/* A gap has shrunk, and with it every gap whose ends it chains together. */
static void close_chains(struct propagation *propagation, expression_id id)
{
    struct query *query = &propagation->query;
    const struct expression *gap = query_expression(query, id);
    if (!chains_pass_through(query, gap->a) || !chains_pass_through(query, gap->b))
        return;
    struct range middle = query_knowledge(query, id)->estimate.range;
    struct chains from_a, from_b;
    chains_explore(query, gap->a, &from_a);
    chains_explore(query, gap->b, &from_b);
    for (uint32_t i = 0; i < from_a.count && query->steps > 0; i++) {
        const struct chain_link *near = &from_a.links[i];
        const struct watcher *watcher = query_knowledge(query, near->id)->watchers;
        for (int j = 0; watcher && j < CHAINS_MOST_WATCHERS; watcher = watcher->next, j++) {
            const struct chain_link *far = chains_find(&from_b, watcher->across);
            if (!far || watcher->id == id)
                continue;
            query->steps--;
            struct range range = exact_sum(exact_difference(middle, near->gap), far->gap);
            struct estimate chained = {near->id < far->id ? range : exact_negation(range), {0}};
            if (refine(propagation, watcher->id, &chained))
                enqueue(propagation, watcher->id);
        }
    }
}

static void narrow_core(struct propagation *propagation, expression_id id,
                        const struct estimate *more)
{
    enum expression_shape shape = query_expression(&propagation->query, id)->shape;
    if (!refine(propagation, id, more) || shape == SHAPE_LEAF)
        return;
    enqueue(propagation, id);
    if (shape == SHAPE_GAP)
        close_chains(propagation, id);
}

static void exclude(struct propagation *propagation, expression_id id, wide number)
{
    struct solver *solver = propagation->solver;
    do {
        struct estimate old = query_knowledge(&propagation->query, id)->estimate;
        if (!estimate_has(&old, number))
            return;
        if (number == old.range.low || number == old.range.high || number == 0) {
            old.range = range_without(old.range, number);
            narrow_core(propagation, id, &old);
            continue;
        }
        expression_id hole = expression_hole(solver->expressions, id, number);
        if (query_knowledge(&propagation->query, hole))
            return;
        struct knowledge *knowledge = writable(propagation, id);
        knowledge->has_holes = true;
        /* Any pointer would do: a hole is there or not. */
        trie_put(solver->writer, &solver->knowledge, hole, knowledge);
        wake_watchers(propagation, knowledge);
    } while (expression_unwrap_equation(solver->expressions, &id, &number));
}

static void narrow_form(struct propagation *propagation, struct linear_form form,
                        const struct estimate *more)
{
    if (estimate_is_empty(more) || !form.core) {
        propagation->is_impossible |= !estimate_has(more, form.offset);
        return;
    }
    track(propagation, form.core);
    wide root = expression_solve(form, 0);
    struct estimate core = estimate_linear(more, form.sign, root);
    narrow_core(propagation, form.core, &core);
    if (more->range.skips_zero && !more->bits.ones)
        exclude(propagation, form.core, root);
}

static void narrow_part(struct propagation *propagation, struct linear_form form,
                        const struct estimate *old, const struct estimate *new)
{
    if (!estimate_within(old, new))
        narrow_form(propagation, form, new);
}

/* Records how an operation is ordered against its operands, so that chains can pass through it. */
static void link_operands(struct propagation *propagation, expression_id id,
                          const struct parts *parts)
{
    struct query *query = &propagation->query;
    const struct expression *expression = query_expression(query, id);
    struct range gaps[2];
    rules_gaps(expression, parts, gaps);
    for (int i = 0; i < 2; i++) {
        expression_id operand = i ? expression->b : expression->a;
        if (range_within(estimate_unbounded(), gaps[i]))
            continue;
        struct range evident = exact_difference(query_knowledge(query, id)->estimate.range,
                                                query_estimate(query, operand).range);
        if (!range_within(evident, gaps[i]))
            narrow_form(propagation, expression_gap(propagation->solver->expressions, id, operand),
                        &(struct estimate){gaps[i], {0}});
    }
}

static void revise(struct propagation *propagation, expression_id id)
{
    const struct expressions *expressions = propagation->solver->expressions;
    const struct expression *expression = expression_at(expressions, id);
    propagation->revised = id;
    struct parts old = query_parts(&propagation->query, expression), new = old;
    struct estimate forward = rules_forward(expression, &old);
    if (refine(propagation, id, &forward))
        close_if_settled(propagation, id);
    if (propagation->is_impossible)
        return;
    struct estimate result = query_knowledge(&propagation->query, id)->estimate;
    rules_backward(expression, &result, &new);
    narrow_part(propagation, expression->form, &old.form, &new.form);
    narrow_part(propagation, expression_form(expressions, expression->a), &old.a, &new.a);
    narrow_part(propagation, expression_form(expressions, expression->b), &old.b, &new.b);
    if (!propagation->is_impossible)
        link_operands(propagation, id, &new);
}

static bool propagate(struct solver *solver, struct linear_form form, struct range range)
{
    /* The queue is left unset, since most assumptions use little of it. */
    struct propagation propagation;
    propagation.solver = solver;
    propagation.query = (struct query){solver, ASSUMPTION_STEPS};
    propagation.is_impossible = false;
    propagation.revised = propagation.next = propagation.count = 0;

    narrow_form(&propagation, form, &(struct estimate){range, {0}});
    while (!propagation.is_impossible && propagation.next < propagation.count)
        revise(&propagation, propagation.queue[propagation.next++]);
    return !propagation.is_impossible;
}

bool solver_assume(struct solver *solver, enum ir_opcode comparison, expression_id a,
                   expression_id b)
{
    return propagate(solver, expression_gap(solver->expressions, a, b),
                     rules_satisfying(comparison));
}

bool solver_narrow(struct solver *solver, expression_id id, struct range range)
{
    struct range possible = range_meet(range, expression_at(solver->expressions, id)->always.range);
    return propagate(solver, expression_form(solver->expressions, id), possible);
}
