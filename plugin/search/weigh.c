#include "search/weigh.h"

#include "search/evidence.h"

#include <string.h>

bool outcome_has_twin(const struct summary *summary, const struct outcome *outcome)
{
    const struct term *result = &summary->terms.items[outcome->result.term];
    VECTOR_EACH (other, &summary->outcomes)
        if (other != outcome && (other->result.term == outcome->result.term ||
                                 (result->kind != TERM_NUMBER && result->kind != TERM_ALLOCATION)))
            return true;
    return false;
}

/* Whether the caller passes anything that could rule out an outcome, had its conditions been kept.
 */
static bool passes_known_value(const struct run *run, const struct call *call)
{
    for (uint32_t i = 0; i < call->count; i++) {
        enum term_kind kind = run_root(run, call->arguments[i].value.term)->kind;
        if (kind == TERM_NUMBER || kind == TERM_SYMBOL)
            return true;
    }
    return false;
}

static bool is_outside_value(struct translation *translation, term_id id)
{
    const struct run *run = translation->run;
    return run->unit->symbols.items[run->function->symbol].linkage != IR_STATIC &&
           run_root(run, translate(translation, id).term)->kind == TERM_PARAMETER;
}

/* Whether the outcome turns on a string that comes straight from outside the unit, so that the
 * caller has no way to know better. */
static bool searches_outside_text(struct translation *translation, const struct state *outcome)
{
    bool only_searches = (outcome->flags & STATE_COMPARED_TEXT) &&
                         !(outcome->flags & (STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN));
    VECTOR_EACH (object, &outcome->objects)
        if (only_searches && (object->flags & OBJECT_MAY_BE_USED) && object->extent <= 1 &&
            translation_term(translation, object->root)->kind == TERM_PARAMETER &&
            is_outside_value(translation, object->root))
            return true;
    return false;
}

/* The same for numbers. Unlike text, they may be settled by a caller further up. */
static bool tests_outside_numbers(struct translation *translation, const struct state *outcome)
{
    VECTOR_EACH (fact, &outcome->facts)
        if (translation_term(translation, fact->term)->type.kind != IR_INTEGER ||
            !is_outside_value(translation, fact->term))
            return false;
    return outcome->facts.count && !(outcome->flags & STATE_OPAQUE);
}

static unsigned decision_flags(struct translation *translation, const struct outcome *outcome)
{
    const struct run *run = translation->run;
    uint32_t flags = outcome->state.flags;
    /* A callee's care for a null input is no sign that this caller passes one. */
    if (translation->assumes_null || (flags & STATE_ALLOCATION_FAILED) ||
        ((flags & STATE_OPAQUE) && passes_known_value(run, translation->call)))
        return DECISION_GUESS | DECISION_CONTRACT;
    if (!(flags & STATE_MAY_HAVE_STOPPED)) {
        if ((outcome->is_on_text && !outcome->is_guess) ||
            searches_outside_text(translation, &outcome->state))
            return DECISION_ON_TEXT;
        if (tests_outside_numbers(translation, &outcome->state))
            return DECISION_NAMED;
    }
    return DECISION_CONTRACT | (outcome->is_guess ? DECISION_GUESS : 0);
}

/* A stream, say, is written by every use, and none of that is a count of ours. */
static bool is_library_handle(const struct object *object)
{
    return (object->flags & OBJECT_HOLDS_INPUT) && object->family &&
           strcmp(object->family, MODEL_HEAP_FAMILY) != 0;
}

/* "Frees its argument when it fails": the result tells, and no count or flag has a say. */
static bool announces_release(const struct translation *translation, const struct outcome *outcome)
{
    VECTOR_EACH (fact, &outcome->state.facts)
        if ((translation_term(translation, fact->term)->flags & TERM_INPUT) &&
            translation_term(translation, fact->term)->type.kind == IR_INTEGER)
            return false;
    VECTOR_EACH (object, &outcome->state.objects)
        if (object->status == OBJECT_RELEASED && !is_library_handle(object) &&
            (object->dirty || (object->flags & (OBJECT_ESCAPED | OBJECT_MODIFIED))))
            return false;
    return !outcome->is_guess && !outcome_has_twin(translation->summary, outcome);
}

void weigh_outcome(struct weighing *weighing, struct translation *translation,
                   const struct outcome *outcome)
{
    weighing->outcomes[weighing->count] = outcome;
    weighing->nulls |= (uint32_t)translation->assumes_null << weighing->count;
    weighing->flags[weighing->count] = decision_flags(translation, outcome);
    weighing->announced |= (uint32_t)announces_release(translation, outcome) << weighing->count;
    weighing->count++;
}

