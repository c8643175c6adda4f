#include "search/observe.h"

#include "ir/names.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/ledger.h"
#include "search/sources.h"
#include "search/target.h"

#include <string.h>

const char *observe_name(struct run *run, const struct subject *subject)
{
    enum {
        MOST_NAMED = 16
    };
    if (!subject->summary)
        return ir_operand_name(&run->arena, run->unit, run->function, subject->operand);
    const char *arguments[MOST_NAMED] = {0};
    uint32_t count = 0;
    for (; count + 1 < run->instruction->operand_count && count < MOST_NAMED; count++)
        arguments[count] = ir_operand_name(&run->arena, run->unit, run->function,
                                           run->instruction->operands[count + 1]);
    return summary_term_name(&run->arena, run->unit, subject->summary->terms.items, subject->term,
                             arguments, count);
}

static ir_place definition_of(const struct run *run, struct ir_operand operand)
{
    if (operand.kind != IR_VALUE)
        return 0;
    const struct ir_value *value = &run->function->values.items[operand.index];
    return value->name && value->definition != IR_NONE
               ? run->function->instructions.items[value->definition].place
               : 0;
}

static struct fault fault_of(struct run *run, const struct state *state,
                             const struct subject *subject, const struct probe *probe, int check)
{
    const struct ir_instruction *instruction = run->instruction;
    struct fault fault = {
        .check = check,
        .probe = *probe,
        .place = instruction->place ? instruction->place : state->place,
        .name = observe_name(run, subject),
        .is_argument =
            subject->summary && subject->summary->terms.items[subject->term].kind == TERM_PARAMETER,
        .aliased = subject->summary ? 0 : definition_of(run, subject->operand),
    };
    if (instruction->opcode == IR_LOAD || instruction->opcode == IR_STORE) {
        fault.accessed = ir_member_name(&run->arena, fault.name, instruction->field);
        struct ir_operand base = ir_address_base(run->function, subject->operand);
        fault.name = ir_operand_name(&run->arena, run->unit, run->function, base);
        fault.aliased = definition_of(run, base);
    }
    return fault;
}

/* Whether the probe is a fault; if so, describes it for the caller to adjust and add. */
static bool judge(struct run *run, const struct state *state, const struct subject *subject,
                  const struct probe *probe, struct fault *fault)
{
    const struct judge *judge = &run->around->judge;
    int check = judge->decide(judge, probe);
    if (check == NO_FAULT || filter_is_contradictory(run, state))
        return false;
    *fault = fault_of(run, state, subject, probe, check);
    return true;
}

/* Whether the compiler itself names the local as the destination. */
static bool is_initialiser(const struct run *run, const struct subject *subject)
{
    const struct ir_instruction *instruction = run->instruction;
    if (instruction->opcode == IR_CALL)
        return (instruction->flags & IR_RETURNS_AGGREGATE) || !subject->summary;
    return subject->operand.kind == IR_LOCAL ||
           (subject->operand.kind == IR_VALUE &&
            !run->function->values.items[subject->operand.index].name);
}

static struct probe probe_of(struct run *run, const struct state *state,
                             const struct subject *subject, struct use use)
{
    return (struct probe){.kind = use.kind,
                          .is_initialiser = is_initialiser(run, subject),
                          .target = target_of(run, state, subject->value),
                          .size = use.size,
                          .callee = use.callee,
                          .inner = use.inner};
}

/* After a merge, a pointer may dangle on only some of the paths that the state stands for. */
static void check_merged(struct run *run, const struct state *state, const struct subject *subject,
                         struct use use)
{
    if (!run->has_merged_release)
        return;
    struct subject dangling = *subject;
    dangling.value.term = sources_find_released(run, state, subject->value.term);
    if (!dangling.value.term || filter_is_null(run, state, subject->value.term))
        return;
    struct probe probe = probe_of(run, state, &dangling, use);
    probe.target.status = OBJECT_RELEASED;
    struct fault fault;
    if (probe.target.end && judge(run, state, &dangling, &probe, &fault))
        ledger_add(run, &fault);
}

static void shift(struct target *target, int64_t offset)
{
    target->offset = range_between(target->offset.low + offset, target->offset.high + offset);
}

/* Whether `p[i]` is in bounds is for the caller to judge, who knows both. */
static void remember_element(struct run *run, struct state *state, const struct subject *subject,
                             struct use use)
{
    if (state->copy.size)
        return;
    term_id element = terms_plus(&run->terms, subject->value.term, use.offset, run->pointer_type);
    struct event *event = run_event(run, state, EVENT_USED, subject->operand);
    event->callee = use.callee;
    event->inner = use.inner;
    state->copy = (struct copy){use.kind == PROBE_WRITE ? element : 0, element,
                                terms_number(&run->terms, use.size), true, event};
}

