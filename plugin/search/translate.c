#include "search/translate.h"

#include "search/cells.h"
#include "search/escape.h"
#include "search/operate.h"

struct translation translation_start(struct run *run, struct state *state, const struct call *call,
                                     const struct summary *summary)
{
    VECTOR_RESERVE(&run->arena, &run->translated, summary->terms.count);
    for (uint32_t i = 0; i < summary->terms.count; i++)
        run->translated.items[i].term = 0;
    return (struct translation){run, state, call, summary, .values = run->translated.items};
}

static struct value translate_parameter(struct translation *translation, const struct term *term)
{
    struct run *run = translation->run;
    if (term->number >= translation->call->count ||
        translation->call->arguments[term->number].value.type.kind == IR_OTHER)
        return run_unknown(run, term->type, TERM_VAGUE);
    struct value value = translation->call->arguments[term->number].value;
    value.term = operate_convert(run, translation->state, value.term, term->type);
    return value;
}

static struct value translate_initial(struct translation *translation, const struct term *term)
{
    struct run *run = translation->run;
    term_id base = translate(translation, term->a).term;
    struct value value =
        cells_load(run, translation->state,
                   (struct access){base, term->number, term->type, term->bucket, term->field});
    /* Unknown code in the callee may have filled in what is null here. */
    const struct term *holder = run_root(run, base);
    bool is_constant =
        holder->kind == TERM_SYMBOL && (run->around->usage[holder->number] & USAGE_CONSTANT);
    if ((term->flags & TERM_READ_LATE) && !is_constant && term->type.kind == IR_POINTER &&
        ((value.flags & VALUE_NULL) || run_term(run, value.term)->kind == TERM_NUMBER) &&
        !escape_is_private(run, translation->state, run_term(run, base)->root))
        return run_unknown(run, term->type, TERM_VAGUE);
    return value;
}

static struct value translate_derived(struct translation *translation, const struct term *term)
{
    struct run *run = translation->run;
    struct state *state = translation->state;
    struct value value = translate(translation, term->a);
    term_id a = value.term, b = term->b ? translate(translation, term->b).term : 0;
    if (term->kind == TERM_INDEX) {
        value.term = term->flags & TERM_MAY_FAIL
                         ? operate_inside(run, state, a, range_between(0, INT32_MAX), TERM_MAY_FAIL)
                         : operate_offset(run, state, a, b);
        return value;
    }
    if (term->kind == TERM_PLUS && term->type.kind == IR_POINTER) {
        value.term = terms_plus(&run->terms, a, term->number, run->pointer_type);
        return value;
    }
    if (term->kind == TERM_PLUS) {
        a = operate(run, state, IR_ADD, term->type, a, terms_number(&run->terms, term->number));
    } else if (term->opcode == IR_CONVERT) {
        a = operate_convert(run, state, a, term->type);
    } else if (term->opcode == IR_DIFFERENCE) {
        a = operate_difference(run, state, a, b);
    } else if (term->opcode != IR_CALL) {
        a = operate(run, state, term->opcode, term->type, a, b);
    } else if (run_term(run, a)->depth < DEEPEST_TERM && run_term(run, b)->depth < DEEPEST_TERM) {
        a = terms_intern(&run->terms, (struct term){TERM_OPERATION, IR_CALL, .type = term->type,
                                                    .a = a, .b = b});
    } else {
        a = run_unknown(run, term->type, 0).term;
    }
    return (struct value){.term = a};
}

static struct value translate_new(struct translation *translation, const struct term *term)
{
    struct run *run = translation->run;
    switch (term->kind) {
    case TERM_NUMBER:
        return (struct value){.term = terms_number(&run->terms, term_number(term))};
    case TERM_UNDEFINED:
        return (struct value){.term = run_undefined(run)};
    case TERM_PARAMETER:
        return translate_parameter(translation, term);
    case TERM_INITIAL:
        return translate_initial(translation, term);
    case TERM_SYMBOL:
        return (struct value){.term = run_symbol_term(run, (uint32_t)term->number)};
    case TERM_ALLOCATION:
        return (struct value){
            .term = run_new_term(run, (struct term){.kind = TERM_ALLOCATION,
                                                    .flags = term->flags & TERM_MAY_FAIL,
                                                    .type = run->pointer_type,
                                                    .site = run->at})};
    case TERM_PLUS:
    case TERM_INDEX:
    case TERM_OPERATION:
        return translate_derived(translation, term);
    default:
        return run_unknown(run, term->type, term->flags & TERM_EXPORTED_FLAGS);
    }
}

struct value translate(struct translation *translation, term_id id)
{
    if (!translation->values[id].term) {
        const struct term *term = &translation->summary->terms.items[id];
        translation->values[id] = translate_new(translation, term);
        translation->values[id].type = term->type;
    }
    return translation->values[id];
}
