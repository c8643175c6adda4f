/* The trials for one candidate. The first knows callees by their summaries. Each path found is
 * sliced: the callees that matter are entered in the next trial, and a choice that is poor evidence
 * is ruled out in the one after, until a path needs neither or no other path exists. */
#include "witness/witness.h"

#include "assumptions/assumptions.h"
#include "memory/usage.h"
#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/invoke.h"
#include "witness/perform.h"
#include "witness/story.h"

#include <stdlib.h>

enum {
    /* Most paths are found in a few hundred steps, so most steps go to trials that fail. Once those
     * have used up a function's allowance, its other candidates get short trials, and then none. */
    STEPS_PER_TRIAL = 12000,
    STEPS_PER_SHORT_TRIAL = 1500,
    STEPS_PER_CANDIDATE = 60000,
    VAIN_STEPS_PER_FUNCTION = 50000,
    STEPS_PER_INSTRUCTION = 3,
    MOST_LEARNING = 2, /* trials that look closer at paths that seemed alike */
    MOST_OPENINGS = 3, /* trials that enter more callees since no path was found */
    MOST_BANS = 6,
    MOST_CALL_SITES = 8,
    /* How deep a callee is entered that only decides a test. */
    DEEPEST_ASKED = 2,
};

enum ending {
    ENDING_FOUND,
    ENDING_REFUTED,
    ENDING_SPENT,
};

struct inquiry {
    struct witness_finder *finder;
    const struct ir_function *function;
    struct candidate candidate;
    struct lessons lessons;
    uint64_t steps;
    struct trial trial;
};

struct witness_finder *witness_finder_new(const struct witness_input *input)
{
    struct witness_finder *finder = heap_resize(NULL, sizeof *finder);
    *finder = (struct witness_finder){.input = input};
    return finder;
}

void witness_finder_free(struct witness_finder *finder)
{
    map_free(&finder->layout_numbers);
    VECTOR_FREE(&finder->consulted);
    arena_free(&finder->arena);
    free(finder);
}

const struct bitset *witness_consulted(const struct witness_finder *finder)
{
    return &finder->consulted;
}

uint64_t witness_steps(const struct witness_finder *finder)
{
    return finder->steps;
}

const struct layout *finder_layout(struct witness_finder *finder,
                                   const struct ir_function *function)
{
    uint32_t *number = map_at(&finder->layout_numbers, function->symbol);
    if (*number == MAP_MISSING) {
        *number = finder->layouts.count;
        VECTOR_PUSH(&finder->arena, &finder->layouts, layout_new(&finder->arena, function));
        bitset_add(NULL, &finder->consulted, function->symbol);
    }
    return finder->layouts.items[*number];
}

static void end_trial(struct inquiry *inquiry)
{
    struct trial *trial = &inquiry->trial;
    if (!trial->finder)
        return;
    inquiry->steps += trial->steps;
    frontier_free(trial);
    expressions_free(&trial->expressions);
    map_free(&trial->symbol_roots);
    map_free(&trial->pure_results);
    map_free(&trial->escapes);
    arena_free(&trial->arena);
    trial->finder = NULL;
}

static uint64_t allowance_of(const struct inquiry *inquiry)
{
    return VAIN_STEPS_PER_FUNCTION +
           (uint64_t)4 * STEPS_PER_INSTRUCTION * inquiry->function->instructions.count;
}

static bool is_hurried(const struct inquiry *inquiry)
{
    return inquiry->finder->vain_steps > allowance_of(inquiry) ||
           inquiry->steps > STEPS_PER_CANDIDATE;
}

static uint64_t budget_of(const struct inquiry *inquiry, struct call_site site)
{
    uint64_t length = inquiry->function->instructions.count;
    if (inquiry->finder->vain_steps > 3 * allowance_of(inquiry) ||
        inquiry->steps > 2 * (STEPS_PER_CANDIDATE + STEPS_PER_INSTRUCTION * length))
        return 0;
    /* A long function needs its length in steps before anything is tried twice. */
    return (site.caller || is_hurried(inquiry) ? STEPS_PER_SHORT_TRIAL : STEPS_PER_TRIAL) +
           STEPS_PER_INSTRUCTION * length;
}

static enum ending run_trial(struct inquiry *inquiry, struct call_site site)
{
    struct trial *trial = &inquiry->trial;
    const struct witness_input *input = inquiry->finder->input;
    uint8_t bits = input->unit->pointer_size * 8;
    end_trial(inquiry);
    *trial = (struct trial){.finder = inquiry->finder,
                            .input = input,
                            .function = inquiry->function,
                            .candidate = &inquiry->candidate,
                            .site = site,
                            .lessons = &inquiry->lessons,
                            .pointer_type = {IR_POINTER, bits, false},
                            .offset_type = {IR_INTEGER, bits, true},
                            .writers = 1};
    expressions_init(&trial->expressions, &trial->arena);
    trial->zero = expression_number(&trial->expressions, 0);
    trial->undefined = expression_variable(&trial->expressions, trial->pointer_type);
    frontier_start(trial);
    struct path *path = ARENA_NEW(&trial->arena, struct path);
    *path = (struct path){trial, .solver = {&trial->expressions, .writer = {&trial->arena, 1}}};
    goal_start(trial, path);
    invoke_start(path, site.caller ? site.caller : inquiry->function);
    uint64_t budget = budget_of(inquiry, site);
    for (; path && !trial->found && trial->steps < budget; path = frontier_take(trial))
        perform_path(path);
    if (!trial->found)
        inquiry->finder->vain_steps += trial->steps;
    return trial->found ? ENDING_FOUND : path ? ENDING_SPENT : ENDING_REFUTED;
}

