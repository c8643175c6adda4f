/* A call to a function that is known by its summary: one state for each outcome whose conditions
 * the caller can meet. What the callee does to its inputs is judged here, with the caller's values.
 */
#include "search/call.h"

#include "search/cells.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/format.h"
#include "search/operate.h"
#include "search/translate.h"

static bool is_input(const struct translation *translation, term_id id)
{
    return (translation_term(translation, id)->flags & TERM_INPUT) ||
           term_is_supplied(translation_term(translation, id));
}

static struct subject subject_of(struct translation *translation, term_id id)
{
    struct subject subject = {translate(translation, id), .summary = translation->summary,
                              .term = id};
    const struct term *term = translation_term(translation, id);
    if (term->kind == TERM_PARAMETER && term->number < translation->call->count)
        subject.operand = translation->call->arguments[term->number].operand;
    return subject;
}

static bool meets_conditions(struct translation *translation, const struct state *outcome)
{
    VECTOR_EACH (fact, &outcome->facts)
        if (!filter_narrow(translation->run, translation->state,
                           translate(translation, fact->term).term, fact->range))
            return false;
    return true;
}

/* Everything is read before anything is written. */
static void read_inputs(struct translation *translation, const struct outcome *outcome)
{
    const struct state *effects = &outcome->state;
    VECTOR_EACH (object, &effects->objects) {
        translate(translation, object->root);
        if (object->size)
            translate(translation, object->size);
    }
    VECTOR_EACH (slot, &effects->slots) {
        translate(translation, slot->base);
        translate(translation, slot->value.term);
    }
    term_id others[] = {outcome->result.term, effects->copy.to, effects->copy.from,
                        effects->copy.size};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (others[i])
            translate(translation, others[i]);
}

static const struct event *wrapped(struct translation *translation, const struct event *inner,
                                   bool is_result)
{
    if (!inner)
        return NULL;
    struct event *event =
        call_event(translation->run, translation->state, translation->call, inner->kind, inner);
    if (is_result)
        event->operand = run_result(translation->run);
    return event;
}

static void add_new_objects(struct translation *translation, const struct outcome *outcome)
{
    VECTOR_EACH (made, &outcome->state.objects) {
        if (is_input(translation, made->root))
            continue;
        struct object object = *made;
        object.root = translate(translation, made->root).term;
        object.size = made->size ? translate(translation, made->size).term : 0;
        if (run_term(translation->run, object.root)->root != object.root)
            continue;
        object.birth = wrapped(translation, made->birth, made->root == outcome->result.term);
        object.end = wrapped(translation, made->end, false);
        object.holder = made->flags & OBJECT_ON_STACK ? made->holder : NULL;
        state_put_object(&translation->run->pool, translation->state, object);
    }
}

static void use_input(struct translation *translation, const struct object *input)
{
    struct subject subject = subject_of(translation, input->root);
    struct use use = {.kind = input->flags & OBJECT_MODIFIED ? PROBE_WRITE : PROBE_READ,
                      .callee = translation->call->callee,
                      .inner = input->use};
    if (input->flags & OBJECT_USED) {
        use.size = input->extent;
    } else if (input->flags & OBJECT_USED_UNLESS_NULL) {
        use.may_be_null = true;
    } else {
        use.may_be_null = true;
        bool is_argument = translation_term(translation, input->root)->kind == TERM_PARAMETER;
        use.likelihood =
            is_argument && (input->flags & OBJECT_MAY_BE_USED) ? USE_PROBABLE : USE_POSSIBLE;
    }
    observe_use(translation->run, translation->state, &subject, use);
}

/* The link of an empty ring leads back to its head, where a walk round it stops. */
static bool leads_back(struct translation *translation, term_id id)
{
    const struct term *term = translation_term(translation, id);
    const struct run *run = translation->run;
    if (term->kind != TERM_INITIAL)
        return false;
    term_id holder = translate(translation, term->a).term;
    term_id target = translate(translation, id).term;
    return run_term(run, holder)->root == run_term(run, target)->root;
}

