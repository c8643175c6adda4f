/* Turns the states that returned into a summary, with terms and events of its own. */
#include "search/leave.h"

#include "search/clobber.h"
#include "search/filter.h"
#include "search/partition.h"
#include "search/sources.h"

enum {
    MOST_EXPORTED_CELLS = 24
};

struct export
{
    struct run *run;
    struct arena *arena;
    struct term_table terms;
    term_id *ids; /* by the run's term */
    struct state *state;
    struct state built; /* in the run's arena, as scratch space */
};

static void add_fact(struct export *export, term_id id, struct range range)
{
    VECTOR_EACH (fact, &export->built.facts)
        if (fact->term == id)
            return;
    VECTOR_PUSH(&export->run->arena, &export->built.facts, {id, range});
}

static term_id export_term(struct export *export, term_id id)
{
    struct run *run = export->run;
    struct term term = *run_term(run, id);
    bool is_input = term.flags & TERM_INPUT;
    /* `return f != NULL;` must stay a statement about f. */
    bool is_test =
        term.kind == TERM_OPERATION && term.depth <= 2 &&
        (term.opcode == IR_CONVERT || (term.opcode >= IR_EQUAL && term.opcode <= IR_GREATER_EQUAL));
    bool is_leaf = !is_input && term.root == id && !is_test;
    term.a = term.a && !is_leaf ? export_term(export, term.a) : 0;
    term.b = term.b && !is_leaf ? export_term(export, term.b) : 0;
    if (!export->ids[id]) {
        if (is_leaf && term.kind != TERM_UNDEFINED) {
            term.kind = term_is_object(&term) ? TERM_ALLOCATION : TERM_UNKNOWN;
            term.number = term.opcode = 0;
        }
        term.site = 0;
        term.flags &= TERM_EXPORTED_FLAGS;
        export->ids[id] = terms_add(&export->terms, term);
    }
    if ((is_leaf && !term_is_object(&term)) || (term.flags & TERM_MAY_FAIL)) {
        struct range range = filter_range(run, export->state, id);
        if (!range_within(range_of_type(term.type), range))
            add_fact(export, export->ids[id], range);
    }
    return export->ids[id];
}

static struct value export_value(struct export *export, struct value value)
{
    struct range range = filter_range(export->run, export->state, value.term);
    value.term = range_is_single(range) && run_term(export->run, value.term)->kind != TERM_UNDEFINED
                     ? terms_number(&export->terms, range.low)
                     : export_term(export, value.term);
    value.origin = event_copy(export->arena, value.origin);
    return value;
}

/* Whether a caller can tell which cell it is. */
static bool is_addressed(const struct run *run, const struct slot *slot)
{
    if (slot->base == NAMES || !(slot->value.flags & VALUE_WRITTEN))
        return false;
    const struct term *base = run_term(run, slot->base);
    return term_is_supplied(base) || base->kind == TERM_SYMBOL || base->kind == TERM_ALLOCATION;
}

/* Forgets the cells that a caller would pay for and hardly use. */
static void trim_cells(struct run *run, struct state *state)
{
    uint32_t count = 0;
    for (int wants_pointers = 1; wants_pointers >= 0; wants_pointers--)
        for (uint32_t at = 0; at < state->slots.count;) {
            const struct slot *slot = &state->slots.items[at];
            bool is_pointer = slot->value.type.kind == IR_POINTER;
            bool says_nothing = !is_pointer &&
                                run_term(run, slot->value.term)->kind == TERM_UNKNOWN &&
                                !state_find_fact(state, slot->value.term);
            if (is_addressed(run, slot) && is_pointer == wants_pointers &&
                (says_nothing || ++count > MOST_EXPORTED_CELLS))
                clobber_slot(run, state, at);
            else
                at++;
        }
}

static void export_object(struct export *export, struct object object)
{
    const struct term *root = run_term(export->run, object.root);
    if (root->flags & TERM_INPUT ? !object.status && !object.flags && !object.dirty
                                 : !export->ids[object.root])
        return;
    if (root->kind == TERM_LOCAL) {
        object.holder = export->run->function->locals.items[root->number].name;
        object.flags = OBJECT_ON_STACK;
    } else if (!(object.flags & OBJECT_ON_STACK)) {
        object.holder =
            object.status == OBJECT_OWNED && object.holding ? object.holding->field : NULL;
    }
    object.root = export_term(export, object.root);
    object.size = object.size ? export_value(export, (struct value){.term = object.size}).term : 0;
    object.holding = NULL;
    if (object.flags & OBJECT_MAY_BE_RELEASED && object.status != OBJECT_RELEASED)
        object.end = NULL;
    object.flags &= ~(OBJECT_MAY_BE_RELEASED | OBJECT_CAME_ROUND);
    object.birth = event_copy(export->arena, object.birth);
    object.end = event_copy(export->arena, object.end);
    object.use = event_copy(export->arena, object.use);
    VECTOR_PUSH(&export->run->arena, &export->built.objects, object);
}

