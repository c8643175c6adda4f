/* What stores, fills and copies do to the cells. */
#include "search/cells.h"

#include "ir/names.h"
#include "search/cell.h"
#include "search/clobber.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/sources.h"

enum {
    MOST_WORDS_COPIED = 16,
};

static void drop_slot(struct run *run, struct state *state, uint32_t at)
{
    const struct term *root = run_root(run, state->slots.items[at].value.term);
    if (root->kind == TERM_ALLOCATION)
        VECTOR_PUSH(&run->arena, &run->dropped, root->root);
    const struct sources *sources = sources_of(run, root);
    for (uint32_t i = 0; i < sources->count; i++)
        VECTOR_PUSH(&run->arena, &run->dropped, sources->roots[i]);
    state_remove_slot(state, at);
}

/* Clears the way for new content at a known offset. */
static void vacate(struct run *run, struct state *state, struct cell cell, int64_t size)
{
    for (uint32_t at = first_overlapping(state, cell); slot_overlaps(state, at, cell, size);) {
        const struct slot *slot = &state->slots.items[at];
        if (slot->offset < cell.offset || slot->offset + slot_size(slot) > cell.offset + size)
            clobber_slot(run, state, at);
        else
            drop_slot(run, state, at);
    }
}

/* Whether a pointer stored in the object stays in sight. */
static bool holds_in_sight(const struct run *run, const struct state *state, term_id base)
{
    const struct term *term = run_term(run, base);
    return term_is_supplied(term) || term->kind == TERM_SYMBOL ||
           escape_is_private(run, state, base);
}

static void put(struct run *run, struct state *state, struct cell cell, uint8_t bucket,
                struct value value)
{
    if (run_term(run, value.term)->root == run_term(run, cell.base)->root &&
        !holds_in_sight(run, state, cell.base))
        escape_blur(run, state, value.term);
    else if (run_term(run, value.term)->type.kind == IR_POINTER &&
             (!holds_in_sight(run, state, cell.base) ||
              (value.type.kind != IR_POINTER && bucket_is_member(bucket))))
        escape_pointer(run, state, value.term);
    value.flags |= VALUE_WRITTEN;
    state_put_slot(&run->pool, state, (struct slot){cell.base, cell.offset, bucket, value});
}

static void weaken(struct run *run, struct state *state, struct cell cell, struct access access)
{
    const struct term *root = run_root(run, cell.base);
    if (!bucket_is_member(access.bucket) || root->kind == TERM_SYMBOL) {
        term_id pointer = terms_plus(&run->terms, cell.base, cell.offset, run->pointer_type);
        clobber_bytes(run, state, pointer, 0, size_of(access.type));
    } else if (term_is_object(root) || term_is_supplied(root)) {
        /* A member of some element: the other members of every element are safe. */
        run_object(run, state, root->root)->flags |= OBJECT_UNFILLED;
        if (term_is_supplied(root))
            state->dirty |= bucket_reach(access.bucket);
    }
}

void cells_store(struct run *run, struct state *state, struct access access, struct value value)
{
    struct cell cell = cell_at(run, access.pointer, access.offset);
    if (!cell.is_tracked) {
        escape_pointer(run, state, value.term);
        return;
    }
    if (run_term(run, cell.base)->kind == TERM_INDEX)
        weaken(run, state, cell, access);
    clobber_aliases(run, state, cell.base, bucket_reach(access.bucket));
    vacate(run, state, cell, size_of(access.type));
    value.type = access.type;
    put(run, state, cell, access.bucket, value);
}

void cells_note_holding(struct run *run, struct state *state, struct access access, term_id stored,
                        const char *base_name)
{
    struct object *object = state_find_object(state, stored);
    if (!object || object->status != OBJECT_OWNED)
        return;
    struct cell cell = cell_at(run, access.pointer, access.offset);
    struct holding holding = {cell.base, cell.offset,
                              ir_member_name(&run->arena, base_name, access.field), access.field};
    object->holding = arena_copy(&run->arena, &holding, sizeof holding);
}

void cells_overwrite(struct run *run, struct state *state, term_id to, int64_t size,
                     uint64_t buckets)
{
    if (!cell_at(run, to, 0).is_tracked)
        return;
    clobber_bytes(run, state, to, 0, size < 0 || size >= FARTHEST_CELL ? TO_THE_END : size);
    clobber_aliases(run, state, run_term(run, to)->root, buckets);
}

static bool is_exact(const struct run *run, struct cell cell, int64_t size)
{
    return cell.is_tracked && run_term(run, cell.base)->kind != TERM_INDEX && size >= 0 &&
           size < FARTHEST_CELL;
}

