#include "search/align.h"

#include "search/cells.h"
#include "search/collect.h"
#include "search/filter.h"
#include "search/sources.h"

#include <stdlib.h>
#include <string.h>

static term_id renamed(struct run *run, term_id id, term_id from, term_id to)
{
    struct term term = *run_term(run, id);
    if (id == from)
        return to;
    if (term.root != from)
        return id;
    term.a = renamed(run, term.a, from, to);
    term.flags &= TERM_MAY_FAIL;
    return terms_intern(&run->terms, term);
}

static int compare_slots(const void *a, const void *b)
{
    return (slot_key(a) > slot_key(b)) - (slot_key(a) < slot_key(b));
}

static void rename_object(struct run *run, struct state *state, term_id from, term_id to)
{
    struct range range = filter_range(run, state, from);
    struct object *object = state_find_object(state, from), moved = *object;
    memmove(object, object + 1,
            (size_t)(state->objects.items + --state->objects.count - object) * sizeof *object);
    moved.root = to;
    state_put_object(&run->pool, state, moved);
    state_put_fact(&run->pool, state, (struct fact){to, range});
    VECTOR_EACH (slot, &state->slots) {
        slot->value.term = renamed(run, slot->value.term, from, to);
        if (slot->base != NAMES)
            slot->base = renamed(run, slot->base, from, to);
    }
    qsort(state->slots.items, state->slots.count, sizeof *state->slots.items, compare_slots);
}

static bool is_only_in(const struct run *run, term_id root, const struct state *state,
                       const struct state *other)
{
    return run_term(run, root)->kind == TERM_ALLOCATION && state_find_object(state, root) &&
           !state_find_object(other, root);
}

static bool has_own_allocation(const struct run *run, const struct state *state,
                               const struct state *other)
{
    VECTOR_EACH (object, &state->objects)
        if (run_term(run, object->root)->kind == TERM_ALLOCATION &&
            !state_find_object(other, object->root))
            return true;
    return false;
}

/* Two allocations in the same slot, each unknown to the other state, can go by one name. */
static bool match_allocation(struct run *run, const struct state *left, struct state *right)
{
    VECTOR_EACH (slot, &left->slots) {
        term_id ours = run_term(run, slot->value.term)->root;
        if (!is_only_in(run, ours, left, right))
            continue;
        const struct slot *match = state_find_slot(right, slot->base, slot->offset);
        term_id theirs = match ? run_term(run, match->value.term)->root : 0;
        if (theirs && is_only_in(run, theirs, right, left) &&
            !(state_find_object(right, theirs)->flags & OBJECT_BLURRED) &&
            (run_term(run, theirs)->flags & ~run_term(run, ours)->flags & TERM_MAY_FAIL) == 0) {
            rename_object(run, right, theirs, ours);
            return true;
        }
    }
    return false;
}

/* Gives `other` the cells in which only `state` holds an allocation, so that they are joined. */
static void align_holders(struct run *run, const struct state *state, struct state *other)
{
    VECTOR_EACH (slot, &state->slots) {
        if (slot->base == NAMES)
            break;
        const struct term *root = run_root(run, slot->value.term),
                          *base = run_term(run, slot->base);
        if (!(slot->value.flags & VALUE_WRITTEN) ||
            (root->kind != TERM_ALLOCATION && !sources_of(run, root)->count) ||
            (base->kind != TERM_LOCAL && !term_is_supplied(base)) ||
            state_find_slot(other, slot->base, slot->offset))
            continue;
        if (root->kind == TERM_ALLOCATION &&
            run_object_view(run, state, root->root).status != OBJECT_OWNED)
            continue;
        struct slot same = *slot;
        same.value = cells_peek(
            run, other,
            (struct access){slot->base, slot->offset, slot->value.type, slot->bucket, NULL});
        if (!same.value.term && cells_is_vacant(other, &same))
            same.value.term = terms_add(
                &run->terms,
                (struct term){.kind = TERM_UNKNOWN, .flags = TERM_VAGUE, .type = slot->value.type});
        same.value.type = slot->value.type;
        if (same.value.term)
            state_put_slot(&run->pool, other, same);
    }
}

void align_states(struct run *run, struct state *state, struct state *other)
{
    while (has_own_allocation(run, other, state) && match_allocation(run, state, other))
        continue;
    if (state_has_owned(state))
        align_holders(run, state, other);
    if (state_has_owned(other))
        align_holders(run, other, state);
}
