#include "search/target.h"

#include "search/cells.h"
#include "search/filter.h"

static void describe_object(const struct run *run, const struct term *root,
                            const struct object *object, struct target *target)
{
    if (root->kind == TERM_SYMBOL) {
        target_describe_symbol(run_symbol(run, root), target);
    } else if (root->kind == TERM_LOCAL) {
        const struct ir_local *local = &run->function->locals.items[root->number];
        target->kind = TARGET_STACK;
        target->name = local->name;
        target->declared = local->place;
        target->is_read_only = local->is_read_only;
    } else if (object->flags & OBJECT_ON_STACK) {
        target->kind = TARGET_STACK;
        target->name = object->holder;
    } else if (root->kind == TERM_ALLOCATION && object->birth) {
        target->kind = TARGET_HEAP;
        target->family = object->family;
    }
}

struct target target_of(struct run *run, const struct state *state, struct value pointer)
{
    const struct term *term = run_term(run, pointer.term), *root = run_term(run, term->root);
    struct target target = {.root = term->root, .size = IR_UNKNOWN_SIZE, .birth = pointer.origin};
    term_id base = term->kind == TERM_PLUS && term != root ? term->a : pointer.term;
    if (filter_is_null(run, state, base) || filter_is_null(run, state, term->root)) {
        target.kind = TARGET_NULL;
        target.is_evident = pointer.flags & VALUE_NULL;
        target.may_fail = pointer.flags & VALUE_FAILED;
        return target;
    }
    if (root->kind == TERM_UNDEFINED) {
        target.kind = TARGET_UNDEFINED;
        return target;
    }
    struct object object = run_object_view(run, state, term->root);
    target.status = object.status;
    target.birth = object.birth ? object.birth : pointer.origin;
    target.end = object.end;
    target.use = object.flags & OBJECT_USED ? object.use : NULL;
    target.offset = filter_offset(run, state, pointer.term);
    target.size = cells_object_size(run, state, term->root);
    term_id fallible = run_term(run, base)->flags & TERM_MAY_FAIL ? base : term->root;
    target.may_fail = (run_term(run, fallible)->flags & TERM_MAY_FAIL) &&
                      range_has_zero(filter_range(run, state, fallible));
    describe_object(run, root, &object, &target);
    return target;
}

static const struct term *unconverted(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    while (term->kind == TERM_OPERATION && term->opcode == IR_CONVERT &&
           term->type.bits == run->pointer_type.bits)
        term = run_term(run, term->a);
    return term;
}

static bool is_product(const struct term *term)
{
    return term->kind == TERM_OPERATION && term->opcode == IR_MULTIPLY;
}

bool target_is_past_end(const struct run *run, const struct state *state, term_id pointer,
                        term_id skipped)
{
    const struct term *term = run_term(run, pointer);
    if (term->kind == TERM_PLUS && term->number > 0)
        term = run_term(run, term->a);
    term_id offset = term->kind == TERM_INDEX        ? term->b
                     : term->kind == TERM_ALLOCATION ? skipped
                                                     : 0;
    const struct object *object = offset ? state_find_object(state, term->root) : NULL;
    if (!object || !object->size)
        return false;
    const struct term *a = unconverted(run, offset), *b = unconverted(run, object->size);
    return a == b || (is_product(a) && is_product(b) && a->b == b->b &&
                      unconverted(run, a->a) == unconverted(run, b->a));
}

/* Whether the term moves with the counter and depends on nothing else. */
static bool follows_counter(const struct run *run, term_id id)
{
    while (id != run->counter.term) {
        const struct term *term = run_term(run, id);
        bool is_scaled =
            term->kind == TERM_OPERATION &&
            (term->opcode == IR_CONVERT ||
             (term->opcode == IR_MULTIPLY && run_term(run, term->b)->kind == TERM_NUMBER));
        if (term->kind != TERM_INDEX && term->kind != TERM_PLUS && !is_scaled)
            return false;
        id = term->kind == TERM_INDEX ? term->b : term->a;
    }
    return true;
}

void target_at_last_iteration(struct run *run, const struct state *state, term_id pointer,
                              struct target *target)
{
    const struct counter *counter = &run->counter;
    if (!counter->term || target->size < 0 ||
        !flow_in_loop(run->graph, run->block, counter->loop) || !follows_counter(run, pointer))
        return;
    struct range range = filter_range(run, state, counter->term);
    wide last = counter->rises ? range.high : range.low;
    struct range limits = range_of_type(run_term(run, counter->term)->type);
    if (last == limits.high || (last == limits.low && last))
        return;
    struct state *copy = state_copy(&run->pool, state);
    if (filter_narrow(run, copy, counter->term, range_between(last, last)))
        target->offset = filter_offset(run, copy, pointer);
    state_discard(&run->pool, copy);
}
