/* The paper's must_pt is `values`, which SSA lets us keep once for the function, and its f_must_pt
 * is a list of cells for each block. Where the paper drops every fact at a call, or at a store
 * through an uncertain pointer, may-points-to says which can stay. */
#include "points_to/must.h"

#include "flow/solver.h"

enum {
    UNVISITED = UINT8_MAX, /* an operand kind: the top of the lattice */
    MOST_CELLS = 64,
    MOST_ROUNDS = 32,
};

struct cell {
    struct ir_operand address, content;
};

typedef VECTOR_OF(struct cell) cell_vector;

struct must {
    struct arena scratch;
    const struct points_to *points_to;
    const struct model *const *models;
    const struct ir_function *function;
    int64_t word_size;
    struct ir_operand *values;
    cell_vector *entering, cells;
    bool *is_reached;
    bool has_changed;
};

static const struct ir_operand uncertain = {IR_UNKNOWN, 0, 0};

static bool same_object(struct ir_operand a, struct ir_operand b)
{
    return a.kind == b.kind && a.index == b.index;
}

static bool same_address(struct ir_operand a, struct ir_operand b)
{
    return same_object(a, b) && a.number == b.number;
}

static bool is_object(struct ir_operand address)
{
    return address.kind == IR_VALUE || address.kind == IR_LOCAL || address.kind == IR_SYMBOL;
}

static struct ir_operand meet(struct ir_operand a, struct ir_operand b)
{
    if (a.kind == UNVISITED || b.kind == UNVISITED)
        return a.kind == UNVISITED ? b : a;
    return same_address(a, b) ? a : uncertain;
}

static struct ir_operand address_of(const struct must *must, struct ir_operand operand,
                                    int64_t offset)
{
    if (operand.kind == IR_VALUE)
        operand = must->values[operand.index];
    if (operand.kind == UNVISITED || (operand.kind == IR_NULL && !offset))
        return (struct ir_operand){operand.kind, 0, 0};
    if (!is_object(operand) || __builtin_add_overflow(operand.number, offset, &operand.number))
        return uncertain;
    return operand;
}

static struct points_to_access access_of(const struct must *must, const struct cell *cell)
{
    struct ir_operand base = {cell->address.kind, cell->address.index, 0};
    return (struct points_to_access){must->function, base, cell->address.number, must->word_size};
}

static bool overwrites(const struct must *must, const struct ir_instruction *step,
                       const struct cell *cell)
{
    struct ir_operand address = address_of(must, step->operands[0], step->offset);
    if (same_object(address, cell->address) && step->size >= 0) {
        uint64_t distance = (uint64_t)cell->address.number - (uint64_t)address.number;
        return distance < (uint64_t)step->size || -distance < (uint64_t)must->word_size;
    }
    struct points_to_access written = {must->function, step->operands[0], step->offset, step->size};
    return points_to_may_alias(must->points_to, written, access_of(must, cell));
}

static bool invalidates(const struct must *must, uint32_t index, const struct cell *cell)
{
    const struct ir_instruction *step = &must->function->instructions.items[index];
    struct ir_operand made = {IR_VALUE, step->result, 0};
    if (step->flags & IR_VOLATILE &&
        points_to_unknown_code_affects(must->points_to, POINTS_TO_WRITES, access_of(must, cell)))
        return true;
    switch (step->opcode) {
    case IR_STORE:
    case IR_COPY_MEMORY:
    case IR_ZERO_MEMORY:
        return overwrites(must, step, cell);
    case IR_END_SCOPE:
        return same_object(cell->address, step->operands[0]);
    case IR_CALL:
        return same_object(cell->address, made) || same_object(cell->content, made) ||
               points_to_call_affects(must->points_to, must->function, index, POINTS_TO_WRITES,
                                      access_of(must, cell));
    default:
        return false;
    }
}

static struct ir_operand content_at(const cell_vector *cells, struct ir_operand address)
{
    VECTOR_EACH (cell, cells)
        if (same_address(cell->address, address))
            return cell->content;
    return uncertain;
}

static bool moves_pointer(const struct must *must, const struct ir_instruction *step)
{
    return step->size == must->word_size && !(step->flags & (IR_VOLATILE | IR_BIT_FIELD));
}

static bool allocates(const struct must *must, const struct ir_instruction *call)
{
    const struct model *model = ir_callee(call) == IR_NONE ? NULL : must->models[ir_callee(call)];
    return model && (model->result == MODEL_RESULT_NEW || model->result == MODEL_RESULT_RESIZED ||
                     model->result == MODEL_RESULT_STACK || model->result == MODEL_RESULT_FRESH);
}

