#include "search/branch.h"

#include "search/evidence.h"
#include "search/execute.h"
#include "search/filter.h"
#include "search/loops.h"

#include <stdlib.h>

enum {
    LONGEST_CONDITION = 2 /* tests, as in `p && (a || b)` */
};

static const index_vector *successors_of(const struct run *run)
{
    return &run->graph->nodes[run->block].successors;
}

static bool leaves_loop(const struct run *run, uint32_t side)
{
    return loops_is_exit(run, run->block, successors_of(run)->items[side]);
}

/* The side by which a loop's own test ends it, or IR_NONE. */
static uint32_t ending_side(const struct run *run)
{
    if (!run->graph->nodes[run->block].is_loop_head || leaves_loop(run, 0) == leaves_loop(run, 1))
        return IR_NONE;
    return leaves_loop(run, 0) ? 0 : 1;
}

/* A value that we once knew, and then merged or lost. A loop's counter is only spread out. */
static bool was_forgotten(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    if (!(term->flags & TERM_VAGUE))
        return false;
    if (!term->a)
        return !(term->flags & TERM_WIDENED) || term->type.kind == IR_POINTER;
    return was_forgotten(run, term->a) || (term->b && was_forgotten(run, term->b));
}

/* Every test of one expansion has its position, also those spelled partly by an argument. */
static bool is_in_macro(const struct run *run, const struct state *state)
{
    const struct decision *last = state->decision;
    return (run->instruction->flags & IR_FROM_MACRO) ||
           (last && last->weak[WEAK_CONTRACT].depth == last->depth &&
            last->place == run->instruction->place);
}

/* `if (needed > room)` with no room yet, or `if (page != cached)` with -1 for none: the other side
 * is seldom possible. */
static bool compares_with_empty(const struct run *run, term_id a, term_id b)
{
    const struct ir_instruction *branch = run->instruction;
    if (branch->opcode != IR_BRANCH)
        return false;
    int64_t empty = branch->comparison < IR_LESS ? -1 : 0;
    term_id operands[] = {a, b};
    for (int i = 0; i < 2; i++) {
        const struct term *term = run_term(run, operands[i]);
        if (branch->operands[i].kind == IR_VALUE && term->kind == TERM_NUMBER &&
            term->number == empty)
            return true;
    }
    return false;
}

/* A number that is put together from several bytes is a field of some format, not text. */
static bool is_text(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    if (term->kind != TERM_OPERATION || term->opcode == IR_CALL || term->opcode == IR_DIFFERENCE)
        return term->flags & (TERM_TEXT | TERM_MAY_FAIL);
    return term->opcode != IR_SHIFT_LEFT && term->opcode != IR_MULTIPLY &&
           (term->flags & (TERM_TEXT | TERM_MAY_FAIL)) &&
           (!(run_term(run, term->a)->flags & TERM_TEXT) || is_text(run, term->a)) &&
           (!(run_term(run, term->b)->flags & TERM_TEXT) || is_text(run, term->b));
}

static bool is_named_case(const struct run *run, uint32_t side)
{
    const struct ir_instruction *branch = run->instruction;
    return branch->opcode == IR_BRANCH && branch->comparison == IR_EQUAL && side == 0 &&
           branch->operands[1].kind == IR_NUMBER && branch->operands[1].number &&
           run->graph->nodes[successors_of(run)->items[0]].predecessors.count == 1;
}

/* The parameter, counted from 1, that this tests as a flag; or 0. Callers that we cannot see may
 * pass any combination of flags. */
static uint8_t option_tested(const struct run *run, term_id a, term_id b)
{
    const struct term *term = run_term(run, a), *constant = run_term(run, b);
    if (run->unit->symbols.items[run->function->symbol].linkage == IR_STATIC ||
        run->instruction->opcode != IR_BRANCH || run->instruction->comparison >= IR_LESS ||
        constant->kind != TERM_NUMBER || constant->number)
        return 0;
    while (term->kind == TERM_OPERATION &&
           (term->opcode == IR_CONVERT ||
            (term->opcode == IR_AND && run_term(run, term->b)->kind == TERM_NUMBER)))
        term = run_term(run, term->a);
    bool is_flag = term->kind == TERM_PARAMETER && term->type.kind == IR_INTEGER;
    return is_flag && term->number < UINT8_MAX ? term->number + 1 : 0;
}