static void record_use(struct run *run, struct state *state, const struct subject *subject,
                       struct use use)
{
    const struct term *term = run_term(run, subject->value.term), *root = run_term(run, term->root);
    term_id base = term->kind == TERM_PLUS && term != root ? term->a : subject->value.term;
    bool is_certain = use.likelihood == USE_CERTAIN && !use.may_be_null;
    bool is_recorded = term_is_supplied(root) ||
                       (run->around->judge.wants_null_tests && root->kind == TERM_UNKNOWN);
    struct range not_null = range_without(range_of_type(run->pointer_type), 0);
    if (is_certain && ((run_term(run, base)->flags | root->flags) & TERM_MAY_FAIL))
        filter_narrow(run, state, root->flags & TERM_MAY_FAIL ? term->root : base, not_null);
    else if (is_certain && root->kind == TERM_UNKNOWN && !state_find_fact(state, term->root))
        state_put_fact(&run->pool, state, (struct fact){term->root, not_null});
    if (!is_recorded || use.likelihood == USE_POSSIBLE)
        return;
    struct object *object = run_object(run, state, term->root);
    if (object->status != OBJECT_PLAIN)
        return;
    if (!object->use || (is_certain && !(object->flags & OBJECT_USED))) {
        struct event *event = run_event(run, state, EVENT_USED, subject->operand);
        event->callee = use.callee;
        event->inner = use.inner;
        object->use = event;
    }
    object->flags |=
        OBJECT_MAY_BE_USED | (use.likelihood == USE_CERTAIN ? OBJECT_USED_UNLESS_NULL : 0);
    object->used_at = run->clock;
    if (!is_certain)
        return;
    object->flags |= OBJECT_USED | (use.kind == PROBE_WRITE ? OBJECT_MODIFIED : 0);
    wide end = (wide)use.offset + use.size + (base == subject->value.term ? 0 : term->number);
    if (base != term->root && use.size && (term->flags & TERM_INPUT))
        remember_element(run, state, subject, use);
    if (base == term->root && use.size && end > object->extent && end < INT32_MAX)
        object->extent = (int32_t)end;
}

/* Most pointers are of this kind, and no check has anything to say about them. */
static bool is_unremarkable(const struct run *run, const struct state *state, struct value pointer)
{
    const struct term *term = run_term(run, pointer.term), *root = run_term(run, term->root);
    if (term_is_object(root) || root->kind <= TERM_UNDEFINED || (pointer.flags & VALUE_NULL) ||
        ((term->flags | root->flags | run_term(run, term->a)->flags) & TERM_MAY_FAIL))
        return false;
    const struct object *object = state_find_object(state, term->root);
    if (object && (object->status != OBJECT_PLAIN || (object->flags & OBJECT_USED)))
        return object->status == OBJECT_PLAIN;
    return !filter_is_null(run, state, term->root);
}

/* The path goes on only to find other faults, so copies of the pointer must not fault again. */
static void forget_invalid(struct run *run, struct state *state, struct value pointer)
{
    term_id root = run_term(run, pointer.term)->root;
    VECTOR_EACH (slot, &state->slots)
        if (pointer.origin && slot->value.origin == pointer.origin &&
            run_term(run, slot->value.term)->root == root) {
            uint8_t written = slot->value.flags & VALUE_WRITTEN;
            slot->value = run_unknown(run, slot->value.type, TERM_VAGUE);
            slot->value.flags = written;
        }
}

/* A path that faults is either impossible or has its warning, so no leaks follow from it. After a
 * forced merge, though, the state may stand for sound paths too. */
static void forgive_leaks(struct run *run, struct state *state)
{
    if (!run->forced_merges)
        escape_owned(run, state);
}

void observe_use(struct run *run, struct state *state, const struct subject *subject,
                 struct use use)
{
    check_merged(run, state, subject, use);
    if (is_unremarkable(run, state, subject->value)) {
        record_use(run, state, subject, use);
        return;
    }
    struct probe probe = probe_of(run, state, subject, use);
    struct target *target = &probe.target;
    if (use.may_be_null && target->kind == TARGET_NULL)
        return;
    target->may_fail &= !use.may_be_null;
    bool is_invalid = target->kind == TARGET_NULL || target->kind == TARGET_UNDEFINED;
    target_at_last_iteration(run, state, subject->value.term, target);
    shift(target, use.offset);
    target->is_past_end =
        use.offset >= 0 && target_is_past_end(run, state, subject->value.term, use.skipped);
    struct fault fault;
    if (judge(run, state, subject, &probe, &fault))
        ledger_add(run, &fault);
    if (is_invalid && use.likelihood == USE_CERTAIN) {
        state->flags |= STATE_DOOMED;
        forget_invalid(run, state, subject->value);
    }
    if (target->status >= OBJECT_RELEASED || (state->flags & STATE_DOOMED))
        forgive_leaks(run, state);
    if (!is_invalid)
        record_use(run, state, subject, use);
}