static void release_input(struct translation *translation, const struct object *input)
{
    struct subject subject = subject_of(translation, input->root);
    term_id root = run_term(translation->run, subject.value.term)->root;
    /* If it was dead already, the use that came first is the fault. */
    if ((input->flags & OBJECT_USED_UNLESS_NULL) &&
        run_object_view(translation->run, translation->state, root).status == OBJECT_RELEASED)
        return;
    call_release(translation->run, translation->state, translation->call, &subject, input->family,
                 (struct use){.offset = input->released_at,
                              .may_have_moved = input->flags & OBJECT_RELEASED_INSIDE,
                              .inner = input->end});
}

static uint32_t release_time(const struct translation *translation, const struct object *object)
{
    bool is_released = object->status == OBJECT_RELEASED && is_input(translation, object->root);
    return is_released && object->end ? object->end->time : UINT32_MAX;
}

/* An argument that the callee hands to unknown code counts, as it would without the callee's body.
 */
static bool is_passed_on_or_used(const struct translation *translation, const struct object *input)
{
    return (input->flags & OBJECT_MAY_BE_USED) ||
           (escape_is_handed_on(input) && input->status == OBJECT_PLAIN &&
            translation_term(translation, input->root)->kind == TERM_PARAMETER);
}

/* In the callee's order, which matters when two of its inputs are one object to the caller. */
static void use_and_release(struct translation *translation, const struct state *outcome)
{
    for (uint32_t done = 0, next; done != UINT32_MAX; done = next) {
        next = UINT32_MAX;
        VECTOR_EACH (object, &outcome->objects)
            if (release_time(translation, object) > done &&
                release_time(translation, object) < next)
                next = release_time(translation, object);
        VECTOR_EACH (object, &outcome->objects) {
            uint32_t time = object->flags & OBJECT_USED && object->used_at ? object->used_at : 1;
            if (is_passed_on_or_used(translation, object) && time > done && time <= next &&
                is_input(translation, object->root))
                use_input(translation, object);
        }
        VECTOR_EACH (object, &outcome->objects)
            if (next != UINT32_MAX && release_time(translation, object) == next &&
                !((outcome->flags & STATE_OPAQUE) && leads_back(translation, object->root)))
                release_input(translation, object);
    }
}

static void check_copy(struct translation *translation, const struct copy *copy)
{
    struct run *run = translation->run;
    struct state *state = translation->state;
    struct subject from = subject_of(translation, copy->from);
    struct subject to = copy->to ? subject_of(translation, copy->to) : (struct subject){0};
    term_id size = translate(translation, copy->size).term;
    struct range bytes = filter_range(run, state, size);
    if (bytes.low <= 0 || bytes.low > INT64_MAX) {
        call_remember_copy(
            run, state, translation->call,
            (struct copy){to.value.term, from.value.term, size, copy->may_overlap, copy->event});
        return;
    }
    struct use use = {.kind = PROBE_WRITE,
                      .size = (int64_t)bytes.low,
                      .callee = translation->call->callee,
                      .inner = copy->event};
    if (copy->to)
        observe_use(run, state, &to, use);
    use.kind = PROBE_READ;
    observe_use(run, state, &from, use);
    use.kind = PROBE_COPY;
    if (copy->to && !copy->may_overlap)
        observe_pair(run, state, &to, &from, use);
}

