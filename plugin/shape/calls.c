/* Calls that are not followed. The models say which allocate and free cells. Any other function is
 * harmless as long as it cannot reach a cell's links; if it can, the proof is given up. */
#include "shape/prover.h"

#include <string.h>

struct call {
    const struct ir_instruction *instruction;
    const struct model *model; /* NULL if nothing is known */
    const char *name;
    uint32_t argument_count;
};

static struct value argument(struct prover *prover, struct heap *heap, const struct call *call,
                             uint32_t position)
{
    return position < call->argument_count
               ? prover_value(prover, heap, call->instruction->operands[position + 1])
               : (struct value){0};
}

/* The product of the arguments that a model names, or IR_UNKNOWN_SIZE. */
static int64_t extent(struct prover *prover, struct heap *heap, const struct call *call,
                      const uint8_t factors[2])
{
    int64_t product = 1;
    for (int i = 0; i < 2 && (!i || factors[i] != MODEL_NO_ARGUMENT); i++) {
        struct value factor = argument(prover, heap, call, factors[i]);
        if (factor.kind != VALUE_NUMBER || factor.number < 0 || factor.number > INT32_MAX)
            return IR_UNKNOWN_SIZE;
        product *= factor.number;
    }
    return product;
}

static bool is_heap_family(const struct model *model)
{
    return model && model->family && !strcmp(model->family, MODEL_HEAP_FAMILY);
}

/* A constructor or destructor may do anything to the cells that it is given. */
static bool is_like_malloc_or_free(const struct call *call)
{
    for (uint32_t i = 0; i < call->argument_count; i++)
        if (model_argument(call->model, i)->flags &
            ~(MODEL_RELEASES | MODEL_NULLABLE | MODEL_NONNULL))
            return false;
    return !(call->model->flags & MODEL_OPEN);
}

static void yield_all(struct prover *prover, heap_vector *heaps, struct value result,
                      heap_vector *out)
{
    VECTOR_EACH (heap, heaps)
        prover_yield(prover, *heap, result, out);
    VECTOR_FREE(heaps);
}

static void allocate(struct prover *prover, struct heap *heap, const struct call *call,
                     heap_vector *out)
{
    int64_t size = extent(prover, heap, call, call->model->size);
    if (!prover->cell_size || size < prover->cell_size) {
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "'%s' allocates something other than a cell", call->name);
        return;
    }
    if (!(call->model->flags & MODEL_NEVER_NULL))
        prover_yield(prover, heap_copy(&prover->heaps, heap), value_number(0), out);
    struct value cell = {VALUE_CELL, cells_add(&prover->logic, heap->cells, false), 0};
    heap->may_have_lost = true;
    prover_note(prover, heap, true);
    uint32_t result = call->instruction->result;
    if (result != IR_NONE)
        heap_bind(heap, prover->step->frame->first_register + result, cell);
    if (result != IR_NONE && call->model->flags & MODEL_ZEROED)
        access_zero(prover, heap, cell, prover->cell_size, out);
    else
        prover_settle(prover, heap, out);
}

static void release(struct prover *prover, struct heap *heap, const struct call *call,
                    heap_vector *out)
{
    struct value pointer = argument(prover, heap, call, 0);
    node_set cell = pointer.kind == VALUE_CELL ? NODE_BIT(pointer.index) : 0;
    const char *fault = NULL;
    if (value_equal(pointer, value_number(0)) &&
        model_argument(call->model, 0)->flags & MODEL_NULLABLE)
        VECTOR_PUSH(NULL, out, heap);
    else if (pointer.kind == VALUE_UNKNOWN || pointer.kind == VALUE_SYMBOL ||
             (pointer.kind == VALUE_REGION && !regions_is_local(prover, pointer.index)))
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "%s is freed, but no contract says that it is a cell",
                        explain_operand(prover, call->instruction->operands[1]));
    else if (!cell || pointer.number)
        fault = "may be no cell where it is freed";
    else if (cell & ~structure_members(heap->cells, RELATION_FREED, false))
        fault = "may be freed twice";
    else
        access_free(prover, heap, pointer.index, out);
    if (fault)
        explain_failure(prover, SHAPE_REFUSED, heap, cell, "%s %s",
                        explain_operand(prover, call->instruction->operands[1]), fault);
}

