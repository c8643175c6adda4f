#include "shape/heap.h"

#include <string.h>

static size_t size_for(uint32_t count)
{
    return sizeof(struct heap) + count * sizeof(struct binding);
}

struct heap *heap_new(struct heap_pool *pool, const struct heap *model, struct structure *cells)
{
    struct heap *heap = pool->unused;
    if (heap)
        pool->unused = heap->next_unused;
    else
        heap = arena_allocate_raw(pool->arena, size_for(HEAP_MOST_BINDINGS));
    if (model)
        memcpy(heap, model, size_for(model->count));
    else
        memset(heap, 0, size_for(0));
    heap->cells = cells;
    return heap;
}

struct heap *heap_copy(struct heap_pool *pool, const struct heap *heap)
{
    return heap_new(pool, heap, structure_copy(heap->cells));
}

void heap_release(struct heap_pool *pool, struct heap *heap)
{
    if (heap->cells)
        structure_release(heap->cells);
    heap->next_unused = pool->unused;
    pool->unused = heap;
}

struct heap *heap_freeze(struct heap_pool *pool, const struct heap *heap)
{
    struct heap *frozen = arena_copy(pool->arena, heap, size_for(heap->count));
    frozen->cells = NULL;
    return frozen;
}

static uint32_t position_of(const struct heap *heap, uint64_t holder)
{
    uint32_t at = 0;
    while (at < heap->count && heap->bindings[at].holder < holder)
        at++;
    return at;
}

struct value heap_get(const struct heap *heap, uint64_t holder)
{
    uint32_t at = position_of(heap, holder);
    return at < heap->count && heap->bindings[at].holder == holder ? heap->bindings[at].value
                                                                   : (struct value){0};
}

struct value heap_read(struct heap *heap, uint64_t holder)
{
    struct value value = heap_get(heap, holder);
    if (value.kind == VALUE_UNKNOWN) {
        value = heap_new_symbol(heap, false);
        heap_bind(heap, holder, value);
    }
    return value;
}

void heap_unbind(struct heap *heap, uint64_t holder)
{
    uint32_t at = position_of(heap, holder);
    struct binding *binding = &heap->bindings[at];
    if (at == heap->count || binding->holder != holder)
        return;
    heap->may_have_lost |= binding->value.kind == VALUE_CELL;
    memmove(binding, binding + 1, (--heap->count - at) * sizeof *binding);
}

void heap_bind(struct heap *heap, uint64_t holder, struct value value)
{
    heap_unbind(heap, holder);
    heap->is_full |= heap->count == HEAP_MOST_BINDINGS;
    if (value.kind == VALUE_UNKNOWN || heap->is_full)
        return;
    uint32_t at = position_of(heap, holder);
    struct binding *binding = &heap->bindings[at];
    memmove(binding + 1, binding, (heap->count++ - at) * sizeof *binding);
    *binding = (struct binding){holder, value};
}

struct value heap_new_symbol(const struct heap *heap, bool is_nonzero)
{
    struct value symbol = {VALUE_SYMBOL, 0, is_nonzero};
    for (uint32_t i = 0; i < heap->count; i++) {
        struct value held = heap->bindings[i].value;
        if (held.kind == VALUE_SYMBOL && held.index >= symbol.index)
            symbol.index = held.index + 1;
    }
    return symbol;
}

void heap_replace(struct heap *heap, struct value old, struct value value)
{
    for (uint32_t i = 0; i < heap->count; i++)
        if (value_equal(heap->bindings[i].value, old))
            heap->bindings[i].value = value;
}

node_set heap_roots(const struct heap *heap)
{
    node_set roots = 0;
    for (uint32_t i = 0; i < heap->count; i++)
        if (heap->bindings[i].value.kind == VALUE_CELL)
            roots |= NODE_BIT(heap->bindings[i].value.index);
    return roots;
}

struct structure *heap_take_cells(struct heap *heap)
{
    struct structure *cells = heap->cells;
    heap->cells = NULL;
    cells->named = 0;
    for (uint32_t i = 0; i < heap->count; i++)
        if (value_has_node(heap->bindings[i].value))
            cells->named |= NODE_BIT(heap->bindings[i].value.index);
    return cells;
}

void heap_normalise(struct heap *heap)
{
    struct binding old[HEAP_MOST_BINDINGS];
    uint32_t count = heap->count;
    memcpy(old, heap->bindings, count * sizeof *old);
    heap->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct binding binding = old[i];
        uint32_t uses = 0;
        for (uint32_t j = count; old[i].value.kind == VALUE_SYMBOL && j--;)
            if (value_equal(old[j].value, old[i].value)) {
                binding.value.index = (uint32_t)old[j].holder;
                uses++;
            }
        if (uses != 1 || binding.value.number)
            heap->bindings[heap->count++] = binding;
    }
}

uint32_t heap_renumber_nodes(struct heap *heap, uint8_t *order)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < heap->count; i++) {
        struct value *value = &heap->bindings[i].value;
        if (!value_has_node(*value))
            continue;
        const uint8_t *known = memchr(order, (int)value->index, count);
        if (!known)
            order[count++] = value->index;
        value->index = known ? known - order : count - 1;
    }
    return count;
}

uint64_t heap_hash_bindings(const struct heap *heap)
{
    return hash_bytes(heap->bindings, heap->count * sizeof(struct binding));
}

bool heap_same_bindings(const struct heap *a, const struct heap *b)
{
    return a->count == b->count &&
           !memcmp(a->bindings, b->bindings, a->count * sizeof(struct binding));
}
