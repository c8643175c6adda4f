#include "search/sources.h"

#include "search/escape.h"

static bool is_worth_following(const struct run *run, const struct state *state, term_id root)
{
    const struct term *term = run_term(run, root);
    struct object object = run_object_view(run, state, root);
    if (term->kind == TERM_ALLOCATION)
        return object.status == OBJECT_OWNED || object.status == OBJECT_RELEASED;
    return term_is_supplied(term) && term->type.kind == IR_POINTER && !escape_is_handed_on(&object);
}

/* False if there is no room. */
static bool insert(struct run *run, term_id unknown, term_id root)
{
    struct term *term = &run->terms.all.items[unknown];
    if (!term->number) {
        VECTOR_PUSH(&run->arena, &run->sources, {0});
        term->number = run->sources.count;
    }
    struct sources *sources = &run->sources.items[term->number - 1];
    for (uint32_t i = 0; i < sources->count; i++)
        if (sources->roots[i] == root)
            return true;
    if (sources->count == MOST_SOURCES)
        return false;
    sources->roots[sources->count++] = root;
    return true;
}

void sources_add(struct run *run, struct state *state, term_id unknown, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    if (root->kind == TERM_UNKNOWN) {
        struct sources inherited = *sources_of(run, root);
        for (uint32_t i = 0; i < inherited.count; i++)
            if (is_worth_following(run, state, inherited.roots[i]))
                sources_add(run, state, unknown, inherited.roots[i]);
    } else if (is_worth_following(run, state, root->root) && insert(run, unknown, root->root)) {
        escape_blur(run, state, pointer);
    } else {
        escape_pointer(run, state, pointer);
    }
}

void sources_forget(struct run *run, struct state *state, struct value *value)
{
    struct term unknown = {.kind = TERM_UNKNOWN, .type = value->type, .flags = TERM_VAGUE};
    term_id old = value->term;
    *value = (struct value){terms_add(&run->terms, unknown), value->type,
                            .flags = value->flags & VALUE_WRITTEN};
    sources_add(run, state, value->term, old);
}

void sources_escape(struct run *run, struct state *state, term_id pointer)
{
    if (sources_of(run, run_root(run, pointer))->count)
        escape_pointer(run, state, pointer);
}

uint32_t sources_count_holders(const struct run *run, const struct state *state, term_id root)
{
    uint32_t count = 0;
    VECTOR_EACH (slot, &state->slots) {
        const struct term *held = run_root(run, slot->value.term);
        const struct sources *sources = sources_of(run, held);
        count += held->root == root;
        for (uint32_t i = 0; i < sources->count; i++)
            count += sources->roots[i] == root;
    }
    return count;
}

static bool is_held_directly(const struct state *state, term_id root)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.term == root)
            return true;
    return false;
}

void sources_rule_out(struct run *run, struct state *state, term_id unknown)
{
    const struct sources *sources = sources_of(run, run_term(run, unknown));
    for (uint32_t i = 0; i < sources->count; i++) {
        term_id root = sources->roots[i];
        if (run_object_view(run, state, root).status == OBJECT_OWNED &&
            !is_held_directly(state, root))
            escape_pointer(run, state, root);
    }
}

term_id sources_find_owned(const struct run *run, const struct state *state, term_id pointer)
{
    const struct sources *sources = sources_of(run, run_term(run, pointer));
    term_id owned = 0;
    for (uint32_t i = sources->count; i-- > 0;) {
        if (run_term(run, sources->roots[i])->kind != TERM_ALLOCATION)
            return 0;
        if (run_object_view(run, state, sources->roots[i]).status == OBJECT_OWNED)
            owned = sources->roots[i];
    }
    return owned;
}

term_id sources_find_released(const struct run *run, const struct state *state, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    const struct object *object = state_find_object(state, root->root);
    if (object && object->status == OBJECT_RELEASED)
        return 0;
    if (object && (object->flags & OBJECT_MAY_BE_RELEASED))
        return root->root;
    const struct sources *sources = sources_of(run, root);
    for (uint32_t i = 0; i < sources->count; i++) {
        object = state_find_object(state, sources->roots[i]);
        if (object && run_term(run, object->root)->kind == TERM_ALLOCATION &&
            (object->status == OBJECT_RELEASED || (object->flags & OBJECT_MAY_BE_RELEASED)))
            return object->root;
    }
    return 0;
}
