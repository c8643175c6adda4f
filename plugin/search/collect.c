#include "search/collect.h"

#include "search/clobber.h"
#include "search/escape.h"
#include "search/live.h"
#include "search/loss.h"
#include "search/sources.h"

#include <string.h>

/* How a term is still needed. Marks from earlier collections are at most `base`. */
enum mark {
    MENTIONED = 1, /* inside some value */
    DROPPED,       /* was reachable until this instruction */
    REACHED,       /* some pointer leads into it */
};

struct collect {
    index_vector marks;
    uint32_t base;
};

static struct collect *collect_of(struct run *run)
{
    if (!run->collect)
        run->collect = ARENA_NEW(&run->arena, struct collect);
    return run->collect;
}

static bool is_marked(const struct collect *collect, term_id term, enum mark mark)
{
    return collect->marks.items[term] >= collect->base + mark;
}

static void mention(struct run *run, term_id id)
{
    uint32_t *marks = run->collect->marks.items, mentioned = run->collect->base + MENTIONED;
    for (const struct term *term; id && marks[id] < mentioned; id = term->a) {
        term = run_term(run, id);
        marks[id] = mentioned;
        if (term->b && marks[term->b] < mentioned)
            mention(run, term->b);
    }
}

/* Whether that may make the cells of another object reachable. */
static inline bool reach(struct run *run, term_id id, enum mark mark)
{
    /* A term without parts is its own root, and gets a higher mark below. */
    if (run_term(run, id)->a && !is_marked(run->collect, id, MENTIONED))
        mention(run, id);
    term_id root = run_term(run, id)->root;
    if (is_marked(run->collect, root, mark))
        return false;
    run->collect->marks.items[root] = run->collect->base + mark;
    const struct sources *sources = sources_of(run, run_term(run, root));
    for (uint32_t i = 0; i < sources->count; i++)
        if (run_term(run, sources->roots[i])->kind == TERM_ALLOCATION &&
            !is_marked(run->collect, sources->roots[i], mark))
            run->collect->marks.items[sources->roots[i]] = run->collect->base + mark;
    return run_term(run, root)->type.kind == IR_POINTER;
}

/* Whether the term could be computed again, so that what is known of it stays useful. */
static inline bool can_recur(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    if ((term->flags & TERM_INPUT) || term->kind == TERM_LOCAL ||
        is_marked(run->collect, id, MENTIONED))
        return true;
    return term->a && can_recur(run, term->a) && (!term->b || can_recur(run, term->b));
}

static inline bool is_reachable(const struct run *run, term_id base, enum mark mark)
{
    const struct term *term = run_term(run, base), *root = run_term(run, term->root);
    if (term != root && !can_recur(run, base))
        return false;
    return root->kind == TERM_LOCAL || root->kind == TERM_SYMBOL || term_is_supplied(root) ||
           is_marked(run->collect, term->root, mark);
}

static void spread(struct run *run, const struct state *state, uint32_t cells, enum mark mark)
{
    for (bool again = true; again;) {
        bool skipped = false;
        again = false;
        for (uint32_t at = 0; at < cells; at++) {
            const struct slot *slot = &state->slots.items[at];
            if (is_reachable(run, slot->base, mark))
                again |= reach(run, slot->value.term, mark) && skipped;
            else
                skipped = true;
        }
    }
}

static uint32_t mark_state(struct run *run, const struct state *state)
{
    struct collect *collect = collect_of(run);
    collect->base += REACHED;
    VECTOR_RESERVE(&run->arena, &collect->marks, run->terms.all.capacity);
    for (uint32_t id = collect->marks.count, end = run->terms.all.count; id < end; id++)
        collect->marks.items[id] = 0;
    collect->marks.count = run->terms.all.count;
    uint32_t cells = state->slots.count;
    for (; cells && state->slots.items[cells - 1].base == NAMES; cells--)
        reach(run, state->slots.items[cells - 1].value.term, REACHED);
    spread(run, state, cells, REACHED);
    if (run->dropped.count) {
        VECTOR_EACH (root, &run->dropped)
            reach(run, *root, DROPPED);
        spread(run, state, cells, DROPPED);
    }
    return cells;
}

