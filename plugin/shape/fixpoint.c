/* The proof as an instance of the solver. Heaps wait at a node until its turn, and are then run to
 * the node's successors. Only loop heads abstract them, and only loop heads remember them. */
#include "shape/prover.h"

#include "flow/solver.h"
#include "shape/abstraction.h"

enum {
    WORK_PER_INSTRUCTION = 20,
};

/* All that has reached a loop head with these bindings and this key. */
struct invariant {
    struct heap *bindings;
    uint64_t key;
    struct abstraction cells;
    bool is_waiting;
};

struct station {
    heap_vector waiting;
    VECTOR_OF(struct invariant *) invariants;
    struct table index; /* of `invariants` at a loop head, else of `waiting` */
};

struct fixpoint {
    struct prover *prover;
    bool is_fine;
    struct station *stations;
    VECTOR_OF(heap_vector) leaving; /* by edge of the node last run */
};

static void execute(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct step *step = prover->step;
    switch (step->instruction->opcode) {
    case IR_LOAD:
    case IR_STORE:
    case IR_COPY_MEMORY:
    case IR_ZERO_MEMORY:
        access_execute(prover, heap, out);
        break;
    case IR_END_SCOPE: {
        uint32_t region = step->frame->first_region + step->instruction->operands[0].index;
        regions_end(prover, heap, region, region + 1);
        VECTOR_PUSH(NULL, out, heap);
        break;
    }
    case IR_CALL:
        (step->contract ? obligations_execute : calls_execute)(prover, heap, out);
        break;
    default:
        scalars_execute(prover, heap, out);
    }
}

static void enter_step(struct prover *prover, const struct step *step)
{
    prover->step = step;
    if (step->instruction->place)
        prover->place = step->instruction->place;
    prover->logic.planner.work_left -= WORK_PER_INSTRUCTION;
}

static void finish_step(struct prover *prover, const struct expansion_node *node, struct heap *heap)
{
    prover->logic.is_full |= heap->is_full;
    if (heap->may_have_lost && node->goes_on && !prover_has_stopped(prover))
        obligations_check_leaks(prover, heap);
}

static void run_step(struct prover *prover, const struct expansion_node *node,
                     const struct step *step, heap_vector *heaps)
{
    heap_vector next = {0};
    for (uint32_t i = 0; i < heaps->count && !prover_has_stopped(prover); i++) {
        enter_step(prover, step);
        execute(prover, heaps->items[i], &next);
    }
    VECTOR_EACH (heap, &next) {
        VECTOR_EACH (dying, &step->dying)
            heap_unbind(*heap, *dying);
        finish_step(prover, node, *heap);
    }
    VECTOR_FREE(heaps);
    *heaps = next;
}

static void run_switch(struct fixpoint *fixpoint, const struct expansion_node *node,
                       struct heap *heap)
{
    struct prover *prover = fixpoint->prover;
    const struct ir_instruction *choice = prover->step->instruction;
    struct value value = {0};
    if (choice->opcode == IR_SWITCH)
        value = prover_value(prover, heap, choice->operands[0]);
    int64_t taken = 0;
    for (uint32_t i = 1; value.kind == VALUE_NUMBER && i < choice->operand_count; i += 3) {
        uint64_t low = choice->operands[i].number, high = choice->operands[i + 1].number;
        if ((uint64_t)value.number - low <= high - low)
            taken = choice->operands[i + 2].number;
    }
    for (uint32_t edge = 0; edge < node->edges.count; edge++)
        if (value.kind != VALUE_NUMBER || edge == taken)
            VECTOR_PUSH(NULL, &fixpoint->leaving.items[edge], heap_copy(&prover->heaps, heap));
    heap_release(&prover->heaps, heap);
}

static void run_branch(struct fixpoint *fixpoint, struct heap *heap)
{
    struct prover *prover = fixpoint->prover;
    const struct ir_instruction *branch = prover->step->instruction;
    struct value a = prover_value(prover, heap, branch->operands[0]);
    struct value b = prover_value(prover, heap, branch->operands[1]);
    heap_vector outcomes[2] = {{0}};
    scalars_compare(prover, heap, branch->comparison, a, b, outcomes);
    for (int holds = 0; holds < 2; holds++) {
        VECTOR_EACH (outcome, &outcomes[holds]) {
            prover_note(prover, *outcome, holds);
            VECTOR_PUSH(NULL, &fixpoint->leaving.items[!holds], *outcome);
        }
        VECTOR_FREE(&outcomes[holds]);
    }
}

