#include "search/cells.h"

#include "ir/names.h"
#include "search/clobber.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/loops.h"
#include "search/operate.h"
#include "search/sources.h"

enum {
    FARTHEST_CELL = 1 << 29,
    MOST_WORDS_COPIED = 16,
};

struct cell {
    term_id base;
    int32_t offset;
    bool is_tracked;
};

static struct cell cell_at(const struct run *run, term_id pointer, int64_t offset)
{
    const struct term *term = run_term(run, pointer);
    wide total = offset;
    if (term->kind == TERM_PLUS && term->root != pointer) {
        total += term->number;
        pointer = term->a;
    }
    bool is_tracked = total > -FARTHEST_CELL && total < FARTHEST_CELL &&
                      run_term(run, term->root)->kind > TERM_UNDEFINED;
    return (struct cell){pointer, is_tracked ? (int32_t)total : 0, is_tracked};
}

/* The position of the first slot that may overlap; they go on while slot_overlaps holds. */
static uint32_t first_overlapping(const struct state *state, struct cell cell)
{
    uint32_t at = state_slot_position(state, cell.base, cell.offset);
    const struct slot *before = at ? &state->slots.items[at - 1] : NULL;
    return at - (before && before->base == cell.base &&
                 before->offset + slot_size(before) > cell.offset);
}

static bool slot_overlaps(const struct state *state, uint32_t at, struct cell cell, int64_t size)
{
    return at < state->slots.count && state->slots.items[at].base == cell.base &&
           state->slots.items[at].offset < cell.offset + size;
}

bool cells_is_vacant(const struct state *state, const struct slot *slot)
{
    struct cell cell = {slot->base, slot->offset, true};
    return !slot_overlaps(state, first_overlapping(state, cell), cell, slot_size(slot));
}

static int32_t size_of(struct ir_type type)
{
    return (type.bits + 7) / 8;
}

static struct value zero_of(struct run *run, struct ir_type type, const struct event *origin)
{
    return (struct value){.term = terms_number(&run->terms, 0),
                          .type = type,
                          .flags = type.kind == IR_POINTER ? VALUE_NULL : 0,
                          .origin = origin};
}

static struct value reinterpret(struct run *run, struct state *state, const struct slot *slot,
                                struct cell cell, struct ir_type type)
{
    struct value value = slot->value;
    const struct term *term = run_term(run, value.term);
    bool is_zero = term->kind == TERM_NUMBER && term->number == 0;
    if (slot->offset != cell.offset || slot_size(slot) != size_of(type)) {
        bool is_inside = slot->offset <= cell.offset &&
                         slot->offset + slot_size(slot) >= cell.offset + size_of(type);
        return is_inside && is_zero ? zero_of(run, type, NULL) : (struct value){0};
    }
    if (value.type.is_signed != type.is_signed || value.type.kind != type.kind ||
        value.type.bits != type.bits)
        value.term = operate_convert(run, state, value.term, type);
    value.type = type;
    value.flags &= ~(VALUE_WRITTEN | VALUE_BLANK);
    if (type.kind == IR_POINTER && (slot->value.flags & VALUE_BLANK))
        value.flags |= VALUE_NULL;
    return value;
}

static struct value constant_at(struct run *run, struct state *state, const struct term *root,
                                struct cell cell, struct ir_type type)
{
    struct ir_operand operand =
        usage_constant_at(run_symbol(run, root), cell.offset, size_of(type));
    if (operand.kind == IR_UNKNOWN)
        return (struct value){0};
    if (operand.kind == IR_NULL || (operand.kind == IR_NUMBER && !operand.number))
        return zero_of(run, type, NULL);
    struct value value = run_operand(run, state, operand, type);
    value.type = type;
    return value;
}

static uint8_t text_flag(struct access access)
{
    return access.type.bits == 8 && !bucket_is_member(access.bucket) ? TERM_TEXT : 0;
}

static term_id initial_term(struct run *run, struct cell cell, struct access access, uint8_t flags)
{
    /* Generic code moves pointers as plain words. */
    struct ir_type type = access.type;
    if (type.bits == run->pointer_type.bits && !type.is_signed &&
        !bucket_is_member(access.bucket) && run_term(run, cell.base)->kind != TERM_SYMBOL)
        type.kind = IR_POINTER;
    term_id id = terms_intern(&run->terms, (struct term){.kind = TERM_INITIAL,
                                                         .flags = text_flag(access) | flags,
                                                         .type = type,
                                                         .bucket = access.bucket,
                                                         .a = cell.base,
                                                         .number = cell.offset,
                                                         .field = access.field});
    struct term *term = &run->terms.all.items[id];
    if (type.kind == IR_POINTER)
        term->type.kind = IR_POINTER;
    if (!term->field)
        term->field = access.field;
    return id;
}

static struct value initial_at(struct run *run, const struct state *state, struct cell cell,
                               struct access access)
{
    const struct term *root = run_term(run, cell.base);
    uint64_t changed = clobber_is_addressable(run, state, cell.base) ? state->dirty : 0;
    if (root->kind == TERM_INITIAL)
        changed |= state->written;
    bool ran_unknown = state->flags & (STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN);
    if (root->depth >= DEEPEST_INITIAL || (changed >> access.bucket & 1) ||
        (ran_unknown &&
         (access.type.kind != IR_POINTER || !clobber_is_out_of_reach(run, state, cell.base))))
        return (struct value){0};
    term_id id = initial_term(run, cell, access, ran_unknown ? TERM_READ_LATE : 0);
    if ((ran_unknown && filter_is_null(run, state, id)) ||
        ((changed & POINTER_MEMBER_BUCKETS) && run_term(run, id)->type.kind == IR_POINTER &&
         clobber_is_ring_link(run, state, cell.base, id)))
        return (struct value){0};
    return (struct value){.term = id, .type = access.type};
}

