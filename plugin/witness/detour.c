#include "witness/detour.h"

#include "memory/bucket.h"
#include "witness/goal.h"
#include "witness/storage.h"

enum {
    LONGEST_CONDITION = 8,
    LONGEST_DERIVATION = 5, /* of a pointer within a detour */
};

/* The stamp of a block in the detour, and that of one from which it can get back to the path. */
static bool is_in_detour(const struct slicer *slicer, uint32_t block)
{
    return block < slicer->stamps.count && slicer->stamps.items[block] >= slicer->stamp;
}

static bool leads_back(const struct slicer *slicer, uint32_t block)
{
    return slicer->stamps.items[block] == slicer->stamp + 1;
}

static const struct sliced *definition_of(const struct slicer *slicer, const struct frame *frame,
                                          uint32_t index)
{
    uint32_t time = map_get(&slicer->definitions, slicer_key(frame, index));
    return time == MAP_MISSING ? NULL : &slicer->slice.steps[time];
}

/* Whether the operand points to `root`, or with `through_memory` to what leads there. */
static bool reaches(const struct slicer *slicer, const struct frame *frame,
                    struct ir_operand operand, expression_id root, bool through_memory, int depth)
{
    const struct path *path = slicer->slice.path;
    const struct layout *layout = frame->layout;
    const struct ir_instruction *step = layout_definition(layout, operand);
    if (step &&
        is_in_detour(slicer, layout->block_of[step - layout->function->instructions.items])) {
        if (step->opcode == IR_LOAD && !through_memory)
            return map_get(&slicer->members, (uint64_t)bucket_of(step->field, step->type) << 32 |
                                                 root) != MAP_MISSING;
        bool derives = step->opcode == IR_COPY || step->opcode == IR_CONVERT ||
                       step->opcode == IR_OFFSET ||
                       (step->opcode == IR_LOAD && through_memory && step->type.kind == IR_POINTER);
        uint32_t count = step->opcode == IR_PHI ? step->operand_count : derives;
        for (uint32_t i = 0; i < count && i < LONGEST_DERIVATION && depth < LONGEST_DERIVATION; i++)
            if (reaches(slicer, frame, step->operands[i], root, through_memory, depth + 1))
                return true;
        if (step->opcode != IR_PHI)
            return false;
    }
    const struct sliced *known =
        operand.kind == IR_VALUE ? definition_of(slicer, frame, operand.index)
        : operand.kind == IR_LOCAL
            ? definition_of(slicer, frame, layout->function->values.count + operand.index)
            : NULL;
    expression_id own = known ? storage_address(path, known->action, 0).root : 0;
    if (operand.kind == IR_SYMBOL)
        own = map_get(&slicer->trial->symbol_roots, operand.index);
    return own && (through_memory ? storage_leads_to(path, own, root) : own == root);
}

/* How many loads lead from the parameter at `position` to a term; negative if none do. */
static int depth_behind(const struct summary *summary, term_id id, uint32_t position)
{
    const struct term *term = &summary->terms.items[summary->terms.items[id].root];
    int depth = 0;
    for (; term->kind == TERM_INITIAL; depth++)
        term = &summary->terms.items[term->a];
    return term->kind == TERM_PARAMETER && term->number == position ? depth : -1;
}

/* What a callee may do with an argument. */
enum effect {
    EFFECT_WRITES,     /* to what it points to */
    EFFECT_TAKES,      /* releases or keeps it */
    EFFECT_TAKES_PART, /* releases it or what it leads to, or stores it */
};

static bool summary_has_effect(const struct summary *summary, const struct state *outcome,
                               uint32_t position, enum effect effect)
{
    VECTOR_EACH (object, &outcome->objects) {
        int depth = depth_behind(summary, object->root, position);
        bool has_escaped = object->flags & OBJECT_ESCAPED;
        if (effect == EFFECT_WRITES ? depth == 0 && (has_escaped || object->dirty)
            : effect == EFFECT_TAKES_PART
                ? depth >= 0 && object->status
                : depth == 0 &&
                      (object->status || (has_escaped && !(object->flags & OBJECT_BLURRED))))
            return true;
    }
    VECTOR_EACH (slot, &outcome->slots)
        if (depth_behind(summary, effect == EFFECT_WRITES ? slot->base : slot->value.term,
                         position) == 0 &&
            (effect == EFFECT_WRITES || depth_behind(summary, slot->base, position) < 0))
            return true;
    return position >= summary->parameter_count && !(outcome->flags & STATE_PRINTS_EXTRA);
}

