#include "alias/filter.h"

#include "alias/join.h"
#include "alias/memory.h"
#include "alias/numbers.h"

enum {
    MOST_EXPANSIONS = 16, /* of one condition into the operators behind it */
    MOST_CHOICES = 4,     /* of those, the ones that leave two cases */
    MOST_ROUNDS = 8,
};

struct condition {
    enum ir_opcode comparison;
    struct ir_type type;
    struct alias_value a, b;
};

/* Conditions that all hold, and are yet to be applied. */
struct agenda {
    uint32_t count, expansions, choices;
    struct condition items[MOST_EXPANSIONS + 1];
};

/* Takes `constant` from what `value` may be, if it lies at the end of a range. */
static void exclude(struct alias_session *session, struct alias_state *state,
                    struct alias_value value, struct alias_value constant)
{
    if (!alias_is_node(value) || alias_is_node(constant))
        return;
    struct alias_targets targets = alias_targets_of(session, state, value);
    struct alias_target items[ALIAS_MOST_TARGETS];
    if (!constant.base)
        targets.numbers = alias_range_without(targets.numbers, constant.offset);
    for (uint32_t i = 0; i < targets.count; i++) {
        items[i] = targets.items[i];
        if (items[i].object->id == constant.base)
            items[i].offsets = alias_range_without(items[i].offsets, constant.offset);
    }
    alias_narrow(session, state, value,
                 alias_targets_listing(&session->arena, targets, items, targets.count));
}

static void assume_different(struct alias_session *session, struct alias_state *state,
                             struct condition condition)
{
    struct alias_value a = condition.a, b = condition.b;
    if (a.base == b.base) {
        state->is_reached &= a.offset != b.offset;
        return;
    }
    exclude(session, state, a, b);
    exclude(session, state, b, a);
    if (condition.type.kind == IR_POINTER && a.base && b.base && state->is_reached &&
        (alias_is_node(a) || alias_is_node(b)))
        alias_note_difference(session, state, a, b);
}

/* Narrows two ranges so that the first can be less than the second by `gap`, which is 0 or 1. */
static void order_ranges(struct alias_range *a, struct alias_range *b, int gap)
{
    if (gap && (b->high == INT64_MIN || a->low == INT64_MAX)) {
        *a = *b = ALIAS_NO_NUMBERS;
        return;
    }
    struct alias_range below = {INT64_MIN, b->high - gap}, above = {a->low + gap, INT64_MAX};
    *a = alias_range_meet(*a, below);
    *b = alias_range_meet(*b, above);
}

static void narrow_number(struct alias_session *session, struct alias_state *state,
                          struct alias_value value, struct alias_range range)
{
    if (!state->is_reached)
        return;
    struct alias_targets targets = alias_targets_of(session, state, value);
    if (alias_is_numeric(&targets))
        alias_narrow(session, state, value,
                     alias_numbers(alias_range_meet(targets.numbers, range)));
}

static void order_numbers(struct alias_session *session, struct alias_state *state,
                          struct condition condition, int gap)
{
    struct alias_range a = alias_range_of(state, condition.a, condition.type);
    struct alias_range b = alias_range_of(state, condition.b, condition.type);
    /* Ranges show the upper half of a 64-bit unsigned type as negative. */
    if (!condition.type.is_signed && b.low < 0)
        return;
    if (!condition.type.is_signed)
        a = alias_range_meet(a, (struct alias_range){0, INT64_MAX});
    if (!alias_range_is_empty(a))
        order_ranges(&a, &b, gap);
    narrow_number(session, state, condition.a, a);
    narrow_number(session, state, condition.b, b);
}

static bool has_one_object(const struct alias_targets *targets)
{
    return targets->items[0].object == targets->items[targets->count - 1].object;
}

/* C orders only pointers into one object, so the pairs in different objects can go. But programs
 * do compare with one known object to learn whether a pointer is inside it; those pairs stay. */
static void order_pointers(struct alias_session *session, struct alias_state *state,
                           struct condition condition, int gap)
{
    struct alias_targets a = alias_targets_of(session, state, condition.a);
    struct alias_targets b = alias_targets_of(session, state, condition.b);
    if (!alias_is_listed(&a) || !alias_is_listed(&b) || !a.count || !b.count)
        return;
    struct alias_target lower[ALIAS_MOST_TARGETS * ALIAS_MOST_TARGETS], upper[COUNT_OF(lower)];
    uint32_t count = 0;
    bool any_related = false, keeps_unrelated = has_one_object(&a) || has_one_object(&b);
    for (uint32_t i = 0; i < a.count * b.count; i++) {
        lower[count] = a.items[i / b.count];
        upper[count] = b.items[i % b.count];
        bool is_related = lower[count].object == upper[count].object;
        if (is_related && lower[count].object->kind != ALIAS_OLD_HEAP)
            order_ranges(&lower[count].offsets, &upper[count].offsets, gap);
        any_related |= is_related;
        count += is_related || keeps_unrelated;
    }
    if (!any_related)
        return;
    alias_narrow(session, state, condition.a,
                 alias_targets_listing(&session->arena, a, lower, count));
    if (state->is_reached)
        alias_narrow(session, state, condition.b,
                     alias_targets_listing(&session->arena, b, upper, count));
}

