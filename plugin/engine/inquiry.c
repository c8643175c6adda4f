/* The trials for one candidate. The first knows callees by their summaries. Each path found is
 * sliced: the callees that matter are entered in the next trial, and a choice that is poor evidence
 * is ruled out in the one after, until a path needs neither or no other path exists. */
#include "engine/inquiry.h"

#include "assumptions/assumptions.h"
#include "memory/usage.h"
#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/invoke.h"
#include "witness/story.h"

enum {
    /* Most paths are found in a few hundred steps, so most steps go to trials that fail. Once those
     * have used up a function's allowance, its other candidates get short trials, and then none. */
    STEPS_PER_TRIAL = 12000,
    STEPS_PER_RETRY = 6000,
    STEPS_PER_SHORT_TRIAL = 1500,
    STEPS_PER_CANDIDATE = 60000,
    VAIN_STEPS_PER_FUNCTION = 50000,
    VAIN_STEPS_PER_INSTRUCTION = 12,
    STEPS_PER_INSTRUCTION = 3,
    MOST_LEARNING = 2, /* trials that look closer at paths that seemed alike */
    MOST_OPENINGS = 3, /* trials that enter more callees since no path was found */
    MOST_BANS = 6,
    MOST_CALL_SITES = 8,
    /* How deep a callee is entered that only decides a test. */
    DEEPEST_ASKED = 2,
};

struct inquiry {
    struct witness_finder *finder;
    const struct ir_function *function;
    struct candidate candidate;
    struct lessons lessons;
    uint64_t steps;
    bool was_spent; /* the last trial */
    struct trial trial;
};

static void end_trial(struct inquiry *inquiry)
{
    if (!inquiry->trial.finder)
        return;
    inquiry->steps += inquiry->trial.steps;
    trial_free(&inquiry->trial);
}

static uint64_t allowance_of(const struct inquiry *inquiry)
{
    return VAIN_STEPS_PER_FUNCTION +
           (uint64_t)VAIN_STEPS_PER_INSTRUCTION * inquiry->function->instructions.count;
}

/* A null pointer that has a weak witness seldom has a strong one far from it. */
static bool has_weak_null(const struct inquiry *inquiry)
{
    return inquiry->lessons.bans.count && goal_class(&inquiry->candidate) == FAULT_UNSET;
}

static bool is_hurried(const struct inquiry *inquiry)
{
    return has_weak_null(inquiry) || inquiry->finder->vain_steps > allowance_of(inquiry) ||
           inquiry->steps > STEPS_PER_CANDIDATE;
}

static uint64_t budget_of(const struct inquiry *inquiry, struct call_site site)
{
    uint64_t length = inquiry->function->instructions.count;
    if (inquiry->finder->vain_steps > 2 * allowance_of(inquiry) ||
        inquiry->steps > 2 * (STEPS_PER_CANDIDATE + STEPS_PER_INSTRUCTION * length))
        return 0;
    /* After a trial that ran out of steps, the next seldom finds a path. */
    uint64_t steps = site.caller || is_hurried(inquiry) ? STEPS_PER_SHORT_TRIAL
                     : inquiry->was_spent               ? STEPS_PER_RETRY
                                                        : STEPS_PER_TRIAL;
    /* A long function needs its length in steps before anything is tried twice. */
    return steps + STEPS_PER_INSTRUCTION * length;
}

static enum ending run_trial(struct inquiry *inquiry, struct call_site site)
{
    struct trial *trial = &inquiry->trial;
    /* A trial counts against the budget once it is over, so the last one is ended first. */
    end_trial(inquiry);
    *trial = (struct trial){.finder = inquiry->finder,
                            .function = inquiry->function,
                            .candidate = &inquiry->candidate,
                            .site = site,
                            .lessons = &inquiry->lessons};
    enum ending ending = trial_run(trial, budget_of(inquiry, site));
    inquiry->was_spent = ending == ENDING_SPENT;
    return ending;
}

/* A trial that ran out of paths was cheap. One that ran out of steps is repeated only at leisure.
 */
static bool is_worth_another_trial(const struct inquiry *inquiry, enum ending ending)
{
    return ending == ENDING_REFUTED ||
           (ending == ENDING_SPENT && !inquiry->trial.site.caller && !is_hurried(inquiry));
}

static enum ending find_path(struct inquiry *inquiry, struct call_site site)
{
    enum ending ending = run_trial(inquiry, site);
    for (int i = 0; i < MOST_LEARNING && is_worth_another_trial(inquiry, ending) &&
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
         i < MOST_OPENINGS && is_worth_another_trial(inquiry, ending) && learn_own_callees(inquiry);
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
            /* A summary may hide the very choice that was ruled out in an earlier path. */
            if (is_rough || has_weak_null(inquiry))
                draft.assumptions |= ASSUMPTION_BIT(ASSUME_PATH);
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

struct witness inquiry_find(struct witness_finder *finder, const struct ir_function *function,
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
