#include "search/filter.h"

#include "search/sources.h"

/* No object lies this near either end of the address space, where error codes are hidden. */
enum {
    GUARD_BYTES = 4096
};

static bool is_comparison(const struct term *term)
{
    return term->kind == TERM_OPERATION && term->opcode >= IR_EQUAL &&
           term->opcode <= IR_GREATER_EQUAL;
}

static struct range addresses(const struct run *run, bool may_be_null)
{
    wide end = run->pointer_type.bits == 64 ? INT64_MAX : range_of_type(run->pointer_type).high;
    return range_between(may_be_null ? 0 : GUARD_BYTES, end - GUARD_BYTES);
}

static struct range moved_pointer(const struct run *run, const struct state *state,
                                  const struct term *term)
{
    if (term->flags & TERM_MAY_FAIL)
        return addresses(run, true);
    struct range base = filter_range(run, state, term->a);
    if (range_is_single(base) && term->kind == TERM_PLUS)
        return range_operate(IR_ADD, term->type, base, range_between(term->number, term->number));
    if (range_has_zero(base))
        return range_of_type(term->type);
    return term_is_object(run_term(run, term->root)) ? addresses(run, false)
                                                     : range_without(range_of_type(term->type), 0);
}

static struct range operation_range(const struct run *run, const struct state *state,
                                    const struct term *term)
{
    if (is_comparison(term)) {
        enum truth truth = filter_decide(run, state, term->opcode, term->a, term->b);
        return range_between(truth == TRUTH_YES, truth != TRUTH_NO);
    }
    if (term->opcode == IR_CALL || term->opcode == IR_DIFFERENCE)
        return range_of_type(term->type);
    struct range a = filter_range(run, state, term->a);
    if (term->opcode == IR_CONVERT)
        return range_wrap(a, term->type);
    return range_operate(term->opcode, term->type, a,
                         term->b ? filter_range(run, state, term->b) : a);
}

static struct range range_by_kind(const struct run *run, const struct state *state,
                                  const struct term *term)
{
    switch (term->kind) {
    case TERM_SYMBOL:
        return addresses(run, run_symbol(run, term)->linkage == IR_WEAK);
    case TERM_LOCAL:
    case TERM_ALLOCATION:
        return addresses(run, term->flags & TERM_MAY_FAIL);
    case TERM_INDEX:
    case TERM_PLUS:
        if (term->type.kind == IR_POINTER)
            return moved_pointer(run, state, term);
        return range_operate(IR_ADD, term->type, filter_range(run, state, term->a),
                             range_between(term->number, term->number));
    case TERM_OPERATION:
        return operation_range(run, state, term);
    default:
        return range_of_type(term->type);
    }
}

struct range filter_variable_range(const struct run *run, const struct state *state, term_id id)
{
    const struct term *term = run_term(run, id);
    bool is_leaf = term->kind == TERM_UNKNOWN || term_is_supplied(term);
    struct range range = is_leaf ? range_of_type(term->type) : range_by_kind(run, state, term);
    const struct fact *fact = state_find_fact(state, id);
    if (fact) {
        /* Facts on the parts can contradict one on the whole; the path is then not real anyway. */
        struct range both = range_meet(range, fact->range);
        range = both.low <= both.high ? both : fact->range;
    }
    if (term->type.kind == IR_POINTER && range.low == 0 && range.high > 0) {
        const struct object *object = state_find_object(state, id);
        range.low = object && (object->flags & OBJECT_USED);
    }
    return range;
}

bool filter_is_contradictory(const struct run *run, const struct state *state)
{
    VECTOR_EACH (fact, &state->facts) {
        struct range both =
            range_meet(range_by_kind(run, state, run_term(run, fact->term)), fact->range);
        if (both.low > both.high)
            return true;
    }
    return false;
}

struct range filter_offset(const struct run *run, const struct state *state, term_id pointer)
{
    const struct term *term = run_term(run, pointer);
    struct range offset = range_between(0, 0);
    if (term->kind == TERM_PLUS && term->root != pointer) {
        offset = range_between(term->number, term->number);
        term = run_term(run, term->a);
    }
    if (term->kind != TERM_INDEX)
        return offset;
    struct range index = range_wrap(filter_range(run, state, term->b), run->offset_type);
    return range_between(offset.low + index.low, offset.high + index.high);
}

bool filter_is_null(const struct run *run, const struct state *state, term_id pointer)
{
    const struct term *term = run_term(run, pointer);
    if (term->kind == TERM_NUMBER)
        return term->number == 0;
    const struct fact *fact = state_find_fact(state, pointer);
    return fact && range_is_zero(fact->range);
}

/* Every comparison is `a == b` or `a < b`, holding or not. */
struct relation {
    enum ir_opcode opcode;
    term_id a, b;
    bool holds;
};