static unsigned decision_flags(const struct run *run, const struct state *state, term_id a,
                               term_id b, uint32_t side)
{
    return (leaves_loop(run, side) ? DECISION_EXIT : 0) |
           (is_in_macro(run, state) || compares_with_empty(run, a, b) ? DECISION_CONTRACT : 0) |
           (is_named_case(run, side) ? DECISION_NAMED : 0) |
           (is_text(run, a) || is_text(run, b) ? DECISION_ON_TEXT : 0);
}

/* `if (i == first) head = node;` is taken once, and that may have been in an earlier iteration. */
static bool picks_one_iteration(const struct run *run, term_id a, term_id b, uint32_t side)
{
    const struct ir_instruction *branch = run->instruction;
    return branch->opcode == IR_BRANCH && branch->type.kind == IR_INTEGER &&
           branch->comparison == (side ? IR_NOT_EQUAL : IR_EQUAL) && !leaves_loop(run, side) &&
           ((run_term(run, a)->flags | run_term(run, b)->flags) & TERM_WIDENED);
}

static void record_split(struct run *run, struct state *state, term_id a, term_id b, uint32_t side,
                         uint32_t ending)
{
    uint8_t either = run_term(run, a)->flags | run_term(run, b)->flags;
    if (!(run_term(run, a)->flags & run_term(run, b)->flags & TERM_INPUT))
        state->flags |= STATE_OPAQUE;
    bool skips_loop = side == ending && loops_in_first_iteration(run, run->block);
    if (skips_loop || (ending == IR_NONE && (was_forgotten(run, a) || was_forgotten(run, b))))
        evidence_doubt_owned(state);
    if (picks_one_iteration(run, a, b, side))
        loops_doubt_earlier_rounds(run, state);
    if (skips_loop)
        evidence_doubt_contested_pointers(state);
    if (a == run->counter.term && run_term(run, b)->kind == TERM_NUMBER &&
        (side == ending || (ending == IR_NONE && state->decision == run->counter.decision)))
        decision_take(run, state, DECISION_INEVITABLE);
    else if (side == ending)
        decision_take(run, state, decision_flags(run, state, a, b, side));
    else if (ending == IR_NONE)
        decision_take_on(run, state,
                         decision_flags(run, state, a, b, side) |
                             (either & TERM_VAGUE ? DECISION_GUESS : 0),
                         option_tested(run, a, b));
}

/* From here on the program knows of the failure, so a use is a plain null dereference. */
static void acknowledge_failure(struct state *state, const struct event *failure)
{
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.origin == failure)
            slot->value.flags &= ~VALUE_FAILED;
}

/* Whether the block just gives `a && b` its value. */
static bool only_computes(const struct run *run, uint32_t index)
{
    const struct ir_block *block = &run->function->blocks.items[index];
    const struct ir_instruction *first = &run->function->instructions.items[block->first];
    return block->count == 2 && first->opcode == IR_COPY && first->operands[0].kind == IR_NUMBER &&
           !run->function->values.items[first->result].name;
}

static bool is_test(const struct run *run, uint32_t block)
{
    return run->graph->nodes[block].successors.count == 2;
}

/* Whether the block goes on with the same condition: it, or a test right after it, can fail to
 * `otherwise`. */
static bool leads_on_to(const struct run *run, uint32_t block, uint32_t otherwise, int tests)
{
    const index_vector *next = &run->graph->nodes[block].successors;
    if (!tests || !is_test(run, block))
        return false;
    return next->items[0] == otherwise || next->items[1] == otherwise ||
           leads_on_to(run, next->items[0], otherwise, tests - 1) ||
           leads_on_to(run, next->items[1], otherwise, tests - 1);
}