static void apply_escapes(struct translation *translation, const struct state *outcome)
{
    struct run *run = translation->run;
    struct state *state = translation->state;
    VECTOR_EACH (object, &outcome->objects) {
        term_id pointer = translate(translation, object->root).term;
        if (!is_input(translation, object->root))
            continue;
        if (object->flags & OBJECT_BLURRED)
            escape_blur(run, state, pointer);
        else if (object->flags & OBJECT_ESCAPED)
            escape_pointer(run, state, pointer);
        else if (object->flags & OBJECT_CONTENTS_ESCAPED)
            escape_contents(run, state, run_term(run, pointer)->root);
    }
    /* An address that travels as a number is not followed into the callee. */
    for (uint32_t i = 0; i < translation->call->count; i++)
        if (translation->call->arguments[i].value.type.kind == IR_INTEGER)
            escape_pointer(run, state, translation->call->arguments[i].value.term);
    if (outcome->flags & STATE_READ_UNKNOWN) {
        escape_exposed(run, state, ALL_BUCKETS, 0);
        for (uint32_t i = 0; i < translation->call->count; i++)
            if (term_is_supplied(run_root(run, translation->call->arguments[i].value.term)))
                escape_exposed(run, state, ALL_BUCKETS, translation->call->arguments[i].value.term);
        state->flags |= STATE_READ_UNKNOWN;
    }
}

static void apply_clobbers(struct translation *translation, const struct state *outcome)
{
    struct run *run = translation->run;
    struct state *state = translation->state;
    VECTOR_EACH (object, &outcome->objects) {
        term_id pointer = translate(translation, object->root).term;
        if (!is_input(translation, object->root) || run_root(run, pointer)->kind <= TERM_UNDEFINED)
            continue;
        if (object->dirty) {
            clobber_dirty(run, state, pointer, object->dirty);
            clobber_aliases(run, state, run_term(run, pointer)->root, outcome->written);
        }
        if (object->flags & OBJECT_HOLDS_INPUT)
            cells_note_input(run, state, pointer);
        if (object->flags & OBJECT_UNFILLED) {
            run_object(run, state, run_term(run, pointer)->root)->flags |= OBJECT_UNFILLED;
            clobber_aliases(run, state, operate_inside(run, state, pointer, range_between(0, 1), 0),
                            outcome->dirty);
        }
    }
    if (outcome->flags & (STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN))
        clobber_by_unknown_code(run, state, outcome->flags & STATE_LENT_UNKNOWN);
    if (outcome->dirty && !(outcome->flags & STATE_LENT_UNKNOWN))
        clobber_aliases(run, state, 0, outcome->dirty);
}

static struct value value_of(struct translation *translation, struct value theirs, bool is_result)
{
    struct value value = translate(translation, theirs.term);
    value.type = theirs.type;
    if (theirs.origin && ((theirs.flags & VALUE_NULL) || !is_input(translation, theirs.term))) {
        value.flags = theirs.flags & (VALUE_NULL | VALUE_FAILED);
        value.origin = wrapped(translation, theirs.origin, is_result);
    }
    value.flags |= theirs.flags & VALUE_BLANK;
    return value;
}

/* Names the member in which the callee leaves a new object. */
static void note_holding(struct translation *translation, const struct outcome *outcome,
                         const struct slot *slot, struct access access)
{
    struct run *run = translation->run;
    VECTOR_EACH (made, &outcome->state.objects) {
        if (made->root != slot->value.term || made->status != OBJECT_OWNED || !made->holder)
            continue;
        struct subject base = slot->base == outcome->result.term
                                  ? (struct subject){.operand = run_result(run)}
                                  : subject_of(translation, slot->base);
        access.field = made->holder;
        cells_note_holding(run, translation->state, access, translate(translation, made->root).term,
                           observe_name(run, &base));
    }
}

