#include "memory/state.h"

#include <string.h>

/* Room to spare, since most states grow a little after they are copied. */
#define ASSIGN(arena, to, from)                                                                    \
    do {                                                                                           \
        if ((to)->capacity < (from)->count) {                                                      \
            (to)->capacity = 0;                                                                    \
            VECTOR_RESERVE(arena, to, (from)->count * 3 / 2 + 4);                                  \
        }                                                                                          \
        (to)->count = (from)->count;                                                               \
        if ((to)->count)                                                                           \
            memcpy((to)->items, (from)->items, (to)->count * sizeof *(to)->items);                 \
    } while (0)

#define OPEN_GAP(arena, vector, at)                                                                \
    do {                                                                                           \
        VECTOR_RESERVE(arena, vector, ((vector)->count | 3) + 1);                                  \
        if ((at) < (vector)->count++)                                                              \
            memmove((vector)->items + (at) + 1, (vector)->items + (at),                            \
                    ((vector)->count - 1 - (at)) * sizeof *(vector)->items);                       \
    } while (0)

struct state *state_new(struct state_pool *pool)
{
    static const struct state empty;
    return state_copy(pool, &empty);
}

struct state *state_copy(struct state_pool *pool, const struct state *state)
{
    struct state *copy =
        pool->spare.count ? VECTOR_POP(&pool->spare) : ARENA_NEW(pool->arena, struct state);
    ASSIGN(pool->arena, &copy->slots, &state->slots);
    ASSIGN(pool->arena, &copy->objects, &state->objects);
    ASSIGN(pool->arena, &copy->facts, &state->facts);
    size_t rest = offsetof(struct state, flags);
    memcpy((char *)copy + rest, (const char *)state + rest, sizeof *state - rest);
    return copy;
}

void state_discard(struct state_pool *pool, struct state *state)
{
    VECTOR_PUSH(pool->arena, &pool->spare, state);
}

static bool is_slot_at(const struct state *state, uint32_t at, term_id base, int32_t offset)
{
    return at < state->slots.count && state->slots.items[at].base == base &&
           state->slots.items[at].offset == offset;
}

void state_put_slot(struct state_pool *pool, struct state *state, struct slot slot)
{
    uint32_t at = state->slots.count;
    if (at && slot_key(&VECTOR_LAST(&state->slots)) >= slot_key(&slot))
        at = state_slot_position(state, slot.base, slot.offset);
    if (!is_slot_at(state, at, slot.base, slot.offset))
        OPEN_GAP(pool->arena, &state->slots, at);
    state->slots.items[at] = slot;
}

void state_remove_slot(struct state *state, uint32_t position)
{
    struct slot *slot = &state->slots.items[position];
    if (position < --state->slots.count)
        memmove(slot, slot + 1, (state->slots.count - position) * sizeof *slot);
}

struct object *state_put_object(struct state_pool *pool, struct state *state, struct object object)
{
    uint32_t at = state_object_position(state, object.root);
    if (at == state->objects.count || state->objects.items[at].root != object.root)
        OPEN_GAP(pool->arena, &state->objects, at);
    state->objects.items[at] = object;
    return &state->objects.items[at];
}

void state_put_fact(struct state_pool *pool, struct state *state, struct fact fact)
{
    uint32_t at = state_fact_position(state, fact.term);
    if (at == state->facts.count || state->facts.items[at].term != fact.term)
        OPEN_GAP(pool->arena, &state->facts, at);
    state->facts.items[at] = fact;
}

/* The position of a loss whose allocation an earlier one has too; or the count. */
static uint32_t repeated_loss(const struct state *state)
{
    for (uint32_t at = state->loss_count; at-- > 0;)
        for (uint32_t i = 0; i < at; i++)
            if (state->losses[i]->birth->place == state->losses[at]->birth->place)
                return at;
    return state->loss_count;
}

void state_add_loss(struct state *state, const struct loss *loss)
{
    bool is_new_allocation = true;
    for (uint32_t i = 0; i < state->loss_count; i++) {
        const struct loss *known = state->losses[i];
        if (known->birth->place != loss->birth->place)
            continue;
        is_new_allocation = false;
        if (known->place == loss->place &&
            (!loss->place || known->instruction == loss->instruction)) {
            state->losses[i] = known->came_round ? loss : known;
            return;
        }
    }
    if (state->loss_count < MOST_LOSSES)
        state->losses[state->loss_count++] = loss;
    else if (is_new_allocation && repeated_loss(state) < MOST_LOSSES)
        state->losses[repeated_loss(state)] = loss;
}