static void assume_order(struct alias_session *session, struct alias_state *state,
                         struct condition condition)
{
    int gap = condition.comparison == IR_LESS;
    if (alias_same(condition.a, condition.b)) {
        state->is_reached &= !gap;
    } else if (condition.type.kind == IR_INTEGER) {
        order_numbers(session, state, condition, gap);
    } else if (condition.a.base != condition.b.base || !alias_is_node(condition.a)) {
        order_pointers(session, state, condition, gap);
        if (gap && state->is_reached && condition.a.base != condition.b.base) {
            condition.a = alias_resolve(state, condition.a);
            condition.b = alias_resolve(state, condition.b);
            assume_different(session, state, condition);
        }
    }
}

/* Drops from a cell's address the targets that cannot hold its value, and from its value what
 * none of them holds. Says whether it learned anything. */
static bool filter_cell(struct alias_session *session, struct alias_state *state,
                        struct alias_cell cell)
{
    struct arena *arena = &session->arena;
    struct alias_targets places = alias_targets_of(session, state, cell.address);
    struct alias_targets value = alias_targets_of(session, state, cell.value);
    struct alias_targets possible = alias_numbers(ALIAS_NO_NUMBERS);
    struct alias_target items[ALIAS_MOST_TARGETS];
    uint32_t count = 0;
    bool is_whole = alias_is_listed(&places);
    for (uint32_t i = 0; i < places.count; i++) {
        struct alias_targets held;
        bool is_known = alias_peek_target(session, state, places.items[i], &held);
        if (is_known) {
            held = alias_targets_meet(arena, held, value, state->released);
            possible = alias_targets_join(arena, possible, held);
        }
        if (!is_known || !alias_is_empty(&held))
            items[count++] = places.items[i];
        is_whole &= is_known;
    }
    session->steps += places.count;
    bool narrows_value = is_whole && alias_targets_include(&value, &possible) &&
                         !alias_targets_include(&possible, &value);
    if (count < places.count)
        alias_narrow(session, state, cell.address,
                     alias_targets_listing(arena, places, items, count));
    else if (narrows_value)
        alias_narrow(session, state, cell.value, possible);
    return count < places.count || narrows_value;
}

/* The paper filters each level of dereference once, and notes that repeating it gains more. */
static void filter_loads(struct alias_session *session, struct alias_state *state)
{
    bool has_learned = true;
    for (int round = 0; round < MOST_ROUNDS && has_learned; round++) {
        has_learned = false;
        for (uint32_t i = state->cells.count; i-- > 0 && state->is_reached;) {
            const struct alias_cell *cell = &state->cells.items[i];
            if (i < state->cells.count && alias_is_node(cell->address) && !cell->is_run &&
                cell->type.kind == IR_POINTER &&
                state->nodes.items[cell->address.base & ~ALIAS_NODE].targets.count)
                has_learned |= filter_cell(session, state, *cell);
        }
    }
}

static void assume_simply(struct alias_session *session, struct alias_state *state,
                          struct condition condition)
{
    if (condition.comparison == IR_GREATER || condition.comparison == IR_GREATER_EQUAL)
        condition = (struct condition){ir_swapped(condition.comparison), condition.type,
                                       condition.b, condition.a};
    if (condition.comparison == IR_NOT_EQUAL)
        assume_different(session, state, condition);
    else if (condition.comparison != IR_EQUAL)
        assume_order(session, state, condition);
    else if (alias_known_to_differ(state, condition.a, condition.b))
        state->is_reached = false;
    else
        alias_equate(session, state, condition.a, condition.b);
}

static bool is_boolean(const struct alias_state *state, struct alias_value value,
                       struct ir_type type)
{
    struct alias_range range = alias_range_of(state, value, type);
    return range.low >= 0 && range.high <= 1;
}

static struct condition truth_of(struct alias_value value, struct ir_type type, bool is_true)
{
    return (struct condition){is_true ? IR_NOT_EQUAL : IR_EQUAL, type, value, alias_number(0)};
}

/* What a condition on the result of an operator says of its operands. */
struct expansion {
    uint32_t count;
    bool is_choice; /* one of the parts holds, rather than both */
    struct condition parts[2];
};