static void take_waiting(struct fixpoint *fixpoint, struct station *station, heap_vector *heaps)
{
    *heaps = station->waiting;
    station->waiting = (heap_vector){0};
    if (!station->invariants.count)
        table_free(&station->index);
    VECTOR_EACH (item, &station->invariants) {
        struct invariant *invariant = *item;
        if (invariant->is_waiting) {
            struct structure *cells = structure_copy(invariant->cells.structure);
            struct heap *heap = heap_new(&fixpoint->prover->heaps, invariant->bindings, cells);
            prover_settle(fixpoint->prover, heap, heaps);
        }
        invariant->is_waiting = false;
    }
}

static void transfer(void *context, uint32_t number)
{
    struct fixpoint *fixpoint = context;
    struct prover *prover = fixpoint->prover;
    const struct expansion_node *node = &prover->program->nodes.items[number];
    while (fixpoint->leaving.count < node->edges.count)
        VECTOR_PUSH(NULL, &fixpoint->leaving, {0});
    heap_vector heaps;
    take_waiting(fixpoint, &fixpoint->stations[number], &heaps);
    for (uint32_t i = 0; i + 1 < node->steps.count; i++)
        run_step(prover, node, &node->steps.items[i], &heaps);
    for (uint32_t i = 0; i < heaps.count && !prover_has_stopped(prover); i++) {
        if (node->steps.count)
            enter_step(prover, &VECTOR_LAST(&node->steps));
        if (node->edges.count == 1)
            VECTOR_PUSH(NULL, &fixpoint->leaving.items[0], heaps.items[i]);
        else if (!node->edges.count)
            heap_release(&prover->heaps, heaps.items[i]);
        else if (prover->step->instruction->opcode == IR_BRANCH)
            run_branch(fixpoint, heaps.items[i]);
        else
            run_switch(fixpoint, node, heaps.items[i]);
    }
    VECTOR_FREE(&heaps);
}

/* The moves of an edge happen at once. Then what the target does not need is dropped. */
static void cross(struct prover *prover, const struct expansion_node *from,
                  const struct expansion_edge *edge, struct heap *heap)
{
    const struct expansion_node *target = &prover->program->nodes.items[edge->target];
    const struct bitset *live = &target->live;
    VECTOR_OF(struct binding) moved = {0};
    VECTOR_EACH (move, &edge->moves)
        if (bitset_has(live, move->target))
            VECTOR_PUSH(NULL, &moved, {move->target, prover_value(prover, heap, move->source)});
    VECTOR_EACH (binding, &moved)
        heap_bind(heap, binding->holder, binding->value);
    VECTOR_FREE(&moved);
    for (uint32_t i = heap->count; i--;) {
        uint64_t holder = heap->bindings[i].holder;
        if (holder < prover->program->register_count && !bitset_has(live, holder))
            heap_unbind(heap, holder);
    }
    if (from->steps.count && prover->step->instruction->opcode == IR_RETURN)
        regions_end(prover, heap, from->frame->first_region,
                    from->frame->first_region + from->frame->function->locals.count);
    heap_normalise(heap);
    finish_step(prover, target, heap);
}

/* Paths that have come to the same heap go on as one. */
static bool wait(struct fixpoint *fixpoint, struct station *station, struct heap *heap)
{
    uint64_t hash = hash_mix(heap_hash_bindings(heap), heap->cells->nodes);
    struct table_probe probe = table_probe(&station->index, hash);
    uint32_t id;
    while (table_next(&station->index, &probe, &id)) {
        const struct heap *known = station->waiting.items[id];
        fixpoint->prover->logic.planner.work_left--;
        if (heap_same_bindings(known, heap) && structure_equal(known->cells, heap->cells)) {
            heap_release(&fixpoint->prover->heaps, heap);
            return false;
        }
    }
    table_insert(&station->index, hash, station->waiting.count);
    VECTOR_PUSH(NULL, &station->waiting, heap);
    return true;
}

static struct invariant *find_invariant(const struct station *station, const struct heap *heap,
                                        const struct abstraction *cells, uint64_t key)
{
    struct table_probe probe = table_probe(&station->index, key);
    uint32_t id;
    while (table_next(&station->index, &probe, &id)) {
        struct invariant *known = station->invariants.items[id];
        if (known->key == key && known->cells.named_count == cells->named_count &&
            heap_same_bindings(known->bindings, heap))
            return known;
    }
    return NULL;
}