/* Whether a caller could learn anything from the entry of an object that we no longer hold. */
static bool informs_caller(const struct run *run, const struct state *state,
                           const struct object *object)
{
    const struct term *term = run_term(run, object->root), *ancestor = run_ancestor(run, term);
    if (object->status == OBJECT_RELEASED ||
        (run->is_small && term->depth <= 2 && (object->flags & OBJECT_USED)))
        return true;
    if ((state->flags & STATE_LENT_UNKNOWN) &&
        (ancestor->kind == TERM_SYMBOL ||
         (run_object_view(run, state, ancestor->root).flags & OBJECT_ESCAPED)))
        return false;
    return run->is_small || object->dirty || object->flags >= OBJECT_ESCAPED;
}

static bool is_object_needed(const struct run *run, const struct state *state,
                             const struct object *object)
{
    if (is_marked(run->collect, object->root, REACHED))
        return true;
    switch (run_term(run, object->root)->kind) {
    case TERM_LOCAL:
        return object->status != OBJECT_ENDED;
    case TERM_PARAMETER:
        return true;
    case TERM_SYMBOL:
        return !(state->flags & STATE_LENT_UNKNOWN);
    case TERM_INITIAL:
        return informs_caller(run, state, object);
    default:
        return false;
    }
}

/* An object that outlives the member that held it is not to be named after that member. */
static void review_holdings(const struct run *run, struct state *state)
{
    VECTOR_EACH (root, &run->dropped) {
        struct object *object = state_find_object(state, *root);
        if (!object || !object->holding || !is_marked(run->collect, *root, REACHED))
            continue;
        const struct slot *slot =
            state_find_slot(state, object->holding->base, object->holding->offset);
        if (!slot || slot->value.term != *root)
            object->holding = NULL;
    }
}

static void sweep_objects(struct run *run, struct state *state)
{
    const uint8_t swept = OBJECT_STATUS_COUNT;
    VECTOR_EACH (object, &state->objects)
        if (is_object_needed(run, state, object)) {
            if (object->size)
                mention(run, object->size);
        } else {
            if (object->status == OBJECT_OWNED)
                loss_add(run, state, object, is_marked(run->collect, object->root, DROPPED));
            object->status = swept;
        }
    uint32_t kept = 0;
    for (uint32_t at = 0; at < state->objects.count; at++)
        if (state->objects.items[at].status != swept && kept++ != at)
            state->objects.items[kept - 1] = state->objects.items[at];
    state->objects.count = kept;
}

static bool is_fact_needed(const struct run *run, const struct state *state, term_id id)
{
    if (is_marked(run->collect, id, MENTIONED))
        return true;
    const struct term *term = run_term(run, id);
    while (term->a && term->kind != TERM_INITIAL)
        term = run_term(run, term->a);
    /* A value that unknown code may have replaced matters only as a condition of the summary. */
    if (term->kind == TERM_INITIAL && (state->flags & STATE_LENT_UNKNOWN) && !run->is_small &&
        !is_marked(run->collect, term->root, MENTIONED))
        return false;
    return can_recur(run, id);
}

static void sweep_facts(struct run *run, struct state *state)
{
    uint32_t count = state->facts.count, kept = 0;
    uint32_t excess = count > MOST_FACTS ? count - MOST_FACTS : 0;
    for (uint32_t at = 0; at < count; at++) {
        const struct fact *fact = &state->facts.items[at];
        const struct term *term = run_term(run, fact->term);
        bool is_spare = excess && term->kind != TERM_PARAMETER && term->kind != TERM_ALLOCATION &&
                        !range_is_zero(fact->range);
        if (is_spare || kept == 2 * MOST_FACTS || !is_fact_needed(run, state, fact->term)) {
            excess -= excess > 0;
            state->flags |= term->flags & TERM_INPUT ? STATE_OPAQUE : 0;
        } else if (kept++ != at) {
            state->facts.items[kept - 1] = *fact;
        }
    }
    state->facts.count = kept;
}

/* Returns how many of the cells are left. */
static uint32_t sweep_cells(const struct run *run, struct state *state, uint32_t cells)
{
    struct slot *slots = state->slots.items;
    uint32_t kept = 0;
    for (uint32_t at = 0; at < cells; at++)
        if (is_reachable(run, slots[at].base, REACHED) && kept++ != at)
            slots[kept - 1] = slots[at];
    if (kept < cells)
        memmove(slots + kept, slots + cells, (state->slots.count - cells) * sizeof *slots);
    state->slots.count -= cells - kept;
    return kept;
}