/* Whether a test that finds a pointer null on this side shows that its author expected that. */
static bool suspects_null(const struct run *run, uint32_t side)
{
    const struct ir_instruction *branch = run->instruction;
    /* A macro tests its argument whether or not this use of it can be null, and a comparison with
     * a variable that happens to be null is no test at all. */
    if ((branch->flags & IR_FROM_MACRO) || branch->operands[1].kind == IR_VALUE)
        return false;
    /* Nor is a comparison whose result is only used as a number. */
    if (branch->type.kind != IR_POINTER || only_computes(run, successors_of(run)->items[side]))
        return false;
    /* `if (s->member) ...` and `if (p && ...) ...`, with nothing for the other case, are mostly
     * caution. */
    struct ir_operand tested = branch->operands[0];
    bool is_member = tested.kind == IR_VALUE && !run->function->values.items[tested.index].name;
    uint32_t skipped_to = successors_of(run)->items[1];

    const index_vector *before = &run->graph->nodes[run->block].predecessors;
    bool guards_test =
        leads_on_to(run, successors_of(run)->items[0], skipped_to, LONGEST_CONDITION) ||
        (before->count == 1 && leads_on_to(run, before->items[0], skipped_to, 1) &&
         is_test(run, successors_of(run)->items[0]));
    return !((is_member || guards_test) && side == 1 &&
             run->graph->nodes[skipped_to].predecessors.count > 1);
}

/* Returns whether it tested for a failed allocation, which no other condition can be tied to. */
static bool branch_state(struct run *run, struct state *state, state_vector *sides, uint32_t ending)
{
    const struct ir_instruction *branch = run->instruction;
    struct subject a = execute_subject(run, state, 0, branch->type);
    struct subject b = execute_subject(run, state, 1, branch->type);
    execute_check_comparison(run, state, branch->comparison, &a, &b);
    ledger_commit(run);
    enum truth truth = filter_decide(run, state, branch->comparison, a.value.term, b.value.term);
    if (truth != TRUTH_MAYBE) {
        VECTOR_PUSH(&run->arena, &sides[truth == TRUTH_NO], state);
        if (a.value.flags & VALUE_FAILED)
            acknowledge_failure(state, a.value.origin);
        else if (leaves_loop(run, truth == TRUTH_NO) && loops_ends_at_once(run, state))
            decision_take(run, state, DECISION_EXIT);
        return a.value.flags & VALUE_FAILED;
    }
    bool is_allocation =
        run_term(run, a.value.term)->kind == TERM_ALLOCATION && b.operand.kind == IR_NULL;

    struct state *taking[2] = {state_copy(&run->pool, state), state};
    for (uint32_t side = 0; side < 2; side++) {
        enum ir_opcode holds = side ? ir_negated(branch->comparison) : branch->comparison;
        run->test_is_evidence = is_allocation || suspects_null(run, side);
        if (!filter_assume(run, taking[side], holds, a.value.term, b.value.term)) {
            state_discard(&run->pool, taking[side]);
            continue;
        }
        if (is_allocation)
            decision_note_test(run, taking[side]);
        else
            record_split(run, taking[side], a.value.term, b.value.term, side, ending);
        if (ending != IR_NONE && side != ending)
            loops_find_counter(run, taking[side]);
        VECTOR_PUSH(&run->arena, &sides[side], taking[side]);
    }
    run->test_is_evidence = false;
    return is_allocation;
}

/* The values of `range` that reach each successor; the default is at 0. */
static uint32_t find_cases(const struct run *run, struct range range, struct range *reaching)
{
    const struct ir_instruction *choice = run->instruction;
    uint32_t count = successors_of(run)->count, reached = 0;
    for (uint32_t side = 0; side < count; side++)
        reaching[side] = range_between(1, 0);
    struct range rest = range;
    for (uint32_t i = 1; i + 2 < choice->operand_count; i += 3) {
        struct range label =
            range_between(range_wrap_number(choice->operands[i].number, choice->type),
                          range_wrap_number(choice->operands[i + 1].number, choice->type));
        struct range met = range_meet(range, label),
                     *side = &reaching[choice->operands[i + 2].number];
        if (met.low > met.high)
            continue;
        *side = side->low <= side->high ? range_join(*side, met) : met;
        if (met.low <= rest.low && rest.low <= met.high)
            rest = range_meet(rest, range_between(met.high + 1, rest.high));
        else if (range_has_zero(met))
            rest = range_without(rest, 0);
    }
    if (rest.low <= rest.high)
        reaching[0] = reaching[0].low <= reaching[0].high ? range_join(reaching[0], rest) : rest;
    for (uint32_t side = 0; side < count; side++)
        reached += reaching[side].low <= reaching[side].high;
    return reached;
}