static struct relation relation_of(enum ir_opcode comparison, term_id a, term_id b)
{
    switch (comparison) {
    case IR_EQUAL:
    case IR_NOT_EQUAL:
        return (struct relation){IR_EQUAL, a < b ? a : b, a < b ? b : a, comparison == IR_EQUAL};
    case IR_LESS:
    case IR_GREATER_EQUAL:
        return (struct relation){IR_LESS, a, b, comparison == IR_LESS};
    default:
        return (struct relation){IR_LESS, b, a, comparison == IR_GREATER};
    }
}

static enum truth by_ranges(enum ir_opcode opcode, struct range a, struct range b)
{
    if (opcode == IR_LESS)
        return a.high < b.low ? TRUTH_YES : a.low >= b.high ? TRUTH_NO : TRUTH_MAYBE;
    struct range both = range_meet(a, b);
    if (both.low > both.high)
        return TRUTH_NO;
    return range_is_single(a) && range_is_single(b) ? TRUTH_YES : TRUTH_MAYBE;
}

static term_id without_addend(const struct run *run, term_id id, struct range *addend)
{
    const struct term *term = run_term(run, id);
    wide number = term->kind == TERM_PLUS ? term->number : 0;
    *addend = range_between(number, number);
    return number ? term->a : id;
}

static bool never_wraps(const struct term *term)
{
    return term->kind != TERM_PLUS || term->type.is_signed || term->type.kind == IR_POINTER;
}

static enum truth by_offsets(const struct run *run, const struct state *state,
                             struct relation relation)
{
    const struct term *a = run_term(run, relation.a), *b = run_term(run, relation.b);
    struct range left, right;
    if (a->kind == TERM_UNDEFINED || b->kind == TERM_UNDEFINED)
        return TRUTH_MAYBE;
    if (without_addend(run, relation.a, &left) == without_addend(run, relation.b, &right))
        return relation.opcode == IR_EQUAL || (never_wraps(a) && never_wraps(b))
                   ? by_ranges(relation.opcode, left, right)
                   : TRUTH_MAYBE;
    if (a->root != b->root || ((a->flags | b->flags) & TERM_MAY_FAIL))
        return TRUTH_MAYBE;
    return by_ranges(relation.opcode, filter_offset(run, state, relation.a),
                     filter_offset(run, state, relation.b));
}

/* Whether nothing rooted at `other` can point into the object `root`. */
static bool is_apart(const struct run *run, const struct state *state, const struct term *root,
                     const struct term *other)
{
    if (root->kind == TERM_SYMBOL)
        return other->kind == TERM_SYMBOL && run_symbol(run, root)->kind != IR_STRING &&
               (run_symbol(run, root)->flags & run_symbol(run, other)->flags & IR_DEFINED) &&
               run_symbol(run, root)->size;
    if (!term_is_object(root) || other->kind <= TERM_UNDEFINED)
        return false;
    return term_is_object(other) || term_is_supplied(other) ||
           !(run_object_view(run, state, root->root).flags & OBJECT_ESCAPED);
}

static enum truth by_facts(const struct run *run, const struct state *state,
                           struct relation relation)
{
    VECTOR_EACH (fact, &state->facts) {
        const struct term *known = run_term(run, fact->term);
        bool same = known->a == relation.a && known->b == relation.b;
        if (!(same || (known->a == relation.b && known->b == relation.a)) || !is_comparison(known))
            continue;
        if (same && known->opcode == relation.opcode)
            return fact->range.low ? TRUTH_YES : TRUTH_NO;
        if (fact->range.low)
            return TRUTH_NO;
    }
    return TRUTH_MAYBE;
}

static enum truth decide(const struct run *run, const struct state *state, struct relation relation)
{
    enum truth truth = by_offsets(run, state, relation);
    if (truth != TRUTH_MAYBE)
        return truth;
    struct range a = filter_range(run, state, relation.a), b = filter_range(run, state, relation.b);
    truth = by_ranges(relation.opcode, a, b);
    if (truth != TRUTH_MAYBE)
        return truth;
    const struct term *left = run_root(run, relation.a), *right = run_root(run, relation.b);
    if (relation.opcode == IR_EQUAL && left != right && !(range_has_zero(a) && range_has_zero(b)) &&
        (is_apart(run, state, left, right) || is_apart(run, state, right, left)))
        return TRUTH_NO;
    return by_facts(run, state, relation);
}

enum truth filter_decide(const struct run *run, const struct state *state,
                         enum ir_opcode comparison, term_id a, term_id b)
{
    struct relation relation = relation_of(comparison, a, b);
    enum truth truth = decide(run, state, relation);
    return truth == TRUTH_MAYBE || relation.holds ? truth : TRUTH_YES - truth;
}

static void remember(struct run *run, struct state *state, struct relation relation)
{
    term_id term = terms_intern(&run->terms, (struct term){.kind = TERM_OPERATION,
                                                           .opcode = relation.opcode,
                                                           .type = {IR_INTEGER, 1, false},
                                                           .a = relation.a,
                                                           .b = relation.b});
    state_put_fact(&run->pool, state,
                   (struct fact){term, range_between(relation.holds, relation.holds)});
}

