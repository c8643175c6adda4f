/* The search is a forward instance of the solver. The value at a block is the states that wait
 * there; a loop's head also keeps those that it has seen, and grows only by widening. */
#include "search/search.h"

#include "flow/solver.h"
#include "search/branch.h"
#include "search/call.h"
#include "search/collect.h"
#include "search/execute.h"
#include "search/leave.h"
#include "search/ledger.h"
#include "search/loops.h"
#include "search/loss.h"
#include "search/partition.h"
#include "search/specialise.h"
#include "search/trace.h"

enum {
    SMALL_FUNCTION = 120, /* instructions */
    /* Beyond this budget of steps the run is hurried; beyond that of visits it stops. */
    STEPS_PER_INSTRUCTION = 16,
    /* Most functions are short, and can afford more. */
    EXTRA_STEPS_PER_INSTRUCTION = 32,
    INSTRUCTIONS_WITH_EXTRA = 400,
    SPARE_STEPS = 4096,
    VISITS_PER_BLOCK = 64,
    LONGEST_EPILOGUE = 8,
};

struct waiting {
    state_vector states;
    bool is_epilogue;
    bool follows_loop;   /* so states of several iterations meet here */
    uint32_t *positions; /* of this block among each successor's predecessors */
};

struct walk {
    struct run *run;
    struct waiting *blocks;
    VECTOR_OF(state_vector) sides;
    state_vector current, spare, returned;
};

/* Whether only the compiler's own code lies between the block and the return. */
static bool is_epilogue(const struct ir_function *function, uint32_t index)
{
    for (int length = 0; length < LONGEST_EPILOGUE; length++) {
        const struct ir_block *block = &function->blocks.items[index];
        const struct ir_instruction *last = ir_terminator(function, block);
        if (block->successors.count > 1 || last->opcode == IR_UNREACHABLE ||
            (block->successors.count && block->successors.items[0].place))
            return false;
        for (const struct ir_instruction *at = last - (block->count - 1); at <= last; at++)
            if (at->opcode != IR_PHI && at->opcode != IR_END_SCOPE &&
                (at->place || at->opcode == IR_CALL))
                return false;
        if (last->opcode == IR_RETURN)
            return true;
        index = block->successors.items[0].block;
    }
    return false;
}

/* A state that cannot get past an instruction stops there, unless no other gets past either. */
static inline void drop_doomed(struct run *run, state_vector *states)
{
    uint32_t doomed = 0, kept = 0;
    VECTOR_EACH (state, states) {
        doomed += ((*state)->flags & STATE_DOOMED) != 0;
        if (run->instruction->place && run->instruction->opcode != IR_END_SCOPE)
            (*state)->place = run->instruction->place;
    }
    if (!doomed)
        return;
    VECTOR_EACH (state, states)
        if (((*state)->flags & STATE_DOOMED) && doomed < states->count) {
            state_discard(&run->pool, *state);
        } else {
            (*state)->flags &= ~STATE_DOOMED;
            states->items[kept++] = *state;
        }
    states->count = kept;
}

static void return_states(struct walk *walk)
{
    struct run *run = walk->run;
    bool ends = walk->blocks[run->block].is_epilogue;
    VECTOR_EACH (state, &walk->current) {
        run->shared_used = 0;
        if (run->instruction->place)
            (*state)->place = run->instruction->place;
        leave_function(run, *state, ends ? run_last_terminator(run, *state) : run->at);
        VECTOR_PUSH(&run->arena, &walk->returned, *state);
    }
    walk->current.count = 0;
    if (walk->returned.count > MOST_WAITING)
        partition_states(run, &walk->returned, PARTITION_EXIT);
}

static void execute_instruction(struct walk *walk)
{
    struct run *run = walk->run;
    switch (run->instruction->opcode) {
    case IR_CALL:
        call_execute(run, &walk->current, &walk->spare);
        break;
    case IR_JUMP:
    case IR_BRANCH:
    case IR_SWITCH:
        drop_doomed(run, &walk->current);
        branch_execute(run, &walk->current, walk->sides.items);
        break;
    case IR_RETURN:
        return_states(walk);
        break;
    case IR_UNREACHABLE:
        while (walk->current.count)
            state_discard(&run->pool, VECTOR_POP(&walk->current));
        break;
    default:
        execute_simple(run, &walk->current);
    }
    drop_doomed(run, &walk->current);
}

