#include "search/loops.h"

#include "search/claim.h"
#include "search/clobber.h"
#include "search/collect.h"
#include "search/escape.h"
#include "search/join.h"
#include "search/observe.h"
#include "search/partition.h"
#include "search/sources.h"

enum {
    MOST_SCANNED = 8,
    MOST_UNROLLED = 4,
    LARGEST_UNROLLED = 8, /* blocks */
    LARGEST_COUNTED = 32,
    /* After so many rounds: join despite nulls, then despite resources, then stop following. */
    ROUNDS_EXACT = 2,
    ROUNDS_BY_RESOURCE = 4,
    MOST_ROUNDS = 8,
};

struct head {
    state_vector seen;
    uint32_t rounds, unrolled, entered_at;
    bool is_abandoned;
};

struct loops {
    struct head **heads;  /* by block */
    index_vector scanned; /* our own arrays that a loop has taken pointers out of */
};

static struct head *head_of(struct run *run)
{
    if (!run->loops) {
        run->loops = ARENA_NEW(&run->arena, struct loops);
        run->loops->heads = ARENA_ARRAY(&run->arena, struct head *, run->graph->count);
    }
    struct head **head = &run->loops->heads[run->block];
    if (!*head)
        *head = ARENA_NEW(&run->arena, struct head);
    return *head;
}

bool loops_is_exit(const struct run *run, uint32_t from, uint32_t to)
{
    const struct flow_node *node = &run->graph->nodes[from];
    uint32_t loop = node->is_loop_head ? from : node->loop;
    return loop != IR_NONE && !flow_in_loop(run->graph, to, loop);
}

/* The blocks of the loop at run.block, counted up to `limit`, and the edges that leave them. */
static uint32_t measure(const struct run *run, uint32_t limit, uint32_t *exits)
{
    const struct flow_graph *graph = run->graph;
    uint32_t first = graph->nodes[run->block].rank, rank = first;
    for (; rank < graph->count && rank - first < limit &&
           flow_in_loop(graph, graph->order[rank], run->block);
         rank++)
        VECTOR_EACH (successor, &graph->nodes[graph->order[rank]].successors)
            *exits += !flow_in_loop(graph, *successor, run->block);
    return rank - first;
}

/* The step of the counter that the head tests: 1, -1, or 0 if there is none. */
static int64_t counter_step(const struct run *run, const struct ir_instruction *test)
{
    const struct ir_function *function = run->function;
    if (test->opcode != IR_BRANCH || test->operands[0].kind != IR_VALUE)
        return 0;
    uint32_t counter = test->operands[0].index;
    uint32_t definition = function->values.items[counter].definition;
    const struct ir_block *block = &function->blocks.items[run->block];
    if (definition - block->first >= block->count || block->predecessors.count != 2)
        return 0;
    const struct ir_instruction *phi = &function->instructions.items[definition];
    for (uint32_t i = 0; i < phi->operand_count && phi->opcode == IR_PHI; i++) {
        struct ir_operand next = phi->operands[i];
        if (next.kind != IR_VALUE || function->values.items[next.index].definition == IR_NONE)
            continue;
        const struct ir_instruction *step =
            &function->instructions.items[function->values.items[next.index].definition];
        if (step->opcode == IR_ADD && step->operands[0].kind == IR_VALUE &&
            step->operands[0].index == counter && step->operands[1].kind == IR_NUMBER &&
            (step->operands[1].number == 1 || step->operands[1].number == -1))
            return step->operands[1].number;
    }
    return 0;
}

static const struct ir_instruction *test_of(const struct run *run)
{
    return ir_terminator(run->function, &run->function->blocks.items[run->block]);
}