static void switch_state(struct run *run, struct state *state, state_vector *sides,
                         struct range *reaching)
{
    const struct ir_instruction *choice = run->instruction;
    term_id subject = execute_subject(run, state, 0, choice->type).value.term;
    bool was_tested = (state->flags & STATE_OPAQUE) && state_find_fact(state, subject);
    uint32_t reached = find_cases(run, filter_range(run, state, subject), reaching);
    for (uint32_t side = 0; side < successors_of(run)->count; side++) {
        if (reaching[side].low > reaching[side].high)
            continue;
        struct state *copy = state_copy(&run->pool, state);
        if (!filter_narrow(run, copy, subject, reaching[side])) {
            state_discard(&run->pool, copy);
            continue;
        }
        if (reached > 1) {
            /* A switch with no default is meant to cover every value; and one whose subject was
             * tested before, every value that passed. */
            if (side == 0 && ((choice->flags & IR_IMPLICIT_DEFAULT) || was_tested)) {
                decision_take(run, copy, DECISION_GUESS);
                evidence_doubt_owned(copy);
            }
            record_split(run, copy, subject, subject, side, IR_NONE);
            copy->flags |= range_is_single(reaching[side]) ? 0 : STATE_OPAQUE;
        }
        VECTOR_PUSH(&run->arena, &sides[side], copy);
    }
    state_discard(&run->pool, state);
}

/* A computed goto, or a condition on what we do not model. */
static void go_anywhere(struct run *run, struct state *state, state_vector *sides)
{
    for (uint32_t side = 0; side < successors_of(run)->count; side++) {
        struct state *copy = state_copy(&run->pool, state);
        bool is_computed = run->instruction->opcode == IR_JUMP;
        decision_take(run, copy,
                      is_computed              ? DECISION_GUESS
                      : leaves_loop(run, side) ? DECISION_EXIT
                                               : 0);
        copy->flags |= STATE_OPAQUE;
        if (is_computed) {
            /* Most of its edges are never taken, so nothing that it carries is certain. */
            evidence_doubt_all(copy);
        }
        VECTOR_PUSH(&run->arena, &sides[side], copy);
    }
    state_discard(&run->pool, state);
}

void branch_execute(struct run *run, state_vector *states, state_vector *sides)
{
    const struct ir_instruction *instruction = run->instruction;
    uint32_t count = successors_of(run)->count;
    bool is_modelled = instruction->opcode != IR_JUMP && instruction->type.kind != IR_OTHER;
    uint32_t whole_side = instruction->opcode == IR_BRANCH ? ending_side(run) : IR_NONE;
    uint32_t ending = whole_side;
    struct range *reaching =
        instruction->opcode == IR_SWITCH ? heap_resize(NULL, count * sizeof *reaching) : NULL;
    VECTOR_EACH (state, states) {
        run->shared_used = 0;
        if (count == 1)
            VECTOR_PUSH(&run->arena, &sides[0], *state);
        else if (!is_modelled)
            go_anywhere(run, *state, sides);
        else if (reaching)
            switch_state(run, *state, sides, reaching);
        else if (branch_state(run, *state, sides, ending))
            whole_side = EVERY_SIDE;
    }
    free(reaching);
    run->steps += count > 2 ? (uint64_t)count * states->count : 0;
    states->count = 0;
    if (instruction->opcode == IR_BRANCH && instruction->operands[1].kind == IR_NULL) {
        const state_vector *nulls = &sides[instruction->comparison != IR_EQUAL];
        if (nulls->count > 1)
            evidence_weigh_aliases(run, nulls);
    }
    if (count > 1)
        evidence_weigh(run, sides, count, whole_side);
}
