/* Emits constraints. Equal expressions of one body get one node, which is exact because the
 * analysis ignores order, and which spares the solver about half of its work. */
#include "points_to/generator.h"

enum {
    MOST_WORDS_COPIED_APART = 32,
};

static int32_t narrow_size(int64_t size)
{
    return size > 0 && size <= INT32_MAX ? (int32_t)size : IR_UNKNOWN_SIZE;
}

/* An offset that is too large for a constraint becomes "anywhere". */
static bool fits(struct generator *generator, int64_t offset)
{
    if (offset < INT32_MIN / 2 || offset > INT32_MAX / 2)
        return false;
    if (offset > generator->largest_offset)
        generator->largest_offset = (uint32_t)offset;
    return true;
}

uint32_t generate_node(struct generator *generator)
{
    VECTOR_PUSH(NULL, &generator->anywhere, false);
    return generator->out->node_count++;
}

/* Adds the constraint unless the body has it. If its `to` is IR_NONE, returns a node for that. */
static uint32_t emit(struct generator *generator, struct constraint wanted)
{
    uint64_t hash = hash_mix(hash_mix(wanted.from, (uint64_t)wanted.offset << 32), wanted.to);
    struct table_probe probe = table_probe(
        &generator->seen, hash_mix(hash, (uint64_t)wanted.size * 8 + wanted.stride + wanted.kind));
    for (uint32_t id; table_next(&generator->seen, &probe, &id);) {
        const struct constraint *old = &generator->out->inside.items[id];
        if (old->kind == wanted.kind && old->from == wanted.from && old->offset == wanted.offset &&
            old->size == wanted.size && old->stride == wanted.stride &&
            (wanted.to == IR_NONE || old->to == wanted.to))
            return old->to;
    }
    if (wanted.to == IR_NONE)
        wanted.to = generate_node(generator);
    table_insert(&generator->seen, probe.hash, generator->out->inside.count);
    VECTOR_PUSH(NULL, &generator->out->inside, wanted);
    return wanted.to;
}

uint32_t generate_address(struct generator *generator, uint32_t object, int64_t offset)
{
    bool is_exact = fits(generator, offset);
    return emit(generator, (struct constraint){CONSTRAINT_ADDRESS, IR_NONE, object,
                                               is_exact ? (int32_t)offset : 0, 0, !is_exact});
}

uint32_t generate_move(struct generator *generator, uint32_t from, int64_t offset, uint32_t stride)
{
    uint32_t first = generator->body.nodes.first;
    if (from == IR_NONE || from == CONSTRAINT_UNKNOWN || (!offset && !stride) ||
        generator->anywhere.items[from - first])
        return from;
    if (stride == 1 || !fits(generator, offset))
        offset = 0, stride = 1;
    uint32_t to = emit(
        generator, (struct constraint){CONSTRAINT_MOVE, IR_NONE, from, (int32_t)offset, 0, stride});
    generator->anywhere.items[to - first] = stride == 1;
    return to;
}

uint32_t generate_load(struct generator *generator, uint32_t address, int64_t offset, int64_t size)
{
    if (address == IR_NONE || address == CONSTRAINT_UNKNOWN)
        return address;
    if (!fits(generator, offset))
        offset = size = 0;
    return emit(generator, (struct constraint){CONSTRAINT_LOAD, IR_NONE, address, (int32_t)offset,
                                               narrow_size(size), 0});
}

void generate_copy(struct generator *generator, uint32_t to, uint32_t from)
{
    if (to != IR_NONE && from != IR_NONE && to != from)
        VECTOR_PUSH(NULL, &generator->out->inside, {CONSTRAINT_COPY, to, from, 0, 0, 0});
}

uint32_t generate_union(struct generator *generator, uint32_t a, uint32_t b)
{
    if (a == IR_NONE || b == IR_NONE || a == b)
        return a == IR_NONE ? b : a;
    uint32_t both = generate_node(generator);
    generate_copy(generator, both, a);
    generate_copy(generator, both, b);
    return both;
}

void generate_store(struct generator *generator, uint32_t address, int64_t offset, int64_t size,
                    uint32_t from)
{
    if (address == IR_NONE || from == IR_NONE)
        return;
    if (!fits(generator, offset))
        offset = size = 0;
    emit(generator, (struct constraint){CONSTRAINT_STORE, address, from, (int32_t)offset,
                                        narrow_size(size), 0});
}

void generate_memory_copy(struct generator *generator, uint32_t to, uint32_t from, int64_t size)
{
    int64_t word = generator->out->word_size;
    if (size < 0 || size > MOST_WORDS_COPIED_APART * word) {
        generate_store(generator, to, 0, IR_UNKNOWN_SIZE,
                       generate_load(generator, from, 0, IR_UNKNOWN_SIZE));
        return;
    }
    for (int64_t at = 0; at < size; at += word) {
        int64_t piece = size - at < word ? size - at : word;
        generate_store(generator, to, at, piece, generate_load(generator, from, at, piece));
    }
}

void generate_access(struct generator *generator, uint32_t address, int64_t offset, int64_t size,
                     bool writes)
{
    if (address == IR_NONE || !size)
        return;
    if (!fits(generator, offset))
        offset = size = 0;
    VECTOR_PUSH(NULL, &generator->out->accesses,
                {generator->instruction, address, (int32_t)offset, narrow_size(size), writes});
}

void generate_call(struct generator *generator, uint32_t callee, struct constraint_run arguments,
                   uint32_t result)
{
    VECTOR_PUSH(NULL, &generator->out->calls, {callee, result, arguments, generator->instruction});
}
