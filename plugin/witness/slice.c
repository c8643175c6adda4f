#include "witness/slice.h"

#include "memory/bucket.h"
#include "witness/detour.h"
#include "witness/goal.h"
#include "witness/storage.h"

static void mark(struct slice *slice, const struct action *action, uint8_t marks)
{
    if (action && action->time && action->time <= slice->fault)
        slice->steps[action->time].marks |= marks;
}

/* The last value that both pointers come from, or NULL. How that came about does not matter. */
static const struct action *common_origin(const struct action *a, const struct action *b)
{
    while (a && b && a != b)
        if (a->time > b->time)
            a = a->inputs[0];
        else
            b = b->inputs[0];
    return a == b ? a : NULL;
}

/* Marks the cause, and returns the action at which marks stop. */
static const struct action *mark_cause(struct slice *slice)
{
    const struct path *path = slice->path;
    const struct action *fault = slice->steps[slice->fault].action, *cause = fault;
    const struct storage *storage = storage_at(path, path->tracked);
    const struct action *choice =
        trie_get(&path->choices, fault->root ? fault->root : fault->number);
    enum fault_class class = goal_class(path->trial->candidate);
    if (class == FAULT_LEAK) {
        cause = storage->birth;
    } else if (class == FAULT_DEAD) {
        cause = storage->end;
    } else if (fault->kind == ACTION_FAULT &&
               path->trial->candidate->fault.probe.kind == PROBE_NULL_TEST) {
        cause = storage->use;
    } else if (class != FAULT_OTHER && choice) {
        cause = choice;
        slice->steps[choice->time].roles = ROLE_CAUSE;
    } else {
        while (cause->inputs[0] && cause->inputs[0]->time &&
               cause->inputs[0]->kind != ACTION_OUTCOME)
            cause = cause->inputs[0];
    }
    slice->cause = cause->time;
    mark(slice, fault, MARK_CAUSE);
    if (class == FAULT_OTHER && storage->kind == TARGET_HEAP)
        mark(slice, storage->birth, MARK_CAUSE);
    /* The choices that have bounded an index or a size. */
    if (class == FAULT_OTHER && fault->earlier)
        slice->steps[fault->earlier->time].roles = ROLE_CAUSE;
    if (cause->kind != ACTION_EDGE)
        mark(slice, cause, MARK_CAUSE);
    return class == FAULT_LEAK || cause == fault    ? NULL
           : class == FAULT_DEAD || cause == choice ? common_origin(fault, cause)
                                                    : NULL;
}

static void mark_inputs(struct slicer *slicer, const struct sliced *step)
{
    const struct action *action = step->action;
    bool is_unknown = action->source != SOURCE_NONE && action->kind != ACTION_ALLOCATE;
    uint8_t marks = step->marks;
    /* What a callee leaves unknown depends on no choice of its outcome. */
    if (is_unknown && action->inputs[0] && action->inputs[0]->kind == ACTION_OUTCOME)
        marks = MARK_ASKED;
    mark(&slicer->slice, action->inputs[0], marks);
    bool is_index = (action->root || action_instruction(action)->opcode == IR_OFFSET) &&
                    action->inputs[1] && action->inputs[1]->kind != ACTION_OUTCOME;
    if (!is_index || goal_class(slicer->trial->candidate) == FAULT_OTHER)
        mark(&slicer->slice, action->inputs[1], marks);
    if (action->kind == ACTION_LOAD && action->holder && (marks & ~MARK_ASKED))
        VECTOR_PUSH(&slicer->trial->arena, &slicer->watched, action);
}

static void slice_edge(struct slicer *slicer, struct sliced *step)
{
    const struct action *edge = step->action;
    if (edge->frame->layout->graph->nodes[action_block(edge)].successors.count < 2)
        return;
    detour_study(slicer, step);
    if (!step->roles)
        return;
    bool is_choice = edge->flags & ACTION_IS_CHOICE;
    for (int i = 0; i < 2; i++)
        mark(&slicer->slice, edge->inputs[i], is_choice ? MARK_ASKED : MARK_TESTED);
    if (!is_choice && edge->earlier)
        slicer->slice.steps[edge->earlier->time].roles |= ROLE_SETTLES;
}

