#include "search/evidence.h"

#include "search/claim.h"
#include "search/loops.h"

enum {
    MOST_WEIGHED = 32,
};

/* The claims of several states, one run after another. */
struct evidence {
    claim_vector claims;
    index_vector starts, sides, sums;
    VECTOR_OF(const struct decision *) decisions;
};

static struct evidence *start_gathering(struct run *run)
{
    if (!run->evidence)
        run->evidence = ARENA_NEW(&run->arena, struct evidence);
    struct evidence *evidence = run->evidence;
    evidence->claims.count = evidence->starts.count = evidence->sides.count = 0;
    evidence->decisions.count = 0;
    VECTOR_PUSH(&run->arena, &evidence->starts, 0);
    return evidence;
}

static void gather(struct run *run, struct state *state, uint32_t side)
{
    struct evidence *evidence = run->evidence;
    claims_of_state(run, state, &evidence->claims);
    VECTOR_PUSH(&run->arena, &evidence->starts, evidence->claims.count);
    VECTOR_PUSH(&run->arena, &evidence->sides, side);
    VECTOR_PUSH(&run->arena, &evidence->decisions, state->decision);
}

/* A claim of one of the gathered states. */
struct held {
    struct claim *claim;
    uint32_t state, position;
};

static bool next_held(const struct evidence *evidence, struct held *held)
{
    uint32_t at = held->claim ? (uint32_t)(held->claim - evidence->claims.items) + 1 : 0;
    if (at >= evidence->claims.count)
        return false;
    while (at >= evidence->starts.items[held->state + 1])
        held->state++;
    held->claim = &evidence->claims.items[at];
    held->position = at - evidence->starts.items[held->state];
    return true;
}

/* Claims come in much the same order in every state, so the search starts at the same position. */
static const struct claim *held_by(const struct evidence *evidence, uint32_t state,
                                   struct held held)
{
    uint32_t first = evidence->starts.items[state],
             count = evidence->starts.items[state + 1] - first;
    const struct claim *claims = evidence->claims.items + first;
    for (uint32_t at = held.position; at < count; at++)
        if (claims[at].identity == held.claim->identity)
            return &claims[at];
    for (uint32_t at = held.position < count ? held.position : count; at-- > 0;)
        if (claims[at].identity == held.claim->identity)
            return &claims[at];
    return NULL;
}

static bool has_belief(const struct state *state, bool doubted)
{
    VECTOR_EACH (slot, &state->slots)
        if (doubted ? slot->value.belief.doubt : slot->value.belief.contested_at)
            return true;
    VECTOR_EACH (object, &state->objects)
        if (doubted ? object->belief.doubt : object->belief.contested_at)
            return true;
    return false;
}

/* A null that arose elsewhere, on a path of its own, does not vouch for this one. */
static bool vouches_for(const struct claim *other, const struct claim *claim)
{
    return other && (claim->kind != CLAIM_NULL || !other->origin || !claim->origin ||
                     other->origin->time == claim->origin->time);
}

/* The states of one edge stand together, and carry one share between them. */
static uint32_t pooled_share(const struct evidence *evidence, struct held held)
{
    const index_vector *sides = &evidence->sides;
    uint32_t sum = 0, best = 0;
    for (uint32_t i = 0; i < sides->count; i++) {
        const struct claim *match = i == held.state ? held.claim : held_by(evidence, i, held);
        uint32_t share = vouches_for(match, held.claim) ? FULL_DOUBT - match->belief->doubt : 0;
        best = share > best ? share : best;
        if (i + 1 == sides->count || sides->items[i + 1] != sides->items[i]) {
            sum += best;
            best = 0;
        }
    }
    return sum < FULL_DOUBT ? sum : FULL_DOUBT;
}

void evidence_pool(struct run *run, const state_vector *states)
{
    bool has_doubt = false;
    VECTOR_EACH (state, states)
        has_doubt = has_doubt || has_belief(*state, true);
    if (!has_doubt)
        return;
    struct evidence *evidence = start_gathering(run);
    VECTOR_EACH (state, states)
        gather(run, *state, (*state)->edge);
    evidence->sums.count = 0;
    for (struct held held = {0}; next_held(evidence, &held);)
        VECTOR_PUSH(&run->arena, &evidence->sums,
                    held.claim->belief->doubt ? pooled_share(evidence, held) : FULL_DOUBT);
    for (uint32_t i = 0; i < evidence->sums.count; i++)
        evidence->claims.items[i].belief->doubt = FULL_DOUBT - evidence->sums.items[i];
}

static void doubt_fully(struct belief *belief)
{
    belief->doubt = FULL_DOUBT;
    belief->confirmed_at = 0;
}

/* Whether the decisions that parted the state from those that disagree are poor evidence.
 * `nearest` and `farthest` are the depths at which it parted from them. */
