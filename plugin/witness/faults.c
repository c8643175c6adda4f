#include "witness/faults.h"

#include "witness/goal.h"
#include "witness/storage.h"
#include "witness/values.h"

static void describe_storage(const struct path *path, const struct storage *storage,
                             struct target *target)
{
    struct range size =
        storage->size ? solver_range(&path->solver, storage->size) : range_between(0, 1);
    target->kind = storage->kind;
    target->status = storage->status;
    target->family = storage->kind == TARGET_HEAP ? storage->family : NULL;
    target->size =
        range_is_single(size) && size.low <= INT64_MAX ? (int64_t)size.low : IR_UNKNOWN_SIZE;
    target->is_read_only = storage->local && storage->local->is_read_only;
    if (storage->symbol != IR_NONE)
        target_describe_symbol(trial_symbol(path->trial, storage->symbol), target);
}

static struct target target_at(const struct path *path, const struct action *pointer,
                               int64_t offset)
{
    const struct target *proposed = &path->trial->candidate->fault.probe.target;
    struct address address = storage_address(path, pointer, offset);
    struct target target = {.root = address.root, .size = IR_UNKNOWN_SIZE};
    if (address.root == path->trial->undefined) {
        target.kind = TARGET_UNDEFINED;
    } else if (values_is_null(path, pointer) ||
               (!address.root && pointer->inputs[0] && values_is_null(path, pointer->inputs[0]))) {
        /* Which nulls are evidence, and which are failures, is for the search to say. */
        target.kind = TARGET_NULL;
        target.is_evident = true;
        target.may_fail = proposed->may_fail;
    } else if (address.root) {
        const struct action *maker = path_maker(path, address.root);
        describe_storage(path, storage_at(path, address.root), &target);
        target.offset = solver_range(&path->solver, address.offset);
        target.may_fail = maker && maker->source >= SOURCE_ANSWER &&
                          range_has_zero(solver_range(&path->solver, address.root));
        target.use = storage_at(path, address.root)->use ? proposed->use : NULL;
    }
    return target;
}

/* An offset that a skipped loop's counter decides takes its last value too. */
static void take_last_round(struct path *path, expression_id offset, struct target *target)
{
    struct action test = {0};
    path_note_test(path, &test, offset);
    if (test.source != SOURCE_COUNTER || test.earlier)
        return;
    wide last = target->offset.low < 0 ? target->offset.low : target->offset.high;
    target->offset = range_between(last, last);
}

static struct probe probe_of(struct path *path, struct operation operation)
{
    struct trial *trial = path->trial;
    struct probe probe = {.kind = operation.kind,
                          .is_initialiser = operation.is_initialiser,
                          .target = target_at(path, operation.pointer, operation.offset),
                          .family = operation.family};
    struct address address = storage_address(path, operation.pointer, operation.offset);
    struct range size =
        operation.size ? solver_range(&path->solver, operation.size) : range_between(0, 0);
    probe.size = size.low > 0 && size.low <= INT64_MAX ? (int64_t)size.low : 0;
    probe.target.may_fail &= !operation.may_be_null;
    expression_id room = storage_at(path, address.root)->size;
    if (probe.size && room && probe.target.size < 0) {
        struct ir_type type = {IR_INTEGER, trial->pointer_type.bits, false};
        expression_id start =
            expression_operate(&trial->expressions, IR_CONVERT, type, address.offset, 0);
        probe.target.is_past_end =
            solver_decide(&path->solver, IR_GREATER_EQUAL, start, room) == ANSWER_YES;
    }
    if (probe.size)
        take_last_round(path, address.offset, &probe.target);
    if (operation.other) {
        probe.other = target_at(path, operation.other, 0);
        struct range distance = solver_range(
            &path->solver, expression_operate(&trial->expressions, IR_SUBTRACT, trial->offset_type,
                                              operation.pointer->number, operation.other->number));
        if (probe.other.root == probe.target.root && range_is_single(distance))
            probe.distance = (int64_t)distance.low;
    }
    return probe;
}

