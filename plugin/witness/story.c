#include "witness/story.h"

#include "ir/conditions.h"
#include "ir/names.h"
#include "witness/goal.h"
#include "witness/storage.h"

#include <string.h>

enum {
    MOST_BRANCHES = 8,
    MOST_GUARDS = 3,
    DEEPEST_BRANCH = 3, /* calls below the candidate's function */
    DEEPEST_SCENE = 4,  /* a longer chain of calls shows its first few and the last step */
};

struct teller {
    const struct slice *slice;
    const struct ir_unit *unit;
    const struct fault *fault;
    enum fault_class class;
    struct arena *arena;
    story_vector story;
    const struct frame *frame; /* of the last scene */
    ir_place place;            /* the last one passed */
    uint32_t first_guard; /* the time from which a test that merely leads to the fault is shown */
    bool has_told_cause;
};

static const char *name_of(const struct teller *teller, const struct action *action,
                           struct ir_operand operand)
{
    return ir_operand_name(teller->arena, teller->unit, action->frame->layout->function, operand);
}

static const char *result_name(const struct teller *teller, const struct action *action)
{
    uint32_t result = action_instruction(action)->result;
    return result == IR_NONE ? NULL
                             : name_of(teller, action, (struct ir_operand){IR_VALUE, result, 0});
}

static const char *accessed_name(const struct teller *teller, const struct action *action)
{
    const struct ir_instruction *access = action_instruction(action);
    return ir_memory_name(teller->arena, teller->unit, action->frame->layout->function,
                          access->operands[0], access->field);
}

static const char *callee_name(const struct teller *teller, const struct action *call)
{
    while (call->callee == IR_NONE && call->previous && call->previous->at == call->at)
        call = call->previous;
    return call->callee == IR_NONE ? NULL : teller->unit->symbols.items[call->callee].name;
}

static void push(struct teller *teller, const struct action *action, struct scene scene)
{
    int depth = slice_depth(teller->slice, action);
    scene.place = scene.place ? scene.place : action_instruction(action)->place;
    scene.place = scene.place ? scene.place : teller->place;
    scene.depth = depth < DEEPEST_SCENE ? depth : DEEPEST_SCENE;
    scene.function = ir_function_name(teller->unit, action->frame->layout->function);
    VECTOR_PUSH(teller->arena, &teller->story, scene);
}

static bool is_within(const struct frame *inner, const struct frame *outer)
{
    while (inner && inner->depth > outer->depth)
        inner = inner->caller;
    return inner == outer;
}

static const struct event *cause_event(const struct teller *teller)
{
    const struct target *target = &teller->fault->probe.target;
    return teller->class == FAULT_DEAD ? target->end : target->birth;
}

/* Shows the calls that lead down to the frame, as far as the last scene was not inside them. */
static void open_frame(struct teller *teller, const struct frame *frame)
{
    const struct slice *slice = teller->slice;
    if (!frame->entry || slice_depth(slice, frame->entry) < 0 || is_within(teller->frame, frame))
        return;
    open_frame(teller, frame->caller);
    struct scene call = {SCENE_CALL, .callee = callee_name(teller, frame->entry)};
    const struct event *cause = cause_event(teller);
    if (cause && cause->inner && !slice_depth(slice, frame->entry) &&
        is_within(slice->steps[slice->cause].action->frame, frame) &&
        !is_within(slice->steps[slice->fault].action->frame, frame)) {
        call.kind = SCENE_EVENT;
        call.event = cause->kind;
        call.name = event_subject(teller->arena, teller->unit, cause);
    }
    if (slice_depth(slice, frame->entry) < DEEPEST_SCENE - 1)
        push(teller, frame->entry, call);
}

static void add(struct teller *teller, const struct action *action, struct scene scene)
{
    open_frame(teller, action->frame);
    teller->frame = action->frame;
    push(teller, action, scene);
}

/* What a summary says of the inside of a callee that was not entered. */
static void add_inner(struct teller *teller, const struct event *event)
{
    for (uint32_t depth = VECTOR_LAST(&teller->story).depth + 1; event;
         event = event->inner, depth++)
        VECTOR_PUSH(teller->arena, &teller->story,
                    story_scene_of(teller->arena, teller->unit, event, depth));
}

static void add_event(struct teller *teller, const struct action *action, enum event_kind kind,
                      const char *name)
{
    const struct event *cause = cause_event(teller);
    if (cause && cause->kind == kind && !slice_depth(teller->slice, action) &&
        cause->place == action_instruction(action)->place)
        name = event_subject(teller->arena, teller->unit, cause);
    add(teller, action,
        (struct scene){SCENE_EVENT, kind, .name = name,
                       .callee = action->inner ? callee_name(teller, action) : NULL});
    add_inner(teller, action->inner);
}