static bool has_effect(const struct slicer *slicer, uint32_t callee, uint32_t position,
                       enum effect effect)
{
    const struct witness_input *input = slicer->trial->input;
    const struct model *model = callee == IR_NONE ? NULL : input->models[callee];
    const struct summary *summary = callee == IR_NONE ? NULL : input->summaries[callee];
    uint16_t takes = MODEL_RELEASES | MODEL_KEEPS | MODEL_REPLACES;
    if (!summary)
        return !model ||
               (model_argument(model, position)->flags &
                (effect == EFFECT_WRITES ? takes | MODEL_WRITES | MODEL_ALLOCATES : takes));
    VECTOR_EACH (outcome, &summary->outcomes)
        if (summary_has_effect(summary, &outcome->state, position, effect))
            return true;
    return false;
}

static bool passes(const struct slicer *slicer, const struct frame *frame,
                   const struct ir_instruction *call, expression_id root, bool writes)
{
    for (uint32_t i = 1; i < call->operand_count; i++) {
        bool is_itself = reaches(slicer, frame, call->operands[i], root, false, 0);
        if (!is_itself && (writes || !reaches(slicer, frame, call->operands[i], root, true, 0)))
            continue;
        /* The call on the path itself is only to be entered, so there a suspicion is enough. */
        if (!writes && !slicer->blocks.count &&
            has_effect(slicer, ir_callee(call), i - 1, EFFECT_TAKES))
            return true;
        if (has_effect(slicer, ir_callee(call), i - 1,
                       writes      ? EFFECT_WRITES
                       : is_itself ? EFFECT_TAKES
                                   : EFFECT_TAKES_PART))
            return true;
    }
    return false;
}

static bool writes_global(const struct slicer *slicer, uint32_t callee, expression_id root)
{
    uint32_t symbol = storage_at(slicer->slice.path, root)->symbol;
    const struct summary *summary =
        callee == IR_NONE ? NULL : slicer->trial->input->summaries[callee];
    for (uint32_t i = 0; summary && symbol != IR_NONE && i < summary->outcomes.count; i++)
        VECTOR_EACH (slot, &summary->outcomes.items[i].state.slots)
            if (summary->terms.items[slot->base].kind == TERM_SYMBOL &&
                summary->terms.items[slot->base].number == symbol)
                return true;
    return false;
}

static bool may_overwrite(const struct slicer *slicer, const struct frame *frame,
                          const struct ir_instruction *instruction, const struct action *load)
{
    if (instruction->opcode == IR_CALL)
        return passes(slicer, frame, instruction, load->holder, true) ||
               writes_global(slicer, ir_callee(instruction), load->holder);
    if (instruction->opcode == IR_STORE) {
        uint8_t bucket = bucket_of(instruction->field, instruction->type);
        if (!(bucket_reach(bucket) >> load->bucket & 1))
            return false;
        if (bucket_is_member(bucket) && bucket == load->bucket)
            return true;
    }
    return reaches(slicer, frame, instruction->operands[0], load->holder, false, 0);
}

static uint8_t roles_of_instruction(const struct slicer *slicer, const struct frame *frame,
                                    const struct ir_instruction *instruction, uint32_t now)
{
    const struct slice *slice = &slicer->slice;
    enum ir_opcode opcode = instruction->opcode;
    uint8_t roles = 0;
    if (opcode != IR_CALL && (opcode < IR_STORE || opcode > IR_ZERO_MEMORY))
        return 0;
    if (goal_class(slicer->trial->candidate) == FAULT_LEAK && now > slice->cause &&
        (opcode == IR_CALL
             ? passes(slicer, frame, instruction, slice->path->tracked, false)
             : opcode != IR_ZERO_MEMORY &&
                   reaches(slicer, frame, instruction->operands[1], slice->path->tracked,
                           opcode == IR_COPY_MEMORY || instruction->type.kind == IR_POINTER, 0)))
        roles |= ROLE_REPAIR;
    VECTOR_EACH (load, &slicer->watched)
        if ((!(*load)->inputs[0] || (*load)->inputs[0]->time < now) &&
            may_overwrite(slicer, frame, instruction, *load))
            roles |= slice->steps[(*load)->time].marks & MARK_CAUSE ? ROLE_REPAIR : ROLE_SPARES;
    return roles;
}

