#include "search/loss.h"

#include "search/sources.h"

static void name_object(struct state *state, term_id root, const char *name, bool is_start)
{
    struct object *object = state_find_object(state, root);
    if (object && object->status == OBJECT_OWNED && (!object->holder || is_start))
        object->holder = name;
}

void loss_note_holder(struct run *run, struct state *state, const struct slot *slot)
{
    const struct term *root = run_root(run, slot->value.term);
    const char *name = run->function->values.items[slot->offset].name;
    if (root->kind == TERM_ALLOCATION)
        name_object(state, root->root, name, slot->value.term == root->root);
    const struct sources *sources = sources_of(run, root);
    for (uint32_t i = 0; i < sources->count; i++)
        name_object(state, sources->roots[i], name, false);
}

static bool points_to(const struct run *run, const struct state *state, term_id from, term_id to)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->base == from && run_term(run, slot->value.term)->root == to)
            return true;
    return false;
}

/* Whether another lost object points to this one, so that one warning covers both. */
static bool has_lost_owner(const struct run *run, const struct state *state, term_id root)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->base != NAMES && slot->base != root &&
            run_term(run, slot->value.term)->root == root &&
            (slot->base < root || !points_to(run, state, root, slot->base)))
            return true;
    return false;
}

void loss_add(struct run *run, struct state *state, const struct object *object, bool is_dropped)
{
    if (!object->birth || has_lost_owner(run, state, object->root))
        return;
    struct loss *loss = ARENA_NEW(&run->arena, struct loss);
    *loss = (struct loss){
        .birth = object->birth,
        .holder = object->holder,
        .family = object->family,
        .place = is_dropped ? run->instruction->place : 0,
        .instruction = run->at,
        .came_round = object->flags & OBJECT_CAME_ROUND,
        .member = object->holding ? object->holding->name : NULL,
    };
    state_add_loss(state, loss);
}

void loss_place(struct run *run, struct state *state, ir_place place, uint32_t instruction,
                const char *holder)
{
    for (uint32_t i = 0; i < state->loss_count; i++)
        if (!state->losses[i]->place && (!holder || state->losses[i]->holder == holder)) {
            struct loss *loss = arena_copy(&run->arena, state->losses[i], sizeof *loss);
            loss->place = place;
            loss->instruction = instruction;
            loss->how = holder ? LOSS_OVERWRITTEN : LOSS_AT_RETURN;
            state->losses[i] = loss;
        }
}
