#include "witness/goal.h"

#include "witness/frontier.h"
#include "witness/invoke.h"
#include "witness/storage.h"
#include "witness/values.h"

enum {
    /* A leak may also show in a loop that never returns. */
    FAR_FROM_RETURN = 1000,
};

struct goal {
    const uint32_t *distances[STAGE_COUNT]; /* by block */
    bool was_entered;
    /* What holds pointers while a loss is being judged. */
    const struct action *result;
    const struct bitset *live;
};

enum fault_class goal_class(const struct candidate *candidate)
{
    const struct probe *probe = &candidate->fault.probe;
    if (probe->kind == PROBE_LOSS)
        return FAULT_LEAK;
    if (probe->target.status >= OBJECT_RELEASED)
        return FAULT_DEAD;
    if (probe->target.may_fail && probe->kind <= PROBE_CALL && probe->target.kind == TARGET_NULL)
        return FAULT_FAILED;
    bool is_unset = probe->target.kind == TARGET_NULL || probe->target.kind == TARGET_UNDEFINED;
    return is_unset ? FAULT_UNSET : FAULT_OTHER;
}

static enum stage first_own_stage(const struct trial *trial)
{
    return trial->candidate->cause == IR_NONE ? STAGE_FAULT : STAGE_CAUSE;
}

void goal_start(struct trial *trial, struct path *path)
{
    struct goal *goal = trial->goal = ARENA_NEW(&trial->arena, struct goal);
    const struct layout *layout = finder_layout(trial->finder, trial->function);
    const struct candidate *candidate = trial->candidate;
    if (trial->site.caller)
        goal->distances[STAGE_SITE] =
            layout_distances(&trial->arena, finder_layout(trial->finder, trial->site.caller),
                             trial->site.instruction);
    if (candidate->cause != IR_NONE)
        goal->distances[STAGE_CAUSE] = layout_distances(&trial->arena, layout, candidate->cause);
    goal->distances[STAGE_FAULT] = layout_distances(&trial->arena, layout, candidate->instruction);
    goal->distances[STAGE_END] = layout->to_return;
    path->stage = trial->site.caller ? STAGE_SITE : first_own_stage(trial);
}

bool goal_was_entered(const struct trial *trial)
{
    return trial->goal->was_entered;
}

/* The instruction that runs in the frame of that depth. */
static uint32_t instruction_at_depth(const struct path *path, uint32_t depth)
{
    uint32_t at = path->at;
    for (const struct frame *frame = path->frame; frame->depth > depth; frame = frame->caller)
        at = frame->entry->at;
    return at;
}

uint32_t goal_instruction(const struct path *path)
{
    return path->stage == STAGE_SITE ? IR_NONE
                                     : instruction_at_depth(path, trial_depth(path->trial));
}

bool goal_is_at_fault(const struct path *path)
{
    const struct candidate *candidate = path->trial->candidate;
    return goal_instruction(path) == candidate->instruction &&
           (path->stage == STAGE_FAULT || candidate->cause == candidate->instruction ||
            goal_class(candidate) != FAULT_UNSET);
}

bool goal_is_site(const struct path *path)
{
    return path->stage == STAGE_SITE && !path->frame->depth &&
           path->at == path->trial->site.instruction;
}

uint32_t goal_distance(const struct path *path, uint32_t block)
{
    const struct trial *trial = path->trial;
    uint32_t depth = path->stage == STAGE_SITE ? 0 : trial_depth(trial), sum = 0;
    bool may_end_inside = path->frame->depth > depth && goal_is_at_fault(path);
    const struct frame *frame = path->frame;
    for (; frame->depth > depth; frame = frame->caller) {
        uint32_t out = frame->layout->to_return[block];
        if (out == UNREACHABLE && !may_end_inside)
            return UNREACHABLE;
        sum += out == UNREACHABLE ? 0 : out;
        block = action_block(frame->entry);
    }
    uint32_t rest = trial->goal->distances[path->stage][block];
    if (rest == UNREACHABLE && path->stage == STAGE_END &&
        layout_loop(frame->layout, block) != IR_NONE)
        rest = FAR_FROM_RETURN;
    return rest == UNREACHABLE ? UNREACHABLE : sum + rest;
}

/* One call may allocate or release many objects. The places on the way down tell which. Returns the
 * event that goes with the action's frame, or NULL if they differ. */
static const struct event *matching_event(const struct path *path, const struct action *action,
                                          const struct event *event, uint32_t *levels)
{
    if (action->frame->depth == trial_depth(path->trial))
        return event;
    event = matching_event(path, action->frame->entry, event, levels);
    if (!event || !event->inner || ++*levels >= EVENT_LEVELS_KEPT)
        return event;
    ir_place place = action_instruction(action)->place;
    return !place || place == event->inner->place ? event->inner : NULL;
}

static bool is_same_event(const struct path *path, const struct action *action,
                          const struct event *event)
{
    uint32_t levels = 0;
    if (!event)
        return true;
    event = matching_event(path, action, event, &levels);
    for (const struct event *inner = action->inner;
         event && inner && event->inner && ++levels < EVENT_LEVELS_KEPT; inner = inner->inner)
        event = inner->place == event->inner->place ? event->inner : NULL;
    return event;
}

