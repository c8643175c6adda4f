#include "search/join.h"

#include "search/align.h"
#include "search/clobber.h"
#include "search/escape.h"
#include "search/filter.h"
#include "search/sources.h"

#include <string.h>

struct pair {
    term_id left, right, joined;
};

/* Scratch space, and the join in hand. */
struct join {
    struct state *left, *right, *result;
    bool widens, changed;
    VECTOR_OF(struct pair) pairs;
    VECTOR_OF(struct fact) new_facts;
};

static bool is_widened_here(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    if (term->kind == TERM_INDEX)
        term = run_term(run, term->b);
    return term->kind == TERM_UNKNOWN && (term->flags & TERM_WIDENED) && term->site == run->block;
}

static term_id covering(struct run *run, struct ir_type type, struct range left, struct range right)
{
    struct join *join = run->join;
    struct range range = join->widens ? range_widen(left, right, type) : range_join(left, right);
    if (type.kind == IR_POINTER)
        range = range_between(!range_has_zero(left) && !range_has_zero(right),
                              range_of_type(type).high);
    join->changed |= !range_within(right, left);
    term_id term = terms_add(&run->terms,
                             (struct term){.kind = TERM_UNKNOWN,
                                           .type = type,
                                           .flags = TERM_VAGUE | (join->widens ? TERM_WIDENED : 0),
                                           .site = run->block});
    range = range_meet(range, range_of_type(type));
    if (!range_within(range_of_type(type), range) && range.low <= range.high)
        VECTOR_PUSH(&run->arena, &join->new_facts, {term, range});
    return term;
}

/* Pointer arithmetic does not overflow. */
static struct range offset_of(const struct run *run, const struct state *state, term_id pointer)
{
    struct range limits = range_of_type(run->offset_type);
    struct range offset = range_meet(filter_offset(run, state, pointer), limits);
    return offset.low <= offset.high ? offset : limits;
}

static term_id join_new_terms(struct run *run, term_id left, term_id right, struct ir_type type)
{
    struct join *join = run->join;
    const struct term *ours = run_term(run, left), *theirs = run_term(run, right);
    struct range a = filter_range(run, join->left, left), b = filter_range(run, join->right, right);
    bool may_have_failed = ((ours->flags & TERM_MAY_FAIL) && ours->a && range_has_zero(a)) ||
                           ((theirs->flags & TERM_MAY_FAIL) && theirs->a && range_has_zero(b));
    if (ours->root == theirs->root && type.kind == IR_POINTER && !may_have_failed &&
        !(join->widens && is_widened_here(run, ours->root))) {
        term_id offset = covering(run, run->offset_type, offset_of(run, join->left, left),
                                  offset_of(run, join->right, right));
        return terms_intern(&run->terms, (struct term){.kind = TERM_INDEX,
                                                       .type = run->pointer_type,
                                                       .a = ours->root,
                                                       .b = offset});
    }
    /* `p ? p : 0` is still p. */
    if (theirs->kind == TERM_NUMBER && (ours->flags & TERM_INPUT) &&
        range_within(filter_range(run, join->right, left), b))
        return left;
    if (ours->kind == TERM_NUMBER && (theirs->flags & TERM_INPUT) &&
        range_within(filter_range(run, join->left, right), a))
        return right;
    if (range_is_single(a) && range_within(b, a))
        return terms_number(&run->terms, a.low);
    join->changed |= ours->kind == TERM_INDEX;
    term_id joined = covering(run, type, a, b);
    if (!range_is_zero(a))
        sources_add(run, join->left, joined, left);
    if (!range_is_zero(b))
        sources_add(run, join->right, joined, right);
    /* The states that have left the loop already hold the old term, which stands for all rounds. */
    if (!range_is_zero(b) && join->widens && ours->kind == TERM_UNKNOWN &&
        is_widened_here(run, left))
        sources_add(run, join->right, left, right);
    return joined;
}

static term_id join_terms(struct run *run, term_id left, term_id right, struct ir_type type)
{
    struct join *join = run->join;
    if (left == right && !(join->widens && is_widened_here(run, left)))
        return left;
    VECTOR_EACH (pair, &join->pairs) {
        if (pair->left == left && pair->right == right)
            return pair->joined;
        /* Aliases on the left have come apart. */
        join->changed |= pair->left == left;
    }
    term_id joined = left == right ? left : join_new_terms(run, left, right, type);
    join->changed |= joined != left && !is_widened_here(run, left);
    VECTOR_PUSH(&run->arena, &join->pairs, {left, right, joined});
    return joined;
}

