/* Assumptions, assertions and the search for leaks. Assuming a shape of an unknown pointer adds
 * cells of its own: the most general structure, narrowed by the contract's formulas. Assuming it of
 * a known pointer only narrows. */
#include "shape/prover.h"

#include "shape/anchors.h"

#include <string.h>

static const struct meaning *meaning_of(const struct prover *prover)
{
    return prover->contracts[prover->step->number].meaning;
}

static bool is_null(struct value value)
{
    return value_equal(value, value_number(0));
}

static bool is_cell(struct value value)
{
    return value.kind == VALUE_CELL && !value.number;
}

/* The contract's formula about x and y, or about null where a pointer is. */
static formula formula_for(struct prover *prover, const struct value pointers[2])
{
    return formula_apply(&prover->vocabulary.pool, meaning_of(prover)->body,
                         is_null(pointers[0]) ? TERM_NULL : TERM_X,
                         is_null(pointers[1]) ? TERM_NULL : TERM_Y);
}

/* In `reach(p, v) -> in_order(v)` the fault is seldom that v is reached. */
static uint32_t weight(const struct formula_pool *pool, formula f)
{
    const struct formula_node *node = formula_node(pool, f);
    bool is_premise = formula_is_negated(f) && !node->count && !(node->relations & pool->unary);
    return is_premise ? 0 : node->size;
}

/* The part of a formula to blame: a conjunct that fails, or the weightiest alternative. */
static formula weakest_part(struct assignment *assignment, formula f)
{
    const struct formula_pool *pool = assignment->planner->pool;
    const struct formula_node *node = formula_node(pool, f);
    formula blamed = FORMULA_FALSE;
    for (uint32_t i = 0; i < node->count; i++) {
        formula part = formula_signed(node->parts[i], formula_is_negated(f));
        const struct plan *plan = plan_compile(assignment->planner, part, TERM_NULL);
        if (!formula_is_negated(f) && !plan_run(assignment, plan, 1))
            return part;
        if (weight(pool, part) >= weight(pool, blamed))
            blamed = part;
    }
    return blamed;
}

/* Follows a formula that is not certain down to a literal, and says what that may be instead. */
static const char *blame(struct prover *prover, struct assignment *assignment, formula f,
                         node_set *offenders)
{
    const struct formula_pool *pool = &prover->vocabulary.pool;
    const struct structure *cells = assignment->structure;
    const struct formula_node *node = formula_node(pool, f);
    for (; node->count && (node->kind == FORMULA_AND || formula_is_negated(f));
         node = formula_node(pool, f)) {
        if (node->kind == FORMULA_AND) {
            f = weakest_part(assignment, f);
            continue;
        }
        f = formula_not(node->parts[0]);
        const struct plan *plan = plan_compile(assignment->planner, f, node->terms[0]);
        node_set doubtful = cells->nodes & ~plan_run(assignment, plan, cells->nodes);
        if (!doubtful)
            return "";
        doubtful = doubtful & cells->present ? doubtful & cells->present : doubtful;
        assignment->at[node->terms[0]] = __builtin_ctzll(doubtful);
    }
    if (node->kind != FORMULA_ATOM)
        return "";
    unsigned first = assignment->at[node->terms[0]], second = assignment->at[node->terms[1]];
    const char *name = prover->vocabulary.names[node->relation];
    const char *verb = formula_is_negated(f) ? "may" : "may not";
    *offenders = NODE_BIT(first) | NODE_BIT(second);
    if (pool->unary & node->relations)
        return string_format(prover->heaps.arena, ": cell %u %s be '%s'",
                             sketch_number(cells, first), verb, name);
    return string_format(prover->heaps.arena, ": '%s' %s hold from cell %u to cell %u", name, verb,
                         sketch_number(cells, first), sketch_number(cells, second));
}

static void assert_shape(struct prover *prover, struct heap *heap, const struct value pointers[2],
                         heap_vector *out)
{
    const struct contract *contract = prover->step->contract;
    struct assignment assignment =
        plan_assignment(&prover->logic.planner, heap->cells, pointers[0].index, pointers[1].index);
    formula f = formula_for(prover, pointers);
    if (plan_holds(&assignment, f)) {
        VECTOR_PUSH(NULL, out, heap);
        return;
    }
    node_set offenders = 0;
    const char *cause = blame(prover, &assignment, f, &offenders);
    explain_failure(prover, SHAPE_REFUSED, heap, offenders, "'%s(%s)' may not hold%s",
                    contract->shape->name, contract->text, cause);
}

/* The caller keeps the pointer that it passed, unless that lies in memory that the proof follows.
 */
