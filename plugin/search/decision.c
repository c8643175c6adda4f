#include "search/decision.h"

enum {
    /* States that parted longer ago count as having nothing in common, which only adds doubt. */
    FARTHEST_PARTING = 256,
};

static struct decision *add_decision(struct run *run, const struct decision **last)
{
    struct decision *decision = arena_allocate_raw(&run->arena, sizeof *decision);
    *decision = *last ? **last : (struct decision){0};
    decision->parent = *last;
    decision->depth++;
    decision->option = 0;
    *last = decision;
    return decision;
}

void decision_take_on(struct run *run, struct state *state, unsigned flags, uint8_t option)
{
    struct decision *decision = add_decision(run, &state->decision);
    decision->time = run->clock;
    decision->place = run->instruction->place;
    decision->is_on_text = flags & DECISION_ON_TEXT;
    decision->option = option;
    decision->is_named = flags & DECISION_NAMED;
    decision->is_inevitable = flags & DECISION_INEVITABLE;
    if (flags & DECISION_ON_TEXT)
        state->flags |= STATE_COMPARED_TEXT;
    /* Who branches after a call expects it to return. */
    if (run->instruction->opcode != IR_CALL)
        decision->weak[WEAK_STOP].depth = 0;
    for (int kind = 0; kind < WEAKNESS_COUNT; kind++)
        if (flags & 1U << kind)
            decision->weak[kind] = (struct moment){decision->depth, run->clock};
}

void decision_note_test(struct run *run, struct state *state)
{
    add_decision(run, &state->decision);
}

void decision_may_stop(struct run *run, struct state *state)
{
    state->flags |= STATE_MAY_HAVE_STOPPED;
    struct decision *decision = add_decision(run, &state->decision);
    decision->weak[WEAK_STOP] = (struct moment){decision->depth, run->clock};
    decision->is_on_text = false;
}

const struct decision *decision_in_common(const struct decision *a, const struct decision *b)
{
    for (int steps = 0; a && b && a != b && steps < FARTHEST_PARTING; steps++)
        if (a->depth > b->depth)
            a = a->parent;
        else
            b = b->parent;
    return a == b ? a : NULL;
}

const struct decision *decision_join(struct run *run, const struct decision *a,
                                     const struct decision *b)
{
    const struct decision *joined = decision_in_common(a, b);
    uint32_t depth = joined ? joined->depth : 0;
    if (!a || !b)
        return NULL;
    /* Two doubtful ways to get here do not make a good one. */
    struct decision *added = NULL;
    for (int kind = 0; kind < WEAKNESS_COUNT; kind++) {
        struct moment x = a->weak[kind], y = b->weak[kind];
        if (x.depth <= depth || y.depth <= depth)
            continue;
        added = added ? added : add_decision(run, &joined);
        added->weak[kind] = (struct moment){added->depth, x.time < y.time ? x.time : y.time};
    }
    return joined;
}

ir_place decision_place_since(const struct state *state, const struct event *event)
{
    const struct decision *last = state->decision;
    return last && event && last->time > event->time ? last->place : 0;
}

uint8_t decision_parting_option(const struct decision *own, const struct decision *other)
{
    uint32_t depth = decision_depth(decision_in_common(own, other));
    for (int steps = 0; own && own->depth > depth + 1 && steps < FARTHEST_PARTING; steps++)
        own = own->parent;
    return own && own->depth == depth + 1 ? own->option : 0;
}
