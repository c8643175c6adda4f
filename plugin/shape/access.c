/* Loads and stores. Those that meet a field of the vocabulary change the structure; the other bytes
 * of a cell hold unknown data. */
#include "shape/prover.h"

/* What is written to some bytes of a cell. */
struct write {
    struct value address, value;
    int64_t size;
    struct ir_type type;
    bool is_zeroing;
};

bool access_check(struct prover *prover, const struct heap *heap, struct ir_operand pointer,
                  struct value address, int64_t size)
{
    node_set cell = address.kind == VALUE_CELL ? NODE_BIT(address.index) : 0;
    const char *fault = NULL;
    enum shape_verdict verdict = SHAPE_REFUSED;
    if (address.kind == VALUE_NUMBER) {
        fault = "may be null where it is dereferenced";
    } else if (address.kind == VALUE_INVALID) {
        fault = "may be uninitialised or dangling where it is dereferenced";
    } else if (!value_is_address(address)) {
        verdict = SHAPE_UNSUPPORTED;
        fault = "is dereferenced, but no contract says what it points to";
    } else if (cell & ~structure_members(heap->cells, RELATION_FREED, false)) {
        fault = "may have been freed where it is dereferenced";
    } else if (address.number != UNKNOWN_OFFSET) {
        int64_t whole = cell ? prover->cell_size : regions_size(prover, address.index);
        verdict = SHAPE_UNSUPPORTED;
        if (address.number < 0 || (whole != IR_UNKNOWN_SIZE && address.number > whole - size))
            fault = "is used outside the object that it points to";
    }
    if (fault)
        explain_failure(prover, verdict, heap, cell, "%s %s", explain_operand(prover, pointer),
                        fault);
    return !fault;
}

static bool touches(const struct field *field, struct value address, int64_t size)
{
    return address.number == UNKNOWN_OFFSET || size == IR_UNKNOWN_SIZE ||
           (address.number < field->offset + field->size && field->offset < address.number + size);
}

static bool fits(const struct field *field, struct value address, int64_t size, struct ir_type type)
{
    return field->offset == address.number && field->size == size &&
           type.kind == (field->kind == PARAMETER_LINK ? IR_POINTER : IR_INTEGER) &&
           (field->kind != PARAMETER_KEY || field->is_signed == type.is_signed);
}

static struct value link_value(const struct prover *prover, const struct heap *heap,
                               unsigned target)
{
    if (target >= NODE_LIMIT)
        return target == TARGET_NULL ? value_number(0) : (struct value){.kind = VALUE_INVALID};
    for (uint32_t i = 0; i < heap->count; i++) {
        const struct holder *holder = prover_holder_at(prover, heap->bindings[i].holder);
        if (holder && holder->kind == HOLDER_SENTINEL && heap->bindings[i].value.index == target)
            return holder->index == NO_REGION
                       ? value_number(holder->offset)
                       : (struct value){VALUE_REGION, holder->index, holder->offset};
    }
    return (struct value){VALUE_CELL, target, 0};
}

static void load_field(struct prover *prover, struct heap *heap, const struct field *field,
                       unsigned cell, heap_vector *out)
{
    if (field->kind == PARAMETER_KEY) {
        prover_yield(prover, heap, (struct value){VALUE_KEY, cell, field->relation}, out);
        return;
    }
    case_vector cases = {0};
    if (field->kind == PARAMETER_LINK)
        focus_link(&prover->logic, heap_take_cells(heap), field, cell, &cases);
    else
        focus_tuple(&prover->logic, heap_take_cells(heap), field->relation, cell, cell, &cases);
    VECTOR_EACH (each, &cases) {
        struct value value = value_number(each->answer);
        if (field->kind == PARAMETER_LINK)
            value = link_value(prover, heap, each->answer);
        else if (each->answer && prover->step->instruction->type.bits > 1)
            value = heap_new_symbol(heap, true);
        prover_yield(prover, heap_new(&prover->heaps, heap, each->structure), value, out);
    }
    VECTOR_FREE(&cases);
    heap_release(&prover->heaps, heap);
}

void access_read_blindly(struct prover *prover, struct heap *heap, struct value address,
                         int64_t size)
{
    if (address.kind == VALUE_REGION)
        regions_copy(prover, heap, (struct value){0}, address, size);
    VECTOR_EACH (field, &prover->vocabulary.fields)
        if (address.kind == VALUE_CELL && (*field)->kind == PARAMETER_LINK &&
            touches(*field, address, size))
            regions_escape(prover, heap, address);
}

static void load_cell(struct prover *prover, struct heap *heap, struct value address,
                      heap_vector *out)
{
    const struct ir_instruction *load = prover->step->instruction;
    VECTOR_EACH (field, &prover->vocabulary.fields)
        if (fits(*field, address, load->size, load->type) &&
            !(load->flags & (IR_BIT_FIELD | IR_VOLATILE))) {
            load_field(prover, heap, *field, address.index, out);
            return;
        }
    access_read_blindly(prover, heap, address, load->size);
    prover_yield(prover, heap, (struct value){0}, out);
}