static void tell_edge(struct teller *teller, const struct action *edge)
{
    const struct ir_instruction *test = action_instruction(edge);
    const struct ir_function *function = edge->frame->layout->function;
    if (test->opcode == IR_BRANCH) {
        struct ir_condition condition =
            ir_condition_of(teller->arena, teller->unit, function, test);
        add(teller, edge,
            (struct scene){SCENE_BRANCH, .name = condition.text,
                           .holds = !edge->side != condition.is_negated});
    } else if (test->opcode == IR_SWITCH) {
        struct range range = solver_range(&teller->slice->path->solver, edge->inputs[0]->number);
        add(teller, edge,
            (struct scene){SCENE_CASE,
                           .name = ir_expression_text(teller->arena, teller->unit, function,
                                                      test->operands[0]),
                           .other = edge->side
                                        ? string_format(teller->arena, "%lld", (long long)range.low)
                                        : NULL});
    }
}

/* The name of the pointer that a release was given. */
static const char *released_name(const struct teller *teller, const struct action *release)
{
    const struct ir_instruction *call = action_instruction(release);
    for (const struct action *value = release->inputs[0]; value && value->frame == release->frame;
         value = value->inputs[0])
        for (uint32_t i = 1; i < call->operand_count; i++)
            if (call->operands[i].kind == IR_VALUE && call->operands[i].index == value->defines)
                return name_of(teller, release, call->operands[i]);
    return NULL;
}

/* A copy or a store that hands the pointer to another name. */
static void tell_alias(struct teller *teller, const struct action *action)
{
    const struct ir_instruction *instruction = action_instruction(action);
    const struct ir_function *function = action->frame->layout->function;
    bool is_store = instruction->opcode == IR_STORE && action->kind == ACTION_STORE;
    bool is_named = action->defines == instruction->result && action->defines != IR_NONE &&
                    function->values.items[action->defines].name &&
                    (instruction->opcode == IR_COPY || instruction->opcode == IR_LOAD ||
                     instruction->opcode == IR_OFFSET);
    struct ir_type type =
        is_named ? function->values.items[action->defines].type : instruction->type;
    if ((!is_store && !is_named) || (type.kind != IR_POINTER && !action->root))
        return;
    const char *name = is_store ? accessed_name(teller, action) : result_name(teller, action);
    const char *other = instruction->opcode == IR_LOAD
                            ? accessed_name(teller, action)
                            : name_of(teller, action, instruction->operands[is_store]);
    bool is_null = !action->root && action->number == teller->slice->path->trial->zero;
    if (is_null && !teller->has_told_cause && teller->class != FAULT_OTHER) {
        add_event(teller, action, EVENT_SET_NULL, name);
        teller->has_told_cause = true;
    } else if (name && other && strcmp(name, other) != 0 && other[strlen(other) - 1] != ')') {
        add(teller, action,
            (struct scene){SCENE_ALIAS, .name = name, .other = other,
                           .holds = instruction->opcode != IR_OFFSET});
    }
}

static void tell_outcome(struct teller *teller, const struct sliced *step)
{
    const struct action *outcome = step->action;
    const char *callee = callee_name(teller, outcome);
    if (!callee || (outcome->flags & ACTION_FINDS_SET) || !(outcome->flags & ACTION_IS_CHOICE) ||
        (step->roles & ROLE_GUARD))
        return;
    if (outcome->source == SOURCE_FAILURE)
        add(teller, outcome, (struct scene){SCENE_FAILURE, .callee = callee});
    else if (outcome->flags & ACTION_FINDS_NULL)
        add(teller, outcome, (struct scene){SCENE_RESULT, .callee = callee, .other = "null"});
}

/* Whether a choice takes the allocation to have failed. */
static bool has_failed(const struct teller *teller, const struct action *birth)
{
    const struct action *choice = trie_get(&teller->slice->path->choices, birth->root);
    return choice && choice->time <= teller->slice->fault && (choice->flags & ACTION_FINDS_NULL) &&
           teller->slice->steps[choice->time].roles;
}

