#include "shape/prover.h"

bool prover_has_stopped(const struct prover *prover)
{
    return prover->has_failed || logic_has_stopped(&prover->logic);
}

uint64_t prover_holder(struct prover *prover, struct holder holder)
{
    uint64_t hash = hash_mix(hash_mix(holder.kind, holder.index), holder.offset);
    struct table_probe probe = table_probe(&prover->holder_index, hash);
    uint32_t id;
    while (table_next(&prover->holder_index, &probe, &id)) {
        const struct holder *known = &prover->holders.items[id];
        if (known->kind == holder.kind && known->index == holder.index &&
            known->offset == holder.offset && known->size == holder.size &&
            known->type.kind == holder.type.kind && known->type.bits == holder.type.bits &&
            known->type.is_signed == holder.type.is_signed)
            return prover->program->register_count + id;
    }
    table_insert(&prover->holder_index, hash, prover->holders.count);
    VECTOR_PUSH(prover->heaps.arena, &prover->holders, holder);
    return prover->program->register_count + prover->holders.count - 1;
}

const struct holder *prover_holder_at(const struct prover *prover, uint64_t holder)
{
    uint32_t registers = prover->program->register_count;
    return holder < registers ? NULL : &prover->holders.items[holder - registers];
}

struct value prover_value(struct prover *prover, struct heap *heap, struct ir_operand operand)
{
    const struct frame *frame = prover->step->frame;
    /* Floating point gets no symbol, since a NaN differs from itself. */
    if (operand.kind == IR_VALUE &&
        frame->function->values.items[operand.index].type.kind != IR_OTHER)
        return heap_read(heap, frame->first_register + operand.index);
    if (operand.kind == IR_NUMBER || operand.kind == IR_NULL)
        return value_number(operand.kind == IR_NULL ? 0 : operand.number);
    if (operand.kind == IR_LOCAL)
        return (struct value){VALUE_REGION, frame->first_region + operand.index, operand.number};
    if (operand.kind != IR_SYMBOL)
        return (struct value){0};
    /* These may be null, or be another symbol. */
    const struct ir_symbol *symbol = &prover->program->unit->symbols.items[operand.index];
    if (symbol->linkage == IR_WEAK || symbol->alias_of != IR_NONE)
        return (struct value){0};
    return (struct value){VALUE_REGION, operand.index, operand.number};
}

void prover_yield(struct prover *prover, struct heap *heap, struct value result, heap_vector *out)
{
    const struct step *step = prover->step;
    if (step->instruction->result != IR_NONE)
        heap_bind(heap, step->frame->first_register + step->instruction->result, result);
    VECTOR_PUSH(NULL, out, heap);
}

void prover_spread(struct prover *prover, struct heap *heap, case_vector *cases, heap_vector *out)
{
    VECTOR_EACH (each, cases)
        VECTOR_PUSH(NULL, out, heap_new(&prover->heaps, heap, each->structure));
    VECTOR_FREE(cases);
    heap_release(&prover->heaps, heap);
}

void prover_settle(struct prover *prover, struct heap *heap, heap_vector *out)
{
    case_vector cases = {0};
    focus_settle(&prover->logic, heap_take_cells(heap), 0, &cases);
    prover_spread(prover, heap, &cases, out);
}

void prover_note(struct prover *prover, struct heap *heap, bool outcome)
{
    struct event event = {heap->history, prover->step, outcome};
    heap->history = arena_copy(prover->heaps.arena, &event, sizeof event);
}
