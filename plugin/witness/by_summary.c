/* A call to a function that is known by its summary: one path for each outcome that is possible. */
#include "witness/invoke.h"

#include "witness/contents.h"
#include "witness/edges.h"
#include "witness/faults.h"
#include "witness/frontier.h"
#include "witness/values.h"

#include <stdlib.h>

/* One outcome being applied. */
struct summarised {
    struct path *path;
    const struct invocation *call;
    const struct summary *summary;
    const struct outcome *outcome;
    struct action *action;
    const struct action **values; /* by term */
};

static const struct action *value_of(struct summarised *at, term_id id);

static const struct term *term_at(const struct summarised *at, term_id id)
{
    return &at->summary->terms.items[id];
}

static bool is_input(const struct summarised *at, term_id id)
{
    return (term_at(at, id)->flags & TERM_INPUT) || term_is_supplied(term_at(at, id));
}

static const struct action *new_object(struct summarised *at, term_id id)
{
    struct path *path = at->path;
    const struct object *made = NULL;
    VECTOR_EACH (object, &at->outcome->state.objects)
        made = object->root == id ? object : made;
    bool is_on_stack = made && (made->flags & OBJECT_ON_STACK);
    bool is_private = made && made->status != OBJECT_PLAIN;
    struct action *address = is_on_stack
                                 ? storage_create(path, TARGET_STACK, SOURCE_NONE, at->action)
                                 : invoke_allocate(path, is_private ? made->family : NULL,
                                                   term_at(at, id)->flags & TERM_MAY_FAIL,
                                                   at->action, made ? made->birth : NULL);
    at->values[id] = address;
    if (!made)
        return address;
    enum content_kind kind = made->dirty || (made->flags & OBJECT_UNFILLED) ? CONTENT_UNKNOWN
                             : made->flags & OBJECT_ZEROED                  ? CONTENT_ZERO
                             : made->flags & OBJECT_UNINITIALISED           ? CONTENT_UNDEFINED
                                                                            : CONTENT_UNKNOWN;
    contents_fill(path, storage_address(path, address, 0), ALL_BYTES, kind, SOURCE_STATE, address);
    expression_id size = made->size ? values_numeric(path, value_of(at, made->size)) : 0;
    struct storage *storage = storage_edit(path, address->root);
    storage->size = size;
    if (made->status >= OBJECT_RELEASED) {
        struct action *end =
            path_pass(path, is_on_stack ? ACTION_END_SCOPE : ACTION_RELEASE, address);
        end->inner = made->end;
        storage->status = made->status;
        storage->end = end;
    }
    return address;
}

static const struct action *derived(struct summarised *at, const struct term *term)
{
    struct path *path = at->path;
    const struct action *a = value_of(at, term->a);
    if (term->kind == TERM_INITIAL)
        return contents_load(path, (struct cell){storage_address(path, a, term->number), term->type,
                                                 term->bucket, NULL});
    if (term->kind == TERM_PLUS)
        return values_operate(path, term->type.kind == IR_POINTER ? IR_OFFSET : IR_ADD, term->type,
                              a, path_constant(path, term->number));
    if (term->opcode == IR_CALL || (term->flags & TERM_MAY_FAIL))
        return path_unknown(path, term->type, SOURCE_TEXT, at->action);
    const struct action *b = term->b ? value_of(at, term->b) : NULL;
    if (term->kind == TERM_INDEX)
        return values_operate(path, IR_OFFSET, term->type, a, b);
    return term->opcode == IR_CONVERT ? values_convert(path, ACTION_VALUE, a, term->type)
                                      : values_operate(path, term->opcode, term->type, a, b);
}

static const struct action *translate(struct summarised *at, term_id id)
{
    struct path *path = at->path;
    const struct term *term = term_at(at, id);
    switch (term->kind) {
    case TERM_NUMBER:
        return path_constant(path, term_number(term));
    case TERM_UNDEFINED: {
        struct action *value = path_pass(path, ACTION_VALUE, path_constant(path, 0));
        value->root = path->trial->undefined;
        value->inputs[0] = at->action;
        return value;
    }
    case TERM_PARAMETER:
        if (term->number < at->call->count)
            return values_convert(path, ACTION_VALUE, at->call->arguments[term->number],
                                  term->type);
        return path_unknown(path, term->type, SOURCE_FORGOTTEN, at->action);
    case TERM_SYMBOL:
        return values_operand(path, (struct ir_operand){IR_SYMBOL, (uint32_t)term->number, 0},
                              term->type);
    case TERM_ALLOCATION:
        return new_object(at, id);
    case TERM_UNKNOWN:
        return path_unknown(path, term->type, term->flags & TERM_TEXT ? SOURCE_TEXT : SOURCE_ANSWER,
                            at->action);
    default:
        return derived(at, term);
    }
}