/* What the call's result points into; NULL if it is no pointer. */
static const struct term *result_root(const struct run *run, const struct state *state)
{
    const struct slot *slot = state_find_slot(state, NAMES, (int32_t)run->instruction->result);
    return slot && slot->value.type.kind == IR_POINTER ? run_root(run, slot->value.term) : NULL;
}

/* A function that returns sometimes a new object and sometimes a borrowed one leaves the caller to
 * know which. */
static void doubt_mixed_ownership(struct run *run, struct state **states, uint32_t count)
{
    bool borrows = false;
    for (uint32_t i = 0; i < count; i++) {
        const struct term *root = result_root(run, states[i]);
        borrows |= root && (root->kind == TERM_SYMBOL || root->kind == TERM_LOCAL ||
                            term_is_supplied(root));
    }
    for (uint32_t i = 0; borrows && i < count; i++) {
        const struct term *root = result_root(run, states[i]);
        if (root && root->kind == TERM_ALLOCATION && root->site == run->at)
            run_object(run, states[i], root->root)->belief.doubt = FULL_DOUBT;
    }
}

static bool stores_argument(const struct summary *summary, const struct outcome *outcome,
                            uint32_t position)
{
    VECTOR_EACH (slot, &outcome->state.slots) {
        const struct term *root =
            &summary->terms.items[summary->terms.items[slot->value.term].root];
        if (root->kind == TERM_PARAMETER && root->number == position)
            return true;
    }
    return false;
}

/* Whether the outcome turns on nothing but the numbers passed. */
static bool checks_arguments(const struct summary *summary, const struct outcome *outcome)
{
    VECTOR_EACH (object, &outcome->state.objects)
        if (object->flags & OBJECT_MAY_BE_USED)
            return false;
    VECTOR_EACH (fact, &outcome->state.facts)
        if (summary->terms.items[fact->term].kind == TERM_INITIAL)
            return false;
    return !(outcome->state.flags &
             (STATE_ALLOCATION_FAILED | STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN));
}

/* A caller that ignores the result knows that its arguments pass the callee's checks, and that
 * nothing is null; so the callee takes its object. */
static void doubt_refusals(struct run *run, const struct call *call, const struct summary *summary,
                           const struct weighing *weighing, struct state **states)
{
    for (uint32_t position = 0; position < call->count; position++) {
        term_id root = run_term(run, call->arguments[position].value.term)->root;
        if (run_term(run, root)->kind != TERM_ALLOCATION)
            continue;
        uint32_t storing = 0;
        for (uint32_t i = 0; i < weighing->count; i++)
            storing |= (uint32_t)stores_argument(summary, weighing->outcomes[i], position) << i;
        for (uint32_t i = 0; storing && i < weighing->count; i++) {
            struct object *object = state_find_object(states[i], root);
            if (!(storing >> i & 1) && object && object->status == OBJECT_OWNED &&
                ((weighing->nulls >> i & 1) || checks_arguments(summary, weighing->outcomes[i])))
                object->belief = (struct belief){.doubt = FULL_DOUBT};
        }
    }
}

static bool has_lost(const struct state *state, const struct loss *loss)
{
    for (uint32_t i = 0; i < state->loss_count; i++)
        if (state->losses[i]->birth == loss->birth)
            return true;
    return false;
}

/* An outcome that has lost its conditions may overwrite a pointer that the callee would spare. */
static void doubt_opaque_losses(struct run *run, const struct weighing *weighing,
                                struct state **states, uint32_t at)
{
    struct state *state = states[at];
    for (uint32_t k = 0; k < state->loss_count; k++)
        for (uint32_t i = 0; i < weighing->count && state->losses[k]->is_certain; i++)
            if (!has_lost(states[i], state->losses[k]) &&
                !(weighing->outcomes[i]->state.flags & STATE_ALLOCATION_FAILED)) {
                struct loss *loss = arena_copy(&run->arena, state->losses[k], sizeof *loss);
                loss->is_certain = false;
                state->losses[k] = loss;
            }
}

void weigh_results(struct run *run, const struct call *call, const struct summary *summary,
                   const struct weighing *weighing, struct state **states)
{
    for (uint32_t i = 0; i < weighing->count; i++) {
        decision_take(run, states[i], weighing->flags[i]);
        states[i]->flags |= STATE_OPAQUE;

        if (weighing->outcomes[i]->state.flags & STATE_OPAQUE)
            doubt_opaque_losses(run, weighing, states, i);
    }
    evidence_weigh_outcomes(run, states, weighing->count, weighing->announced);
    doubt_mixed_ownership(run, states, weighing->count);
    if (run->instruction->result == IR_NONE)
        doubt_refusals(run, call, summary, weighing, states);
}