static uint64_t budget_of(const struct ir_function *function)
{
    uint64_t length = function->instructions.count;
    uint64_t start = length < INSTRUCTIONS_WITH_EXTRA ? length : INSTRUCTIONS_WITH_EXTRA;
    return SPARE_STEPS + STEPS_PER_INSTRUCTION * length + EXTRA_STEPS_PER_INSTRUCTION * start;
}

static void transfer(void *context, uint32_t index)
{
    struct walk *walk = context;
    struct run *run = walk->run;
    const struct ir_block *block = &run->function->blocks.items[index];
    struct waiting *waiting = &walk->blocks[index];
    while (walk->sides.count < block->successors.count)
        VECTOR_PUSH(&run->arena, &walk->sides, {0});
    walk->current.count = 0;
    VECTOR_EACH (state, &waiting->states)
        VECTOR_PUSH(&run->arena, &walk->current, *state);
    waiting->states.count = 0;

    run->block = index;
    run_advance(run, block->first);
    run->is_hurried |= run->steps > budget_of(run->function);
    if (waiting->follows_loop)
        loops_leave(run, &walk->current);
    if (run->graph->nodes[index].is_loop_head)
        loops_arrive(run, &walk->current);
    else if ((block->predecessors.count > 1 || waiting->follows_loop) && !waiting->is_epilogue)
        partition_states(run, &walk->current, PARTITION_JOIN);
    if (run->sink->trace)
        trace_block(run, &walk->current);

    for (uint32_t at = block->first; at < block->first + block->count && walk->current.count;
         at++) {
        if (run->function->instructions.items[at].opcode == IR_PHI)
            continue;
        run_advance(run, at);
        run->steps += walk->current.count;
        execute_instruction(walk);
    }
}

static bool send_states(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct walk *walk = context;
    struct run *run = walk->run;
    state_vector *leaving = &walk->sides.items[edge];
    if (!leaving->count)
        return false;
    struct waiting *waiting = &walk->blocks[to];
    ir_place place = run->function->blocks.items[from].successors.items[edge].place;
    bool ends = waiting->is_epilogue;
    bool was_ending = ends && walk->blocks[from].is_epilogue;
    waiting->follows_loop |= loops_is_exit(run, from, to);
    VECTOR_EACH (state, leaving) {
        run->shared_used = 0;
        (*state)->place = place ? place : (*state)->place;
        (*state)->edge = was_ending ? (*state)->edge : from;
        execute_phis(run, *state, to, walk->blocks[from].positions[edge]);
        /* This is the last moment at which the state knows which `return` it takes. */
        if (ends && ((*state)->loss_count || state_has_owned(*state))) {
            collect_garbage(run, *state);
            loss_place(run, *state, (*state)->place, run_last_terminator(run, *state), NULL);
        }
        VECTOR_PUSH(&run->arena, &waiting->states, *state);
    }
    leaving->count = 0;
    if (waiting->states.count >= MOST_WAITING && !ends)
        partition_states(run, &waiting->states, PARTITION_JOIN);
    return true;
}

static void number_edges(struct walk *walk)
{
    struct run *run = walk->run;
    const struct flow_graph *graph = run->graph;
    struct map wide = {0}; /* for switches, where searching would be quadratic */
    for (uint32_t from = 0; from < graph->count; from++) {
        const index_vector *successors = &graph->nodes[from].successors;
        walk->blocks[from].positions =
            arena_allocate_raw(&run->arena, successors->count * sizeof(uint32_t));
        for (uint32_t edge = 0; edge < successors->count && successors->count > 2; edge++)
            *map_at(&wide, (uint64_t)from << 32 | successors->items[edge]) = edge;
    }
    for (uint32_t to = 0; to < graph->count; to++)
        for (uint32_t position = 0; position < graph->nodes[to].predecessors.count; position++) {
            uint32_t from = graph->nodes[to].predecessors.items[position];
            const index_vector *successors = &graph->nodes[from].successors;
            uint32_t edge = successors->count > 2 ? map_get(&wide, (uint64_t)from << 32 | to)
                                                  : successors->items[0] != to;
            walk->blocks[from].positions[edge] = position;
        }
    map_free(&wide);
}