/* A null that a callee both makes and uses is the callee's own fault. */
static bool comes_from_caller(const struct path *path, const struct action *pointer)
{
    const struct frame *frame = path->frame;
    uint32_t depth = trial_depth(path->trial);
    const struct candidate *candidate = path->trial->candidate;
    if (frame->depth == depth || goal_class(candidate) != FAULT_UNSET ||
        candidate->cause == candidate->instruction)
        return true;
    while (frame->depth > depth + 1)
        frame = frame->caller;
    const struct action *choice = trie_get(&path->choices, pointer->root);
    if (choice && pointer->root != path->trial->undefined)
        return choice->time < frame->entry->time;
    while (pointer->inputs[0] && pointer->time > frame->entry->time)
        pointer = pointer->inputs[0];
    return pointer->time < frame->entry->time || pointer->kind == ACTION_LOAD;
}

static bool is_the_fault(struct path *path, struct operation operation)
{
    struct trial *trial = path->trial;
    const struct judge *judge = &trial->input->judge;
    if (!goal_is_at_fault(path) || goal_class(trial->candidate) == FAULT_LEAK)
        return false;
    struct probe probe = probe_of(path, operation);
    if ((operation.may_be_null && probe.target.kind == TARGET_NULL) ||
        judge->decide(judge, &probe) != trial->candidate->fault.check ||
        !comes_from_caller(path, operation.pointer))
        return false;
    struct action *fault = path_pass(path, ACTION_FAULT, operation.pointer);
    fault->inputs[1] = operation.other;
    fault->inner = operation.inner;
    path_note_test(path, fault, operation.size);
    path_note_test(path, fault, operation.pointer->number);
    path_note_test(path, fault, storage_at(path, probe.target.root)->size);
    fault->source = SOURCE_NONE;
    path->tracked = probe.target.root;
    path->assumptions |= operation.assumptions;
    trial->found = path;
    return true;
}

bool faults_check(struct path *path, struct operation operation)
{
    struct trial *trial = path->trial;
    if (is_the_fault(path, operation))
        return false;
    if (operation.kind > PROBE_RELEASE || operation.assumptions)
        return true;
    expression_id root = storage_address(path, operation.pointer, 0).root;
    /* A path that has another fault is either impossible or has its own warning. But where that
     * fault cannot be avoided, the rest of the function would go unchecked. */
    if (root == trial->undefined ||
        (!operation.may_be_null && values_is_null(path, operation.pointer)))
        return !path->has_chosen;
    if (root && storage_at(path, root)->status >= OBJECT_RELEASED)
        return values_is_null(path, operation.pointer) ||
               (goal_class(trial->candidate) != FAULT_LEAK &&
                !(goal_is_at_fault(path) && trial->lessons->must_be_first));
    if (!root || operation.may_be_null)
        return true;
    if (trial->input->judge.wants_null_tests && !storage_at(path, root)->use)
        storage_edit(path, root)->use = path_pass(path, ACTION_VALUE, operation.pointer);
    return !range_has_zero(solver_range(&path->solver, root)) ||
           solver_assume(&path->solver, IR_NOT_EQUAL, root, trial->zero);
}

bool faults_release(struct path *path, struct operation operation, bool inside)
{
    struct address address = storage_address(path, operation.pointer, operation.offset);
    const struct storage *known = storage_at(path, address.root);
    operation.kind = PROBE_RELEASE;
    operation.may_be_null = true;
    if (inside)
        operation.pointer = values_inside(path, operation.pointer, SOURCE_FORGOTTEN, NULL);
    if (!faults_check(path, operation))
        return false;
    if (!address.root || address.root == path->trial->undefined || known->kind > TARGET_HEAP ||
        known->status >= OBJECT_RELEASED || values_is_null(path, operation.pointer))
        return true;
    if (known->kind == TARGET_HEAP && !inside &&
        !range_has_zero(solver_range(&path->solver, address.offset))) {
        storage_escape(path, address.root);
        return true;
    }
    struct action *release = path_pass(path, ACTION_RELEASE, operation.pointer);
    release->root = address.root;
    release->inner = operation.inner;
    struct storage *storage = storage_edit(path, address.root);
    storage->status = OBJECT_RELEASED;
    storage->end = release;
    goal_note(path, release);
    return true;
}
