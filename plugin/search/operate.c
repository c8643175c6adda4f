#include "search/operate.h"

#include "search/escape.h"
#include "search/filter.h"

/* Masks below this leave too few bits to hold an address. */
enum {
    SMALL_MASK = 4096
};

static bool is_address(const struct run *run, term_id term)
{
    return run_term(run, term)->type.kind == IR_POINTER;
}

static term_id unknown_in(struct run *run, struct state *state, struct ir_type type,
                          struct range range)
{
    term_id term = run_unknown(run, type, TERM_VAGUE).term;
    filter_narrow(run, state, term, range);
    return term;
}

static term_id operation(struct run *run, struct state *state, enum ir_opcode opcode,
                         struct ir_type type, term_id a, term_id b)
{
    term_id term = terms_intern(
        &run->terms,
        (struct term){.kind = TERM_OPERATION, .opcode = opcode, .type = type, .a = a, .b = b});
    if (run_term(run, term)->depth <= DEEPEST_TERM)
        return term;
    return unknown_in(run, state, type, filter_range(run, state, term));
}

static term_id plus(struct run *run, struct state *state, term_id a, wide addend,
                    struct ir_type type)
{
    if (is_address(run, a) && type.bits == run->pointer_type.bits && !type.is_signed)
        type = run->pointer_type;
    else if (type.bits >= run->pointer_type.bits)
        escape_pointer(run, state, a);
    term_id term = terms_plus(&run->terms, a, (int64_t)addend, type);
    if (run_term(run, term)->depth <= DEEPEST_TERM || type.kind == IR_POINTER)
        return term;
    return unknown_in(run, state, type, filter_range(run, state, term));
}

static bool is_commutative(enum ir_opcode opcode)
{
    return opcode == IR_ADD || opcode == IR_MULTIPLY || opcode == IR_AND || opcode == IR_OR ||
           opcode == IR_XOR;
}

static term_id compare(struct run *run, struct state *state, enum ir_opcode opcode,
                       struct ir_type type, term_id a, term_id b)
{
    enum truth truth = filter_decide(run, state, opcode, a, b);
    if (truth != TRUTH_MAYBE)
        return terms_number(&run->terms, truth == TRUTH_YES);
    return operation(run, state, opcode, type, a, b);
}

static term_id with_constant(struct run *run, struct state *state, enum ir_opcode opcode,
                             struct ir_type type, term_id a, wide number)
{
    if (opcode == IR_ADD || opcode == IR_SUBTRACT)
        return plus(run, state, a, opcode == IR_ADD ? number : -number, type);
    if (number == 1 && (opcode == IR_MULTIPLY || opcode == IR_DIVIDE))
        return a;
    if (number == 1 && opcode == IR_XOR &&
        range_within(filter_range(run, state, a), range_between(0, 1)))
        return compare(run, state, IR_EQUAL, type, a, terms_number(&run->terms, 0));
    return 0;
}

term_id operate(struct run *run, struct state *state, enum ir_opcode opcode, struct ir_type type,
                term_id a, term_id b)
{
    if (opcode >= IR_EQUAL)
        return compare(run, state, opcode, type, a, b);
    if (opcode == IR_NOT && type.bits == 1)
        return compare(run, state, IR_EQUAL, type, a, terms_number(&run->terms, 0));
    if (is_commutative(opcode) && run_term(run, b)->kind != TERM_NUMBER &&
        (a > b || run_term(run, a)->kind == TERM_NUMBER)) {
        term_id first = b;
        b = a;
        a = first;
    }
    const struct term *left = run_term(run, a), *right = run_term(run, b ? b : a);
    if (right->kind == TERM_NUMBER && left->kind == TERM_NUMBER) {
        struct range folded = range_operate(opcode, type, filter_range(run, state, a),
                                            range_between(term_number(right), term_number(right)));
        if (range_is_single(folded))
            return terms_number(&run->terms, folded.low);
    } else if (right->kind == TERM_NUMBER) {
        term_id simple = with_constant(run, state, opcode, type, a, term_number(right));
        if (simple)
            return simple;
    }
    if (opcode == IR_SUBTRACT && left->root == right->root)
        return operate_convert(run, state, operate_difference(run, state, a, b), type);
    if (!(opcode == IR_AND && right->kind == TERM_NUMBER && (uint64_t)right->number < SMALL_MASK)) {
        escape_pointer(run, state, a);
        escape_pointer(run, state, b);
    }
    return operation(run, state, opcode, type, a, b);
}