static void slice_outcome(struct slicer *slicer, struct sliced *step)
{
    const struct action *outcome = step->action,
                        *fault = slicer->slice.steps[slicer->slice.fault].action;
    if (outcome->frame == fault->frame && outcome->at == fault->at && !slicer->slice.path->loss &&
        map_get(&slicer->arrivals, slicer_key(outcome->frame, action_block(outcome))) ==
            MAP_MISSING)
        step->roles |= ROLE_GUARD;
    step->roles |= (step->marks & MARK_CAUSE ? ROLE_CAUSE : 0) |
                   (step->marks & MARK_TESTED ? ROLE_SETTLES : 0);
    if (outcome->flags & ACTION_BY_SUMMARY)
        step->roles |= detour_roles_of_call(slicer, outcome);
}

/* The way out by a `return` statement is no place where another side could join the path. */
static bool is_way_out(const struct slice *slice, const struct action *edge)
{
    const struct action *loss = slice->path->loss;
    if (!loss || loss->frame != edge->frame || loss->at != edge->at)
        return false;
    const struct ir_block *block = &edge->frame->layout->function->blocks.items[action_block(edge)];
    return block->successors.items[edge->side].place &&
           slice->path->trial->candidate->fault.probe.how == LOSS_AT_RETURN;
}

static void slice_step(struct slicer *slicer, struct sliced *step, const struct action *origin)
{
    const struct action *action = step->action;
    if (action->kind == ACTION_EDGE) {
        if (!is_way_out(&slicer->slice, action))
            *map_at(&slicer->arrivals, slicer_key(action->frame, action_target(action))) =
                action->time;
        slice_edge(slicer, step);
        return;
    }
    if (action == origin)
        step->marks &= ~MARK_CAUSE;
    if (action->kind == ACTION_OUTCOME)
        slice_outcome(slicer, step);
    else if (action->kind == ACTION_CHANGE && step->marks)
        step->roles = ROLE_SETTLES;
    if (step->marks)
        mark_inputs(slicer, step);
    if (step->marks & MARK_CAUSE)
        slicer->next_cause = action->time;
    if (step->marks & MARK_TESTED)
        slicer->next_tested = action->time;
}

struct slice slice_path(const struct path *path)
{
    struct trial *trial = path->trial;
    const struct action *fault = path->loss ? path->loss : path->last;
    struct slicer slicer = {
        {path, ARENA_ARRAY(&trial->arena, struct sliced, fault->time + 1), fault->time, 0},
        trial,
        .next_cause = UINT32_MAX,
        .next_tested = UINT32_MAX};
    struct slice *slice = &slicer.slice;
    for (const struct action *action = fault; action; action = action->previous)
        slice->steps[action->time].action = action;
    uint32_t *shadowed = ARENA_ARRAY(&trial->arena, uint32_t, fault->time + 1);
    for (uint32_t time = 1; time <= fault->time; time++) {
        const struct action *action = slice->steps[time].action;
        if (action->root && bucket_is_member(action->bucket))
            *map_at(&slicer.members, (uint64_t)action->bucket << 32 | action->root) = time;
        if (action->defines == IR_NONE)
            continue;
        uint32_t *last = map_at(&slicer.definitions, slicer_key(action->frame, action->defines));
        shadowed[time] = *last;
        *last = time;
    }
    const struct action *origin = mark_cause(slice);
    for (uint32_t time = fault->time; time; time--) {
        const struct action *action = slice->steps[time].action;
        if (action->defines != IR_NONE)
            *map_at(&slicer.definitions, slicer_key(action->frame, action->defines)) =
                shadowed[time];
        slice_step(&slicer, &slice->steps[time], origin);
    }
    map_free(&slicer.definitions);
    map_free(&slicer.arrivals);
    map_free(&slicer.members);
    return slicer.slice;
}