static void lend(struct prover *prover, struct heap *heap, struct value symbol, struct value cell)
{
    const struct step *step = prover->step;
    bool is_kept = !step->is_handed_over;
    for (uint32_t i = 0; i < heap->count; i++) {
        const struct holder *holder = prover_holder_at(prover, heap->bindings[i].holder);
        is_kept &= !holder || !value_equal(heap->bindings[i].value, symbol) ||
                   regions_is_local(prover, holder->index);
    }
    heap_replace(heap, symbol, cell);
    if (!is_kept)
        return;
    const char *name = string_format(prover->heaps.arena, "the caller's %s", step->contract->text);
    heap_bind(heap,
              prover_holder(prover, (struct holder){HOLDER_CALLER, step->number, .name = name}),
              cell);
}

static void introduce_cells(struct prover *prover, struct heap *heap, struct value symbol,
                            heap_vector *out)
{
    struct logic *logic = &prover->logic;
    struct formula_pool *pool = &prover->vocabulary.pool;
    const struct meaning *meaning = meaning_of(prover);
    struct structure *part = structure_new(&logic->layout);
    structure_single_out(part, structure_add_node(part));
    structure_add_node(part);
    structure_add(part, RELATION_FREED, 0, false, part->nodes);
    formula f =
        formula_apply(pool, formula_and(pool, meaning->body, meaning->given), TERM_X, TERM_X);
    if (!logic_impose(logic, part, f, 0, 0))
        return;
    unsigned head = structure_add_part(heap->cells, part, prover->vocabulary.connecting);
    structure_release(part);
    logic->is_full |= head == NO_NODE;
    if (logic->is_full)
        return;
    lend(prover, heap, symbol, (struct value){VALUE_CELL, head, 0});
    prover_settle(prover, heap, out);
}

/* The structure has no edge for a link that is not valid, so narrowing would drop real heaps. */
static bool has_invalid_links(struct prover *prover, const struct heap *heap)
{
    const struct contract *contract = prover->step->contract;
    node_set alive = ~structure_members(heap->cells, RELATION_FREED, true);
    for (uint32_t i = 0; i < contract->shape->group->parameter_count; i++) {
        const struct field *field = vocabulary_field(&prover->vocabulary, contract->fields[i]);
        if (field->kind == PARAMETER_LINK &&
            structure_members(heap->cells, field->valid, false) & alive)
            return true;
    }
    return false;
}

static void narrow(struct prover *prover, struct heap *heap, const struct value pointers[2],
                   heap_vector *out)
{
    formula f = formula_for(prover, pointers);
    struct assignment assignment =
        plan_assignment(&prover->logic.planner, heap->cells, pointers[0].index, pointers[1].index);
    if (plan_holds(&assignment, f))
        VECTOR_PUSH(NULL, out, heap);
    else if (f != FORMULA_FALSE && has_invalid_links(prover, heap))
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "this is assumed of known cells while some link holds an unknown pointer");
    else if (logic_impose(&prover->logic, heap->cells, f, pointers[0].index, pointers[1].index))
        prover_settle(prover, heap, out);
    else
        heap_release(&prover->heaps, heap);
}

/* The second pointer is unknown, but the contract ties it to the cells of the first. */
static void choose_cell(struct prover *prover, struct heap *heap, const struct value pointers[2],
                        heap_vector *out)
{
    case_vector cases = {0};
    struct structure *cells = heap_take_cells(heap);
    focus_any_cell(&prover->logic, cells, cells->nodes, &cases);
    VECTOR_EACH (each, &cases) {
        struct heap *choice = heap_new(&prover->heaps, heap, each->structure);
        const struct value known[2] = {pointers[0], {VALUE_CELL, each->answer, 0}};
        heap_replace(choice, pointers[1], known[1]);
        narrow(prover, choice, known, out);
    }
    VECTOR_FREE(&cases);
    heap_release(&prover->heaps, heap);
}

static bool can_introduce(struct prover *prover, unsigned which)
{
    const struct meaning *meaning = meaning_of(prover);
    if (!which)
        return meaning->given != FORMULA_FALSE;
    return anchors_connected(&prover->vocabulary.pool, meaning->body, TERM_BIT(0),
                             prover->vocabulary.connecting) &
           TERM_BIT(1);
}

static void assume_of_unknown(struct prover *prover, struct heap *heap,
                              const struct value pointers[2], unsigned which, heap_vector *out)
{
    if (!pointers[which].number) {
        struct heap *empty = heap_copy(&prover->heaps, heap);
        const struct value known[2] = {which ? pointers[0] : value_number(0), value_number(0)};
        heap_replace(empty, pointers[which], value_number(0));
        narrow(prover, empty, known, out);
    }
    if (which)
        choose_cell(prover, heap, pointers, out);
    else
        introduce_cells(prover, heap, pointers[0], out);
}

static void reject_pointer(struct prover *prover, const struct heap *heap, struct value pointer,
                           unsigned which)
{
    const struct contract *contract = prover->step->contract;
    const char *name = explain_operand(prover, contract->operands[which]);
    if (pointer.kind == VALUE_SYMBOL || pointer.kind == VALUE_UNKNOWN)
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "no earlier contract says what %s points to", name);
    else if (pointer.kind == VALUE_REGION)
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "%s points to an object that is not on the heap", name);
    else
        explain_failure(prover, SHAPE_REFUSED, heap, 0, "%s may not point to a cell", name);
}