bool observe_release(struct run *run, struct state *state, const struct subject *subject,
                     const char *family, struct use use)
{
    struct probe probe = probe_of(run, state, subject, use);
    probe.family = family;
    check_merged(run, state, subject, use);
    if (use.offset == ANY_OFFSET)
        probe.target.offset = range_of_type(run->offset_type);
    else
        shift(&probe.target, use.offset);
    if (probe.target.kind == TARGET_NULL)
        return false;
    struct fault fault;
    if (use.may_have_moved) {
        struct probe moved = probe;
        moved.target.offset = range_between(1, INT32_MAX);
        if (judge(run, state, subject, &moved, &fault))
            ledger_add(run, &fault);
    }
    if (judge(run, state, subject, &probe, &fault)) {
        ledger_add(run, &fault);
        forgive_leaks(run, state);
        if (!range_has_zero(probe.target.offset) && probe.target.kind == TARGET_HEAP)
            return false;
    }
    return probe.target.status < OBJECT_RELEASED &&
           (probe.target.kind == TARGET_HEAP || probe.target.kind == TARGET_UNKNOWN) &&
           run_term(run, probe.target.root)->kind != TERM_NUMBER;
}

void observe_pair(struct run *run, struct state *state, const struct subject *first,
                  const struct subject *second, struct use use)
{
    const struct term *a = run_term(run, first->value.term), *b = run_term(run, second->value.term);
    bool share_base = (a->kind == TERM_PLUS ? a->a : first->value.term) ==
                      (b->kind == TERM_PLUS ? b->a : second->value.term);
    if (use.kind == PROBE_COPY ? !share_base
                               : !term_is_object(run_term(run, a->root)) ||
                                     !term_is_object(run_term(run, b->root)) || a->root == b->root)
        return;
    struct probe probe = probe_of(run, state, first, use);
    probe.other = target_of(run, state, second->value);
    probe.distance = (int64_t)((uint64_t)(a->kind == TERM_PLUS ? a->number : 0) -
                               (uint64_t)(b->kind == TERM_PLUS ? b->number : 0));
    struct fault fault;
    if (judge(run, state, first, &probe, &fault)) {
        fault.other_name = observe_name(run, second);
        ledger_add(run, &fault);
    }
}

void observe_null_test(struct run *run, struct state *state, const struct subject *subject)
{
    if (!run->around->judge.wants_null_tests ||
        run_term(run, subject->value.term)->root != subject->value.term)
        return;
    struct probe probe = probe_of(run, state, subject, (struct use){.kind = PROBE_NULL_TEST});
    struct fault fault;
    if (judge(run, state, subject, &probe, &fault))
        ledger_add(run, &fault);
}

bool observe_return(struct run *run, struct state *state, const struct subject *subject)
{
    if (!term_is_object(run_root(run, subject->value.term)))
        return false;
    struct probe probe = probe_of(run, state, subject, (struct use){.kind = PROBE_RETURN});
    struct fault fault;
    if (!judge(run, state, subject, &probe, &fault))
        return false;
    fault.place = state->place;
    ledger_add(run, &fault);
    return true;
}

static void observe_loss(struct run *run, const struct loss *loss, ir_place place,
                         uint32_t instruction, uint8_t how)
{
    struct probe probe = {.kind = PROBE_LOSS,
                          .how = loss->place ? loss->how : how,
                          .target = {.kind = TARGET_HEAP,
                                     .status = OBJECT_OWNED,
                                     .family = loss->family,
                                     .birth = loss->birth}};
    const struct judge *judge = &run->around->judge;
    int check = judge->decide(judge, &probe);
    /* What main still holds when it returns is no leak: the program is over. */
    if (check == NO_FAULT || (probe.how == LOSS_AT_RETURN &&
                              strcmp(ir_function_name(run->unit, run->function), "main") == 0))
        return;
    struct fault fault = {.check = check,
                          .probe = probe,
                          .place = loss->place ? loss->place : place,
                          .name = loss->holder,
                          .member = loss->member};
    ledger_add_loss(run, &fault, loss->place ? loss->instruction : instruction, loss->came_round);
}

void observe_losses(struct run *run, struct state *state, uint32_t last)
{
    for (uint32_t i = 0; i < state->loss_count; i++)
        observe_loss(run, state->losses[i], state->place, last, LOSS_AT_RETURN);
    state->loss_count = 0;
}

void observe_losses_of_iteration(struct run *run, struct state *state, uint32_t since)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->loss_count; i++) {
        const struct loss *loss = state->losses[i];
        if (loss->place || loss->birth->time > since)
            observe_loss(run, loss, loss->birth->place, run_last_terminator(run, state),
                         LOSS_EACH_ITERATION);
        else
            state->losses[kept++] = loss;
    }
    state->loss_count = kept;
}
