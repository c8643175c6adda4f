#include "alias/query.h"

#include "alias/filter.h"

bool alias_is_defined(const struct alias_state *state, struct alias_value value)
{
    return !alias_is_node(value) ||
           !state->nodes.items[value.base & ~ALIAS_NODE].targets.is_undefined;
}

/* `&p->member` of a null pointer is a small number, and counts as null. */
static bool may_be_null(const struct alias_targets *targets)
{
    return alias_range_has(targets->numbers, 0) ||
           (!alias_is_numeric(targets) && !alias_range_is_empty(targets->numbers));
}

bool alias_is_non_null(struct alias_session *session, const struct alias_state *state,
                       struct alias_value value)
{
    struct alias_targets targets = alias_targets_of(session, state, value);
    return !targets.is_undefined && !may_be_null(&targets);
}

static bool ends_where_starts(const struct alias_target *a, const struct alias_target *b)
{
    return a->object != b->object && a->offsets.low == a->object->size &&
           alias_range_has(b->offsets, 0);
}

static bool items_may_meet(const struct alias_state *state, const struct alias_target *a,
                           const struct alias_target *b)
{
    const struct alias_object *x = a->object, *y = b->object;
    if (alias_is_heap(x) && alias_is_heap(y) && (x != y || x->kind == ALIAS_OLD_HEAP) &&
        ((x->bit | y->bit) & state->recycled))
        return true;
    if (x == y)
        return !alias_range_is_empty(alias_range_meet(a->offsets, b->offsets));
    return (x->kind == ALIAS_LITERAL && y->kind == ALIAS_LITERAL) || ends_where_starts(a, b) ||
           ends_where_starts(b, a);
}

/* The objects that it may lie in without listing them. A large number may be any address. */
static uint64_t unlisted(const struct alias_session *session, const struct alias_state *state,
                         const struct alias_targets *targets)
{
    int64_t page = alias_null_page(session);
    bool is_address = !alias_range_is_empty(targets->numbers) &&
                      (targets->numbers.low <= -page || targets->numbers.high >= page);
    return targets->reach | (is_address ? state->exposed : 0);
}

static bool may_lie_in(const struct alias_state *state, uint64_t reach,
                       const struct alias_targets *targets)
{
    for (uint32_t i = 0; reach && i < targets->count; i++) {
        const struct alias_object *object = targets->items[i].object;
        if ((reach & object->bit) || (alias_is_heap(object) && ((object->bit & state->released) ||
                                                                (reach & state->recycled))))
            return true;
    }
    return false;
}

static bool may_be_literal(const struct alias_frame *frame, struct ir_operand operand)
{
    const struct alias_input *input = &frame->session->program->input;
    points_to_location_vector targets = {0};
    points_to_targets(input->points_to, frame->function, operand, &targets);
    bool found = false;
    VECTOR_EACH (target, &targets) {
        const struct points_to_object *object = points_to_object(input->points_to, target->object);
        found |= object->kind == POINTS_TO_UNKNOWN ||
                 (object->kind == POINTS_TO_SYMBOL &&
                  input->unit->symbols.items[object->index].kind == IR_STRING);
    }
    VECTOR_FREE(&targets);
    return found;
}

static bool may_dangle(const struct alias_state *state, const struct alias_targets *targets)
{
    uint64_t blocks = targets->reach;
    for (uint32_t i = 0; i < targets->count; i++)
        blocks |= alias_is_heap(targets->items[i].object) ? targets->items[i].object->bit : 0;
    return blocks & state->released;
}

static bool may_be_heap(const struct alias_targets *targets)
{
    for (uint32_t i = 0; i < targets->count; i++)
        if (alias_is_heap(targets->items[i].object))
            return true;
    return targets->reach;
}

/* The points-to analysis speaks of live objects that do not overlap. */
static bool are_apart_in_unit(const struct alias_frame *frame, const struct alias_state *state,
                              const struct alias_targets *a, const struct alias_targets *b,
                              const struct ir_operand *operands)
{
    if (!operands || frame->body->calls_setjmp || (may_dangle(state, a) && may_be_heap(b)) ||
        (may_dangle(state, b) && may_be_heap(a)))
        return false;
    return !points_to_may_alias(frame->session->program->input.points_to,
                                (struct points_to_access){frame->function, operands[0], 0, 1},
                                (struct points_to_access){frame->function, operands[1], 0, 1}) &&
           !(may_be_literal(frame, operands[0]) && may_be_literal(frame, operands[1]));
}

enum alias_answer alias_compare(const struct alias_frame *frame, const struct alias_state *state,
                                struct alias_value a, struct alias_value b,
                                const struct ir_operand *operands)
{
    struct alias_session *session = frame->session;
    a = alias_resolve(state, a);
    b = alias_resolve(state, b);
    if (!alias_is_defined(state, a) || !alias_is_defined(state, b))
        return ALIAS_MAY;
    if (a.base == b.base)
        return a.offset == b.offset ? ALIAS_MUST : ALIAS_NO;
    if (alias_known_to_differ(state, a, b))
        return ALIAS_NO;
    struct alias_targets x = alias_targets_of(session, state, a);
    struct alias_targets y = alias_targets_of(session, state, b);
    if (alias_same(a, alias_number(0)) || alias_same(b, alias_number(0)))
        return may_be_null(&x) && may_be_null(&y) ? ALIAS_MAY : ALIAS_NO;
    /* Two nulls are equal, but a failed allocation points to no location: it is not held against
     * the blocks that it would have been. */
    if (!alias_range_is_empty(alias_range_meet(x.numbers, y.numbers)) && !alias_is_allocation(&x) &&
        !alias_is_allocation(&y))
        return ALIAS_MAY;
    for (uint32_t i = 0; i < x.count * y.count; i++)
        if (items_may_meet(state, &x.items[i / y.count], &y.items[i % y.count]))
            return ALIAS_MAY;
    uint64_t x_reach = unlisted(session, state, &x), y_reach = unlisted(session, state, &y);
    bool is_sentinel = (x.reach && alias_is_numeric(&y)) || (y.reach && alias_is_numeric(&x));
    if (is_sentinel)
        return ALIAS_MAY;
    if (!(x_reach & y_reach) && !may_lie_in(state, x_reach, &y) && !may_lie_in(state, y_reach, &x))
        return ALIAS_NO;
    return are_apart_in_unit(frame, state, &x, &y, operands) ? ALIAS_NO : ALIAS_MAY;
}