static void join_slot(struct run *run, struct slot *slot, const struct slot *other)
{
    struct value *value = &slot->value;
    value->term = join_terms(run, value->term, other->value.term, value->type);
    run->join->changed |= (value->flags & ~other->value.flags & VALUE_NULL) != 0;
    value->flags =
        (value->flags & other->value.flags) | ((value->flags | other->value.flags) & VALUE_WRITTEN);
}

/* A slot that only `state` has. */
static void drop_slot(struct run *run, struct state *state, const struct slot *slot)
{
    clobber_disown(run, state, slot);
    run->join->changed |= state == run->join->left && !is_widened_here(run, slot->value.term) &&
                          (slot->base == NAMES || (slot->value.flags & VALUE_WRITTEN));
}

static bool same_width(const struct slot *a, const struct slot *b)
{
    return a->value.type.bits == b->value.type.bits &&
           a->value.type.is_signed == b->value.type.is_signed;
}

static bool is_same_place(const struct slot *a, const struct slot *b)
{
    return a->base == b->base && a->offset == b->offset && same_width(a, b);
}

static void merge_slots(struct run *run)
{
    struct join *join = run->join;
    const struct slot *a = join->left->slots.items, *b = join->right->slots.items;
    uint32_t a_left = join->left->slots.count, b_left = join->right->slots.count, count = 0;
    VECTOR_RESERVE(&run->arena, &join->result->slots, a_left);
    struct slot *joined = join->result->slots.items;
    const bool widens = join->widens;
    while (a_left && b_left)
        if (is_same_place(a, b)) {
            joined[count++] = *a;
            if (widens || a->value.term != b->value.term || a->value.flags != b->value.flags)
                join_slot(run, &joined[count - 1], b);
            a++;
            a_left--;
            b++;
            b_left--;
        } else if (slot_key(a) <= slot_key(b)) {
            drop_slot(run, join->left, a++);
            a_left--;
        } else {
            drop_slot(run, join->right, b++);
            b_left--;
        }
    for (; a_left; a_left--)
        drop_slot(run, join->left, a++);
    for (; b_left; b_left--)
        drop_slot(run, join->right, b++);
    join->result->slots.count = count;
}

static bool has_one_like(const struct run *run, const struct state *state,
                         const struct object *model)
{
    VECTOR_EACH (object, &state->objects)
        if (object->status == model->status &&
            run_term(run, object->root)->site == run_term(run, model->root)->site)
            return true;
    return false;
}

/* Whether an object keeps a status that `match`, its entry in the other state, does not share. */
static bool keeps_status(const struct run *run, const struct state *state,
                         const struct object *object, const struct object *match)
{
    const struct join *join = run->join;
    bool is_dangling_source = object->status == OBJECT_RELEASED && !match &&
                              (object->flags & OBJECT_BLURRED) &&
                              run_term(run, object->root)->kind == TERM_ALLOCATION;
    /* A loop's head keeps one from each site, or it would gain one in every round. */
    return (object->status == OBJECT_OWNED || is_dangling_source) &&
           !(join->widens && state == join->right && has_one_like(run, join->left, object));
}

/* Blurs or gives up the objects whose status the other state does not share. Returns whether that
 * changed any. */
static bool settle_status(struct run *run, struct state *state, const struct state *other)
{
    bool escaped = false;
    for (uint32_t at = 0; at < state->objects.count; at++) {
        struct object *object = &state->objects.items[at];
        if (object->status == OBJECT_PLAIN)
            continue;
        const struct object *match = state_find_object(other, object->root);
        if (match && match->status == object->status)
            continue;
        run->has_merged_release |= object->status == OBJECT_RELEASED;
        if (keeps_status(run, state, object, match)) {
            bool is_sharp = !(object->flags & OBJECT_ESCAPED);
            run->join->changed |= is_sharp || state == run->join->right;
            escaped |= is_sharp;
            escape_blur(run, state, object->root);
            continue;
        }
        run->join->changed |= state == run->join->left;
        object->flags |= object->status == OBJECT_RELEASED ? OBJECT_MAY_BE_RELEASED : 0;
        object->status = OBJECT_PLAIN;
        escape_pointer(run, state, object->root);
        escaped = true;
    }
    return escaped;
}