static bool widen(struct fixpoint *fixpoint, struct station *station, struct heap *heap)
{
    struct prover *prover = fixpoint->prover;
    struct logic *logic = &prover->logic;
    uint8_t order[NODE_LIMIT];
    struct abstraction cells;
    heap->cells = heap_take_cells(heap);
    focus_name_pinned(logic, heap->cells);
    cells_sweep(logic, heap->cells);
    abstraction_make(logic, heap->cells, order, heap_renumber_nodes(heap, order), &cells);
    logic->planner.work_left -= cells.count * logic->layout.width;

    uint64_t key =
        hash_mix(heap_hash_bindings(heap), abstraction_key(logic, &cells, fixpoint->is_fine));
    struct invariant *invariant = find_invariant(station, heap, &cells, key);
    bool has_grown = !invariant || abstraction_join(logic, &invariant->cells, &cells);
    if (invariant) {
        structure_release(cells.structure);
    } else {
        invariant = ARENA_NEW(prover->heaps.arena, struct invariant);
        *invariant = (struct invariant){heap_freeze(&prover->heaps, heap), key, cells, false};
        table_insert(&station->index, key, station->invariants.count);
        VECTOR_PUSH(prover->heaps.arena, &station->invariants, invariant);
    }
    if (has_grown) {
        invariant->bindings->history = heap->history;
        invariant->is_waiting = true;
    }
    heap_release(&prover->heaps, heap);
    return has_grown;
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct fixpoint *fixpoint = context;
    struct prover *prover = fixpoint->prover;
    const struct expansion_node *node = &prover->program->nodes.items[from];
    heap_vector *heaps = &fixpoint->leaving.items[edge];
    bool is_loop_head = prover->program->graph->nodes[to].is_loop_head, has_grown = false;
    for (uint32_t i = 0; i < heaps->count && !prover_has_stopped(prover); i++) {
        cross(prover, node, &node->edges.items[edge], heaps->items[i]);
        has_grown |=
            (is_loop_head ? widen : wait)(fixpoint, &fixpoint->stations[to], heaps->items[i]);
    }
    heaps->count = 0;
    return has_grown && !prover_has_stopped(prover);
}

static void print_invariants(struct prover *prover, const struct expansion_node *node,
                             const struct station *station)
{
    struct text *dump = prover->request->dump;
    const struct ir_unit *unit = prover->program->unit;
    ir_place place = 0;
    for (uint32_t i = 0; i < node->steps.count && !place; i++)
        place = node->steps.items[i].instruction->place;
    VECTOR_EACH (invariant, &station->invariants) {
        string_vector lines = {0};
        (*invariant)->bindings->cells = (*invariant)->cells.structure;
        sketch_describe(prover, (*invariant)->bindings, &lines);
        text_format(dump, "  a heap at the loop on line %u:\n", unit->positions.items[place].line);
        VECTOR_EACH (line, &lines)
            text_format(dump, "    %s\n", *line);
    }
}

void fixpoint_solve(struct prover *prover, bool is_fine)
{
    const struct expansion *program = prover->program;
    struct fixpoint fixpoint = {
        prover,
        is_fine,
        ARENA_ARRAY(prover->heaps.arena, struct station, program->nodes.count),
        {0}};
    struct heap *start = heap_new(&prover->heaps, NULL, structure_new(&prover->logic.layout));
    if (program->result_region != IR_NONE)
        heap_bind(start, program->frames.items[0]->first_register,
                  (struct value){VALUE_REGION, program->result_region, 0});
    VECTOR_PUSH(NULL, &fixpoint.stations[0].waiting, start);
    flow_solve(&(struct flow_problem){program->graph, FLOW_FORWARD, .from_entry_only = true,
                                      .context = &fixpoint, .transfer = transfer, .join = join});
    for (uint32_t i = 0; i < program->nodes.count; i++) {
        if (prover->request->dump && !logic_has_stopped(&prover->logic))
            print_invariants(prover, &program->nodes.items[i], &fixpoint.stations[i]);
        VECTOR_FREE(&fixpoint.stations[i].waiting);
        table_free(&fixpoint.stations[i].index);
    }
    VECTOR_EACH (heaps, &fixpoint.leaving)
        VECTOR_FREE(heaps);
    VECTOR_FREE(&fixpoint.leaving);
}