static enum ending find_path(struct inquiry *inquiry, struct call_site site)
{
    enum ending ending = run_trial(inquiry, site);
    for (int i = 0; i < MOST_LEARNING && ending != ENDING_FOUND &&
                    (ending == ENDING_REFUTED || (!site.caller && !is_hurried(inquiry))) &&
                    frontier_learn(&inquiry->trial);
         i++)
        ending = run_trial(inquiry, site);
    return ending;
}

static bool learn_callee(struct inquiry *inquiry, uint64_t site)
{
    uint32_t *known = map_at(&inquiry->lessons.entered, site);
    bool is_new = *known == MAP_MISSING;
    *known = 0;
    return is_new;
}

/* Whether there is a call that matters and was not entered. */
static bool learn_callees(struct inquiry *inquiry, const struct slice *slice, bool asked_too)
{
    bool is_new = false;
    for (uint32_t time = 1; time <= slice->fault; time++) {
        const struct sliced *step = &slice->steps[time];
        const struct action *call = step->action;
        if (call->kind != ACTION_OUTCOME || !invoke_can_enter(&inquiry->trial, call->callee))
            continue;
        /* A callee that fails after a pointer has gone bad may well be testing that pointer. */
        bool may_know = step->roles && time > slice->cause && (call->flags & ACTION_IS_CHOICE) &&
                        goal_class(&inquiry->candidate) == FAULT_UNSET;
        if (may_know || (step->roles & (ROLE_GUARD | ROLE_CAUSE | ROLE_REPAIR)) ||
            (asked_too && (step->roles || step->marks) && slice_depth(slice, call) < DEEPEST_ASKED))
            is_new |= learn_callee(inquiry, action_site(call));
    }
    return is_new;
}

/* The summaries that the search went by may be too coarse for a path through cause and fault. */
static bool learn_own_callees(struct inquiry *inquiry)
{
    uint32_t ends[] = {inquiry->candidate.cause, inquiry->candidate.instruction};
    bool is_new = false;
    VECTOR_EACH (site, &inquiry->trial.escapes.entries)
        is_new |= learn_callee(inquiry, site->key);
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        const struct ir_instruction *call =
            ends[i] == IR_NONE ? NULL : &inquiry->function->instructions.items[ends[i]];
        if (call && call->opcode == IR_CALL && invoke_can_enter(&inquiry->trial, ir_callee(call)))
            is_new |= learn_callee(inquiry, frame_site(&(struct frame){0}, ends[i]));
    }
    return is_new;
}

static void learn_route(struct inquiry *inquiry)
{
    struct map *route = &inquiry->lessons.route;
    map_free(route);
    *route = (struct map){0};
    for (const struct action *action = inquiry->trial.found->last; action;
         action = action->previous)
        if (action->kind == ACTION_EDGE || action->kind == ACTION_OUTCOME) {
            *map_at(route, action_site(action)) = 0;
            *map_at(route, hash_mix(action_site(action), action->side)) = 0;
        }
}

typedef VECTOR_OF(struct call_site) call_site_vector;

/* False unless all calls of the function are in sight, and there are a few. */
static bool list_call_sites(const struct inquiry *inquiry, call_site_vector *sites)
{
    const struct witness_input *input = inquiry->finder->input;
    uint32_t symbol = inquiry->function->symbol;
    const struct ir_symbol *own = &input->unit->symbols.items[symbol];
    if ((input->usage[symbol] & USAGE_ADDRESSED) || (own->flags & IR_USED_UNSEEN) ||
        own->linkage != IR_STATIC)
        return false;
    VECTOR_EACH (user, &input->dependencies->nodes[symbol].predecessors) {
        const struct ir_function *caller = input->unit->symbols.items[*user].function;
        for (uint32_t at = 0; caller && *user != symbol && at < caller->instructions.count; at++)
            if (caller->instructions.items[at].opcode == IR_CALL &&
                ir_callee(&caller->instructions.items[at]) == symbol)
                VECTOR_PUSH(NULL, sites, {caller, at});
        if (*user == symbol)
            return false;
    }
    return sites->count && sites->count <= MOST_CALL_SITES;
}

/* Whether every caller rules the fault out by what it passes. */
static bool is_refuted_by_callers(struct inquiry *inquiry)
{
    call_site_vector sites = {0};
    bool is_refuted = list_call_sites(inquiry, &sites);
    for (uint32_t i = 0; is_refuted && i < sites.count; i++)
        is_refuted = find_path(inquiry, sites.items[i]) == ENDING_REFUTED &&
                     goal_was_entered(&inquiry->trial);
    VECTOR_FREE(&sites);
    return is_refuted;
}

