#include "search/clobber.h"

#include "search/escape.h"
#include "search/filter.h"
#include "search/sources.h"

enum {
    LAST_GRANULE = 63,
    FARTHEST_INDEX = 1 << 30,
};

#define BIT(position) ((uint64_t)1 << (position))

static int granule_of(const struct run *run, int64_t offset)
{
    int64_t word = offset >> (run->unit->pointer_size == 8 ? 3 : 2);
    return offset < 0 ? 0 : word >= LAST_GRANULE ? LAST_GRANULE : (int)word + 1;
}

uint64_t clobber_granules(const struct run *run, int64_t low, int64_t high)
{
    if (low >= high)
        return 0;
    return (UINT64_MAX << granule_of(run, low)) &
           (UINT64_MAX >> (LAST_GRANULE - granule_of(run, high - 1)));
}

static bool has_content(const struct term *root)
{
    return term_is_object(root) || term_is_supplied(root);
}

void clobber_disown(struct run *run, struct state *state, const struct slot *slot)
{
    bool is_written = slot->base != NAMES && (slot->value.flags & VALUE_WRITTEN);
    if (is_written && has_content(run_term(run, slot->base)))
        run_object(run, state, slot->base)->dirty |=
            clobber_granules(run, slot->offset, (int64_t)slot->offset + slot_size(slot));
    /* An object that points into itself is not thereby handed on. */
    if (is_written && run_term(run, slot->base)->root == run_term(run, slot->value.term)->root)
        escape_blur(run, state, slot->value.term);
    else if (is_written || slot->base == NAMES)
        escape_pointer(run, state, slot->value.term);
}

void clobber_slot(struct run *run, struct state *state, uint32_t position)
{
    struct slot slot = state->slots.items[position];
    state_remove_slot(state, position);
    clobber_disown(run, state, &slot);
}

static uint32_t cell_count(const struct state *state)
{
    return state_slot_position(state, NAMES, INT64_MIN);
}

static int64_t clamped(wide offset, int64_t otherwise)
{
    return offset < -FARTHEST_INDEX || offset > FARTHEST_INDEX ? otherwise : (int64_t)offset;
}

void clobber_bytes(struct run *run, struct state *state, term_id pointer, int64_t low, int64_t high)
{
    const struct term *term = run_term(run, pointer);
    term_id root = term->root;
    struct range offset = filter_offset(run, state, pointer);
    /* When nothing is known of an index, it is taken not to be negative. */
    if (offset.low < -FARTHEST_INDEX && offset.high > FARTHEST_INDEX)
        offset.low = term->kind == TERM_PLUS ? term->number : 0;
    low = clamped(offset.low + low, INT32_MIN);
    high = high >= TO_THE_END ? TO_THE_END : clamped(offset.high + high, TO_THE_END);
    for (uint32_t at = cell_count(state); at-- > 0;) {
        const struct slot *slot = &state->slots.items[at];
        if (slot->base == root
                ? slot->offset < high && (int64_t)slot->offset + slot_size(slot) > low
                : run_term(run, slot->base)->root == root)
            clobber_slot(run, state, at);
    }
    if (has_content(run_term(run, root)))
        run_object(run, state, root)->dirty |= clobber_granules(run, low, high);
    state->version = run->clock;
}

void clobber_dirty(struct run *run, struct state *state, term_id pointer, uint64_t granules)
{
    int64_t word = run->unit->pointer_size == 8 ? 8 : 4;
    while (granules) {
        int first = __builtin_ctzll(granules);
        uint64_t beyond = ~granules & (UINT64_MAX << first);
        int end = beyond ? __builtin_ctzll(beyond) : 0;
        clobber_bytes(run, state, pointer, first ? (first - 1) * word : INT32_MIN,
                      beyond ? (end - 1) * word : TO_THE_END);
        granules &= beyond ? UINT64_MAX << end : 0;
    }
}

bool clobber_is_addressable(const struct run *run, const struct state *state, term_id root)
{
    const struct term *term = run_term(run, root);
    if (term->kind == TERM_SYMBOL)
        return run->around->usage[term->number] & USAGE_ADDRESSED;
    return !escape_is_private(run, state, root);
}

static bool is_loaded(const struct term *root)
{
    return !term_is_object(root) && root->kind != TERM_PARAMETER;
}

static bool is_made_here(const struct term *root)
{
    return root->kind == TERM_LOCAL || root->kind == TERM_ALLOCATION;
}

static bool may_alias(const struct run *run, const struct state *state, const struct term *a,
                      const struct term *b)
{
    if (a == b)
        return true;
    /* What the caller supplied was there before anything that this function made. */
    if ((term_is_supplied(a) && is_made_here(b)) || (term_is_supplied(b) && is_made_here(a)))
        return false;
    return (is_loaded(a) && clobber_is_addressable(run, state, b->root)) ||
           (is_loaded(b) && clobber_is_addressable(run, state, a->root));
}

bool clobber_is_ring_link(const struct run *run, const struct state *state, term_id base,
                          term_id pointer)
{
    term_id head = run_term(run, base)->root;
    VECTOR_EACH (fact, &state->facts) {
        const struct term *test = run_term(run, fact->term);
        if (test->kind == TERM_OPERATION && test->opcode == IR_EQUAL &&
            (test->a == pointer || test->b == pointer) &&
            run_term(run, test->a == pointer ? test->b : test->a)->root == head)
            return true;
    }
    return false;
}

/* A store to some other cell may have been to this one. That hands nothing on, so a pointer that
 * this function put behind a parameter is only merged with whatever was stored. */