static struct ir_operand evaluate(const struct must *must, const struct ir_instruction *step)
{
    struct ir_operand result = {UNVISITED, 0, 0};
    switch (step->opcode) {
    case IR_PHI:
    case IR_COPY:
        for (uint32_t i = 0; i < step->operand_count; i++)
            result = meet(result, address_of(must, step->operands[i], 0));
        return result;
    case IR_OFFSET:
        return step->operands[1].kind == IR_NUMBER
                   ? address_of(must, step->operands[0], step->operands[1].number)
                   : uncertain;
    case IR_LOAD:
        return moves_pointer(must, step)
                   ? content_at(&must->cells, address_of(must, step->operands[0], step->offset))
                   : uncertain;
    case IR_CALL:
        return allocates(must, step) ? (struct ir_operand){IR_VALUE, step->result, 0} : uncertain;
    default:
        return uncertain;
    }
}

static void execute(struct must *must, uint32_t index)
{
    const struct ir_instruction *step = &must->function->instructions.items[index];
    cell_vector *cells = &must->cells;
    for (uint32_t i = cells->count; i-- > 0;)
        if (invalidates(must, index, &cells->items[i]))
            cells->items[i] = cells->items[--cells->count];
    if (step->result != IR_NONE) {
        struct ir_operand lowered = meet(must->values[step->result], evaluate(must, step));
        must->has_changed |= !same_address(lowered, must->values[step->result]);
        must->values[step->result] = lowered;
    }
    if (step->opcode == IR_STORE && moves_pointer(must, step) && cells->count < MOST_CELLS) {
        struct cell cell = {address_of(must, step->operands[0], step->offset),
                            address_of(must, step->operands[1], 0)};
        if (is_object(cell.address) && (is_object(cell.content) || cell.content.kind == IR_NULL))
            VECTOR_PUSH(&must->scratch, cells, cell);
    }
}

static void transfer(void *context, uint32_t node)
{
    struct must *must = context;
    const struct ir_block *block = &must->function->blocks.items[node];
    must->cells.count = 0;
    VECTOR_EACH (cell, &must->entering[node])
        VECTOR_PUSH(&must->scratch, &must->cells, *cell);
    for (uint32_t i = 0; must->is_reached[node] && i < block->count; i++)
        execute(must, block->first + i);
}

static bool join(void *context, uint32_t from, uint32_t edge, uint32_t to)
{
    struct must *must = context;
    cell_vector *cells = &must->entering[to];
    uint32_t before = cells->count;
    (void)edge;
    if (!must->is_reached[from])
        return false;
    if (!must->is_reached[to]) {
        VECTOR_EACH (cell, &must->cells)
            VECTOR_PUSH(&must->scratch, cells, *cell);
        return must->is_reached[to] = true;
    }
    for (uint32_t i = before; i-- > 0;)
        if (!same_address(content_at(&must->cells, cells->items[i].address),
                          cells->items[i].content))
            cells->items[i] = cells->items[--cells->count];
    return cells->count != before;
}

/* The graph lacks the edges by which setjmp returns again. */
static bool returns_twice(const struct must *must)
{
    VECTOR_EACH (step, &must->function->instructions) {
        uint32_t callee = step->opcode == IR_CALL ? ir_callee(step) : IR_NONE;
        if (callee != IR_NONE && must->models[callee] &&
            must->models[callee]->flags & MODEL_RETURNS_TWICE)
            return true;
    }
    return false;
}

const struct ir_operand *must_points_to(struct arena *arena, const struct points_to *points_to,
                                        const struct model *const *models,
                                        const struct ir_function *function)
{
    struct must must = {
        .points_to = points_to,
        .models = models,
        .function = function,
        .word_size = points_to_constraints(points_to)->word_size,
        .values = ARENA_ARRAY(arena, struct ir_operand, function->values.count),
        .has_changed = true,
    };
    must.entering = ARENA_ARRAY(&must.scratch, cell_vector, function->blocks.count);
    must.is_reached = ARENA_ARRAY(&must.scratch, bool, function->blocks.count);
    must.is_reached[0] = true;
    for (uint32_t i = function->parameter_count; i < function->values.count; i++)
        must.values[i].kind = UNVISITED;
    struct flow_problem problem = {.graph = flow_graph_of_function(&must.scratch, function),
                                   .context = &must,
                                   .transfer = transfer,
                                   .join = join};
    /* A value that falls does not wake the blocks that use it, so go round until none does. */
    for (int round = returns_twice(&must) ? MOST_ROUNDS : 0;
         must.has_changed && round < MOST_ROUNDS; round++) {
        must.has_changed = false;
        flow_solve(&problem);
    }
    for (uint32_t i = 0; i < function->values.count; i++)
        if (must.has_changed || must.values[i].kind == UNVISITED)
            must.values[i] = uncertain;
    arena_free(&must.scratch);
    return must.values;
}