/* A short loop of a few constant iterations is followed exactly. */
static uint32_t iterations_to_unroll(const struct run *run)
{
    const struct ir_instruction *test = test_of(run);
    uint32_t exits = 0;
    if (!run->is_small || counter_step(run, test) != 1 || test->operands[1].kind != IR_NUMBER ||
        test->operands[1].number < 0 || test->operands[1].number >= MOST_UNROLLED ||
        measure(run, LARGEST_UNROLLED + 1, &exits) > LARGEST_UNROLLED)
        return 0;
    return (uint32_t)test->operands[1].number + 1;
}

static void find_counter(struct run *run, const struct state *state)
{
    const struct ir_instruction *test = test_of(run);
    int64_t step = counter_step(run, test);
    const struct slot *slot =
        step ? state_find_slot(state, NAMES, (int32_t)test->operands[0].index) : NULL;
    if (!slot || !(run_term(run, slot->value.term)->flags & TERM_WIDENED))
        return;
    const struct slot *bound = test->operands[1].kind == IR_VALUE
                                   ? state_find_slot(state, NAMES, (int32_t)test->operands[1].index)
                                   : NULL;
    bool is_constant = bound ? run_term(run, bound->value.term)->kind == TERM_NUMBER
                             : test->operands[1].kind == IR_NUMBER;
    bool leads_to_bound = step > 0
                              ? test->comparison == IR_LESS || test->comparison == IR_LESS_EQUAL
                              : test->comparison >= IR_GREATER;
    uint32_t exits = 0;
    if (is_constant && leads_to_bound && measure(run, LARGEST_COUNTED, &exits) < LARGEST_COUNTED &&
        exits == 1)
        run->counter = (struct counter){slot->value.term, step > 0, run->block};
}

void loops_go_on(struct run *run, struct state *state)
{
    uint32_t entered_at = head_of(run)->entered_at;
    VECTOR_EACH (object, &state->objects)
        if (object->status == OBJECT_OWNED && object->birth && object->birth->time > entered_at)
            object->flags |= OBJECT_CAME_ROUND;
    find_counter(run, state);
}

void loops_note_scan(struct run *run, term_id array)
{
    const struct flow_node *node = &run->graph->nodes[run->block];
    if (!run->loops || (!node->is_loop_head && node->loop == IR_NONE))
        return;
    VECTOR_EACH (known, &run->loops->scanned)
        if (*known == array)
            return;
    if (run->loops->scanned.count < MOST_SCANNED)
        VECTOR_PUSH(&run->arena, &run->loops->scanned, array);
}

void loops_leave(struct run *run, const state_vector *states)
{
    if (!run->loops)
        return;
    VECTOR_EACH (array, &run->loops->scanned)
        VECTOR_EACH (state, states)
            escape_contents(run, *state, *array);
    if (run->graph->nodes[run->block].loop == IR_NONE)
        run->loops->scanned.count = 0;
}

static void remember(struct run *run, struct head *head, const state_vector *states)
{
    while (head->seen.count)
        state_discard(&run->pool, VECTOR_POP(&head->seen));
    VECTOR_EACH (state, states)
        VECTOR_PUSH(&run->arena, &head->seen, state_copy(&run->pool, *state));
}

static void forget_local(struct run *run, struct state *state, struct ir_operand local)
{
    term_id root = run_term(run, run_operand(run, state, local, run->pointer_type).term)->root;
    struct object *object = run_object(run, state, root);
    object->dirty = UINT64_MAX;
    for (uint32_t at = state_slot_position(state, root, INT64_MIN);
         at < state->slots.count && state->slots.items[at].base == root; at++)
        sources_forget(run, state, &state->slots.items[at].value);
}

/* The locals that the loop at run.block names, other than to load from them. */
static void forget_mentioned_locals(struct run *run, struct state *state)
{
    const struct flow_graph *graph = run->graph;
    struct bitset seen = {0};
    for (uint32_t rank = graph->nodes[run->block].rank;
         rank < graph->count && flow_in_loop(graph, graph->order[rank], run->block); rank++) {
        const struct ir_block *block = &run->function->blocks.items[graph->order[rank]];
        for (uint32_t at = block->first; at < block->first + block->count; at++) {
            const struct ir_instruction *step = &run->function->instructions.items[at];
            for (uint32_t i = 0; i < step->operand_count && step->opcode != IR_LOAD; i++)
                if (step->operands[i].kind == IR_LOCAL &&
                    bitset_add(&run->arena, &seen, step->operands[i].index))
                    forget_local(run, state, step->operands[i]);
        }
    }
}