/* Forgets the slots from `first` up to `end` that exceed `limit`, the least useful first. */
static void limit_slots(struct run *run, struct state *state, uint32_t first, uint32_t end,
                        uint32_t limit)
{
    if (end - first <= limit)
        return;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t at = first; at < end && end - first > limit * 3 / 4;) {
            term_id target = run_term(run, state->slots.items[at].value.term)->root;
            if (pass || run_object_view(run, state, target).status == OBJECT_PLAIN) {
                clobber_slot(run, state, at);
                end--;
            } else {
                at++;
            }
        }
}

static bool has_too_many_objects(const struct run *run, const struct state *state)
{
    uint32_t unreached = 0;
    VECTOR_EACH (object, &state->objects)
        unreached += !is_marked(run->collect, object->root, REACHED);
    return unreached > MOST_OBJECTS + run->function->parameter_count;
}

/* Forgets the caller's objects that lie deeper than a parameter's own members. The caller is told
 * instead that unknown code got at whatever those members hold. */
static void fold_deep_inputs(struct run *run, struct state *state)
{
    for (uint32_t at = state->objects.count; at-- > 0;) {
        struct object *object = &state->objects.items[at];
        const struct term *term = run_term(run, object->root);
        if (term->kind != TERM_INITIAL || run_term(run, term->a)->kind == TERM_PARAMETER ||
            is_marked(run->collect, object->root, REACHED))
            continue;
        memmove(object, object + 1, (--state->objects.count - at) * sizeof *object);
        while (term->depth > 1)
            term = run_term(run, term->a);
        if (run_term(run, term->a)->kind == TERM_PARAMETER) {
            uint32_t count = state->objects.count;
            escape_blur(run, state, term->root);
            at += state->objects.count - count;
            at = at < state->objects.count ? at : state->objects.count;
        }
    }
    state->flags |= STATE_LENT_UNKNOWN | STATE_READ_UNKNOWN;
}

static void limit_objects(struct run *run, struct state *state)
{
    if (!has_too_many_objects(run, state))
        return;
    fold_deep_inputs(run, state);
    if (!has_too_many_objects(run, state))
        return;
    /* Give up on all that no name holds, at a stroke. */
    clobber_everything(run, state);
    uint32_t kept = 0;
    VECTOR_EACH (object, &state->objects)
        if (run_term(run, object->root)->kind == TERM_PARAMETER ||
            is_marked(run->collect, object->root, REACHED))
            state->objects.items[kept++] = *object;
    state->objects.count = kept;
}

void collect_garbage(struct run *run, struct state *state)
{
    uint32_t cells = mark_state(run, state);
    review_holdings(run, state);
    sweep_objects(run, state);
    sweep_facts(run, state);
    cells = sweep_cells(run, state, cells);
    run->dropped.count = 0;
    limit_slots(run, state, cells, state->slots.count, MOST_NAMES);
    limit_slots(run, state, 0, cells, MOST_CELLS);
    if (state->objects.count > MOST_OBJECTS)
        limit_objects(run, state);
}

/* The variable that the instruction assigns, if its old value may have held an allocation. */
static const char *reassigned_holder(const struct run *run, const struct state *state)
{
    uint32_t result = run->instruction->result;
    const struct ir_value *names = run->function->values.items;
    if (result == IR_NONE || !names[result].name || names[result].type.kind != IR_POINTER)
        return NULL;
    const char *name = names[result].name;
    for (uint32_t i = 0; i < state->loss_count; i++)
        if (state->losses[i]->holder == name)
            return name;
    if (!state_has_owned(state))
        return NULL;
    VECTOR_EACH (object, &state->objects)
        if (object->holder == name)
            return name;
    VECTOR_EACH (slot, &state->slots)
        if (slot->base == NAMES && (uint32_t)slot->offset != result &&
            names[slot->offset].name == name)
            return name;
    return NULL;
}

void collect_after_instruction(struct run *run, struct state *state)
{
    enum {
        /* Collecting this seldom keeps a long block linear, even at the limits. */
        PERIOD = 32
    };
    const char *holder = reassigned_holder(run, state);
    uint32_t position = run->at - run->function->blocks.items[run->block].first;
    if (holder || position % PERIOD == PERIOD - 1 ||
        (run->dropped.count && state_has_owned(state))) {
        live_drop_spent(run, state);
        collect_garbage(run, state);
    }
    if (holder)
        loss_place(run, state, run->instruction->place, run->at, holder);
    run->dropped.count = 0;
}