static const struct action *value_of(struct summarised *at, term_id id)
{
    if (!at->values[id])
        at->values[id] = translate(at, id);
    return at->values[id];
}

static bool meets(struct summarised *at, const struct fact *fact)
{
    struct path *path = at->path;
    const struct term *term = term_at(at, fact->term);
    const struct action *value = value_of(at, fact->term);
    expression_id number = value->root ? value->root : value->number;
    if (value->root == path->trial->undefined)
        return true;
    if (is_input(at, fact->term) && !range_within(values_range(path, value), fact->range)) {
        if (term->kind == TERM_PARAMETER && term->type.kind == IR_POINTER &&
            range_is_zero(fact->range))
            at->action->flags |= ACTION_NULL_ARGUMENT;
        path_note_test(path, at->action, number);
        path_note_choice(path, at->action, number);
    } else if (is_input(at, fact->term) && !at->action->earlier) {
        at->action->earlier = trie_get(&path->choices, number);
    }
    if (!value->root)
        return solver_narrow(&path->solver, number, fact->range);
    return (range_has_zero(fact->range) && !range_is_zero(fact->range)) ||
           values_assume(path, range_is_zero(fact->range) ? IR_EQUAL : IR_NOT_EQUAL, value,
                         path_constant(path, 0));
}

static bool use_input(struct summarised *at, const struct object *input)
{
    struct operation use = {.kind = input->flags & OBJECT_MODIFIED ? PROBE_WRITE : PROBE_READ,
                            .pointer = value_of(at, input->root),
                            .may_be_null = !(input->flags & OBJECT_USED),
                            .inner = input->use};
    if ((input->flags & OBJECT_USED) && input->extent)
        use.size = expression_number(&at->path->trial->expressions, input->extent);
    if (!(input->flags & (OBJECT_USED | OBJECT_USED_UNLESS_NULL)) &&
        term_at(at, input->root)->kind != TERM_PARAMETER)
        use.assumptions = ASSUMPTION_BIT(ASSUME_USE);
    return faults_check(at->path, use);
}

static bool release_input(struct summarised *at, const struct object *input)
{
    bool is_inside = input->released_at == ANY_OFFSET;
    struct action *pointer = path_pass(at->path, ACTION_VALUE, value_of(at, input->root));
    pointer->inputs[1] = at->action;
    return faults_release(at->path,
                          (struct operation){.pointer = pointer,
                                             .offset = is_inside ? 0 : input->released_at,
                                             .family = input->family,
                                             .inner = input->end},
                          is_inside);
}

struct effect {
    uint64_t order;
    const struct object *input;
};

static int compare_effects(const void *left, const void *right)
{
    const struct effect *a = left, *b = right;
    return (a->order > b->order) - (a->order < b->order);
}

/* In the callee's order, which matters when two of its inputs are one object to the caller. */
static bool use_and_release(struct summarised *at)
{
    VECTOR_OF(struct effect) effects = {0};
    struct arena *arena = &at->path->trial->arena;
    VECTOR_EACH (input, &at->outcome->state.objects) {
        uint64_t used_at = input->flags & OBJECT_USED ? input->used_at : 0;
        if (is_input(at, input->root) && (input->flags & OBJECT_MAY_BE_USED))
            VECTOR_PUSH(arena, &effects, {used_at << 32 | effects.count << 1, input});
        if (is_input(at, input->root) && input->status == OBJECT_RELEASED)
            VECTOR_PUSH(arena, &effects,
                        {(uint64_t)(input->end ? input->end->time : UINT32_MAX) << 32 | 1U << 31 |
                             effects.count << 1 | 1,
                         input});
    }
    if (effects.count > 1)
        qsort(effects.items, effects.count, sizeof *effects.items, compare_effects);
    VECTOR_EACH (effect, &effects)
        if (!(effect->order & 1 ? release_input : use_input)(at, effect->input))
            return false;
    return true;
}

static bool check_copy(struct summarised *at, const struct copy *copy)
{
    struct path *path = at->path;
    if (!copy->size || values_range(path, value_of(at, copy->size)).low <= 0)
        return true;
    const struct action *from = value_of(at, copy->from),
                        *to = copy->to ? value_of(at, copy->to) : NULL;
    expression_id size = values_numeric(path, value_of(at, copy->size));
    return (!to || faults_check(path, (struct operation){PROBE_WRITE, to, .size = size,
                                                         .inner = copy->event})) &&
           faults_check(path,
                        (struct operation){PROBE_READ, from, .size = size, .inner = copy->event}) &&
           (!to || copy->may_overlap ||
            faults_check(path, (struct operation){PROBE_COPY, to, from, .size = size,
                                                  .inner = copy->event}));
}