/* memset of a known size to zero; false for any other call. */
static bool fill(struct prover *prover, struct heap *heap, const struct call *call,
                 heap_vector *out)
{
    const struct model *model = call->model;
    if (!model || !(model->flags & MODEL_FILLS) ||
        (model->fill_argument != MODEL_NO_ARGUMENT &&
         !value_equal(argument(prover, heap, call, model->fill_argument), value_number(0))))
        return false;
    struct value address = argument(prover, heap, call, 0);
    int64_t size = extent(prover, heap, call, model_argument(model, 0)->extent);
    if (size == IR_UNKNOWN_SIZE || !value_is_address(address))
        return false;
    heap_vector heaps = {0};
    if (access_check(prover, heap, call->instruction->operands[1], address, size))
        access_zero(prover, heap, address, size, &heaps);
    yield_all(prover, &heaps, model->result == MODEL_RESULT_ARGUMENT ? address : (struct value){0},
              out);
    return true;
}

static void give_up(struct prover *prover, const struct call *call)
{
    uint32_t callee = ir_callee(call->instruction);
    bool is_recursive = false;
    for (const struct frame *frame = prover->step->frame; frame; frame = frame->caller)
        is_recursive |= frame->function->symbol == callee;
    if (!call->name)
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "an indirect call or 'asm' may reach the cells");
    else
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0, "'%s' may reach the cells, and %s",
                        call->name, is_recursive ? "is recursive" : "cannot be followed");
}

/* Whether a printf format may have %n, which writes through an argument. */
static bool format_may_write(const struct prover *prover, const struct call *call)
{
    struct ir_operand format = call->instruction->operands[call->model->format_argument + 1];
    const struct ir_unit *unit = prover->program->unit;
    expansion_source(prover->step->frame->function, &format);
    if (format.kind != IR_SYMBOL || unit->symbols.items[format.index].kind != IR_STRING ||
        format.number)
        return true;
    for (const char *at = unit->symbols.items[format.index].name; (at = strchr(at, '%')); at++)
        if (at[1 + strspn(at + 1, "0123456789$#+-.* 'hlLqjztI")] == 'n')
            return true;
    return false;
}

/* Whether the model tells all that the call does through the argument. */
static bool is_tame(const struct prover *prover, const struct call *call, uint32_t position)
{
    const struct model *model = call->model;
    unsigned harmless = MODEL_READS | MODEL_WRITES | MODEL_NULLABLE | MODEL_NONNULL | MODEL_EXACT |
                        MODEL_EXITS | MODEL_EXPORTS;
    if (model->flags & MODEL_OPEN ||
        (position > model->format_argument && format_may_write(prover, call)))
        return false;
    const struct model_argument *use = model_argument(model, position);
    for (uint32_t i = 0; i < model->argument_count; i++)
        if (model->arguments[i].receives_pointer_into == position)
            return false;
    return !(use->flags & ~harmless);
}

/* `stderr` and its like lead to none of the program's variables. */
static bool is_system_pointer(const struct prover *prover, struct ir_operand operand)
{
    const struct ir_instruction *load = expansion_source(prover->step->frame->function, &operand);
    return load && load->opcode == IR_LOAD && load->operands[0].kind == IR_SYMBOL &&
           prover->program->unit->symbols.items[load->operands[0].index].flags & IR_SYSTEM;
}

/* What a call does to the memory that the proof follows. */
struct effects {
    bool writes_anywhere;
    struct value written_cell; /* unknown if there is none */
    int64_t written_size;
};

static void write_through(struct prover *prover, struct heap *heap, const struct call *call,
                          uint32_t position, struct effects *effects)
{
    struct value address = argument(prover, heap, call, position);
    int64_t size = extent(prover, heap, call, model_argument(call->model, position)->extent);
    if (address.kind == VALUE_REGION) {
        regions_forget(prover, heap, address, size);
    } else if (address.kind != VALUE_CELL) {
        effects->writes_anywhere |=
            address.kind != VALUE_NUMBER &&
            !is_system_pointer(prover, call->instruction->operands[position + 1]);
    } else if (effects->written_cell.kind == VALUE_CELL || address.number == UNKNOWN_OFFSET) {
        give_up(prover, call);
    } else {
        effects->written_cell = address;
        effects->written_size = size == IR_UNKNOWN_SIZE ? prover->cell_size - address.number : size;
    }
}

