#include "alias/state.h"

#include <string.h>

#define ASSIGN_VECTOR(vector, other)                                                               \
    do {                                                                                           \
        VECTOR_RESERVE(NULL, vector, (other)->count);                                              \
        (vector)->count = (other)->count;                                                          \
        if ((vector)->items && (other)->items)                                                     \
            memcpy((vector)->items, (other)->items, (other)->count * sizeof *(other)->items);      \
    } while (0)

#define REMOVE_ITEM(vector, at)                                                                    \
    memmove((vector)->items + (at), (vector)->items + (at) + 1,                                    \
            (--(vector)->count - (at)) * sizeof *(vector)->items)

void alias_state_reset(struct alias_state *state)
{
    state->is_reached = true;
    state->exposed = ALIAS_OUTSIDE;
    state->released = state->recycled = 0;
    state->nodes.count = state->labels.count = state->cells.count = state->terms.count = 0;
}

void alias_state_assign(struct alias_state *state, const struct alias_state *other)
{
    state->is_reached = other->is_reached;
    if (!other->is_reached)
        return;
    state->exposed = other->exposed;
    state->released = other->released;
    state->recycled = other->recycled;
    ASSIGN_VECTOR(&state->nodes, &other->nodes);
    ASSIGN_VECTOR(&state->labels, &other->labels);
    ASSIGN_VECTOR(&state->cells, &other->cells);
    ASSIGN_VECTOR(&state->terms, &other->terms);
}

void alias_state_free(struct alias_state *state)
{
    VECTOR_FREE(&state->nodes);
    VECTOR_FREE(&state->labels);
    VECTOR_FREE(&state->cells);
    VECTOR_FREE(&state->terms);
    state->is_reached = false;
}

static bool is_constant(const struct alias_targets *targets, struct alias_value *constant)
{
    if (alias_is_numeric(targets)) {
        *constant = alias_number(targets->numbers.low);
        return targets->numbers.low == targets->numbers.high;
    }
    if (targets->count != 1 || !alias_is_listed(targets))
        return false;
    const struct alias_target *only = targets->items;
    *constant = (struct alias_value){only->object->id, only->offsets.low};
    return only->offsets.low == only->offsets.high && only->object->kind != ALIAS_OLD_HEAP;
}

struct alias_value alias_new_value(struct alias_state *state, struct alias_targets targets)
{
    struct alias_value value;
    if (is_constant(&targets, &value))
        return value;
    value = (struct alias_value){ALIAS_NODE | state->nodes.count, 0};
    VECTOR_PUSH(NULL, &state->nodes, {targets, value});
    return value;
}

static struct alias_node *node_of(const struct alias_state *state, struct alias_value value)
{
    return &state->nodes.items[value.base & ~ALIAS_NODE];
}

struct alias_value alias_resolve(const struct alias_state *state, struct alias_value value)
{
    while (alias_is_node(value) && node_of(state, value)->replacement.base != value.base)
        value = alias_plus(node_of(state, value)->replacement, value.offset);
    return value;
}

static struct alias_targets moved(struct alias_session *session, struct alias_targets targets,
                                  int64_t bytes)
{
    return bytes ? alias_targets_move(&session->arena, targets, (struct alias_range){bytes, bytes})
                 : targets;
}

struct alias_targets alias_targets_of(struct alias_session *session,
                                      const struct alias_state *state, struct alias_value value)
{
    value = alias_resolve(state, value);
    struct alias_range exact = {value.offset, value.offset};
    if (alias_is_node(value))
        return moved(session, node_of(state, value)->targets, value.offset);
    if (!value.base)
        return alias_numbers(exact);
    struct alias_target only = {session->objects.items[value.base], exact};
    return (struct alias_targets){.numbers = ALIAS_NO_NUMBERS,
                                  .items = arena_copy(&session->arena, &only, sizeof only),
                                  .count = 1};
}

uint64_t alias_mask_of(const struct alias_session *session, const struct alias_state *state,
                       struct alias_value value)
{
    value = alias_resolve(state, value);
    if (alias_is_node(value))
        return alias_targets_mask(&node_of(state, value)->targets);
    return value.base ? session->objects.items[value.base]->bit : 0;
}