static void execute_shape(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct contract *contract = prover->step->contract;
    struct value pointers[2] = {value_number(0), value_number(0)};
    for (unsigned i = 0; i < meaning_of(prover)->arity; i++)
        pointers[i] = prover_value(prover, heap, contract->operands[i]);
    for (unsigned i = 0; i < 2; i++) {
        if (is_null(pointers[i]) || is_cell(pointers[i]))
            continue;
        if (pointers[i].kind == VALUE_SYMBOL && !contract->is_assertion && can_introduce(prover, i))
            assume_of_unknown(prover, heap, pointers, i, out);
        else
            reject_pointer(prover, heap, pointers[i], i);
        return;
    }
    (contract->is_assertion ? assert_shape : narrow)(prover, heap, pointers, out);
}

struct value obligations_assume_object(struct prover *prover, struct heap *heap,
                                       struct ir_operand pointer)
{
    struct value value = prover_value(prover, heap, pointer);
    uint32_t region = prover->step->object;
    if (region == IR_NONE || value.kind != VALUE_SYMBOL)
        return value;
    uint64_t claim =
        prover_holder(prover, (struct holder){.kind = HOLDER_CLAIMED, .index = region});
    if (heap_get(heap, claim).kind != VALUE_UNKNOWN)
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0, "an object is assumed inside a loop");
    heap_bind(heap, claim, value_number(1));
    heap_replace(heap, value, (struct value){VALUE_REGION, region, 0});
    return (struct value){VALUE_REGION, region, 0};
}

/* PHIAL_ASSUME_CELL and PHIAL_ASSUME_OBJECT. */
static void execute_single(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct contract *contract = prover->step->contract;
    struct value pointer = obligations_assume_object(prover, heap, contract->operands[0]);
    if (pointer.kind == VALUE_SYMBOL && !contract->is_assertion) {
        unsigned cell = cells_add(&prover->logic, heap->cells, false);
        lend(prover, heap, pointer, (struct value){VALUE_CELL, cell, 0});
        prover_settle(prover, heap, out);
    } else if (is_null(pointer) && !contract->is_assertion) {
        heap_release(&prover->heaps, heap);
    } else if (access_check(prover, heap, contract->operands[0], pointer, 0)) {
        VECTOR_PUSH(NULL, out, heap);
    }
}

static void execute_condition(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct contract *contract = prover->step->contract;
    heap_vector outcomes[2] = {{0}};
    scalars_compare(prover, heap, IR_NOT_EQUAL, prover_value(prover, heap, contract->operands[0]),
                    value_number(0), outcomes);
    VECTOR_EACH (failing, &outcomes[false]) {
        if (contract->is_assertion)
            explain_failure(prover, SHAPE_REFUSED, *failing, 0, "'%s' may not hold",
                            contract->text);
        heap_release(&prover->heaps, *failing);
    }
    VECTOR_EACH (holding, &outcomes[true])
        VECTOR_PUSH(NULL, out, *holding);
    VECTOR_FREE(&outcomes[false]);
    VECTOR_FREE(&outcomes[true]);
}

void obligations_execute(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct contract *contract = prover->step->contract;
    struct contract_state *state = &prover->contracts[prover->step->number];
    uint32_t count = out->count;
    if (!contract->is_assertion)
        prover_note(prover, heap, true);
    if (contract->kind == CONTRACT_SHAPE)
        execute_shape(prover, heap, out);
    else if (contract->kind == CONTRACT_CONDITION)
        execute_condition(prover, heap, out);
    else
        execute_single(prover, heap, out);
    state->is_reached = true;
    state->is_passed |= out->count > count;
}

void obligations_check_leaks(struct prover *prover, struct heap *heap)
{
    heap->may_have_lost = false;
    node_set roots = heap_roots(heap), lost = cells_lost(&prover->logic, heap->cells, roots);
    if (lost && prover->vocabulary.keeps == FORMULA_FALSE)
        prover->has_unjudged_leaks = true;
    if (!lost || prover->has_unjudged_leaks)
        return;
    /* A closer look at one cell may show that it is found after all, or does not exist. */
    case_vector cases = {0};
    struct heap *suspect = heap_copy(&prover->heaps, heap);
    focus_any_cell(&prover->logic, heap_take_cells(suspect), lost, &cases);
    VECTOR_EACH (each, &cases) {
        suspect->cells = each->structure;
        if (cells_lost(&prover->logic, suspect->cells, roots) & NODE_BIT(each->answer))
            explain_failure(prover, SHAPE_REFUSED, suspect, NODE_BIT(each->answer),
                            "cell %u may leak", sketch_number(suspect->cells, each->answer));
        structure_release(each->structure);
    }
    suspect->cells = NULL;
    heap_release(&prover->heaps, suspect);
    VECTOR_FREE(&cases);
}