/* A constant address in a link is a leaf that must not be taken for a cell. */
static unsigned link_target(struct prover *prover, struct heap *heap, struct value value)
{
    if (value.kind == VALUE_CELL && !value.number)
        return value.index;
    if (value_equal(value, value_number(0)))
        return TARGET_NULL;
    if ((value.kind != VALUE_NUMBER && value.kind != VALUE_REGION) ||
        value.number == UNKNOWN_OFFSET) {
        regions_escape(prover, heap, value);
        return TARGET_INVALID;
    }
    struct holder sentinel = {HOLDER_SENTINEL, value.kind == VALUE_NUMBER ? NO_REGION : value.index,
                              .offset = value.number, .name = "sentinel"};
    uint64_t holder = prover_holder(prover, sentinel);
    if (heap_get(heap, holder).kind == VALUE_UNKNOWN)
        heap_bind(heap, holder,
                  (struct value){VALUE_CELL, cells_add(&prover->logic, heap->cells, true), 0});
    return heap_get(heap, holder).index;
}

static void write_link(struct prover *prover, struct heap *heap, const struct field *link,
                       unsigned cell, struct value value, heap_vector *out)
{
    unsigned target = link_target(prover, heap, value);
    case_vector cases = {0};
    heap->may_have_lost = true;
    cells_set_link(&prover->logic, heap_take_cells(heap), link, cell, target, &cases);
    prover_spread(prover, heap, &cases, out);
}

/* Values that were read from the key before keep its old place in the order. */
static void write_key(struct prover *prover, struct heap *heap, unsigned order, unsigned cell,
                      struct value value, heap_vector *out)
{
    struct logic *logic = &prover->logic;
    struct value old = {VALUE_KEY, cell, order};
    if (value_equal(value, old)) {
        VECTOR_PUSH(NULL, out, heap);
        return;
    }
    for (uint32_t i = 0; i < heap->count; i++)
        if (value_equal(heap->bindings[i].value, old)) {
            struct value saved = scalars_as_key(prover, heap, (struct value){0}, order);
            logic_change(logic, heap->cells, order, CHANGE_COPY_KEY, saved.index, cell);
            heap_replace(heap, old, saved);
        }
    value = scalars_as_key(prover, heap, value, order);
    if (logic_coerce(logic, heap->cells)) {
        logic_change(logic, heap->cells, order, CHANGE_COPY_KEY, cell, value.index);
        prover_settle(prover, heap, out);
    }
}

static void write_flag(struct prover *prover, struct heap *heap, unsigned flag, unsigned cell,
                       struct value value, heap_vector *out)
{
    heap_vector outcomes[2] = {{0}};
    scalars_compare(prover, heap, IR_NOT_EQUAL, value, value_number(0), outcomes);
    for (int is_set = 0; is_set < 2; is_set++) {
        VECTOR_EACH (outcome, &outcomes[is_set]) {
            cells_set_flag(&prover->logic, (*outcome)->cells, flag, cell, is_set);
            prover_settle(prover, *outcome, out);
        }
        VECTOR_FREE(&outcomes[is_set]);
    }
}

static void write_field(struct prover *prover, struct heap *heap, const struct field *field,
                        const struct write *write, heap_vector *out)
{
    struct value address = write->address;
    bool is_whole = write->is_zeroing
                        ? address.number <= field->offset &&
                              field->offset + field->size <= address.number + write->size
                        : fits(field, address, write->size, write->type);
    struct value value = is_whole ? write->value : (struct value){0};
    if (field->kind == PARAMETER_LINK)
        write_link(prover, heap, field, address.index, value, out);
    else if (field->kind == PARAMETER_KEY)
        write_key(prover, heap, field->relation, address.index, value, out);
    else
        write_flag(prover, heap, field->relation, address.index, value, out);
}

/* With `only_links`, other fields keep their values. */
static void write_cell(struct prover *prover, struct heap *heap, struct write write,
                       bool only_links, heap_vector *out)
{
    if (write.address.number == UNKNOWN_OFFSET || write.size == IR_UNKNOWN_SIZE) {
        explain_failure(prover, SHAPE_UNSUPPORTED, heap, NODE_BIT(write.address.index),
                        "a cell is written at an offset that is not constant");
        return;
    }
    heap_vector heaps = {0};
    VECTOR_PUSH(NULL, &heaps, heap);
    VECTOR_EACH (field, &prover->vocabulary.fields) {
        if (!touches(*field, write.address, write.size) ||
            (only_links && (*field)->kind != PARAMETER_LINK))
            continue;
        heap_vector next = {0};
        VECTOR_EACH (each, &heaps)
            write_field(prover, *each, *field, &write, &next);
        VECTOR_FREE(&heaps);
        heaps = next;
        /* The first of two fields in the same bytes may have renamed the value. */
        if (!write.is_zeroing)
            write.value = (struct value){0};
    }
    VECTOR_EACH (each, &heaps)
        VECTOR_PUSH(NULL, out, *each);
    VECTOR_FREE(&heaps);
}