static void apply_outcome(struct translation *translation, const struct outcome *outcome)
{
    struct run *run = translation->run;
    struct state *state = translation->state;
    const struct state *effects = &outcome->state;
    read_inputs(translation, outcome);
    add_new_objects(translation, outcome);
    if (effects->copy.size)
        check_copy(translation, &effects->copy);
    format_pass_extra(run, state, translation->call, translation->summary->parameter_count,
                      effects->flags & STATE_PRINTS_EXTRA);
    apply_escapes(translation, effects);
    use_and_release(translation, effects);
    apply_clobbers(translation, effects);
    VECTOR_EACH (slot, &effects->slots) {
        struct access access = {translate(translation, slot->base).term, slot->offset,
                                slot->value.type, slot->bucket, NULL};
        cells_store(run, state, access, value_of(translation, slot->value, false));
        if (translation_term(translation, slot->value.term)->kind == TERM_ALLOCATION)
            note_holding(translation, outcome, slot, access);
    }
    struct ir_type type = run_result_type(run);
    struct value result =
        outcome->result.term ? value_of(translation, outcome->result, true) : (struct value){0};
    if (result.term && type.kind != IR_OTHER)
        result.term = operate_convert(run, state, result.term, type);
    if (type.kind != IR_OTHER)
        run_bind(run, state, result.term ? result : run_unknown(run, type, 0));
    state->flags |= effects->flags & STATE_MUST_FLAGS;
    collect_after_instruction(run, state);
}

static bool has_lost_conditions(const struct outcome *outcome)
{
    return (outcome->state.flags & (STATE_OPAQUE | STATE_ALLOCATION_FAILED)) == STATE_OPAQUE;
}

static bool is_known_to_meet(struct translation *translation, const struct state *outcome)
{
    VECTOR_EACH (fact, &outcome->facts) {
        term_id term = translate(translation, fact->term).term;
        if ((translation_term(translation, fact->term)->flags & TERM_INPUT) &&
            !range_within(filter_range(translation->run, translation->state, term), fact->range))
            return false;
    }
    return true;
}

/* Whether the caller is known to meet every condition of some outcome. A call takes only one path,
 * so that rules out the opaque outcomes too, whose conditions the summary does not state. */
static bool is_settled(struct run *run, struct state *state, const struct call *call,
                       const struct summary *summary)
{
    bool has_opaque = false;
    VECTOR_EACH (outcome, &summary->outcomes)
        has_opaque |= has_lost_conditions(outcome);
    VECTOR_EACH (outcome, &summary->outcomes) {
        uint32_t inexact = STATE_OPAQUE | STATE_ALLOCATION_FAILED | STATE_RAN_UNKNOWN;
        if (!has_opaque || (outcome->state.flags & inexact) || !outcome->state.facts.count)
            continue;
        struct translation translation = translation_start(run, state, call, summary);
        if (is_known_to_meet(&translation, &outcome->state))
            return true;
    }
    return false;
}

void call_by_summary(struct run *run, struct state *state, const struct call *call,
                     const struct summary *summary)
{
    bool skips_opaque = is_settled(run, state, call, summary);
    uint32_t first = call->results->count, first_shared = run->shared_used;
    uint32_t compared_text = 0;
    for (uint32_t i = 0; i < summary->outcomes.count; i++) {
        const struct outcome *outcome = &summary->outcomes.items[i];
        bool is_last = i + 1 == summary->outcomes.count;
        struct translation translation =
            translation_start(run, is_last ? state : state_copy(&run->pool, state), call, summary);
        run->shared_used = first_shared;
        run->steps += 1 + (outcome->state.slots.count + outcome->state.objects.count) / 2;
        if ((skips_opaque && has_lost_conditions(outcome)) ||
            !meets_conditions(&translation, &outcome->state)) {
            state_discard(&run->pool, translation.state);
            continue;
        }
        compared_text |= outcome->state.flags & STATE_COMPARED_TEXT;
        apply_outcome(&translation, outcome);
        VECTOR_PUSH(&run->arena, call->results, translation.state);
    }
    if (!summary->outcomes.count)
        state_discard(&run->pool, state);
    /* The caller's facts need not say which of several outcomes it took. */
    for (uint32_t i = first; i < call->results->count && call->results->count > first + 1; i++)
        call->results->items[i]->flags |= STATE_OPAQUE | compared_text;
}