void cells_zero(struct run *run, struct state *state, term_id to, int64_t size)
{
    struct cell cell = cell_at(run, to, 0);
    if (is_exact(run, cell, size))
        vacate(run, state, cell, size);
    cells_overwrite(run, state, to, size, ALL_BUCKETS);
    int64_t whole = cells_object_size(run, state, cell.base);
    if ((size == WHOLE_OBJECT || (whole >= 0 && size >= whole)) && !cell.offset &&
        escape_is_private(run, state, cell.base)) {
        struct object *object = run_object(run, state, cell.base);
        object->flags = (object->flags & ~(OBJECT_UNINITIALISED | OBJECT_UNFILLED)) | OBJECT_ZEROED;
        object->dirty = 0;
        return;
    }
    if (!is_exact(run, cell, size))
        return;
    int32_t word = run->unit->pointer_size;
    struct value zero = {
        .term = terms_number(&run->terms, 0), .type = run->pointer_type, .flags = VALUE_BLANK};
    for (int32_t at = 0; at + word <= size && size <= MOST_WORDS_COPIED * word; at += word)
        put(run, state, (struct cell){cell.base, cell.offset + at, true},
            bucket_of(NULL, run->pointer_type), zero);
}

typedef VECTOR_OF(struct slot) slot_vector;

/* The slots of the source, with offsets from its start. False if some pointer may be missed. */
static bool gather(struct run *run, struct state *state, struct cell from, int32_t size,
                   slot_vector *found)
{
    int32_t word = run->unit->pointer_size, next = 0;
    bool is_short = size <= MOST_WORDS_COPIED * word, is_whole = is_short;
    for (uint32_t at = first_overlapping(state, from);; at++) {
        bool has_slot = slot_overlaps(state, at, from, size);
        int32_t gap_end = has_slot ? state->slots.items[at].offset - from.offset : size;
        for (next = (next + word - 1) / word * word; is_short && next + word <= gap_end;
             next += word) {
            struct access access = {from.base, from.offset + next, run->pointer_type,
                                    bucket_of(NULL, run->pointer_type), NULL};
            struct value value = cells_peek(run, state, access);
            value.flags = value.flags & VALUE_NULL ? VALUE_BLANK : 0;
            if (value.term)
                VECTOR_PUSH(NULL, found, {0, next, access.bucket, value});
            is_whole &= value.term != 0;
        }
        if (!has_slot)
            return is_whole || escape_is_private(run, state, from.base);
        struct slot slot = state->slots.items[at];
        slot.offset -= from.offset;
        next = slot.offset + slot_size(&slot);
        if (slot.offset >= 0 && next <= size)
            VECTOR_PUSH(NULL, found, slot);
        else
            escape_pointer(run, state, slot.value.term);
    }
}

void cells_copy(struct run *run, struct state *state, term_id to, term_id from, int64_t size)
{
    struct cell target = cell_at(run, to, 0), source = cell_at(run, from, 0);
    slot_vector found = {0};
    bool is_followed = is_exact(run, source, size) && is_exact(run, target, size);
    bool holds_pointers = size < 0 || size >= run->unit->pointer_size;
    if ((!is_followed || !gather(run, state, source, (int32_t)size, &found)) && holds_pointers)
        cells_read_unseen(run, state, from);
    if (!cells_hold_own_data(run, state, run_term(run, from)->root) && !found.count)
        cells_note_input(run, state, to);
    if (is_followed)
        vacate(run, state, target, size);
    cells_overwrite(run, state, to, size, size < 0 || !holds_pointers ? BYTE_BUCKET : ALL_BUCKETS);
    VECTOR_EACH (slot, &found)
        put(run, state, (struct cell){target.base, target.offset + slot->offset, true},
            slot->bucket, slot->value);
    VECTOR_FREE(&found);
}

void cells_pin_initial(struct run *run, struct state *state, term_id initial)
{
    struct term term = *run_term(run, initial);
    if (term.kind != TERM_INITIAL || state_find_slot(state, term.a, (int32_t)term.number))
        return;
    struct value value = cells_peek(
        run, state, (struct access){term.a, term.number, term.type, term.bucket, term.field});
    if (value.term == initial)
        state_put_slot(&run->pool, state,
                       (struct slot){term.a, (int32_t)term.number, term.bucket, value});
}

void cells_drop_object(struct run *run, struct state *state, term_id root)
{
    for (uint32_t at = state_slot_position(state, NAMES, INT64_MIN); at-- > 0;)
        if (run_term(run, state->slots.items[at].base)->root == root)
            drop_slot(run, state, at);
}

int64_t cells_object_size(const struct run *run, const struct state *state, term_id root)
{
    const struct term *term = run_term(run, root);
    if (term->kind == TERM_LOCAL)
        return run->function->locals.items[term->number].size;
    if (term->kind == TERM_SYMBOL)
        return run_symbol(run, term)->kind == IR_FUNCTION ? IR_UNKNOWN_SIZE
                                                          : run_symbol(run, term)->size;
    const struct object *object = state_find_object(state, root);
    if (!object || !object->size)
        return IR_UNKNOWN_SIZE;
    struct range size = filter_range(run, state, object->size);
    return range_is_single(size) && size.low >= 0 && size.low <= INT64_MAX ? (int64_t)size.low
                                                                           : IR_UNKNOWN_SIZE;
}
