#include "search/escape.h"

#include "search/sources.h"

static bool can_escape(const struct term *root)
{
    return root->kind == TERM_LOCAL || root->kind == TERM_ALLOCATION ||
           (term_is_supplied(root) && root->type.kind == IR_POINTER);
}

static void enqueue(struct run *run, const struct state *state, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    if (can_escape(root))
        VECTOR_PUSH(&run->arena, &run->escape, root->root);
    const struct sources *sources = sources_of(run, root);
    for (uint32_t i = 0; i < sources->count; i++)
        if (run_term(run, sources->roots[i])->kind != TERM_ALLOCATION ||
            state_find_object(state, sources->roots[i]))
            VECTOR_PUSH(&run->arena, &run->escape, sources->roots[i]);
}

static void enqueue_contents(struct run *run, const struct state *state, term_id root)
{
    for (uint32_t at = state_slot_position(state, root, INT64_MIN);
         at < state->slots.count && state->slots.items[at].base == root; at++)
        enqueue(run, state, state->slots.items[at].value.term);
}

static void drain(struct run *run, struct state *state)
{
    while (run->escape.count) {
        struct object *object = run_object(run, state, VECTOR_POP(&run->escape));
        if (escape_is_handed_on(object))
            continue;
        run->may_keep_extra |= (object->flags & OBJECT_IS_VA_LIST) != 0;
        object->flags &= ~OBJECT_BLURRED;
        object->flags |= OBJECT_ESCAPED;
        if (object->status == OBJECT_OWNED)
            object->status = OBJECT_PLAIN;
        enqueue_contents(run, state, object->root);
    }
}

void escape_pointer(struct run *run, struct state *state, term_id pointer)
{
    /* Most values are numbers, or unknown with no sources. */
    const struct term *root = run_root(run, pointer);
    if (!can_escape(root) && !sources_of(run, root)->count)
        return;
    enqueue(run, state, pointer);
    drain(run, state);
}

void escape_blur(struct run *run, struct state *state, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    if (!can_escape(root))
        return;
    struct object *object = run_object(run, state, root->root);
    run->may_keep_extra |= (object->flags & OBJECT_IS_VA_LIST) != 0;
    if (object->flags & OBJECT_ESCAPED)
        return;
    object->flags |= OBJECT_ESCAPED | OBJECT_BLURRED;
    enqueue_contents(run, state, root->root);
    drain(run, state);
}

void escape_contents(struct run *run, struct state *state, term_id root)
{
    if (term_is_supplied(run_term(run, root)))
        run_object(run, state, root)->flags |= OBJECT_CONTENTS_ESCAPED;
    enqueue_contents(run, state, root);
    drain(run, state);
}

/* Different parameters are taken not to lead to one object. */
static bool may_lead_to(const struct run *run, const struct state *state, term_id base,
                        term_id reader)
{
    const struct term *ancestor = run_ancestor(run, run_root(run, base));
    return ancestor->kind != TERM_PARAMETER ||
           run_ancestor(run, run_root(run, reader)) == ancestor ||
           (run_object_view(run, state, ancestor->root).flags & OBJECT_ESCAPED);
}

void escape_exposed(struct run *run, struct state *state, uint64_t buckets, term_id reader)
{
    VECTOR_EACH (slot, &state->slots) {
        if (slot->base == NAMES)
            break;
        const struct term *root = run_root(run, slot->value.term);
        if ((root->kind == TERM_ALLOCATION || sources_of(run, root)->count) &&
            (buckets >> slot->bucket & 1) && (slot->value.flags & VALUE_WRITTEN) &&
            !escape_is_private(run, state, run_term(run, slot->base)->root) &&
            may_lead_to(run, state, slot->base, reader))
            enqueue(run, state, slot->value.term);
    }
    drain(run, state);
}

void escape_owned(struct run *run, struct state *state)
{
    VECTOR_EACH (object, &state->objects)
        if (object->status == OBJECT_OWNED)
            enqueue(run, state, object->root);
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