/* The position of the first label whose key is not less. */
static uint32_t label_position(const struct alias_state *state, uint32_t key)
{
    uint32_t low = 0, high = state->labels.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (state->labels.items[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct alias_label *alias_find_label(const struct alias_state *state, uint32_t key)
{
    uint32_t at = label_position(state, key);
    return at < state->labels.count && state->labels.items[at].key == key ? &state->labels.items[at]
                                                                          : NULL;
}

void alias_set_label(struct alias_state *state, uint32_t key, struct alias_value value)
{
    uint32_t at = label_position(state, key), count = state->labels.count;
    struct alias_label label = {key, alias_resolve(state, value)};
    if (at == count || state->labels.items[at].key != key) {
        VECTOR_PUSH(NULL, &state->labels, label);
        memmove(state->labels.items + at + 1, state->labels.items + at,
                (count - at) * sizeof label);
    }
    state->labels.items[at] = label;
}

void alias_drop_labels_from(struct alias_state *state, uint32_t first_key)
{
    state->labels.count = label_position(state, first_key);
}

struct alias_cell *alias_find_cell(const struct alias_state *state, struct alias_value address,
                                   int64_t size)
{
    VECTOR_EACH (cell, &state->cells)
        if (alias_same(cell->address, address) && cell->size == size && !cell->is_run)
            return cell;
    return NULL;
}

void alias_add_cell(const struct alias_session *session, struct alias_state *state,
                    const struct alias_cell *cell)
{
    VECTOR_PUSH(NULL, &state->cells, *cell);
    VECTOR_LAST(&state->cells).address = alias_resolve(state, VECTOR_LAST(&state->cells).address);
    VECTOR_LAST(&state->cells).value = alias_resolve(state, VECTOR_LAST(&state->cells).value);
    if (state->cells.count <= session->limits->cells)
        return;
    /* Integers matter less than pointers, so they go first, unless they are recent. */
    uint32_t victim = state->cells.count / 2;
    for (uint32_t i = victim; i-- > 0;)
        if (state->cells.items[i].type.kind != IR_POINTER)
            victim = i;
    if (state->cells.items[victim].type.kind == IR_POINTER)
        victim = 0;
    REMOVE_ITEM(&state->cells, victim);
}

/* One spelling for `(p + 4) + i` and `(p + i) + 4`, and for `p + 4 == q` and `q - 4 == p`. */
static void normalise(struct alias_term *term)
{
    if (term->opcode == IR_OFFSET) {
        term->result.offset = alias_minus(term->result.offset, term->left.offset);
        term->left.offset = 0;
    } else if (term->opcode == IR_EQUAL) {
        if (term->left.base < term->right.base) {
            struct alias_value spare = term->left;
            term->left = term->right;
            term->right = spare;
        }
        term->right.offset = alias_minus(term->right.offset, term->left.offset);
        term->left.offset = 0;
    }
}

static bool same_operands(const struct alias_term *a, const struct alias_term *b)
{
    return alias_same(a->left, b->left) && a->opcode == b->opcode &&
           alias_same(a->right, b->right) && alias_same_type(a->type, b->type);
}

bool alias_find_term(const struct alias_state *state, struct alias_term *term)
{
    struct alias_term wanted = *term;
    normalise(&wanted);
    VECTOR_EACH (known, &state->terms)
        if (same_operands(known, &wanted)) {
            term->result =
                alias_plus(known->result, term->opcode == IR_OFFSET ? term->left.offset : 0);
            return true;
        }
    return false;
}

void alias_add_term(const struct alias_session *session, struct alias_state *state,
                    struct alias_term term)
{
    normalise(&term);
    VECTOR_PUSH(NULL, &state->terms, term);
    if (state->terms.count > session->limits->terms)
        REMOVE_ITEM(&state->terms, 0);
}

static struct alias_term equality(const struct alias_state *state, struct alias_value a,
                                  struct alias_value b)
{
    return (struct alias_term){
        IR_EQUAL, {.kind = IR_POINTER}, alias_resolve(state, a), alias_resolve(state, b), {0}};
}

bool alias_known_to_differ(const struct alias_state *state, struct alias_value a,
                           struct alias_value b)
{
    struct alias_term term = equality(state, a, b);
    return alias_find_term(state, &term) && alias_same(term.result, alias_number(0));
}

void alias_note_difference(const struct alias_session *session, struct alias_state *state,
                           struct alias_value a, struct alias_value b)
{
    if (!alias_known_to_differ(state, a, b))
        alias_add_term(session, state, equality(state, a, b));
}

static bool replace_in(struct alias_value *value, uint32_t base, struct alias_value replacement)
{
    if (value->base != base)
        return false;
    *value = alias_plus(replacement, value->offset);
    return true;
}

/* Says whether an address or operand changed, so that two cells or terms may now be one. */
static bool replace(struct alias_state *state, uint32_t base, struct alias_value replacement)
{
    bool may_repeat = false;
    if (base & ALIAS_NODE)
        state->nodes.items[base & ~ALIAS_NODE].replacement = replacement;
    VECTOR_EACH (label, &state->labels)
        replace_in(&label->value, base, replacement);
    VECTOR_EACH (cell, &state->cells) {
        may_repeat |= replace_in(&cell->address, base, replacement);
        replace_in(&cell->value, base, replacement);
    }
    VECTOR_EACH (term, &state->terms) {
        may_repeat |= replace_in(&term->left, base, replacement);
        may_repeat |= replace_in(&term->right, base, replacement);
        replace_in(&term->result, base, replacement);
        normalise(term);
    }
    return may_repeat;
}

void alias_replace(struct alias_state *state, uint32_t base, struct alias_value replacement)
{
    replace(state, base, replacement);
}

static bool narrow(struct alias_session *session, struct alias_state *state,
                   struct alias_value value, struct alias_targets targets)
{
    struct alias_value constant;
    state->is_reached &= !alias_is_empty(&targets);
    if (!state->is_reached || !alias_is_node(value))
        return false;
    if (is_constant(&targets, &constant))
        return replace(state, value.base, alias_plus(constant, alias_minus(0, value.offset)));
    node_of(state, value)->targets = moved(session, targets, alias_minus(0, value.offset));
    return false;
}

static bool equate(struct alias_session *session, struct alias_state *state, struct alias_value a,
                   struct alias_value b)
{
    if (a.base == b.base) {
        state->is_reached &= a.offset == b.offset;
        return false;
    }
    struct alias_targets both =
        alias_targets_meet(&session->arena, alias_targets_of(session, state, a),
                           alias_targets_of(session, state, b), state->released);
    bool may_repeat = false;
    if (alias_is_node(a) && alias_is_node(b))
        may_repeat = replace(state, b.base, alias_plus(a, alias_minus(0, b.offset)));
    return narrow(session, state, alias_is_node(a) ? a : b, both) || may_repeat;
}

/* Takes out one of two cells or terms that have become one, and gives the value of each. */
static bool take_repeat(struct alias_state *state, struct alias_value *a, struct alias_value *b)
{
    for (uint32_t i = 1; i < state->cells.count; i++) {
        const struct alias_cell *cell = &state->cells.items[i];
        const struct alias_cell *first = alias_find_cell(state, cell->address, cell->size);
        if (cell->is_run || first == cell)
            continue;
        *a = first->value;
        *b = alias_same_type(first->type, cell->type) ? cell->value : first->value;
        REMOVE_ITEM(&state->cells, i);
        return true;
    }
    for (uint32_t i = 1; i < state->terms.count; i++)
        for (uint32_t j = 0; j < i; j++)
            if (same_operands(&state->terms.items[i], &state->terms.items[j])) {
                *a = state->terms.items[j].result;
                *b = state->terms.items[i].result;
                REMOVE_ITEM(&state->terms, i);
                return true;
            }
    return false;
}

/* The rule of access-path extension: equal addresses hold equal values. */
static void merge_repeats(struct alias_session *session, struct alias_state *state)
{
    struct alias_value a, b;
    do {
        uint64_t size = state->cells.count + state->terms.count;
        session->steps += size * size / 32;
        if (!take_repeat(state, &a, &b))
            return;
        equate(session, state, a, b);
    } while (state->is_reached);
}

void alias_narrow(struct alias_session *session, struct alias_state *state,
                  struct alias_value value, struct alias_targets targets)
{
    if (narrow(session, state, alias_resolve(state, value), targets) && state->is_reached)
        merge_repeats(session, state);
}

void alias_equate(struct alias_session *session, struct alias_state *state, struct alias_value a,
                  struct alias_value b)
{
    if (equate(session, state, alias_resolve(state, a), alias_resolve(state, b)) &&
        state->is_reached)
        merge_repeats(session, state);
}