uint8_t detour_roles_of_call(struct slicer *slicer, const struct action *call)
{
    slicer->stamp += 2;
    slicer->blocks.count = 0;
    return roles_of_instruction(slicer, call->frame, action_instruction(call), call->time);
}

static uint8_t roles_of_phi(const struct sliced *phi)
{
    return (phi->marks & MARK_CAUSE ? ROLE_REPAIR : 0) |
           (phi->marks & MARK_TESTED ? ROLE_SETTLES : 0);
}

static bool is_same_operand(const struct layout *layout, struct ir_operand a, struct ir_operand b)
{
    const struct ir_instruction *left = layout_definition(layout, a),
                                *right = layout_definition(layout, b);
    a = left && left->opcode == IR_COPY ? left->operands[0] : a;
    b = right && right->opcode == IR_COPY ? right->operands[0] : b;
    return a.kind == b.kind && a.index == b.index && a.number == b.number;
}

/* The detour comes from the block `from` to where the path arrives at that time. Returns the roles
 * that the phis there give the edge. */
static uint8_t rejoin(const struct slicer *slicer, struct sliced *edge, uint32_t from,
                      uint32_t time)
{
    const struct slice *slice = &slicer->slice;
    const struct action *arrival = slice->steps[time].action;
    const struct layout *layout = arrival->frame->layout;
    uint32_t to = action_target(arrival);
    uint8_t roles = 0;
    edge->has_bypass |= from != action_block(edge->action);
    edge->meets = edge->meets && edge->meets < time ? edge->meets : time;
    edge->rejoins = time > edge->rejoins ? time : edge->rejoins;
    for (const struct sliced *phi = &slice->steps[time + 1];
         phi <= &slice->steps[slice->fault] && action_instruction(phi->action)->opcode == IR_PHI;
         phi++) {
        const struct ir_operand *operands = action_instruction(phi->action)->operands;
        if (phi->marks &&
            !is_same_operand(layout, operands[layout_edge(layout, from, to)],
                             operands[layout_edge(layout, action_block(arrival), to)]))
            roles |= roles_of_phi(phi);
    }
    return roles;
}

/* A detour that comes to the cause again has another object to deal with. */
static bool starts_afresh(const struct slicer *slicer, const struct action *edge, uint32_t block)
{
    const struct action *cause = slicer->slice.steps[slicer->slice.cause].action;
    while (cause->frame->depth > edge->frame->depth)
        cause = cause->frame->entry;
    return cause->frame == edge->frame && cause->time < edge->time &&
           action_block(cause) == block && action_instruction(cause)->opcode != IR_PHI;
}

static void step_to(struct slicer *slicer, struct sliced *edge, uint32_t from, uint32_t to,
                    index_vector *exits)
{
    uint32_t arrival = map_get(&slicer->arrivals, slicer_key(edge->action->frame, to));
    if (arrival != MAP_MISSING) {
        uint8_t roles = rejoin(slicer, edge, from, arrival);
        edge->roles |= roles;
        /* With another result the caller goes another way, whatever happens to the pointer. */
        if (!(roles & ROLE_SETTLES) || !slice_depth(&slicer->slice, edge->action) ||
            goal_class(slicer->trial->candidate) == FAULT_LEAK)
            VECTOR_PUSH(NULL, exits, from);
    } else if (!is_in_detour(slicer, to) && !starts_afresh(slicer, edge->action, to)) {
        slicer->stamps.items[to] = slicer->stamp;
        VECTOR_PUSH(&slicer->trial->arena, &slicer->blocks, to);
    }
}

/* Goes on from the blocks of the detour, starting with number `first`, but not from `stop`. */
static uint32_t spread(struct slicer *slicer, struct sliced *edge, uint32_t first, uint32_t stop,
                       index_vector *exits)
{
    const struct flow_graph *graph = edge->action->frame->layout->graph;
    for (uint32_t i = first; i < slicer->blocks.count; i++) {
        uint32_t block = slicer->blocks.items[i];
        for (uint32_t side = 0; block != stop && side < graph->nodes[block].successors.count;
             side++)
            step_to(slicer, edge, block, graph->nodes[block].successors.items[side], exits);
    }
    return slicer->blocks.count;
}