bool filter_assume(struct run *run, struct state *state, enum ir_opcode comparison, term_id a,
                   term_id b)
{
    if (run_root(run, a)->kind == TERM_UNDEFINED || run_root(run, b)->kind == TERM_UNDEFINED)
        return true;
    struct relation relation = relation_of(comparison, a, b);
    struct range left = filter_range(run, state, relation.a), new_left;
    struct range right = filter_range(run, state, relation.b), new_right;
    bool is_told_by_ranges = range_is_single(left) || range_is_single(right);
    if (relation.opcode == IR_LESS && relation.holds) {
        new_left = range_between(left.low, right.high - 1);
        new_right = range_between(left.low + 1, right.high);
    } else if (relation.opcode == IR_LESS) {
        new_left = new_right = range_between(right.low, left.high);
    } else if (relation.holds) {
        new_left = right;
        new_right = left;
    } else {
        new_left = range_is_single(right) ? range_without(left, right.low) : left;
        new_right = range_is_single(left) ? range_without(right, left.low) : right;
        if (new_left.low > new_left.high)
            return false;
        is_told_by_ranges = by_ranges(IR_EQUAL, new_left, new_right) == TRUTH_NO;
    }
    if (!is_told_by_ranges) {
        enum truth truth = decide(run, state, relation);
        if (truth != TRUTH_MAYBE)
            return (truth == TRUTH_YES) == relation.holds;
        remember(run, state, relation);
        /* Two addresses say nothing useful about each other's magnitude. */
        if (run_term(run, a)->type.kind == IR_POINTER &&
            !(relation.opcode == IR_EQUAL && relation.holds))
            return true;
    }
    return (range_within(left, new_left) || filter_narrow(run, state, relation.a, new_left)) &&
           (range_within(right, new_right) || filter_narrow(run, state, relation.b, new_right));
}

/* Narrows `part` to the values that fall in `wanted` once wrapped to `type`. */
static bool narrow_unwrapped(struct run *run, struct state *state, term_id part,
                             struct range wanted, struct ir_type type)
{
    struct range now = filter_range(run, state, part), found = range_between(1, 0);
    wide span = (wide)1 << type.bits;
    if (now.low < -span || now.high >= span)
        return true;
    for (wide shift = -span; shift <= span; shift += span) {
        struct range piece = range_meet(
            now, shift ? range_between(wanted.low + shift, wanted.high + shift) : wanted);
        if (piece.low <= piece.high)
            found = found.low <= found.high ? range_join(found, piece) : piece;
    }
    return filter_narrow(run, state, part, found);
}

static bool narrow_both(struct run *run, struct state *state, const struct term *term,
                        enum ir_opcode comparison)
{
    term_id zero = terms_number(&run->terms, 0);
    return filter_assume(run, state, comparison, term->a, zero) &&
           filter_assume(run, state, comparison, term->b, zero);
}

static bool narrow_parts(struct run *run, struct state *state, const struct term *term,
                         struct range range)
{
    if (term->kind == TERM_PLUS && term->type.kind == IR_INTEGER) {
        struct range shifted = range_between(range.low - term->number, range.high - term->number);
        return term->type.is_signed ? filter_narrow(run, state, term->a, shifted)
                                    : narrow_unwrapped(run, state, term->a, shifted, term->type);
    }
    if (term->kind != TERM_OPERATION)
        return true;
    switch (term->opcode) {
    case IR_CONVERT:
        return narrow_unwrapped(run, state, term->a, range, term->type);
    case IR_NEGATE:
        return !term->type.is_signed ||
               filter_narrow(run, state, term->a,
                             (struct range){-range.high, -range.low, range.skips_zero});
    case IR_AND:
    case IR_MULTIPLY:
        return range_has_zero(range) || narrow_both(run, state, term, IR_NOT_EQUAL);
    case IR_OR:
        return !range_is_zero(range) || narrow_both(run, state, term, IR_EQUAL);
    default:
        return true;
    }
}

bool filter_narrow(struct run *run, struct state *state, term_id id, struct range range)
{
    const struct term *term = run_term(run, id);
    struct range now = filter_range(run, state, id);
    if (range_within(now, range) || term->kind == TERM_UNDEFINED)
        return true;
    range = range_meet(now, range);
    if (range.low > range.high)
        return false;
    if (is_comparison(term))
        return filter_assume(run, state, range.low ? term->opcode : ir_negated(term->opcode),
                             term->a, term->b);
    if (!narrow_parts(run, state, term, range))
        return false;
    if (!term->a || !range_within(filter_range(run, state, id), range))
        state_put_fact(&run->pool, state, (struct fact){id, range});
    if (range_is_zero(range) && term->kind == TERM_UNKNOWN)
        sources_rule_out(run, state, id);
    if (term->kind == TERM_ALLOCATION && range_is_zero(range)) {
        *run_object(run, state, id) = (struct object){.root = id};
        state->flags |= STATE_ALLOCATION_FAILED;
    }
    return true;
}