static void forget_dirty(struct summarised *at, const struct action *pointer, uint64_t granules)
{
    int64_t word = at->path->trial->input->unit->pointer_size;
    for (int granule = 1; granule < 64; granule++) {
        int first = granule;
        while (granule < 64 && (granules >> granule & 1))
            granule++;
        if (granule > first)
            contents_fill(at->path, storage_address(at->path, pointer, (first - 1) * word),
                          granule == 64 ? IR_UNKNOWN_SIZE : (granule - first) * word,
                          CONTENT_UNKNOWN, SOURCE_STATE, at->action);
    }
}

static void apply_writes(struct summarised *at)
{
    struct path *path = at->path;
    const struct state *effects = &at->outcome->state;
    VECTOR_EACH (input, &effects->objects) {
        const struct action *pointer = value_of(at, input->root);
        expression_id root = storage_address(path, pointer, 0).root;
        if (!is_input(at, input->root))
            continue;
        if (input->flags & OBJECT_BLURRED)
            contents_fill(path, (struct address){root, path->trial->zero}, ALL_BYTES,
                          CONTENT_UNKNOWN, SOURCE_STATE, at->action);
        else if (input->flags & OBJECT_ESCAPED)
            storage_lend(path, root, at->action);
        else if (input->flags & OBJECT_CONTENTS_ESCAPED)
            storage_escape_contents(path, root);
        forget_dirty(at, pointer, input->dirty);
    }
    if (effects->flags & (STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN))
        storage_run_unknown(path, at->action);
    VECTOR_EACH (slot, &effects->slots) {
        struct action *value = path_pass(path, ACTION_VALUE, value_of(at, slot->value.term));
        value->inputs[1] = at->action;
        value->inner = slot->value.origin;
        contents_store(path,
                       (struct cell){storage_address(path, value_of(at, slot->base), slot->offset),
                                     slot->value.type, slot->bucket, NULL},
                       value);
    }
}

void invoke_pending(struct path *path)
{
    struct summarised *at = path->pending;
    path->pending = NULL;
    const struct outcome *outcome = at->outcome;
    /* Everything is read before anything is written. */
    VECTOR_EACH (object, &outcome->state.objects)
        value_of(at, object->root);
    VECTOR_EACH (slot, &outcome->state.slots) {
        value_of(at, slot->base);
        value_of(at, slot->value.term);
    }
    struct action *result = NULL;
    if (outcome->result.term) {
        result = path_pass(at->path, ACTION_VALUE, value_of(at, outcome->result.term));
        result->inner = outcome->result.origin;
    }
    if (!check_copy(at, &outcome->state.copy) ||
        !invoke_pass_extra(at->path, at->call, at->summary->parameter_count,
                           outcome->state.flags & STATE_PRINTS_EXTRA, at->action) ||
        !use_and_release(at))
        return;
    apply_writes(at);
    invoke_finish(at->path, result, at->action);
}

/* What chooses the outcome, where its conditions on the inputs do not say. */
static void note_source(struct action *action, uint32_t flags)
{
    if (flags & STATE_ALLOCATION_FAILED)
        action->source = SOURCE_FAILURE;
    else if (flags & STATE_COMPARED_TEXT)
        action->source = SOURCE_TEXT;
    else if (action->source == SOURCE_NONE)
        action->source = SOURCE_ANSWER;
    action->flags |= flags & STATE_MAY_HAVE_STOPPED ? ACTION_MAY_STOP : 0;
}

void invoke_by_summary(struct path *path, const struct invocation *call,
                       const struct summary *summary)
{
    struct summarised possible[MOST_OUTCOMES];
    uint32_t count = 0;
    VECTOR_EACH (outcome, &summary->outcomes) {
        struct summarised *at = &possible[count];
        *at = (struct summarised){summary->outcomes.count > 1 ? path_fork(path) : path, call,
                                  summary, .outcome = outcome};
        at->action = invoke_outcome(at->path, call, outcome - summary->outcomes.items);
        at->action->flags = ACTION_BY_SUMMARY;
        at->values = ARENA_ARRAY(&path->trial->arena, const struct action *, summary->terms.count);
        bool is_possible = true;
        VECTOR_EACH (fact, &outcome->state.facts)
            is_possible = is_possible && meets(at, fact);
        note_source(at->action, outcome->state.flags);
        count += is_possible;
    }
    for (uint32_t i = count; i-- > 0;) {
        struct summarised *at = &possible[i];
        if (count > 1 && edges_is_banned(path, at->action->side))
            continue;
        if (count > 1)
            edges_note_choice(at->path, at->action);
        frontier_note_taken(at->path, at->action);
        at->path->pending = arena_copy(&path->trial->arena, at, sizeof *at);
        frontier_add(at->path);
    }
}