static bool rests_on_a_guess(const struct state *state, const struct claim *claim, uint32_t nearest,
                             uint32_t farthest)
{
    const struct decision *last = state->decision;
    if (!last)
        return false;
    /* A leak is doubted only if a callee's guessed outcome came before the allocation. */
    struct moment guess = last->weak[WEAK_GUESS];
    if (claim->kind == CLAIM_OWNED)
        return guess.depth > nearest && guess.depth <= last->weak[WEAK_CONTRACT].depth &&
               claim->origin && guess.time < claim->origin->time;
    /* Code that was written for this very case shows that its author thought it possible. */
    uint32_t made = claim->origin ? claim->origin->time + (claim->kind >= CLAIM_POINTS_TO &&
                                                           claim->origin->kind != EVENT_POINTED)
                                  : 0;
    bool is_passed = claim->kind == CLAIM_DEAD && last->time > last->weak[WEAK_GUESS].time;
    if (last->weak[WEAK_GUESS].depth > nearest && last->weak[WEAK_GUESS].time >= made && !is_passed)
        return true;
    bool is_unset = claim->kind == CLAIM_NULL || claim->kind == CLAIM_UNDEFINED;
    if (last->weak[WEAK_STOP].depth > nearest && (is_unset || last->weak[WEAK_STOP].time >= made))
        return true;
    if (last->weak[WEAK_EXIT].time >= made &&
        (is_unset ? last->weak[WEAK_EXIT].depth > nearest
                  : last->weak[WEAK_EXIT].depth == nearest + 1))
        return true;
    if (!is_unset)
        return false;
    /* `if (!p && a) p = x;` repairs every null that its author thinks possible. */
    if (claim->origin && claim->origin->kind == EVENT_TESTED_NULL && nearest > farthest &&
        last->time > made && last->depth == nearest + 1)
        return true;
    /* `if (a) p = x; else if (b) p = y;` is usually meant to be exhaustive; but text can be
     * anything. */
    return last->weak[WEAK_CONTRACT].depth > nearest ||
           (!last->is_on_text && !last->is_named && last->parent &&
            last->parent->depth > farthest && last->parent->time > made);
}

/* `if (!p || !*p) fatal();` has the claim contested before the call that may not return. */
static bool has_only_called_since(const struct state *state, const struct claim *claim)
{
    const struct decision *last = state->decision;
    uint32_t contested_at = claim->belief->contested_at;
    return (claim->kind == CLAIM_NULL || claim->kind == CLAIM_UNDEFINED) && last &&
           last->weak[WEAK_STOP].depth && last->weak[WEAK_STOP].time > contested_at &&
           last->time <= contested_at;
}

static void contest_claim(struct run *run, const state_vector *states, struct held held)
{
    struct belief *belief = held.claim->belief;
    const struct state *state = states->items[held.state];
    uint32_t nearest = 0, farthest = UINT32_MAX;

    for (uint32_t i = 0; i < states->count; i++) {
        if (i == held.state || held_by(run->evidence, i, held))
            continue;
        if (belief->contested_at) {
            if (has_only_called_since(state, held.claim))
                doubt_fully(belief);
            return;
        }
        uint32_t depth =
            decision_depth(decision_in_common(state->decision, states->items[i]->decision));
        nearest = depth > nearest ? depth : nearest;
        farthest = depth < farthest ? depth : farthest;
    }

    belief->contested_at = farthest == UINT32_MAX ? 0 : run->clock;
    if (!belief->contested_at)
        return;
    /* A dispute that began after the confirmation is not the old one come back. */
    if (farthest + 1 < belief->confirmed_at)
        belief->confirmed_at = 0;
    bool is_unset = held.claim->kind == CLAIM_NULL || held.claim->kind == CLAIM_UNDEFINED;
    if (rests_on_a_guess(state, held.claim, nearest, farthest) ||
        (is_unset && loops_came_round_since(run, held.claim->origin)))
        doubt_fully(belief);
}

void evidence_contest(struct run *run, const state_vector *states)
{
    struct evidence *evidence = start_gathering(run);
    VECTOR_EACH (state, states)
        gather(run, *state, 0);
    for (struct held held = {0}; next_held(evidence, &held);)
        contest_claim(run, states, held);
}

void evidence_agree(struct state *state)
{
    VECTOR_EACH (slot, &state->slots)
        slot->value.belief.contested_at = 0;
    VECTOR_EACH (object, &state->objects)
        object->belief.contested_at = 0;
}

static bool is_inevitable(const struct state *state, const struct object *object)
{
    const struct decision *last = state->decision;
    return last && last->is_inevitable && object->status == OBJECT_RELEASED && object->end &&
           object->end->time > last->time;
}

void evidence_doubt_since(struct state *state, uint32_t time)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.belief.contested_at > time)
            doubt_fully(&slot->value.belief);
    VECTOR_EACH (object, &state->objects)
        if (object->belief.contested_at > time && !is_inevitable(state, object))
            doubt_fully(&object->belief);
}

void evidence_doubt_contested_pointers(struct state *state)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.belief.contested_at)
            doubt_fully(&slot->value.belief);
}

void evidence_doubt_all(struct state *state)
{
    VECTOR_EACH (slot, &state->slots)
        doubt_fully(&slot->value.belief);
    VECTOR_EACH (object, &state->objects)
        doubt_fully(&object->belief);
}