static bool learn_ban(struct inquiry *inquiry, struct assumed assumed)
{
    const struct action *choice = assumed.weakest;
    if (choice && choice->kind == ACTION_OUTCOME &&
        invoke_can_enter(&inquiry->trial, choice->callee) &&
        learn_callee(inquiry, action_site(choice)))
        return true;
    if (!choice || inquiry->lessons.bans.count >=
                       (goal_class(&inquiry->candidate) == FAULT_UNSET ? MOST_BANS / 2 : MOST_BANS))
        return false;
    VECTOR_PUSH(NULL, &inquiry->lessons.bans,
                {choice->frame->layout->function->symbol, choice->at,
                 choice->kind == ACTION_CHANGE ? 1 : choice->side,
                 action_leaves_loop(choice) && (choice->flags & ACTION_FIRST_ROUND)});
    /* If the choice's other side has a cause of its own for the fault, then the choice is no
     * matter. */
    if ((assumed.all & ASSUMPTION_BIT(ASSUME_LINE_UP)) &&
        goal_class(&inquiry->candidate) == FAULT_UNSET)
        inquiry->candidate.cause = IR_NONE;
    return true;
}

static struct witness inquire(struct inquiry *inquiry, struct arena *arena)
{
    const struct call_site none = {0};
    struct witness best = {ASSUMPTION_BIT(ASSUME_IMPOSSIBLE), {0}};
    /* A path through summaries that are yet to be entered. It stands if the budget runs out. */
    struct witness draft = {ASSUMPTION_BIT(ASSUME_PATH), {0}};
    bool involves_caller = false;
    enum ending ending = find_path(inquiry, none);
    for (int i = 0;
         i < MOST_OPENINGS && ending != ENDING_FOUND &&
         (ending == ENDING_REFUTED || !is_hurried(inquiry)) && learn_own_callees(inquiry);
         i++)
        ending = find_path(inquiry, none);
    for (; ending == ENDING_FOUND; ending = find_path(inquiry, none)) {
        struct slice slice = slice_path(inquiry->trial.found);
        struct assumed assumed = assumptions_of(&slice);
        struct witness found = {assumed.all, story_tell(&slice, arena)};
        involves_caller = assumptions_involve_caller(&slice);
        learn_route(inquiry);
        /* No callee can make up for a weak branch of the function itself. */
        bool is_hopeless = assumed.weakest && assumed.weakest->kind != ACTION_OUTCOME &&
                           !slice_depth(&slice, assumed.weakest);
        bool is_rough = !is_hopeless && learn_callees(inquiry, &slice, false);
        if (is_rough || (!is_hopeless && learn_callees(inquiry, &slice, true))) {
            draft = found;
            draft.assumptions |= is_rough ? ASSUMPTION_BIT(ASSUME_PATH) : 0;
            continue;
        }
        if (verdict_level(found.assumptions) < verdict_level(best.assumptions))
            best = found;
        draft = best;
        if (verdict_level(best.assumptions) == 1 || !learn_ban(inquiry, assumed))
            break;
    }
    if (ending == ENDING_SPENT &&
        verdict_level(draft.assumptions) < verdict_level(best.assumptions))
        best = draft;
    if (verdict_level(best.assumptions) == 1 && involves_caller && is_refuted_by_callers(inquiry))
        best.assumptions |= ASSUMPTION_BIT(ASSUME_OTHER_CALLER);
    return best;
}

struct witness witness_find(struct witness_finder *finder, const struct ir_function *function,
                            const struct candidate *candidate, bool must_be_first,
                            struct arena *arena)
{
    struct inquiry inquiry = {finder, function, *candidate, .lessons.must_be_first = must_be_first};
    struct witness witness = inquire(&inquiry, arena);
    end_trial(&inquiry);
    finder->steps += inquiry.steps;
    map_free(&inquiry.lessons.entered);
    map_free(&inquiry.lessons.route);
    map_free(&inquiry.lessons.avoided);
    VECTOR_FREE(&inquiry.lessons.bans);
    VECTOR_FREE(&inquiry.lessons.telling_choices);
    return witness;
}

void witness_trace(const struct witness_finder *finder, const struct ir_function *function,
                   const struct candidate *candidate, const struct witness *witness,
                   struct text *out)
{
    const struct ir_unit *unit = finder->input->unit;
    const struct ir_position *position = &unit->positions.items[candidate->fault.place];
    int level = verdict_level(witness->assumptions);
    text_format(out, "%s:%u: in '%s', on '%s': %s", position->file, position->line,
                ir_function_name(unit, function),
                candidate->fault.name ? candidate->fault.name : "",
                level == 1   ? "level 1"
                : level == 2 ? "level 2"
                             : "silent");
    for (int i = 0; i < ASSUMPTION_COUNT; i++)
        if (witness->assumptions & ASSUMPTION_BIT(i))
            text_format(out, "; %s", verdict_table[i].words);
    text_add(out, "\n");
}