term_id operate_convert(struct run *run, struct state *state, term_id a, struct ir_type type)
{
    struct term *term = &run->terms.all.items[a];
    if (term->kind == TERM_NUMBER)
        return terms_number(&run->terms, range_wrap_number(term_number(term), type));
    if (term->kind == TERM_OPERATION && term->opcode == IR_CONVERT && type.bits <= term->type.bits)
        return operate_convert(run, state, term->a, type);
    bool fits = term->type.is_signed == type.is_signed
                    ? term->type.bits <= type.bits
                    : type.is_signed && term->type.bits < type.bits;
    if (fits && type.kind == IR_POINTER && term->type.bits == type.bits && term_is_supplied(term))
        term->type.kind = IR_POINTER; /* the caller's integer turns out to hold an address */
    if (fits || range_within(filter_range(run, state, a), range_of_type(type)))
        return a;
    if (type.bits >= run->pointer_type.bits)
        escape_pointer(run, state, a);
    return operation(run, state, IR_CONVERT, type, a, 0);
}

static term_id indexed(struct run *run, struct state *state, term_id pointer, term_id bytes,
                       uint8_t flags)
{
    const struct term *term = run_term(run, pointer);
    int64_t addend = 0;
    if (term->kind == TERM_PLUS && term->root != pointer) {
        addend = term->number;
        term = run_term(run, term->a);
    }
    if (term->kind == TERM_INDEX)
        bytes = operate(run, state, IR_ADD, run->offset_type,
                        operate_convert(run, state, term->b, run->offset_type),
                        operate_convert(run, state, bytes, run->offset_type));
    if (addend && flags) {
        /* What may be null must be one term, with nothing added. */
        bytes = plus(run, state, bytes, addend, run->offset_type);
        addend = 0;
    }
    term_id index = terms_intern(&run->terms, (struct term){.kind = TERM_INDEX,
                                                            .flags = flags,
                                                            .type = run->pointer_type,
                                                            .a = term->root,
                                                            .b = bytes});
    return terms_plus(&run->terms, index, addend, run->pointer_type);
}

term_id operate_offset(struct run *run, struct state *state, term_id pointer, term_id bytes)
{
    struct range range = filter_range(run, state, bytes);
    if (range_is_single(range))
        return terms_plus(&run->terms, pointer, (int64_t)range.low, run->pointer_type);
    /* `(char *)0 + address` */
    if (is_address(run, bytes))
        escape_pointer(run, state, bytes);
    /* `old + (new - old)` is in the new object. */
    const struct term *step = run_term(run, bytes);
    if (step->kind == TERM_OPERATION && step->opcode == IR_CONVERT)
        step = run_term(run, step->a);
    if (step->kind == TERM_OPERATION && step->opcode == IR_DIFFERENCE &&
        run_term(run, step->b)->root == run_term(run, pointer)->root) {
        escape_pointer(run, state, step->a);
        return run_unknown(run, run->pointer_type, TERM_VAGUE).term;
    }
    return indexed(run, state, pointer, bytes, 0);
}

term_id operate_inside(struct run *run, struct state *state, term_id pointer, struct range range,
                       uint8_t flags)
{
    term_id bytes = run_unknown(run, run->offset_type, 0).term;
    filter_narrow(run, state, bytes, range);
    return indexed(run, state, pointer, bytes, flags);
}

term_id operate_difference(struct run *run, struct state *state, term_id a, term_id b)
{
    const struct term *left = run_term(run, a), *right = run_term(run, b);
    if (left->root != right->root)
        return operation(run, state, IR_DIFFERENCE, run->offset_type, a, b);
    struct range range = range_operate(IR_SUBTRACT, run->offset_type, filter_offset(run, state, a),
                                       filter_offset(run, state, b));
    if (a == b || range_is_single(range))
        return terms_number(&run->terms, a == b ? 0 : range.low);
    if (left->kind == TERM_INDEX && b == left->a)
        return operate_convert(run, state, left->b, run->offset_type);
    return unknown_in(run, state, run->offset_type, range);
}