static void study_block(const struct slicer *slicer, struct sliced *edge, uint32_t index)
{
    const struct frame *frame = edge->action->frame;
    const struct ir_function *function = frame->layout->function;
    const struct ir_block *block = &function->blocks.items[index];
    for (uint32_t at = block->first; at < block->first + block->count; at++) {
        const struct ir_instruction *instruction = &function->instructions.items[at];
        const struct sliced *phi = instruction->opcode == IR_PHI
                                       ? definition_of(slicer, frame, instruction->result)
                                       : NULL;
        edge->roles |= phi ? roles_of_phi(phi)
                           : roles_of_instruction(slicer, frame, instruction, edge->action->time);
    }
}

/* Whether the block does nothing but go on with the condition that `edge` began. */
static bool only_tests(const struct slicer *slicer, const struct action *edge, uint32_t index)
{
    const struct layout *layout = edge->frame->layout;
    const struct ir_instruction *instructions = layout->function->instructions.items;
    const struct ir_block *block = &layout->function->blocks.items[index];
    uint32_t join = action_target(edge);
    for (uint32_t at = block->first; at < block->first + block->count; at++)
        if (roles_of_instruction(slicer, edge->frame, &instructions[at], edge->time))
            return false;
    for (const struct ir_instruction *phi =
             &instructions[layout->function->blocks.items[join].first];
         phi->opcode == IR_PHI; phi++)
        if (!is_same_operand(layout, phi->operands[layout_edge(layout, index, join)],
                             phi->operands[layout_edge(layout, action_block(edge), join)]))
            return false;
    return true;
}

/* In `a || b` the other side of `a` is what happens when `b` fails too. Returns that block, and
 * sets `from` to the last test. */
static uint32_t past_condition(const struct slicer *slicer, const struct action *edge,
                               uint32_t *from, uint32_t block)
{
    const struct flow_graph *graph = edge->frame->layout->graph;
    uint32_t own = action_target(edge);
    for (int length = 0;
         length < LONGEST_CONDITION && action_instruction(edge)->opcode == IR_BRANCH; length++) {
        const struct flow_node *node = &graph->nodes[block];
        if (node->successors.count != 2 || node->predecessors.count != 1 ||
            (node->successors.items[0] != own && node->successors.items[1] != own) ||
            !only_tests(slicer, edge, block))
            break;
        *from = block;
        block = node->successors.items[node->successors.items[0] == own];
    }
    return block;
}

void detour_study(struct slicer *slicer, struct sliced *edge)
{
    const struct flow_graph *graph = edge->action->frame->layout->graph;
    uint32_t own = action_block(edge->action);
    index_vector exits = {0};
    while (slicer->stamps.count < graph->count)
        VECTOR_PUSH(&slicer->trial->arena, &slicer->stamps, 0);
    slicer->stamp += 2;
    slicer->blocks.count = 0;
    VECTOR_EACH (side, &graph->nodes[own].successors)
        if (*side != action_target(edge->action)) {
            uint32_t from = own, to = past_condition(slicer, edge->action, &from, *side);
            step_to(slicer, edge, from, to, &exits);
        }
    /* If it can only get back by going round the loop, it avoids the fault in this round. */
    uint32_t head = layout_loop(edge->action->frame->layout, own);
    if (head != IR_NONE && !flow_in_loop(graph, action_target(edge->action), head))
        head = IR_NONE;
    uint32_t done = spread(slicer, edge, 0, head, &exits);
    bool avoids_fault = !edge->rejoins;
    if (head != IR_NONE && is_in_detour(slicer, head)) {
        VECTOR_PUSH(&slicer->trial->arena, &slicer->blocks, head);
        spread(slicer, edge, done, IR_NONE, &exits);
    }
    while (exits.count) {
        uint32_t block = VECTOR_POP(&exits);
        if (!is_in_detour(slicer, block) || leads_back(slicer, block))
            continue;
        slicer->stamps.items[block] = slicer->stamp + 1;
        study_block(slicer, edge, block);
        VECTOR_EACH (before, &graph->nodes[block].predecessors)
            VECTOR_PUSH(NULL, &exits, *before);
    }
    VECTOR_FREE(&exits);
    slicer->trial->steps += slicer->blocks.count / 4;
    edge->roles |= (avoids_fault ? ROLE_GUARD : 0) |
                   (slicer->next_cause < edge->rejoins ? ROLE_CAUSE : 0) |
                   (slicer->next_tested < edge->rejoins ? ROLE_SETTLES : 0);
}