/* The address itself, or one that is stored there, may turn up in the result or in a copy. */
static void read_through(struct prover *prover, struct heap *heap, const struct call *call,
                         uint32_t position)
{
    const struct model *model = call->model;
    struct value address = argument(prover, heap, call, position);
    uint32_t result = call->instruction->result;
    if (result != IR_NONE &&
        prover->step->frame->function->values.items[result].type.kind == IR_POINTER)
        regions_escape(prover, heap, address);
    const struct model_argument *use = model_argument(model, position);
    if (use->flags & MODEL_EXPORTS || (model->flags & MODEL_COPIES && position == 1))
        access_read_blindly(prover, heap, address, extent(prover, heap, call, use->extent));
}

static void pass(struct prover *prover, struct heap *heap, const struct call *call,
                 uint32_t position, struct effects *effects)
{
    struct value value = argument(prover, heap, call, position);
    const struct model *model = call->model;
    unsigned flags = model ? model_argument(model, position)->flags : 0;
    bool is_nullable = flags & MODEL_NULLABLE || !(flags & (MODEL_READS | MODEL_WRITES));
    if (value.kind == VALUE_INVALID || value.kind == VALUE_CELL ||
        (value_equal(value, value_number(0)) && !is_nullable))
        access_check(prover, heap, call->instruction->operands[position + 1], value, 0);
    if (model && is_tame(prover, call, position)) {
        read_through(prover, heap, call, position);
        if (flags & MODEL_WRITES)
            write_through(prover, heap, call, position, effects);
    } else if (value.kind == VALUE_CELL) {
        give_up(prover, call);
    } else {
        regions_escape(prover, heap, value);
        effects->writes_anywhere = true;
    }
}

static void call_unknown(struct prover *prover, struct heap *heap, const struct call *call,
                         heap_vector *out)
{
    struct effects effects = {.writes_anywhere = !call->model || call->model->flags & MODEL_OPEN};
    for (uint32_t i = 0; i < call->argument_count; i++)
        pass(prover, heap, call, i, &effects);
    if (effects.writes_anywhere && !regions_expose(prover, heap))
        give_up(prover, call);
    heap_vector heaps = {0};
    if (effects.written_cell.kind == VALUE_CELL)
        access_clobber(prover, heap, effects.written_cell, effects.written_size, &heaps);
    else
        VECTOR_PUSH(NULL, &heaps, heap);
    yield_all(prover, &heaps, (struct value){0}, out);
}

void calls_execute(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct ir_instruction *instruction = prover->step->instruction;
    uint32_t callee = ir_callee(instruction), flags = 0;
    struct call call = {instruction, .argument_count = instruction->operand_count - 1};
    if (callee != IR_NONE) {
        call.model = prover->program->models[callee];
        call.name = prover->program->unit->symbols.items[callee].name;
        flags = prover->program->unit->symbols.items[callee].flags;
    }
    bool is_plain = is_heap_family(call.model) && is_like_malloc_or_free(&call);
    if (flags & IR_INTRINSIC)
        prover_yield(prover, heap, (struct value){0}, out);
    else if (flags & IR_RETURNS_TWICE || (call.model && call.model->flags & MODEL_RETURNS_TWICE))
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0, "'%s' returns twice", call.name);
    else if (flags & IR_NORETURN || (call.model && call.model->flags & MODEL_NORETURN))
        heap_release(&prover->heaps, heap);
    else if (is_plain && call.model->result == MODEL_RESULT_NEW)
        allocate(prover, heap, &call, out);
    else if (is_plain && call.argument_count == 1 &&
             model_argument(call.model, 0)->flags & MODEL_RELEASES)
        release(prover, heap, &call, out);
    else if (is_heap_family(call.model))
        explain_failure(prover, SHAPE_UNSUPPORTED, NULL, 0,
                        "'%s' manages memory in a way that is not followed", call.name);
    else if (!fill(prover, heap, &call, out))
        call_unknown(prover, heap, &call, out);
}
