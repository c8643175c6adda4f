#include "search/branch.h"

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

/* Tells the summary what kind of values the state has branched on. */
static void record_split(const struct run *run, struct state *state, term_id a, term_id b)
{
    if (!(run_term(run, a)->flags & run_term(run, b)->flags & TERM_INPUT))
        state->flags |= STATE_OPAQUE;
    if (is_text(run, a) || is_text(run, b))
        state->flags |= STATE_COMPARED_TEXT;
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

/* The program has found the pointer null, so a use of any copy of it is a fault. */
static void mark_tested(struct run *run, struct state *state, term_id pointer)
{
    const struct term *term = run_term(run, pointer);
    struct ir_operand subject = run->instruction->operands[0];
    struct value null = {.term = pointer,
                         .type = run->pointer_type,
                         .origin = run_event(run, state, EVENT_TESTED_NULL, subject)};
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.term == pointer && slot->value.type.kind == IR_POINTER) {
            null.flags = VALUE_NULL | (slot->value.flags & VALUE_WRITTEN);
            slot->value = null;
        }
    /* An initial value has no slot to carry the mark to the next load. */
    null.flags = VALUE_NULL;
    bool is_still_there = term->kind == TERM_INITIAL && !state->dirty && !state->written &&
                          !(state->flags & (STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN)) &&
                          !run_object_view(run, state, term->a).dirty;
    if (is_still_there && !state_find_slot(state, term->a, (int32_t)term->number))
        state_put_slot(&run->pool, state,
                       (struct slot){term->a, (int32_t)term->number, term->bucket, null});
}

static void branch_state(struct run *run, struct state *state, state_vector *sides)
{
    const struct ir_instruction *branch = run->instruction;
    struct subject a = execute_subject(run, state, 0, branch->type);
    struct subject b = execute_subject(run, state, 1, branch->type);
    execute_check_comparison(run, state, branch->comparison, &a, &b);
    enum truth truth = filter_decide(run, state, branch->comparison, a.value.term, b.value.term);
    if (truth != TRUTH_MAYBE) {
        VECTOR_PUSH(&run->arena, &sides[truth == TRUTH_NO], state);
        if (a.value.flags & VALUE_FAILED)
            acknowledge_failure(state, a.value.origin);
        return;
    }
    const struct term *tested = run_term(run, a.value.term);
    bool is_allocation = tested->kind == TERM_ALLOCATION && b.operand.kind == IR_NULL;
    uint32_t ending = ending_side(run);
    struct state *taking[2] = {state_copy(&run->pool, state), state};
    for (uint32_t side = 0; side < 2; side++) {
        enum ir_opcode holds = side ? ir_negated(branch->comparison) : branch->comparison;
        if (!filter_assume(run, taking[side], holds, a.value.term, b.value.term)) {
            state_discard(&run->pool, taking[side]);
            continue;
        }
        if (tested->type.kind == IR_POINTER && filter_is_null(run, taking[side], a.value.term) &&
            (is_allocation || suspects_null(run, side)))
            mark_tested(run, taking[side], a.value.term);
        if (!is_allocation)
            record_split(run, taking[side], a.value.term, b.value.term);
        if (ending != IR_NONE && side != ending)
            loops_go_on(run, taking[side]);
        VECTOR_PUSH(&run->arena, &sides[side], taking[side]);
    }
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
            record_split(run, copy, subject, subject);
            if (!range_is_single(reaching[side]) ||
                (side == 0 && (choice->flags & IR_IMPLICIT_DEFAULT)))
                copy->flags |= STATE_OPAQUE;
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
        copy->flags |= STATE_OPAQUE;
        VECTOR_PUSH(&run->arena, &sides[side], copy);
    }
    state_discard(&run->pool, state);
}

void branch_execute(struct run *run, state_vector *states, state_vector *sides)
{
    const struct ir_instruction *instruction = run->instruction;
    uint32_t count = successors_of(run)->count;
    bool is_modelled = instruction->opcode != IR_JUMP && instruction->type.kind != IR_OTHER;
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
        else
            branch_state(run, *state, sides);
    }
    free(reaching);
    run->steps += count > 2 ? (uint64_t)count * states->count : 0;
    states->count = 0;
}
