/* Memory that is no cell: locals, globals and assumed objects. Each scalar in it that has been read
 * or written is a slot, which is bound as a register is. */
#include "shape/prover.h"

#include "ir/names.h"

enum {
    MOST_ZEROED_POINTERS = 8,
};

int64_t regions_size(const struct prover *prover, uint32_t region)
{
    const struct region *known = expansion_region(prover->program, region);
    return known ? known->size : prover->program->unit->symbols.items[region].size;
}

bool regions_is_local(const struct prover *prover, uint32_t region)
{
    const struct region *known = expansion_region(prover->program, region);
    return known && known->frame;
}

/* The slot of this binding, if it is one in that region. */
static const struct holder *slot_in(const struct prover *prover, const struct binding *binding,
                                    uint32_t region)
{
    const struct holder *holder = prover_holder_at(prover, binding->holder);
    return holder && holder->kind == HOLDER_SLOT && holder->index == region ? holder : NULL;
}

static bool overlaps(const struct holder *slot, struct value address, int64_t size)
{
    return slot &&
           (address.number == UNKNOWN_OFFSET || size == IR_UNKNOWN_SIZE ||
            (address.number < slot->offset + slot->size && slot->offset < address.number + size));
}

static uint64_t escape_flag(struct prover *prover, uint32_t region)
{
    return prover_holder(prover, (struct holder){.kind = HOLDER_ESCAPED, .index = region});
}

void regions_escape(struct prover *prover, struct heap *heap, struct value value)
{
    if (value.kind == VALUE_CELL)
        heap_bind(heap, escape_flag(prover, NO_REGION), value_number(1));
    else if (value.kind == VALUE_REGION && regions_is_local(prover, value.index))
        heap_bind(heap, escape_flag(prover, value.index), value_number(1));
}

/* The addresses in these bytes are read, or may survive, in a form that is not followed. */
static void escape_contents(struct prover *prover, struct heap *heap, struct value address,
                            int64_t size, uint64_t except)
{
    struct heap *before = heap_new(&prover->heaps, heap, NULL);
    for (uint32_t i = 0; i < before->count; i++)
        if (before->bindings[i].holder != except &&
            overlaps(slot_in(prover, &before->bindings[i], address.index), address, size))
            regions_escape(prover, heap, before->bindings[i].value);
    heap_release(&prover->heaps, before);
}

/* The slot that the step accesses; 0 if it is not followed. */
static uint64_t accessed_slot(struct prover *prover, struct value address)
{
    const struct ir_instruction *access = prover->step->instruction;
    if (address.number == UNKNOWN_OFFSET || access->type.kind == IR_OTHER ||
        access->flags & (IR_VOLATILE | IR_BIT_FIELD))
        return 0;
    uint32_t count = prover->holders.count;
    struct ir_type type =
        access->type.kind == IR_POINTER ? (struct ir_type){.kind = IR_POINTER} : access->type;
    uint64_t slot =
        prover_holder(prover, (struct holder){HOLDER_SLOT, address.index, address.number,
                                              access->size, type, NULL});
    if (count != prover->holders.count)
        VECTOR_LAST(&prover->holders).name =
            ir_memory_name(prover->heaps.arena, prover->program->unit,
                           prover->step->frame->function, access->operands[0], access->field);
    return slot;
}

struct value regions_load(struct prover *prover, struct heap *heap, struct value address)
{
    uint64_t slot = accessed_slot(prover, address);
    escape_contents(prover, heap, address, prover->step->instruction->size, slot);
    return slot ? heap_read(heap, slot) : (struct value){0};
}

static void unbind_slots(struct prover *prover, struct heap *heap, struct value address,
                         int64_t size)
{
    for (uint32_t i = heap->count; i--;)
        if (overlaps(slot_in(prover, &heap->bindings[i], address.index), address, size))
            heap_unbind(heap, heap->bindings[i].holder);
}

