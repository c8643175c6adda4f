#include "alias/frame.h"

#include "alias/filter.h"
#include "alias/join.h"
#include "alias/memory.h"
#include "alias/transfer.h"
#include "flow/solver.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_FILTERED_CASES = 64,
    MOST_BYTES = 96 << 20, /* for the states of one frame and the targets of its session */
};

struct solving {
    struct alias_frame *frame;
    struct alias_state exit, edge;
    size_t bytes;
    uint32_t *rounds; /* by block */
    VECTOR_OF(struct alias_label) phis;
};

static void start_frame(struct alias_frame *frame, struct alias_state *state)
{
    const struct ir_function *function = frame->function;
    struct alias_session *session = frame->session;
    frame->body = alias_body_prepare(session->program, function);
    for (uint32_t i = 0; i < function->locals.count && i < session->limits->undefined_locals; i++) {
        const struct ir_local *local = &function->locals.items[i];
        if (local->size >= session->program->input.unit->pointer_size)
            alias_add_run(session, state,
                          alias_evaluate(frame, state, (struct ir_operand){IR_LOCAL, i, 0}),
                          local->size, alias_undefined());
    }
}

void alias_frame_root(struct alias_frame *frame, struct alias_session *session,
                      const struct ir_function *function, struct alias_state *state)
{
    *frame = (struct alias_frame){
        .session = session, .function = function, .fuel = session->program->input.depth};
    alias_state_reset(state);
    for (uint32_t i = 0; i < function->parameter_count; i++)
        alias_set_label(state, i, alias_unknown(state, function->values.items[i].type));
    start_frame(frame, state);
}

void alias_frame_enter(struct alias_frame *frame, struct alias_frame *caller, uint32_t call,
                       const struct ir_function *function, struct alias_state *state)
{
    const struct ir_instruction *step = &caller->function->instructions.items[call];
    *frame = (struct alias_frame){
        .session = caller->session,
        .function = function,
        .context = alias_context(caller->session, caller->context, call),
        .fuel = caller->fuel ? caller->fuel - 1 : 0,
        .first_label = alias_variable_key(caller, caller->variable_count + 1),
    };
    /* Old C lets arguments disagree with parameters in number and type. */
    for (uint32_t i = 0; i + 1 < step->operand_count; i++) {
        struct ir_operand operand = step->operands[i + 1];
        struct alias_value argument = alias_evaluate(caller, state, operand);
        if (i < function->parameter_count &&
            alias_has_type(caller, operand, function->values.items[i].type))
            alias_set_label(state, frame->first_label + i, argument);
        else
            alias_expose(frame->session, state, argument);
    }
    for (uint32_t i = 0; i < function->parameter_count; i++)
        if (!alias_find_label(state, frame->first_label + i))
            alias_set_label(state, frame->first_label + i,
                            alias_unknown(state, function->values.items[i].type));
    start_frame(frame, state);
}

static void join_entries(struct alias_frame *frame, uint32_t block, struct alias_state *state)
{
    const struct alias_state *edges = &frame->edges[frame->body->first_entry[block]];
    state->is_reached = false;
    for (uint32_t i = 0; i < frame->function->blocks.items[block].predecessors.count; i++)
        alias_state_join(frame->session, state, &edges[i], ALIAS_JOIN);
}

void alias_state_at_block(struct alias_frame *frame, uint32_t block, struct alias_state *state)
{
    if (block == 0 || frame->body->graph->nodes[block].is_loop_head)
        alias_state_assign(state, &frame->heads[block]);
    else
        join_entries(frame, block, state);
}

void alias_state_before(struct alias_frame *frame, uint32_t instruction, struct alias_state *state)
{
    uint32_t block = 0;
    const struct ir_block *blocks = frame->function->blocks.items;
    while (instruction - blocks[block].first >= blocks[block].count)
        block++;
    alias_state_at_block(frame, block, state);
    for (uint32_t i = blocks[block].first; i < instruction && state->is_reached; i++)
        alias_step(frame, state, i);
}

