#include "witness/invoke.h"

#include "models/format.h"
#include "models/syntax.h"
#include "witness/contents.h"
#include "witness/faults.h"
#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/perform.h"
#include "witness/storage.h"
#include "witness/values.h"

enum {
    DEEPEST_CALL = 12,
    LARGEST_CALLING_BACK = 256, /* instructions of a callee that is entered for its callbacks */
};

static void push_frame(struct path *path, const struct ir_function *function,
                       const struct action *entry)
{
    struct trial *trial = path->trial;
    struct frame *frame = ARENA_NEW(&trial->arena, struct frame);
    frame->layout = finder_layout(trial->finder, function);
    frame->number = trial->frames++;
    frame->context = trial_depth(trial);
    if (entry) {
        const struct ir_function *caller = path_function(path);
        frame->caller = path->frame;
        frame->entry = entry;
        frame->depth = path->frame->depth + 1;
        frame->first_key = path->frame->first_key + caller->values.count + caller->locals.count +
                           caller->blocks.count;
        frame->context =
            goal_is_site(path) ? 0 : hash_mix(frame_site(path->frame, path->at), function->symbol);
        frame->digest = frontier_digest(path);
    }
    path->frame = frame;
    path->at = path->next = function->blocks.items[0].first;
}

void invoke_start(struct path *path, const struct ir_function *function)
{
    push_frame(path, function, NULL);
    for (uint32_t i = 0; i < function->parameter_count; i++)
        path_bind(path, path_unknown(path, function->values.items[i].type, SOURCE_PARAMETER, NULL),
                  i);
}

static void enter(struct path *path, const struct invocation *call)
{
    const struct ir_function *function = trial_symbol(path->trial, call->symbol)->function;
    bool is_site = goal_is_site(path);
    const struct summary *summary = path->trial->input->summaries[call->symbol];
    bool only_prints = summary && summary->outcomes.count &&
                       (summary->outcomes.items[0].state.flags & STATE_PRINTS_EXTRA);
    if (!invoke_pass_extra(path, call, function->parameter_count, only_prints, NULL))
        return;
    struct action *entry = path_act(path, ACTION_ENTRY);
    entry->callee = call->symbol;
    push_frame(path, function, entry);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        struct ir_type type = function->values.items[i].type;
        path_bind(path,
                  i < call->count ? values_convert(path, ACTION_VALUE, call->arguments[i], type)
                                  : path_unknown(path, type, SOURCE_FORGOTTEN, NULL),
                  i);
    }
    if (!is_site || goal_advance(path))
        frontier_add(path);
}

void invoke_end_local(struct path *path, uint32_t local)
{
    const struct action *address =
        trie_get(&path->values, path->frame->first_key + path_function(path)->values.count + local);
    if (!address || address->frame != path->frame ||
        storage_at(path, address->root)->status == OBJECT_ENDED)
        return;
    struct action *end = path_pass(path, ACTION_END_SCOPE, address);
    struct storage *storage = storage_edit(path, address->root);
    storage->status = OBJECT_ENDED;
    storage->end = end;
}

/* Shows the judge what the candidate's function returns. False if the path ends. */
static bool check_returned(struct path *path, const struct action *result)
{
    if (path_function(path)->returns_aggregate) {
        const struct action *place = trie_get(&path->values, path->frame->first_key);
        for (const struct action *at = path->last; at; at = at->previous)
            if (at->kind == ACTION_END_SCOPE && storage_leads_to(path, place->root, at->root))
                result = at;
    }
    return !result || faults_check(path, (struct operation){PROBE_RETURN, result, .offset = 0});
}

void invoke_return(struct path *path)
{
    const struct ir_function *function = path_function(path);
    const struct frame *frame = path->frame;
    const struct action *result = path_instruction(path)->operand_count
                                      ? perform_operand(path, 0, function->result_type)
                                      : NULL;
    for (uint32_t local = 0; local < function->locals.count; local++)
        invoke_end_local(path, local);
    if (path->stage != STAGE_SITE && frame->depth == trial_depth(path->trial)) {
        if (check_returned(path, result))
            goal_return(path, result);
        return;
    }
    if (!frame->caller)
        return;
    if (result)
        result = path_pass(path, ACTION_VALUE, result);
    path->frame = frame->caller;
    path->at = frame->entry->at;
    path->next = path->at + 1;
    invoke_finish(path, result, NULL);
}

struct action *invoke_outcome(struct path *path, const struct invocation *call, uint32_t side)
{
    struct action *outcome = path_act(path, ACTION_OUTCOME);
    outcome->callee = call->symbol;
    outcome->side = side;
    outcome->root = call->count ? call->arguments[0]->root : 0;
    return outcome;
}

struct action *invoke_allocate(struct path *path, const char *family, bool may_fail,
                               const struct action *outcome, const struct event *inner)
{
    struct action *address =
        storage_create(path, TARGET_HEAP, may_fail ? SOURCE_FAILURE : SOURCE_NONE, outcome);
    struct storage *storage = storage_edit(path, address->root);
    address->kind = ACTION_ALLOCATE;
    address->inner = inner;
    storage->family = family;
    storage->status = family ? OBJECT_OWNED : OBJECT_PLAIN;
    storage->has_escaped = !family;
    if (family)
        goal_note(path, address);
    return address;
}

void invoke_finish(struct path *path, const struct action *result, const struct action *outcome)
{
    struct ir_type type = path_result_type(path);
    if (path_instruction(path)->result != IR_NONE) {
        struct action *value = result ? values_convert(path, ACTION_VALUE, result, type)
                                      : path_unknown(path, type, SOURCE_ANSWER, outcome);
        value->inputs[1] = outcome;
        path_define(path, value);
    }
    perform_resume(path);
}