static void clobber_perhaps(struct run *run, struct state *state, uint32_t position)
{
    struct slot *slot = &state->slots.items[position];
    const struct term *root = run_root(run, slot->value.term);
    bool matters = root->kind == TERM_ALLOCATION || root->kind == TERM_PARAMETER ||
                   sources_of(run, root)->count;
    if (matters && slot->value.type.kind == IR_POINTER && (slot->value.flags & VALUE_WRITTEN) &&
        run_term(run, slot->base)->kind == TERM_PARAMETER)
        sources_forget(run, state, &slot->value);
    else
        clobber_slot(run, state, position);
}

void clobber_aliases(struct run *run, struct state *state, term_id base, uint64_t buckets)
{
    const struct term *root = run_root(run, base);
    for (uint32_t at = cell_count(state); at-- > 0;) {
        const struct slot *slot = &state->slots.items[at];
        /* A word that was zeroed or copied wholesale may be any member. */
        bool is_untyped = slot->bucket == PLAIN_POINTER && !(slot->value.flags & VALUE_NULL) &&
                          run_term(run, slot->value.term)->kind == TERM_NUMBER;
        bool is_written =
            (buckets & (is_untyped ? ~BYTE_BUCKET : BIT(slot->bucket))) ||
            ((buckets & POINTER_MEMBER_BUCKETS) && slot->value.type.kind == IR_POINTER &&
             clobber_is_ring_link(run, state, slot->base, slot->value.term));
        if (is_written && slot->base != base &&
            may_alias(run, state, root, run_root(run, slot->base)))
            clobber_perhaps(run, state, at);
    }
    if (is_loaded(root))
        state->dirty |= buckets;
    else if (!is_made_here(root) && clobber_is_addressable(run, state, root->root))
        state->written |= buckets;
    state->version = run->clock;
}

bool clobber_is_out_of_reach(const struct run *run, const struct state *state, term_id base)
{
    const struct term *term = run_term(run, base);
    if (run_ancestor(run, term)->kind != TERM_PARAMETER)
        return false;
    if (!(state->flags & STATE_LENT_UNKNOWN))
        return true;
    if (state->flags & STATE_LOCALS_UNKNOWN)
        return false;
    for (uint16_t given = OBJECT_ESCAPED;; given |= OBJECT_CONTENTS_ESCAPED) {
        const struct object *object = state_find_object(state, term->root);
        if (object && (object->flags & given))
            return false;
        if (term->kind != TERM_INITIAL)
            return true;
        term = run_term(run, term->a);
    }
}

/* Unknown code is unlikely to redirect a pointer that it was not led to, or a private global that
 * dangles. It may well fill in a null or change a number. */
static bool survives_unknown_code(const struct run *run, const struct state *state,
                                  const struct slot *slot)
{
    if (slot->value.type.kind != IR_POINTER || filter_is_null(run, state, slot->value.term))
        return false;
    const struct term *root = run_ancestor(run, run_term(run, slot->base));
    if (root->kind != TERM_SYMBOL)
        return clobber_is_out_of_reach(run, state, slot->base);
    term_id target = run_term(run, slot->value.term)->root;
    return !(run->around->usage[root->number] & USAGE_ADDRESSED) &&
           run_object_view(run, state, target).status >= OBJECT_RELEASED;
}

/* By mod/ref, the call may leave a global alone. */
static bool survives_this_call(const struct run *run, const struct slot *slot)
{
    const struct term *root = run_root(run, slot->base);
    const struct points_to *points_to = run->around->points_to;
    return points_to && root->kind == TERM_SYMBOL && run->instruction->opcode == IR_CALL &&
           !points_to_call_writes_global(points_to, run->function, run->at, (uint32_t)root->number);
}

void clobber_by_unknown_code(struct run *run, struct state *state, bool lent)
{
    state->flags |= lent ? STATE_LENT_UNKNOWN : STATE_RAN_UNKNOWN;
    /* Forgetting a cell exposes what it pointed to, so that comes first. */
    uint32_t cells = cell_count(state);
    for (uint32_t at = 0; at < cells; at++) {
        const struct slot *slot = &state->slots.items[at];
        if (term_is_object(run_root(run, slot->value.term)) &&
            !escape_is_private(run, state, run_term(run, slot->base)->root) &&
            !survives_unknown_code(run, state, slot))
            escape_pointer(run, state, slot->value.term);
    }
    for (uint32_t at = cells; at-- > 0;) {
        const struct slot *slot = &state->slots.items[at];
        if (!escape_is_private(run, state, run_term(run, slot->base)->root) &&
            !survives_unknown_code(run, state, slot) && !survives_this_call(run, slot))
            clobber_slot(run, state, at);
    }
    state->version = run->clock;
}

void clobber_reachable(struct run *run, struct state *state)
{
    for (term_id parameter = 1; parameter <= run->function->parameter_count; parameter++)
        escape_blur(run, state, parameter);
    VECTOR_EACH (slot, &state->slots)
        escape_blur(run, state, slot->value.term);
    for (uint32_t at = cell_count(state); at-- > 0;)
        if (!escape_is_private(run, state, state->slots.items[at].base))
            clobber_slot(run, state, at);
    state->flags |= STATE_LENT_UNKNOWN | STATE_READ_UNKNOWN | STATE_OPAQUE;
    state->version = run->clock;
}

void clobber_everything(struct run *run, struct state *state)
{
    VECTOR_EACH (slot, &state->slots)
        escape_pointer(run, state, slot->value.term);
    for (term_id parameter = 1; parameter <= run->function->parameter_count; parameter++)
        escape_pointer(run, state, parameter);
    state->flags |= STATE_LOCALS_UNKNOWN;
    clobber_reachable(run, state);
}