#define KEEP(arena, to, from)                                                                      \
    ((to)->items = arena_copy(arena, (from)->items, (from)->count * sizeof *(from)->items),        \
     (to)->count = (to)->capacity = (from)->count)

/* A summary cannot list what a merged pointer may be. If that is only allocations, and the caller
 * would own one of them through this pointer alone, the pointer becomes a new object of unknown
 * content. Else they escape. */
static void resolve_merged(struct run *run, struct state *state, struct value *value)
{
    term_id merged = value->term, owned = sources_find_owned(run, state, merged);
    struct object model = run_object_view(run, state, owned);
    sources_escape(run, state, merged);
    if (!owned || sources_count_holders(run, state, owned) > 1)
        return;
    bool may_be_null = range_has_zero(filter_range(run, state, merged));
    value->term = terms_add(&run->terms, (struct term){.kind = TERM_ALLOCATION,
                                                       .flags = may_be_null ? TERM_MAY_FAIL : 0,
                                                       .type = run->pointer_type});
    state_put_object(&run->pool, state,
                     (struct object){.root = value->term,
                                     .status = OBJECT_OWNED,
                                     .family = model.family,
                                     .holding = model.holding,
                                     .birth = model.birth});
    state->flags |= STATE_OPAQUE;
}

static void simplify(struct run *run, struct state *state)
{
    trim_cells(run, state);
    if (run->function->is_variadic && !run->may_keep_extra)
        state->flags |= STATE_PRINTS_EXTRA;
    VECTOR_EACH (slot, &state->slots)
        if (slot->base == NAMES || (slot->value.flags & VALUE_WRITTEN))
            resolve_merged(run, state, &slot->value);
}

static struct outcome export_outcome(struct export *export, struct state *state)
{
    struct run *run = export->run;
    struct state *built = &export->built;
    export->state = state;
    built->slots.count = built->objects.count = built->facts.count = 0;
    VECTOR_EACH (fact, &state->facts)
        if (run_term(run, fact->term)->flags & TERM_INPUT)
            add_fact(export, export_term(export, fact->term), fact->range);
    struct outcome outcome = {
        .state = {.flags = state->flags, .dirty = state->dirty, .written = state->written}};
    VECTOR_EACH (slot, &state->slots)
        if (slot->base == NAMES)
            outcome.result = export_value(export, slot->value);
        else if (is_addressed(run, slot))
            VECTOR_PUSH(&run->arena, &built->slots,
                        {export_term(export, slot->base), slot->offset, slot->bucket,
                         export_value(export, slot->value)});
    VECTOR_EACH (object, &state->objects)
        export_object(export, *object);
    if (state->copy.size)
        outcome.state.copy = (struct copy){
            state->copy.to ? export_term(export, state->copy.to) : 0,
            export_term(export, state->copy.from), export_term(export, state->copy.size),
            state->copy.may_overlap, event_copy(export->arena, state->copy.event)};
    KEEP(export->arena, &outcome.state.slots, &built->slots);
    KEEP(export->arena, &outcome.state.objects, &built->objects);
    KEEP(export->arena, &outcome.state.facts, &built->facts);
    return outcome;
}

const struct summary *leave_summary(struct run *run, state_vector *returned, struct arena *arena)
{
    if (returned->count)
        partition_states(run, returned, PARTITION_EXIT);
    VECTOR_EACH (state, returned)
        simplify(run, *state);
    struct export export = {.run = run, .arena = arena};
    export.ids = ARENA_ARRAY(&run->arena, term_id, run->terms.all.count);
    terms_init(&export.terms, &run->arena);
    struct summary *summary = ARENA_NEW(arena, struct summary);
    summary->parameter_count = run->function->parameter_count;

    VECTOR_RESERVE(arena, &summary->outcomes, returned->count);
    VECTOR_EACH (state, returned)
        VECTOR_PUSH(arena, &summary->outcomes, export_outcome(&export, *state));
    VECTOR_EACH (callback, &run->callbacks)
        VECTOR_PUSH(arena, &summary->callbacks, export_term(&export, *callback));
    KEEP(arena, &summary->terms, &export.terms.all);
    KEEP(arena, &summary->unknown_calls, &run->unknown_calls);
    terms_free(&export.terms);
    return summary;
}