static void run_block(void *context, uint32_t index)
{
    struct solving *solving = context;
    struct alias_frame *frame = solving->frame;
    const struct ir_block *block = &frame->function->blocks.items[index];
    alias_state_at_block(frame, index, &solving->exit);
    for (uint32_t i = block->first; i < block->first + block->count && solving->exit.is_reached;
         i++)
        alias_step(frame, &solving->exit, i);
}

static void filter_switch(struct alias_frame *frame, struct alias_state *state,
                          const struct ir_instruction *step, uint32_t successor)
{
    if (successor == 0 || step->operand_count > 3 * MOST_FILTERED_CASES + 1)
        return;
    struct alias_range cases = ALIAS_NO_NUMBERS;
    for (const struct ir_operand *label = step->operands + 1;
         label < step->operands + step->operand_count; label += 3) {
        if (label[2].number != successor)
            continue;
        if (!step->type.is_signed && (label[0].number < 0 || label[1].number < 0))
            return;
        cases = alias_range_join(cases, (struct alias_range){label[0].number, label[1].number});
    }
    if (alias_range_is_empty(cases) || step->type.kind != IR_INTEGER)
        return;
    struct alias_value value = alias_evaluate(frame, state, step->operands[0]);
    alias_assume(frame->session, state, IR_LESS_EQUAL, step->type, value, alias_number(cases.high));
    if (state->is_reached)
        alias_assume(frame->session, state, IR_GREATER_EQUAL, step->type, value,
                     alias_number(cases.low));
}

static void filter_edge(struct alias_frame *frame, struct alias_state *state,
                        const struct ir_instruction *step, uint32_t successor)
{
    if (step->opcode == IR_SWITCH)
        filter_switch(frame, state, step, successor);
    if (step->opcode != IR_BRANCH || step->type.kind == IR_OTHER)
        return;
    struct alias_value a = alias_evaluate(frame, state, step->operands[0]);
    struct alias_value b = alias_evaluate(frame, state, step->operands[1]);
    alias_assume(frame->session, state, successor ? ir_negated(step->comparison) : step->comparison,
                 step->type, a, b);
}

static bool is_needed(const struct alias_frame *frame, uint32_t block, uint32_t value)
{
    return frame->keeps_dead_values || bitset_has(&frame->body->live[block], value);
}

/* Forgets the first of the labels from `low` to before `high`, if there are too many. */
static void limit_labels(const struct alias_frame *frame, struct alias_state *state, uint32_t low,
                         uint32_t high)
{
    uint32_t count = 0, kept = 0, most = frame->session->limits->labels;
    if (state->labels.count <= most)
        return;
    VECTOR_EACH (label, &state->labels)
        count += label->key >= low && label->key < high;
    VECTOR_EACH (label, &state->labels)
        if (label->key < low || count <= most)
            state->labels.items[kept++] = *label;
        else
            count--;
    state->labels.count = kept;
}

/* Sets the phis of `to`, all at once, and drops the values that are no longer needed. */
static void cross_edge(struct solving *solving, struct alias_state *state, uint32_t to,
                       uint32_t position)
{
    struct alias_frame *frame = solving->frame;
    const struct ir_function *function = frame->function;
    solving->phis.count = 0;
    for (const struct ir_instruction *phi =
             &function->instructions.items[function->blocks.items[to].first];
         phi->opcode == IR_PHI; phi++)
        if (is_needed(frame, to, phi->result))
            VECTOR_PUSH(NULL, &solving->phis,
                        {frame->first_label + phi->result,
                         alias_evaluate_as(frame, state, phi->operands[position],
                                           function->values.items[phi->result].type)});
    uint32_t kept = 0;
    VECTOR_EACH (label, &state->labels) {
        uint32_t value = label->key - frame->first_label;
        if (value >= function->values.count || is_needed(frame, to, value))
            state->labels.items[kept++] = *label;
    }
    state->labels.count = kept;
    VECTOR_EACH (phi, &solving->phis)
        alias_set_label(state, phi->key, phi->value);
    uint32_t first_variable = alias_variable_key(frame, 0);
    limit_labels(frame, state, frame->first_label + function->parameter_count, first_variable);
    limit_labels(frame, state, first_variable, UINT32_MAX);
}