/* A null pointer counts as used unless null. */
static uint16_t flags_in(const struct run *run, const struct state *state,
                         const struct object *object, const struct object *other)
{
    bool is_spared = (other->flags & ~object->flags & OBJECT_USED_UNLESS_NULL) &&
                     filter_is_null(run, state, object->root);
    return object->flags | (is_spared ? OBJECT_USED_UNLESS_NULL : 0);
}

static struct object join_objects(struct run *run, const struct object *a, const struct object *b)
{
    struct object object = *a;
    uint16_t ours = flags_in(run, run->join->left, a, b),
             theirs = flags_in(run, run->join->right, b, a);
    /* The state that entered a loop has run already, so later rounds need not cover its uses. */
    if (run->join->widens && !(ours & OBJECT_MAY_BE_USED))
        ours |= theirs & OBJECT_USED_UNLESS_NULL;
    object.flags = (ours & theirs) | ((ours | theirs) & ~OBJECT_MUST_FLAGS);
    if (escape_is_handed_on(a) || escape_is_handed_on(b))
        object.flags &= ~OBJECT_BLURRED;
    object.dirty |= b->dirty;
    object.size = a->size == b->size ? a->size : 0;
    object.extent = a->extent < b->extent ? a->extent : b->extent;
    object.used_at = a->used_at < b->used_at ? a->used_at : b->used_at;
    object.released_at = a->released_at == b->released_at ? a->released_at : ANY_OFFSET;
    object.use = a->use ? a->use : b->use;
    if (b->end && (!a->end || b->end->time > a->end->time))
        object.end = b->end;
    if (a->family != b->family && (!a->family || !b->family || strcmp(a->family, b->family) != 0))
        object.family = NULL;
    /* The escape of what the caller supplied, and its uses, matter only to the summary, and reach
     * that from the exits of the last round. */
    uint16_t harmless = OBJECT_USED | OBJECT_USED_UNLESS_NULL | OBJECT_MODIFIED |
                        OBJECT_MAY_BE_USED | OBJECT_HOLDS_INPUT | OBJECT_CAME_ROUND;
    run->join->changed |= ((object.flags ^ a->flags) & ~harmless) || object.dirty != a->dirty ||
                          object.size != a->size;
    return object;
}

/* For an object that settle_status has let keep its status, while the other became plain. */
static struct object prevailing(const struct object *kept, const struct object *plain)
{
    struct object object = *kept;
    object.flags |= plain->flags & OBJECT_MAY_BE_RELEASED;
    object.end = kept->end ? kept->end : plain->end;
    return object;
}

/* In all that join_objects takes from the second. */
static bool is_same_object(const struct object *a, const struct object *b)
{
    return a->used_at == b->used_at && a->flags == b->flags && a->status == b->status &&
           a->dirty == b->dirty && a->size == b->size && a->extent == b->extent &&
           a->released_at == b->released_at && a->use == b->use && a->end == b->end &&
           a->family == b->family;
}

static void merge_objects(struct run *run)
{
    struct join *join = run->join;
    const struct object *a = join->left->objects.items, *b = join->right->objects.items;
    uint32_t i = 0, j = 0;
    uint32_t a_count = join->left->objects.count, b_count = join->right->objects.count;
    while (i < a_count || j < b_count) {
        term_id ours = i < a_count ? a[i].root : NAMES, theirs = j < b_count ? b[j].root : NAMES;
        /* Most objects have not been touched since the two states parted. */
        if (ours == theirs && i < a_count && j < b_count && is_same_object(&a[i], &b[j])) {
            VECTOR_PUSH(&run->arena, &join->result->objects, a[i++]);
            j++;
            continue;
        }
        term_id root = ours < theirs ? ours : theirs;
        struct object absent = run_object_view(run, NULL, root);
        const struct object *left = i < a_count && ours == root ? &a[i++] : &absent;
        const struct object *right = j < b_count && theirs == root ? &b[j++] : &absent;
        const struct term *term = run_term(run, root);
        if (left->status != right->status) {
            VECTOR_PUSH(&run->arena, &join->result->objects,
                        left->status != OBJECT_PLAIN ? prevailing(left, right)
                                                     : prevailing(right, left));
            join->left->flags |= STATE_OPAQUE;
        } else if (ours == theirs || term->kind == TERM_LOCAL || (term->flags & TERM_INPUT))
            VECTOR_PUSH(&run->arena, &join->result->objects, join_objects(run, left, right));
    }
}

