/* What a cell holds: its slot, or else what its object started with, or else an unknown value. */
#include "search/cells.h"

#include "search/cell.h"
#include "search/clobber.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/loops.h"
#include "search/operate.h"
#include "search/sources.h"

bool cells_is_vacant(const struct state *state, const struct slot *slot)
{
    struct cell cell = {slot->base, slot->offset, true};
    return !slot_overlaps(state, first_overlapping(state, cell), cell, slot_size(slot));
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

bool cells_hold_own_data(const struct run *run, const struct state *state, term_id root)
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
                                              : cells_hold_own_data(run, state, root->root));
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