static void divide_share(struct belief *belief, uint32_t parts)
{
    /* Rounded up, so that the parts add up to the whole again. */
    uint32_t share = FULL_DOUBT - belief->doubt;
    belief->doubt = FULL_DOUBT - (share < parts * 4 ? 0 : (share + parts - 1) / parts);
    belief->confirmed_at = 0;
}

void evidence_doubt_owned(struct state *state)
{
    VECTOR_EACH (object, &state->objects)
        if (object->status == OBJECT_OWNED)
            divide_share(&object->belief, 2);
}

static uint16_t confirmation_depth(const struct decision *last)
{
    return decision_depth(last) < UINT16_MAX ? decision_depth(last) + 1 : UINT16_MAX;
}

/* Whether one option made the claim and another is tested now. */
static bool is_independent(const struct evidence *evidence, struct held held)
{
    const struct decision *last = evidence->decisions.items[held.state];
    if (!last || !last->option)
        return false;
    for (uint32_t i = 0; i < evidence->sides.count; i++) {
        if (i == held.state || held_by(evidence, i, held))
            continue;
        uint8_t option = decision_parting_option(last, evidence->decisions.items[i]);
        if (option && option != last->option)
            return true;
    }
    return false;
}

static void weigh_claim(const struct evidence *evidence, struct held held, uint32_t whole_side)
{
    uint32_t own_side = evidence->sides.items[held.state], sides = 0, last_side = IR_NONE;
    bool is_denied = false, is_denied_here = false;
    for (uint32_t i = 0; i < evidence->sides.count; i++) {
        uint32_t side = evidence->sides.items[i];
        if (i == held.state || held_by(evidence, i, held)) {
            sides += side != last_side;
            last_side = side;
        } else {
            is_denied = true;
            is_denied_here |= side == own_side;
        }
    }
    struct belief *belief = held.claim->belief;
    if (is_denied && sides > 1 && own_side != whole_side && whole_side != EVERY_SIDE)
        divide_share(belief, sides);
    else if (is_denied && sides == 1 && !is_denied_here)
        belief->confirmed_at = confirmation_depth(evidence->decisions.items[held.state]);
    if (!is_denied_here)
        belief->contested_at = 0;
}

/* Testing the result of the call that made the claim is no second decision. */
static bool comes_with_result(const struct run *run, struct held held)
{
    const struct event *origin = held.claim->origin;
    const struct decision *last = run->evidence->decisions.items[held.state];
    return origin && origin->inner && last && last->time == origin->time &&
           origin->time > run->block_began;
}

void evidence_weigh(struct run *run, const state_vector *sides, uint32_t count, uint32_t whole_side)
{
    uint32_t total = 0, used_sides = 0;
    for (uint32_t side = 0; side < count; side++) {
        total += sides[side].count;
        used_sides += sides[side].count > 0;
    }
    bool is_contested = false;
    for (uint32_t side = 0; side < count && used_sides > 1; side++)
        VECTOR_EACH (state, &sides[side])
            is_contested = is_contested || has_belief(*state, false);
    if (!is_contested)
        return;
    struct evidence *evidence = start_gathering(run);
    for (uint32_t side = 0; side < count; side++)
        VECTOR_EACH (state, &sides[side])
            if (total > MOST_WEIGHED)
                evidence_doubt_since(*state, 0);
            else
                gather(run, *state, side);
    for (struct held held = {0}; next_held(evidence, &held);)
        if (held.claim->belief->contested_at)
            weigh_claim(evidence, held,
                        comes_with_result(run, held) || is_independent(evidence, held)
                            ? EVERY_SIDE
                            : whole_side);
}

void evidence_weigh_aliases(struct run *run, const state_vector *states)
{
    struct evidence *evidence = start_gathering(run);
    VECTOR_EACH (state, states)
        gather(run, *state, 0);
    for (struct held held = {0}; next_held(evidence, &held);) {
        const struct event *origin = held.claim->origin;
        if (held.claim->is_of_name && origin && origin->kind == EVENT_TESTED_NULL &&
            origin->time == run->clock)
            for (uint32_t i = 0; i < states->count; i++)
                if (!held_by(evidence, i, held))
                    doubt_fully(held.claim->belief);
    }
}

/* A callee that releases or keeps its argument only sometimes goes by a count of references or a
 * flag, which the caller knows better than we do. */
static bool is_callers_object(const struct run *run, const struct claim *claim)
{
    const struct term *root = run_term(run, claim->root);
    return claim->root && !(root->kind == TERM_ALLOCATION && root->site == run->at);
}

void evidence_weigh_outcomes(struct run *run, struct state **states, uint32_t count,
                             uint32_t announced)
{
    struct evidence *evidence = start_gathering(run);
    for (uint32_t i = 0; i < count; i++)
        gather(run, states[i], i);
    for (struct held held = {0}; next_held(evidence, &held);)
        if (held.claim->belief->contested_at ||
            (is_callers_object(run, held.claim) &&
             !(held.claim->kind == CLAIM_DEAD && (announced >> held.state & 1))))
            for (uint32_t i = 0; i < count; i++)
                if (!held_by(evidence, i, held))
                    doubt_fully(held.claim->belief);
}