static bool is_still_owned(const struct path *path, expression_id root)
{
    return storage_is_private(path, root) && storage_at(path, root)->status == OBJECT_OWNED &&
           !range_is_zero(solver_range(&path->solver, root));
}

void goal_note(struct path *path, const struct action *action)
{
    const struct candidate *candidate = path->trial->candidate;
    const struct target *target = &candidate->fault.probe.target;
    bool allocates = action->kind == ACTION_ALLOCATE;
    if (path->stage != STAGE_CAUSE || goal_instruction(path) != candidate->cause ||
        goal_class(candidate) != (allocates ? FAULT_LEAK : FAULT_DEAD) ||
        (path->tracked && (!allocates || is_still_owned(path, path->tracked))) ||
        !is_same_event(path, action, allocates ? target->birth : target->end))
        return;
    path->tracked = action->root;
}

/* In a loop, it may be a later round that matters. */
static void keep_for_later_round(struct path *path)
{
    const struct layout *layout = path->frame->layout;
    if (layout_loop(layout, layout->block_of[path->at]) == IR_NONE)
        return;
    struct path *later = path_fork(path);
    if (later->stage == STAGE_CAUSE)
        later->tracked = 0;
    frontier_add(later);
}

static bool has_caused(const struct path *path)
{
    const struct candidate *candidate = path->trial->candidate;
    if (goal_class(candidate) == FAULT_LEAK)
        return path->tracked && is_still_owned(path, path->tracked);
    if (candidate->fault.probe.target.status == OBJECT_RELEASED)
        return path->tracked || path_instruction(path)->opcode != IR_CALL;
    const struct ir_instruction *test = path_instruction(path);
    if (test->opcode != IR_BRANCH || test->operands[1].kind != IR_NULL)
        return true;
    const struct action *pointer =
        trie_get(&path->values, path->frame->first_key + test->operands[0].index);
    return test->operands[0].kind != IR_VALUE || values_is_null(path, pointer);
}

static bool advance_leak(struct path *path)
{
    const struct candidate *candidate = path->trial->candidate;
    if (path->stage == STAGE_END)
        return candidate->fault.probe.how != LOSS_AT_RETURN ||
               path_instruction(path)->opcode < IR_BRANCH;
    if (path->at == candidate->instruction) {
        if (candidate->fault.probe.how != LOSS_AT_RETURN)
            keep_for_later_round(path);
        path->stage = STAGE_END;
        path->loss = path_act(path, ACTION_FAULT);
    }
    return true;
}

/* A summary gives up on an object sooner than the callee's body would. */
static void note_escape(const struct path *path)
{
    const struct action *call = path->last;
    while (call->kind != ACTION_OUTCOME && call->frame == path->frame && call->at == path->at)
        call = call->previous;
    if (call->kind == ACTION_OUTCOME && call->frame == path->frame &&
        storage_at(path, path->tracked)->has_escaped && invoke_can_enter(path->trial, call->callee))
        *map_at(&path->trial->escapes, action_site(call)) = 0;
}

bool goal_advance(struct path *path)
{
    struct trial *trial = path->trial;
    const struct candidate *candidate = trial->candidate;
    bool is_leak = goal_class(candidate) == FAULT_LEAK;
    if (path->stage == STAGE_SITE) {
        if (path->frame->depth == 1 && path->frame->entry->at == trial->site.instruction) {
            trial->goal->was_entered = true;
            path->stage = first_own_stage(trial);
        }
        return true;
    }
    if (is_leak && path->stage > STAGE_CAUSE && !is_still_owned(path, path->tracked)) {
        note_escape(path);
        return false;
    }
    if (path->frame->depth != trial_depth(trial))
        return true;
    if (path->stage != STAGE_CAUSE)
        return !is_leak || advance_leak(path);
    if (path->at == candidate->cause && has_caused(path)) {
        keep_for_later_round(path);
        path->stage = STAGE_FAULT;
    } else if (path->at == candidate->cause) {
        path->tracked = 0;
    }
    return true;
}

static bool is_held(const struct path *path, expression_id root)
{
    const struct goal *goal = path->trial->goal;
    const struct storage *storage = storage_at(path, root);
    if (storage->kind == TARGET_STACK && storage->status != OBJECT_ENDED &&
        (goal->live || storage->birth->frame->depth < path->frame->depth))
        return true;
    if (!goal->live)
        return goal->result && storage_address(path, goal->result, 0).root == root;
    uint32_t index;
    BITSET_EACH (index, goal->live) {
        const struct action *value = trie_get(&path->values, path->frame->first_key + index);
        if (value && storage_address(path, value, 0).root == root)
            return true;
    }
    return false;
}

static void judge_loss(struct path *path, const struct action *result, const struct bitset *live)
{
    struct trial *trial = path->trial;
    trial->goal->result = result;
    trial->goal->live = live;
    if (path->stage == STAGE_END && is_still_owned(path, path->tracked) &&
        !storage_is_reachable(path, path->tracked, is_held))
        trial->found = path;
}

void goal_return(struct path *path, const struct action *result)
{
    if (path->stage == STAGE_FAULT && goal_class(path->trial->candidate) == FAULT_LEAK)
        advance_leak(path);
    judge_loss(path, result, NULL);
}

void goal_come_round(struct path *path, uint32_t head)
{
    if (path->frame->depth == trial_depth(path->trial))
        judge_loss(path, NULL, &path->frame->layout->live.after_phis[head]);
}