static void merge_facts(struct run *run)
{
    struct join *join = run->join;
    const struct state *right = join->right;
    uint32_t j = 0, shared_inputs = 0, inputs = 0;
    VECTOR_EACH (fact, &right->facts)
        inputs += run_term(run, fact->term)->flags & TERM_INPUT;
    VECTOR_EACH (fact, &join->left->facts) {
        const struct term *term = run_term(run, fact->term);
        inputs += term->flags & TERM_INPUT;
        while (j < right->facts.count && right->facts.items[j].term < fact->term)
            j++;
        bool is_shared = j < right->facts.count && right->facts.items[j].term == fact->term;
        if (is_shared && range_equal(&fact->range, &right->facts.items[j].range)) {
            VECTOR_PUSH(&run->arena, &join->result->facts, *fact);
            shared_inputs += 2 * (term->flags & TERM_INPUT);
            continue;
        }
        struct range theirs = is_shared ? right->facts.items[j].range : range_of_type(term->type);
        if (!is_shared && term->type.kind == IR_POINTER)
            theirs = filter_range(run, right, fact->term);
        if (range_within(theirs, fact->range)) {
            VECTOR_PUSH(&run->arena, &join->result->facts, *fact);
            continue;
        }
        /* A fact about a term that the other state never saw is judged where slots are joined. */
        join->changed |= is_shared || !is_widened_here(run, fact->term);
        struct range range = join->widens ? range_widen(fact->range, theirs, term->type)
                                          : range_join(fact->range, theirs);
        if (!range_within(range_of_type(term->type), range))
            VECTOR_PUSH(&run->arena, &join->result->facts, {fact->term, range});
    }
    VECTOR_EACH (fact, &join->new_facts)
        VECTOR_PUSH(&run->arena, &join->result->facts, *fact);
    if (shared_inputs != inputs)
        join->left->flags |= STATE_OPAQUE;
}

static void merge_rest(struct run *run, struct state *state, const struct state *other)
{
    const uint32_t effects =
        STATE_RAN_UNKNOWN | STATE_LENT_UNKNOWN | STATE_READ_UNKNOWN | STATE_LOCALS_UNKNOWN;
    run->join->changed |= (other->flags & ~state->flags & effects) ||
                          (other->dirty & ~state->dirty) || (other->written & ~state->written);
    state->flags =
        (state->flags & other->flags) | ((state->flags | other->flags) & ~STATE_MUST_FLAGS);
    state->dirty |= other->dirty;
    state->written |= other->written;
    if (state->version != other->version)
        state->version = ++run->clock;
    if (state->copy.to != other->copy.to || state->copy.from != other->copy.from ||
        state->copy.size != other->copy.size)
        state->copy = (struct copy){0};
    for (uint32_t i = 0; i < other->loss_count; i++)
        state_add_loss(state, other->losses[i]);
}

#define SWAP(a, b)                                                                                 \
    do {                                                                                           \
        __typeof__(a) swapped = (a);                                                               \
        (a) = (b);                                                                                 \
        (b) = swapped;                                                                             \
    } while (0)

static bool join_into(struct run *run, struct state *state, struct state *other, bool widens)
{
    if (!run->join)
        run->join = ARENA_NEW(&run->arena, struct join);
    struct join *join = run->join;
    join->left = state;
    join->right = other;
    join->result = state_new(&run->pool);
    join->widens = widens;
    join->changed = false;
    join->pairs.count = join->new_facts.count = 0;
    run->steps += 1 + state->slots.count / 8;

    align_states(run, state, other);
    merge_slots(run);
    /* An escape on one side changes statuses there, which the other must follow. */
    settle_status(run, state, other);
    while (settle_status(run, other, state) && settle_status(run, state, other))
        continue;
    merge_objects(run);
    merge_facts(run);
    merge_rest(run, state, other);

    SWAP(state->slots, join->result->slots);
    SWAP(state->objects, join->result->objects);
    SWAP(state->facts, join->result->facts);
    state_discard(&run->pool, join->result);
    state_discard(&run->pool, other);
    return join->changed;
}

void join_states(struct run *run, struct state *state, struct state *other)
{
    join_into(run, state, other, false);
}

bool join_widening(struct run *run, struct state *state, struct state *other)
{
    return join_into(run, state, other, true);
}