static struct state *entry_state(struct run *run)
{
    struct state *state = state_new(&run->pool);
    for (uint32_t i = 0; i < run->function->parameter_count; i++) {
        struct ir_type type = run->function->values.items[i].type;
        term_id term =
            terms_add(&run->terms, (struct term){TERM_PARAMETER, .type = type, .number = i});
        if (type.kind != IR_OTHER)
            state_put_slot(&run->pool, state,
                           (struct slot){NAMES, (int32_t)i, 0, {term, type, .flags = 0}});
    }
    return state;
}

static void report_budgets(const struct run *run, bool has_ended)
{
    if (!run->sink->budget_hits ||
        (has_ended && !run->is_hurried && !run->forced_merges && !run->abandoned_loops))
        return;
    const struct ir_symbol *symbol = &run->unit->symbols.items[run->function->symbol];
    const struct ir_position *position = &run->unit->positions.items[symbol->place];
    struct text *out = run->sink->budget_hits;
    text_format(out, "phial: %s:%u: '%s' hit a budget:", position->file, position->line,
                symbol->name);
    if (run->forced_merges)
        text_format(out, " states (%u merged)", run->forced_merges);
    if (run->abandoned_loops)
        text_format(out, " rounds (%u loops not followed)", run->abandoned_loops);
    if (run->is_hurried)
        text_format(out, " steps (%llu)", (unsigned long long)run->steps);
    text_add(out, has_ended ? "\n" : " visits (stopped; no summary)\n");
}

const struct summary *search_with_bindings(struct search_request request,
                                           const binding_vector *bindings, uint32_t nesting)
{
    const struct ir_function *function = request.function;
    const struct ir_unit *unit = request.around->unit;
    struct run run = {
        .around = request.around,
        .unit = unit,
        .function = function,
        .sink = request.sink,
        .pointer_type = {IR_POINTER, unit->pointer_size * 8, false},
        .offset_type = {IR_INTEGER, unit->pointer_size * 8, true},
        .is_small = function->instructions.count <= SMALL_FUNCTION,
        .nesting = nesting,
    };
    run.pool.arena = &run.arena;
    run.graph = flow_graph_of_function(&run.arena, function);
    run.live = liveness_solve(&run.arena, function, run.graph);
    terms_init(&run.terms, &run.arena);

    struct walk walk = {&run, ARENA_ARRAY(&run.arena, struct waiting, run.graph->count),
                        .sides = {0}};
    number_edges(&walk);
    for (uint32_t block = 0; block < run.graph->count; block++)
        walk.blocks[block].is_epilogue = is_epilogue(function, block);
    VECTOR_PUSH(&run.arena, &walk.blocks[0].states, entry_state(&run));
    if (bindings)
        specialise_bind(&run, bindings);
    bool has_ended = flow_solve(&(struct flow_problem){
        .graph = run.graph,
        .from_entry_only = true,
        .most_visits = (uint64_t)VISITS_PER_BLOCK * run.graph->count + SPARE_STEPS,
        .context = &walk,
        .transfer = transfer,
        .join = send_states,
    });
    const struct summary *summary = has_ended && !request.needs_no_summary
                                        ? leave_summary(&run, &walk.returned, request.arena)
                                        : NULL;

    bool is_provisional = request.is_provisional && run.lacked_summary;
    if (is_provisional)
        *request.is_provisional = true;
    else
        report_budgets(&run, has_ended);
    ledger_finish(&run, is_provisional ? NULL : request.candidates, request.candidate_arena);
    run.sink->steps += run.steps + run.borrowed_steps;
    terms_free(&run.terms);
    arena_free(&run.arena);
    return summary;
}

const struct summary *search_function(struct search_request request)
{
    return search_with_bindings(request, NULL, 0);
}