static struct value untouched(struct run *run, struct state *state, struct cell cell,
                              struct access access)
{
    const struct term *root = run_term(run, cell.base);
    if (root->kind == TERM_SYMBOL && (run->around->usage[root->number] & USAGE_CONSTANT))
        return constant_at(run, state, root, cell, access.type);
    bool is_input = root->kind == TERM_SYMBOL || term_is_supplied(root);
    if (!is_input && !escape_is_private(run, state, cell.base))
        return (struct value){0};
    struct object object = run_object_view(run, state, cell.base);
    if (object.status >= OBJECT_RELEASED ||
        (object.dirty & clobber_granules(run, cell.offset, cell.offset + size_of(access.type))))
        return (struct value){0};
    if (is_input)
        return initial_at(run, state, cell, access);
    if (object.flags & OBJECT_UNFILLED)
        return (struct value){0};
    struct value value = {.type = access.type, .origin = object.birth};
    if (object.flags & OBJECT_ZEROED)
        value = zero_of(run, access.type, object.birth);
    else if ((object.flags & OBJECT_UNINITIALISED) && access.type.kind == IR_POINTER)
        value.term = run_undefined(run);
    return value;
}

struct value cells_peek(struct run *run, struct state *state, struct access access)
{
    struct cell cell = cell_at(run, access.pointer, access.offset);
    if (!cell.is_tracked)
        return (struct value){0};
    uint32_t at = first_overlapping(state, cell);
    if (slot_overlaps(state, at, cell, size_of(access.type)))
        return reinterpret(run, state, &state->slots.items[at], cell, access.type);
    return untouched(run, state, cell, access);
}

static void note_unknown_read(struct run *run, struct state *state, term_id root, uint64_t buckets)
{
    if (escape_is_private(run, state, root))
        return;
    escape_exposed(run, state, buckets, root);
    state->flags |= STATE_READ_UNKNOWN;
}

void cells_read_unseen(struct run *run, struct state *state, term_id pointer)
{
    term_id root = run_term(run, pointer)->root;
    escape_contents(run, state, root);
    note_unknown_read(run, state, root, ALL_BUCKETS);
}

/* The cell's content is unknown, so `loaded` may be any pointer that was ever put there. */
static void read_lost_pointer(struct run *run, struct state *state, struct cell cell,
                              struct access access, term_id loaded)
{
    const struct term *root = run_root(run, cell.base);
    bool is_indexed = root->root != cell.base,
         is_private = escape_is_private(run, state, root->root);
    if (is_indexed && is_private)
        loops_note_scan(run, root->root);
    if (!is_indexed && cell.is_tracked && root->kind == TERM_PARAMETER &&
        access.type.kind == IR_POINTER) {
        /* The other members of the caller's structure have not been read. */
        if (!(run_object_view(run, state, cell.base).flags &
              (OBJECT_ESCAPED | OBJECT_CONTENTS_ESCAPED)))
            sources_add(run, state, loaded, initial_term(run, cell, access, TERM_READ_LATE));
    } else if (is_indexed || !is_private) {
        escape_contents(run, state, root->root);
    }
    note_unknown_read(run, state, root->root, (uint64_t)1 << access.bucket);
}

static bool holds_what_we_stored(const struct run *run, const struct state *state, term_id root)
{
    uint16_t flags = run_object_view(run, state, root).flags;
    return escape_is_private(run, state, root) &&
           (flags & (OBJECT_ZEROED | OBJECT_UNINITIALISED)) && !(flags & OBJECT_HOLDS_INPUT);
}

void cells_note_input(struct run *run, struct state *state, term_id pointer)
{
    const struct term *root = run_root(run, pointer);
    if (term_is_supplied(root) || root->kind == TERM_LOCAL || root->kind == TERM_ALLOCATION)
        run_object(run, state, root->root)->flags |= OBJECT_HOLDS_INPUT;
}

struct value cells_load(struct run *run, struct state *state, struct access access)
{
    struct value value = cells_peek(run, state, access);
    if (value.term)
        return value;
    struct cell cell = cell_at(run, access.pointer, access.offset);
    const struct term *root = run_root(run, cell.base);
    uint32_t at = first_overlapping(state, cell);
    bool overlaps = slot_overlaps(state, at, cell, size_of(access.type));
    bool is_plain = !bucket_is_member(access.bucket), is_indexed = root->root != cell.base;
    /* Our own memory holds what we put there, though we no longer know what that was. */
    bool is_ours = term_is_object(root) && (access.type.bits > 8 || !is_indexed) &&
                   (root->kind == TERM_SYMBOL ? run->around->usage[root->number] & USAGE_CONSTANT
                                              : holds_what_we_stored(run, state, root->root));
    value = run_unknown(run, access.type, is_ours ? TERM_VAGUE : text_flag(access));
    if (overlaps)
        escape_pointer(run, state, state->slots.items[at].value.term);
    if (access.type.kind == IR_POINTER ||
        (is_plain && access.type.bits == run->pointer_type.bits)) {
        read_lost_pointer(run, state, cell, access, value.term);
    } else if (is_plain && is_indexed && term_is_object(root)) {
        /* Perhaps a copy, byte by byte; an array at the end of a structure is not. */
        at = state_slot_position(state, root->root, cell.offset);
        for (; at < state->slots.count && state->slots.items[at].base == root->root; at++)
            escape_pointer(run, state, state->slots.items[at].value.term);
    }
    if (cell.is_tracked && !overlaps)
        state_put_slot(&run->pool, state,
                       (struct slot){cell.base, cell.offset, access.bucket, value});
    return value;
}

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
    if (!holds_what_we_stored(run, state, run_term(run, from)->root) && !found.count)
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