static size_t bytes_of(const struct alias_state *state)
{
    return state->nodes.capacity * sizeof *state->nodes.items +
           state->labels.capacity * sizeof *state->labels.items +
           state->cells.capacity * sizeof *state->cells.items +
           state->terms.capacity * sizeof *state->terms.items;
}

/* Each edge keeps only its latest state, so that the first rounds of a loop leave no trace in the
 * joins within it. Only the head of a loop accumulates. */
static bool leave_block(void *context, uint32_t from, uint32_t successor, uint32_t to)
{
    struct solving *solving = context;
    struct alias_frame *frame = solving->frame;
    struct alias_session *session = frame->session;
    const struct ir_block *block = &frame->function->blocks.items[from];
    if (session->steps > session->budget || solving->bytes + session->arena.reserved > MOST_BYTES)
        session->effort = ALIAS_ABANDONED;
    if (!solving->exit.is_reached || session->effort == ALIAS_ABANDONED)
        return false;
    uint32_t edge = frame->body->exits[from][successor];
    struct alias_state *state = &solving->edge;
    alias_state_assign(state, &solving->exit);
    filter_edge(frame, state, ir_terminator(frame->function, block), successor);
    if (!state->is_reached) {
        frame->edges[edge].is_reached = false;
        return false;
    }
    cross_edge(solving, state, to, edge - frame->body->first_entry[to]);
    uint32_t size = state->labels.count + state->cells.count + state->terms.count;
    session->steps += 1 + (size + state->nodes.count) / 8;
    if (state->nodes.count > size + 16)
        alias_state_join(session, state, state, ALIAS_JOIN); /* drops unused nodes */
    if (!frame->body->graph->nodes[to].is_loop_head) {
        solving->bytes -= bytes_of(&frame->edges[edge]);
        alias_state_assign(&frame->edges[edge], state);
        solving->bytes += bytes_of(&frame->edges[edge]);
        return true;
    }
    bool is_back_edge = frame->body->graph->nodes[from].rank >= frame->body->graph->nodes[to].rank;
    bool widens = solving->rounds[to] >= session->limits->rounds;
    bool has_grown =
        alias_state_join(session, &frame->heads[to], state, widens ? ALIAS_WIDEN : ALIAS_JOIN);
    solving->rounds[to] += has_grown && is_back_edge;
    return has_grown;
}

bool alias_frame_solve(struct alias_frame *frame, const struct alias_state *entry)
{
    uint32_t blocks = frame->function->blocks.count;
    size_t states = (size_t)(frame->body->edge_count + blocks) * sizeof(struct alias_state);
    size_t size = states + blocks * sizeof(uint32_t);
    frame->edges = memset(heap_resize(NULL, size), 0, size);
    frame->heads = frame->edges + frame->body->edge_count;
    alias_state_assign(&frame->heads[0], entry);
    for (uint32_t i = 0; i < frame->function->parameter_count; i++)
        alias_name_value(frame, &frame->heads[0], i);
    struct solving solving = {.frame = frame, .rounds = (uint32_t *)(frame->heads + blocks)};
    flow_solve(&(struct flow_problem){.graph = frame->body->graph,
                                      .direction = FLOW_FORWARD,
                                      .from_entry_only = true,
                                      .context = &solving,
                                      .transfer = run_block,
                                      .join = leave_block});
    alias_state_free(&solving.exit);
    alias_state_free(&solving.edge);
    VECTOR_FREE(&solving.phis);
    return frame->session->effort != ALIAS_ABANDONED;
}

void alias_frame_free(struct alias_frame *frame)
{
    uint32_t count = frame->body->edge_count + frame->function->blocks.count;
    for (uint32_t i = 0; frame->edges && i < count; i++)
        alias_state_free(&frame->edges[i]);
    free(frame->edges);
    frame->edges = frame->heads = NULL;
}
