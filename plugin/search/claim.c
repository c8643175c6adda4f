#include "search/claim.h"

#include "search/cells.h"
#include "search/escape.h"
#include "search/filter.h"

enum claim_kind {
    CLAIM_NONE,
    CLAIM_NULL,
    CLAIM_UNDEFINED,
    CLAIM_GLOBAL,
    CLAIM_POINTS_TO, /* into a local or an allocation */
};

struct claim {
    uint64_t identity; /* equal for the same claim in another state */
    enum claim_kind kind;
};

/* Allocations are told apart by their sites, as their terms differ from one iteration to the next.
 */
static uint64_t object_identity(const struct run *run, term_id root)
{
    const struct term *term = run_term(run, root);
    return term->kind == TERM_ALLOCATION ? (uint64_t)1 << 32 | term->site : root;
}

static uint64_t slot_identity(const struct run *run, const struct slot *slot)
{
    uint64_t base = slot->base == NAMES ? NAMES : object_identity(run, slot->base);
    return hash_mix(base << 28, (uint32_t)slot->offset);
}

/* Most slots hold a number or an unknown pointer, and this rules them out in one test. */
static bool may_claim(const struct run *run, const struct value *value)
{
    const unsigned kinds =
        1U << TERM_UNDEFINED | 1U << TERM_SYMBOL | 1U << TERM_LOCAL | 1U << TERM_ALLOCATION;
    return (value->flags & VALUE_NULL) || (kinds >> run_root(run, value->term)->kind & 1);
}

static inline struct claim claim_of_slot(const struct run *run, const struct slot *slot)
{
    const struct value *value = &slot->value;
    struct claim claim = {0, CLAIM_NONE};
    const struct term *term = run_term(run, value->term), *root = run_term(run, term->root);
    uint64_t detail = 0;
    if (value->flags & VALUE_NULL) {
        claim.kind = CLAIM_NULL;
        detail = value->flags & VALUE_FAILED;
    } else if (root->kind == TERM_UNDEFINED && value->type.kind == IR_POINTER) {
        claim.kind = CLAIM_UNDEFINED;
    } else if (root->kind == TERM_SYMBOL) {
        claim.kind = CLAIM_GLOBAL;
    } else if (root->kind == TERM_LOCAL || root->kind == TERM_ALLOCATION) {
        claim.kind = CLAIM_POINTS_TO;
        detail =
            object_identity(run, term->root) << 1 | (root->kind == TERM_ALLOCATION && term != root);
    } else {
        return claim;
    }
    claim.identity = hash_mix(slot_identity(run, slot), detail << 4 | claim.kind);
    return claim;
}

static uint64_t details_of(const struct run *run, const struct state *state)
{
    uint64_t details = 0;
    VECTOR_EACH (slot, &state->slots) {
        const struct term *term = run_term(run, slot->value.term);
        bool is_pointer = slot->value.type.kind == IR_POINTER;
        if (term->kind == TERM_NUMBER || term->kind == TERM_SYMBOL ||
            (term->kind == TERM_PARAMETER && is_pointer))
            details += hash_mix(slot_identity(run, slot), slot->value.term);
        else if ((slot->value.flags & VALUE_WRITTEN) && is_pointer)
            details += slot_identity(run, slot);
    }
    VECTOR_EACH (object, &state->objects) {
        const struct term *root = run_term(run, object->root);
        uint16_t flags =
            object->flags & (OBJECT_USED | (escape_is_handed_on(object) ? OBJECT_ESCAPED : 0));
        if (flags && term_is_supplied(root) && root->depth <= 1)
            details += hash_mix(object->root, (uint64_t)flags << 32);
    }
    return details;
}

static void add_resource(struct signature *signature, uint64_t identity)
{
    signature->resources += identity;
    signature->resource_bits |= (uint64_t)1 << identity % 64;
}

struct signature claims_signature(const struct run *run, const struct state *state,
                                  bool with_details)
{
    struct signature signature = {.details = with_details ? details_of(run, state) : 0};
    VECTOR_EACH (slot, &state->slots) {
        if (!may_claim(run, &slot->value))
            continue;
        struct claim claim = claim_of_slot(run, slot);
        if (claim.kind == CLAIM_POINTS_TO) {
            add_resource(&signature, claim.identity);
        } else if (claim.kind != CLAIM_NONE) {
            signature.pointers += claim.identity;
            signature.pointer_bits |= (uint64_t)1 << claim.identity % 64;
        }
    }
    VECTOR_EACH (object, &state->objects)
        if (object->status != OBJECT_PLAIN)
            add_resource(&signature,
                         hash_mix(object_identity(run, object->root) << 4, object->status));
    return signature;
}

static void make_explicit(struct run *run, struct state *state, const struct slot *model)
{
    const struct slot *own = state_find_slot(state, model->base, model->offset);
    if (own ? !(own->value.flags & VALUE_BLANK) : run_term(run, model->base)->flags & TERM_INPUT)
        return;
    struct slot slot = *model;
    slot.value = cells_peek(
        run, state, (struct access){slot.base, slot.offset, slot.value.type, slot.bucket, NULL});
    if (!(slot.value.flags & VALUE_NULL) && run_term(run, slot.value.term)->kind != TERM_UNDEFINED)
        return;
    slot.value.flags |= VALUE_WRITTEN;
    state_put_slot(&run->pool, state, slot);
}

/* Releasing null does nothing, so `if (p) free(p)` has released p on both sides. */
static void share_release(struct run *run, struct state *state, const struct object *released)
{
    if (!filter_is_null(run, state, released->root) ||
        run_object_view(run, state, released->root).status == OBJECT_RELEASED)
        return;
    state_put_object(&run->pool, state, *released)->flags &= ~OBJECT_USED;
    VECTOR_EACH (slot, &state->slots)
        if (slot->value.term == released->root)
            slot->value.flags &= ~VALUE_NULL;
}

/* Whether the cell is new to `done`, which then has it. */
static bool add_cell(struct run *run, struct state *done, const struct slot *slot)
{
    const struct slot *known = state_find_slot(done, slot->base, slot->offset);
    if (known && known->bucket == slot->bucket)
        return false;
    state_put_slot(&run->pool, done, *slot);
    return true;
}

void claims_align(struct run *run, const state_vector *states)
{
    /* The states hold mostly the same cells, and each needs aligning only once. */
    struct state *done = state_new(&run->pool);
    VECTOR_EACH (state, states) {
        VECTOR_EACH (slot, &(*state)->slots) {
            if (slot->base == NAMES)
                break;
            if (slot->value.type.kind != IR_POINTER || !(slot->value.flags & VALUE_WRITTEN) ||
                run_term(run, slot->value.term)->kind <= TERM_UNDEFINED ||
                !add_cell(run, done, slot))
                continue;
            VECTOR_EACH (other, states)
                if (other != state)
                    make_explicit(run, *other, slot);
        }
        VECTOR_EACH (object, &(*state)->objects) {
            if (object->status != OBJECT_RELEASED || term_is_object(run_term(run, object->root)) ||
                state_find_object(done, object->root))
                continue;
            state_put_object(&run->pool, done, *object);
            VECTOR_EACH (other, states)
                if (other != state)
                    share_release(run, *other, object);
        }
    }
    state_discard(&run->pool, done);
}