static struct expansion expand_term(const struct alias_state *state, const struct alias_term *term,
                                    bool is_true)
{
    struct ir_type type = term->type;
    if (term->opcode >= IR_EQUAL && term->opcode <= IR_GREATER_EQUAL) {
        enum ir_opcode comparison = is_true ? term->opcode : ir_negated(term->opcode);
        return (struct expansion){1, false, {{comparison, type, term->left, term->right}}};
    }
    bool are_boolean = is_boolean(state, term->left, type) && is_boolean(state, term->right, type);
    if (term->opcode == IR_OR || (term->opcode == IR_AND && (is_true || are_boolean)))
        return (struct expansion){
            2,
            is_true == (term->opcode == IR_OR),
            {truth_of(term->left, type, is_true), truth_of(term->right, type, is_true)}};
    if (are_boolean && ((term->opcode == IR_NOT && type.bits == 1) ||
                        (term->opcode == IR_XOR && alias_same(term->right, alias_number(1)))))
        return (struct expansion){1, false, {truth_of(term->left, type, !is_true)}};
    return (struct expansion){0};
}

static struct expansion expand(const struct alias_state *state, struct condition condition)
{
    bool is_equal = condition.comparison == IR_EQUAL;
    bool is_against_one =
        alias_same(condition.b, alias_number(1)) && is_boolean(state, condition.a, condition.type);
    if (condition.type.kind == IR_INTEGER && alias_is_node(condition.a) &&
        (is_equal || condition.comparison == IR_NOT_EQUAL) &&
        (is_against_one || alias_same(condition.b, alias_number(0))))
        VECTOR_EACH (term, &state->terms)
            if (alias_same(term->result, condition.a))
                return expand_term(state, term, is_equal == is_against_one);
    return (struct expansion){0};
}

/* Applies the agenda. The second case of a choice is worked out on a copy and joined into `others`,
 * since a join renumbers the nodes that the agenda names. */
static void assume_all(struct alias_session *session, struct alias_state *state,
                       struct agenda agenda, struct alias_state *others)
{
    bool touches_pointers = false;
    while (agenda.count && state->is_reached) {
        struct condition condition = agenda.items[--agenda.count];
        condition.a = alias_resolve(state, condition.a);
        condition.b = alias_resolve(state, condition.b);
        struct expansion more = expand(state, condition);
        assume_simply(session, state, condition);
        touches_pointers |= condition.type.kind == IR_POINTER;
        if (!more.count || agenda.expansions++ >= MOST_EXPANSIONS ||
            (more.is_choice && agenda.choices++ >= MOST_CHOICES))
            continue;
        agenda.items[agenda.count++] = more.parts[more.count - 1];
        if (more.is_choice) {
            struct alias_state second = {0};
            alias_state_assign(&second, state);
            assume_all(session, &second, agenda, others);
            alias_state_join(session, others, &second, ALIAS_JOIN);
            alias_state_free(&second);
            agenda.count--;
        }
        if (more.count == 2)
            agenda.items[agenda.count++] = more.parts[0];
    }
    if (touches_pointers)
        filter_loads(session, state);
}

void alias_assume(struct alias_session *session, struct alias_state *state,
                  enum ir_opcode comparison, struct ir_type type, struct alias_value a,
                  struct alias_value b)
{
    if (type.kind == IR_OTHER)
        return;
    struct alias_state others = {0};
    assume_all(session, state, (struct agenda){.count = 1, .items = {{comparison, type, a, b}}},
               &others);
    alias_state_join(session, state, &others, ALIAS_JOIN);
    alias_state_free(&others);
}

int64_t alias_null_page(const struct alias_session *session)
{
    return session->program->input.unit->pointer_size < 4 ? 1 : 4096;
}

void alias_assume_valid(struct alias_session *session, struct alias_state *state,
                        struct alias_value pointer, int64_t offset, int64_t size)
{
    struct alias_targets before = alias_targets_of(session, state, pointer), after = before;
    if (after.numbers.low >= 0)
        after.numbers = alias_range_meet(after.numbers,
                                         (struct alias_range){alias_null_page(session), INT64_MAX});
    after.is_undefined = false;
    struct alias_target items[ALIAS_MOST_TARGETS];
    for (uint32_t i = 0; i < after.count; i++) {
        items[i] = after.items[i];
        int64_t end = items[i].object->size;
        struct alias_range valid = {0, end >= 0 ? end - size : INT64_MAX};
        int64_t back = alias_minus(0, offset);
        if (end >= 0)
            valid = alias_range_add(valid, (struct alias_range){back, back});
        else
            valid.low = alias_is_heap(items[i].object) ? back : INT64_MIN;
        items[i].offsets = alias_range_meet(items[i].offsets, valid);
    }
    after = alias_targets_listing(&session->arena, after, items, after.count);
    if (alias_targets_include(&after, &before))
        return;
    alias_narrow(session, state, pointer, after);
    filter_loads(session, state);
}
