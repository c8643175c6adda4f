#include "search/escape.h"

static void enqueue(struct run *run, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    if (root->kind == TERM_LOCAL || root->kind == TERM_ALLOCATION ||
        (term_is_supplied(root) && root->type.kind == IR_POINTER))
        VECTOR_PUSH(&run->arena, &run->escape, root->root);
}

static void enqueue_contents(struct run *run, const struct state *state, term_id root)
{
    for (uint32_t at = state_slot_position(state, root, INT64_MIN);
         at < state->slots.count && state->slots.items[at].base == root; at++)
        enqueue(run, state->slots.items[at].value.term);
}

static void drain(struct run *run, struct state *state)
{
    while (run->escape.count) {
        struct object *object = run_object(run, state, VECTOR_POP(&run->escape));
        if (object->flags & OBJECT_ESCAPED)
            continue;
        object->flags |= OBJECT_ESCAPED;
        if (object->status == OBJECT_OWNED)
            object->status = OBJECT_PLAIN;
        enqueue_contents(run, state, object->root);
    }
}

void escape_pointer(struct run *run, struct state *state, term_id pointer)
{
    enqueue(run, pointer);
    drain(run, state);
}

void escape_contents(struct run *run, struct state *state, term_id root)
{
    if (term_is_supplied(run_term(run, root)))
        run_object(run, state, root)->flags |= OBJECT_CONTENTS_ESCAPED;
    enqueue_contents(run, state, root);
    drain(run, state);
}

void escape_exposed(struct run *run, struct state *state)
{
    VECTOR_EACH (slot, &state->slots) {
        if (slot->base == NAMES)
            break;
        if (run_root(run, slot->value.term)->kind == TERM_ALLOCATION &&
            !escape_is_private(run, state, run_term(run, slot->base)->root))
            enqueue(run, slot->value.term);
    }
    drain(run, state);
}

void escape_owned(struct run *run, struct state *state)
{
    VECTOR_EACH (object, &state->objects)
        if (object->status == OBJECT_OWNED)
            enqueue(run, object->root);
    drain(run, state);
    state->loss_count = 0;
}

bool escape_is_private(const struct run *run, const struct state *state, term_id root)
{
    enum term_kind kind = run_term(run, root)->kind;
    if (kind != TERM_LOCAL && kind != TERM_ALLOCATION)
        return false;
    const struct object *object = state_find_object(state, root);
    if (kind == TERM_LOCAL && (state->flags & STATE_LOCALS_UNKNOWN))
        return false;
    return object ? !(object->flags & OBJECT_ESCAPED) : kind == TERM_LOCAL;
}