static void tell_value(struct teller *teller, const struct sliced *step)
{
    const struct action *action = step->action;
    const struct ir_instruction *instruction = action_instruction(action);
    bool is_tracked = action->root && action->root == teller->slice->path->tracked;
    if (action->kind == ACTION_ALLOCATE && has_failed(teller, action)) {
        add(teller, action, (struct scene){SCENE_FAILURE, .callee = callee_name(teller, action)});
    } else if (action->kind == ACTION_ALLOCATE && is_tracked) {
        add_event(teller, action,
                  teller->fault->probe.target.may_fail ? EVENT_MAY_FAIL : EVENT_ALLOCATED,
                  result_name(teller, action));
        if (teller->fault->probe.target.may_fail)
            VECTOR_LAST(&teller->story).callee = callee_name(teller, action);
    } else if (!(step->marks & MARK_CAUSE)) {
        if (teller->class == FAULT_LEAK && is_tracked && action->kind == ACTION_STORE &&
            !slice_depth(teller->slice, action))
            tell_alias(teller, action);
    } else if (action->kind == ACTION_RELEASE) {
        add_event(teller, action, EVENT_RELEASED, released_name(teller, action));
    } else if (action->kind == ACTION_END_SCOPE) {
        const struct ir_local *local = storage_at(teller->slice->path, action->root)->local;
        add_event(teller, action, EVENT_SCOPE_ENDED, local ? local->name : NULL);
    } else if (action->time == teller->slice->cause &&
               teller->fault->probe.kind == PROBE_NULL_TEST) {
        add_event(teller, action, EVENT_USED, teller->fault->name);
    } else if (action->inner && instruction->opcode == IR_CALL) {
        add_event(teller, action, action->inner->kind, NULL);
        teller->has_told_cause = true;
    } else if (action->root || teller->class == FAULT_UNSET) {
        tell_alias(teller, action);
    }
}

/* Guards before anything has happened, and the success of an allocation, would only be noise. */
static bool is_worth_telling(const struct teller *teller, const struct sliced *step)
{
    const struct action *edge = step->action;
    int depth = slice_depth(teller->slice, edge);
    if (edge->kind != ACTION_EDGE || !step->roles || depth > DEEPEST_BRANCH ||
        (edge->source == SOURCE_FAILURE && !(edge->flags & ACTION_FINDS_NULL) &&
         edge->inputs[0]->root))
        return false;
    if (edge->time == teller->slice->cause || (step->roles & ROLE_REPAIR))
        return true;
    bool is_choice = edge->flags & ACTION_IS_CHOICE;
    if (edge->time < teller->slice->cause)
        return is_choice && !depth && (step->roles & ROLE_CAUSE);
    if (depth)
        return is_choice && !(edge->flags & ACTION_FINDS_SET) &&
               is_within(teller->slice->steps[teller->slice->fault].action->frame, edge->frame);
    return (step->roles & ROLE_GUARD) ? edge->time >= teller->first_guard : is_choice;
}

/* The time from which branches are shown, so that the last few are. */
static uint32_t first_branch(const struct teller *teller, int most)
{
    uint32_t time = teller->slice->fault;
    for (int count = 0; time > 1 && count < most; time--)
        count += is_worth_telling(teller, &teller->slice->steps[time]);
    return time;
}

static void tell_fault(struct teller *teller)
{
    const struct action *fault = teller->slice->steps[teller->slice->fault].action;
    struct scene last = {SCENE_FAULT,
                         .place = slice_depth(teller->slice, fault) ? 0 : teller->fault->place};
    if (fault->inner)
        last = (struct scene){SCENE_CALL, .callee = teller->fault->probe.callee};
    add(teller, fault, last);
    add_inner(teller, fault->inner);
}

story_vector story_tell(const struct slice *slice, struct arena *arena)
{
    const struct trial *trial = slice->path->trial;
    struct teller teller = {slice, trial->input->unit, &trial->candidate->fault,
                            goal_class(trial->candidate), .arena = arena};
    teller.first_guard = first_branch(&teller, MOST_GUARDS);
    uint32_t first = first_branch(&teller, MOST_BRANCHES);
    for (uint32_t time = 1; time < slice->fault; time++) {
        const struct sliced *step = &slice->steps[time];
        const struct action *action = step->action;
        if (action_instruction(action)->place)
            teller.place = action_instruction(action)->place;
        if (slice_depth(slice, action) < 0)
            continue;
        if (action->kind == ACTION_EDGE) {
            if ((time >= first || time == slice->cause) && is_worth_telling(&teller, step))
                tell_edge(&teller, action);
            teller.has_told_cause |= time == slice->cause;
        } else if (action->kind == ACTION_OUTCOME) {
            if (step->roles)
                tell_outcome(&teller, step);
        } else if (action->kind == ACTION_CHANGE) {
            if (step->roles)
                add(&teller, action,
                    (struct scene){SCENE_CHANGE, .name = accessed_name(&teller, action)});
        } else {
            tell_value(&teller, step);
        }
    }
    tell_fault(&teller);
    return teller.story;
}