uint32_t invoke_format(struct path *path, const struct invocation *call, uint32_t position)
{
    const struct ir_symbol *literal =
        position < call->count ? values_literal(path, call->arguments[position]) : NULL;
    struct conversion conversion = {literal ? literal->name : "", .position = position};
    while (format_next(&conversion) && conversion.position < call->count)
        if (conversion.letter == 's' &&
            !faults_check(path, (struct operation){PROBE_READ, call->arguments[conversion.position],
                                                   .may_be_null = true}))
            return 0;
    return conversion.position + 1;
}

bool invoke_pass_extra(struct path *path, const struct invocation *call, uint32_t fixed,
                       bool only_prints, const struct action *by)
{
    uint32_t formatted = fixed && fixed < call->count ? invoke_format(path, call, fixed - 1) : 1;
    for (uint32_t i = fixed; formatted && i < call->count; i++) {
        const struct action *argument = call->arguments[i];
        if (i >= formatted &&
            !faults_check(path, (struct operation){PROBE_READ, argument, .may_be_null = true,
                                                   .assumptions = ASSUMPTION_BIT(ASSUME_USE)}))
            return false;
        /* The format may be one for scanf, whose arguments are written. */
        if (!only_prints && i < formatted)
            contents_fill(path, storage_address(path, argument, 0), IR_UNKNOWN_SIZE,
                          CONTENT_UNKNOWN, SOURCE_ANSWER, by);
        else if (!only_prints)
            storage_lend(path, argument->root, by);
    }
    return formatted;
}

bool invoke_can_enter(const struct trial *trial, uint32_t index)
{
    const struct ir_symbol *symbol = index == IR_NONE ? NULL : trial_symbol(trial, index);
    return symbol && symbol->function && symbol->linkage != IR_WEAK &&
           !trial->input->final_models[index];
}

/* Whether the call is part of the cause or the fault, or is handed the object. */
static bool is_involved(const struct path *path, const struct invocation *call)
{
    const struct candidate *candidate = path->trial->candidate;
    for (uint32_t i = 0; path->tracked && i < call->count; i++)
        if (call->arguments[i]->root &&
            storage_leads_to(path, call->arguments[i]->root, path->tracked))
            return true;
    return goal_instruction(path) == candidate->cause ||
           goal_instruction(path) == candidate->instruction;
}

static bool should_enter(const struct path *path, const struct invocation *call)
{
    uint32_t symbol = call->symbol;
    const struct trial *trial = path->trial;
    if (!invoke_can_enter(trial, symbol) || path->frame->depth >= DEEPEST_CALL)
        return false;
    const struct ir_function *function = trial_symbol(trial, symbol)->function;
    for (const struct frame *frame = path->frame; frame; frame = frame->caller)
        if (frame->layout->function == function)
            return false;
    const struct summary *summary = trial->input->summaries[symbol];
    return map_get(&trial->lessons->entered, frame_site(path->frame, path->at)) != MAP_MISSING ||
           (summary && summary->callbacks.count &&
            function->instructions.count <= LARGEST_CALLING_BACK && is_involved(path, call));
}

/* Sets the callee if it is known. False if the path ends. */
static bool resolve(struct path *path, struct invocation *call)
{
    const struct trial *trial = path->trial;
    if (path_instruction(path)->operands[0].kind == IR_UNKNOWN)
        return true;
    const struct action *callee = perform_operand(path, 0, trial->pointer_type);
    const struct storage *storage = storage_at(path, storage_address(path, callee, 0).root);
    if (storage->kind == TARGET_FUNCTION) {
        call->symbol = storage->symbol;
        return true;
    }
    if (trial->input->points_to) {
        struct call_targets targets =
            points_to_callees(trial->input->points_to, path_function(path), path->at);
        if (targets.is_complete && targets.count == 1)
            call->symbol = targets.symbols[0];
    }
    return faults_check(path, (struct operation){PROBE_CALL, callee, .offset = 0});
}

static void dispatch(struct path *path, const struct invocation *call)
{
    const struct witness_input *input = path->trial->input;
    struct model unknown = model_unknown(NULL);
    if (call->symbol == IR_NONE) {
        invoke_by_model(path, call, &unknown);
        return;
    }
    const struct ir_symbol *symbol = trial_symbol(path->trial, call->symbol);
    const struct model *model = input->models[call->symbol];
    const struct summary *summary = input->summaries[call->symbol];
    bitset_add(NULL, &path->trial->finder->consulted, call->symbol);
    if (symbol->flags & IR_INTRINSIC)
        invoke_finish(path, NULL, NULL);
    else if (goal_is_site(path) || should_enter(path, call))
        enter(path, call);
    else if (summary && symbol->linkage != IR_WEAK &&
             (!(model && symbol->function) ||
              (!summary->outcomes.count && invoke_can_enter(path->trial, call->symbol))))
        invoke_by_summary(path, call, summary);
    else
        invoke_by_model(path, call, model ? model : &unknown);
}

void invoke_call(struct path *path)
{
    struct trial *trial = path->trial;
    struct invocation *call = ARENA_NEW(&trial->arena, struct invocation);
    *call = (struct invocation){IR_NONE, NULL, path_instruction(path)->operand_count - 1};
    call->arguments = ARENA_ARRAY(&trial->arena, const struct action *, call->count);
    for (uint32_t i = 0; i < call->count; i++)
        call->arguments[i] = perform_operand(path, i + 1, (struct ir_type){IR_INTEGER, 64, true});
    if (resolve(path, call))
        dispatch(path, call);
}