void regions_forget(struct prover *prover, struct heap *heap, struct value address, int64_t size)
{
    if (address.number == UNKNOWN_OFFSET || size == IR_UNKNOWN_SIZE)
        escape_contents(prover, heap, address, size, 0);
    unbind_slots(prover, heap, address, size);
}

void regions_store(struct prover *prover, struct heap *heap, struct value address,
                   struct value value)
{
    uint64_t slot = accessed_slot(prover, address);
    regions_forget(prover, heap, address, prover->step->instruction->size);
    if (slot)
        heap_bind(heap, slot, value);
    else
        regions_escape(prover, heap, value);
}

void regions_zero(struct prover *prover, struct heap *heap, struct value address, int64_t size)
{
    int64_t width = prover->program->unit->pointer_size;
    regions_forget(prover, heap, address, size);
    if (address.number == UNKNOWN_OFFSET || size > MOST_ZEROED_POINTERS * width)
        return;
    for (int64_t at = 0; at + width <= size; at += width) {
        struct holder slot = {HOLDER_SLOT, address.index, address.number + at, width,
                              .type.kind = IR_POINTER};
        heap_bind(heap, prover_holder(prover, slot), value_number(0));
    }
}

void regions_copy(struct prover *prover, struct heap *heap, struct value to, struct value from,
                  int64_t size)
{
    struct heap *before = heap_new(&prover->heaps, heap, NULL);
    bool is_exact = to.kind == VALUE_REGION && to.number != UNKNOWN_OFFSET &&
                    from.number != UNKNOWN_OFFSET && size != IR_UNKNOWN_SIZE;
    if (to.kind == VALUE_REGION)
        regions_forget(prover, heap, to, size);
    for (uint32_t i = 0; i < before->count; i++) {
        const struct holder *source = slot_in(prover, &before->bindings[i], from.index);
        if (!overlaps(source, from, size))
            continue;
        if (is_exact && source->offset >= from.number &&
            source->offset + source->size <= from.number + size) {
            struct holder slot = {
                HOLDER_SLOT,  to.index,     to.number + source->offset - from.number,
                source->size, source->type, NULL};
            heap_bind(heap, prover_holder(prover, slot), before->bindings[i].value);
        } else {
            regions_escape(prover, heap, before->bindings[i].value);
        }
    }
    heap_release(&prover->heaps, before);
}

void regions_end(struct prover *prover, struct heap *heap, uint32_t first, uint32_t end)
{
    for (uint32_t i = heap->count; i--;) {
        struct binding *binding = &heap->bindings[i];
        const struct holder *holder = prover_holder_at(prover, binding->holder);
        if (holder && holder->kind != HOLDER_CALLER && holder->index >= first &&
            holder->index < end)
            heap_unbind(heap, binding->holder);
        else if (binding->value.kind == VALUE_REGION && binding->value.index >= first &&
                 binding->value.index < end)
            binding->value = (struct value){.kind = VALUE_INVALID};
    }
}

static bool is_exposed(struct prover *prover, const struct heap *heap, uint32_t region)
{
    return !regions_is_local(prover, region) ||
           heap_get(heap, escape_flag(prover, region)).kind != VALUE_UNKNOWN;
}

bool regions_expose(struct prover *prover, struct heap *heap)
{
    if (heap_get(heap, escape_flag(prover, NO_REGION)).kind != VALUE_UNKNOWN)
        return false;
    for (uint32_t i = 0; i < heap->count && !heap->is_full;) {
        struct binding binding = heap->bindings[i++];
        const struct holder *slot = prover_holder_at(prover, binding.holder);
        if (!slot || slot->kind != HOLDER_SLOT || !is_exposed(prover, heap, slot->index))
            continue;
        if (binding.value.kind == VALUE_CELL)
            return false;
        heap_unbind(heap, binding.holder);
        regions_escape(prover, heap, binding.value);
        i = 0;
    }
    return true;
}