static void store_cell(struct prover *prover, struct heap *heap, struct value address,
                       struct value value, heap_vector *out)
{
    const struct ir_instruction *store = prover->step->instruction;
    struct write write = {address, value, store->size, store->type, false};
    if (store->flags & IR_BIT_FIELD)
        write.type.kind = IR_OTHER;
    bool is_link = false;
    VECTOR_EACH (field, &prover->vocabulary.fields)
        is_link |=
            (*field)->kind == PARAMETER_LINK && fits(*field, address, write.size, write.type);
    if (is_link)
        prover_note(prover, heap, true);
    else
        regions_escape(prover, heap, value);
    write_cell(prover, heap, write, false, out);
}

void access_zero(struct prover *prover, struct heap *heap, struct value address, int64_t size,
                 heap_vector *out)
{
    if (address.kind == VALUE_CELL) {
        write_cell(prover, heap, (struct write){address, value_number(0), size, .is_zeroing = true},
                   false, out);
        return;
    }
    regions_zero(prover, heap, address, size);
    VECTOR_PUSH(NULL, out, heap);
}

void access_clobber(struct prover *prover, struct heap *heap, struct value address, int64_t size,
                    heap_vector *out)
{
    VECTOR_EACH (field, &prover->vocabulary.fields)
        if ((*field)->kind == PARAMETER_LINK && touches(*field, address, size)) {
            explain_failure(prover, SHAPE_UNSUPPORTED, heap, NODE_BIT(address.index),
                            "the link '%s' may be overwritten as plain bytes", (*field)->name);
            return;
        }
    write_cell(prover, heap, (struct write){address, .size = size}, false, out);
}

void access_free(struct prover *prover, struct heap *heap, unsigned cell, heap_vector *out)
{
    struct write wipe = {{VALUE_CELL, cell, 0}, .size = prover->cell_size};
    heap_vector heaps = {0};
    prover_note(prover, heap, true);
    write_cell(prover, heap, wipe, true, &heaps);
    VECTOR_EACH (item, &heaps) {
        struct heap *each = *item;
        for (uint32_t i = each->count; i--;) {
            const struct holder *holder = prover_holder_at(prover, each->bindings[i].holder);
            if (holder && holder->kind == HOLDER_CALLER && each->bindings[i].value.index == cell)
                heap_unbind(each, each->bindings[i].holder);
        }
        cells_set_flag(&prover->logic, each->cells, RELATION_FREED, cell, true);
        prover_settle(prover, each, out);
    }
    VECTOR_FREE(&heaps);
}

static void copy_memory(struct prover *prover, struct heap *heap, struct value to, heap_vector *out)
{
    const struct ir_instruction *copy = prover->step->instruction;
    struct value from = prover_value(prover, heap, copy->operands[1]);
    if (!access_check(prover, heap, copy->operands[1], from, copy->size))
        return;
    if (from.kind == VALUE_REGION) {
        regions_copy(prover, heap, to, from, copy->size);
    } else {
        access_read_blindly(prover, heap, from, copy->size);
        if (to.kind == VALUE_REGION)
            regions_forget(prover, heap, to, copy->size);
    }
    if (to.kind == VALUE_CELL)
        access_clobber(prover, heap, to, copy->size, out);
    else
        VECTOR_PUSH(NULL, out, heap);
}

void access_execute(struct prover *prover, struct heap *heap, heap_vector *out)
{
    const struct ir_instruction *access = prover->step->instruction;
    struct value address = obligations_assume_object(prover, heap, access->operands[0]);
    if (value_is_address(address) && address.number != UNKNOWN_OFFSET)
        address.number = (int64_t)((uint64_t)address.number + access->offset);
    if (!access_check(prover, heap, access->operands[0], address, access->size))
        return;
    if (access->opcode == IR_COPY_MEMORY) {
        copy_memory(prover, heap, address, out);
    } else if (access->opcode == IR_ZERO_MEMORY) {
        access_zero(prover, heap, address, access->size, out);
    } else if (access->opcode == IR_LOAD && address.kind == VALUE_CELL) {
        load_cell(prover, heap, address, out);
    } else if (access->opcode == IR_LOAD) {
        prover_yield(prover, heap, regions_load(prover, heap, address), out);
    } else if (address.kind == VALUE_CELL) {
        store_cell(prover, heap, address, prover_value(prover, heap, access->operands[1]), out);
    } else {
        regions_store(prover, heap, address, prover_value(prover, heap, access->operands[1]));
        VECTOR_PUSH(NULL, out, heap);
    }
}