/* Out of budget: one state that assumes nothing about what the loop changes covers every round. */
static void abandon(struct run *run, struct head *head, state_vector *states)
{
    while (states->count > 1)
        join_states(run, states->items[0], VECTOR_POP(states));
    struct state *state = states->items[0];
    const struct ir_instruction *phi =
        &run->function->instructions.items[run->function->blocks.items[run->block].first];
    for (; phi->opcode == IR_PHI; phi++) {
        struct slot *slot = state_find_slot(state, NAMES, (int32_t)phi->result);
        if (slot)
            sources_forget(run, state, &slot->value);
    }
    clobber_reachable(run, state);
    forget_mentioned_locals(run, state);
    head->is_abandoned = true;
    run->has_merged_release = true;
    run->abandoned_loops++;
}

static uint32_t find_partner(struct run *run, const struct head *head, struct state *state)
{
    struct signature wanted = claims_signature(run, state, false);
    bool is_full = head->seen.count >= MOST_STATES || head->rounds > ROUNDS_BY_RESOURCE;
    uint32_t best = is_full ? 0 : IR_NONE, least = UINT32_MAX;
    for (uint32_t i = 0; i < head->seen.count; i++) {
        struct signature seen = claims_signature(run, head->seen.items[i], false);
        if (seen.resources != wanted.resources)
            continue;
        if (seen.pointers == wanted.pointers)
            return i;
        uint32_t extra = bits_count(seen.pointer_bits & ~wanted.pointer_bits);
        if ((is_full || head->rounds > ROUNDS_EXACT) && extra < least) {
            least = extra;
            best = i;
        }
    }
    return best;
}

static void come_round(struct run *run, struct head *head, state_vector *states)
{
    uint32_t changed = 0;
    VECTOR_EACH (state, states) {
        uint32_t at = find_partner(run, head, *state);
        if (at == IR_NONE) {
            changed |= 1U << head->seen.count;
            VECTOR_PUSH(&run->arena, &head->seen, *state);
        } else if (join_widening(run, head->seen.items[at], *state)) {
            changed |= 1U << at;
        }
    }
    states->count = 0;
    for (uint32_t at = 0; at < head->seen.count; at++)
        if (changed >> at & 1) {
            collect_garbage(run, head->seen.items[at]);
            VECTOR_PUSH(&run->arena, states, state_copy(&run->pool, head->seen.items[at]));
        }
}

void loops_arrive(struct run *run, state_vector *states)
{
    struct head *head = head_of(run);
    bool enters = !head->seen.count;
    VECTOR_EACH (state, states) {
        bool is_back = run->graph->nodes[(*state)->edge].rank >= run->graph->nodes[run->block].rank;
        enters |= !is_back;
        if (states->count == 1 || state_has_owned(*state))
            collect_garbage(run, *state);
        if (is_back)
            observe_losses_of_iteration(run, *state, head->entered_at);
    }
    partition_states(run, states, PARTITION_LOOP);
    if (enters) {
        *head = (struct head){
            .seen = head->seen, .unrolled = iterations_to_unroll(run), .entered_at = ++run->clock};
        if (run->is_hurried)
            abandon(run, head, states);
        remember(run, head, states);
    } else if (head->is_abandoned) {
        while (states->count)
            state_discard(&run->pool, VECTOR_POP(states));
    } else if (head->unrolled) {
        head->unrolled--;
        head->rounds = 1;
        remember(run, head, states);
    } else if (++head->rounds > MOST_ROUNDS || run->is_hurried) {
        abandon(run, head, states);
    } else {
        come_round(run, head, states);
    }
}
