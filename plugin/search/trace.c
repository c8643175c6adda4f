#include "search/trace.h"

static void print_term(const struct run *run, struct text *out, term_id id)
{
    const struct term *term = run_term(run, id);
    const char *name = NULL;
    switch (term->kind) {
    case TERM_NUMBER:
        text_format(out, "%lld", (long long)term->number);
        break;
    case TERM_UNDEFINED:
        text_add(out, "undefined");
        break;
    case TERM_PARAMETER:
        name = run->function->values.items[term->number].name;
        text_format(out, "%s", name ? name : "parameter");
        break;
    case TERM_LOCAL:
        name = run->function->locals.items[term->number].name;
        text_format(out, "&%s", name ? name : "temporary");
        break;
    case TERM_SYMBOL:
        name = run_symbol(run, term)->kind == IR_STRING ? "literal" : run_symbol(run, term)->name;
        text_format(out, "&%s", name);
        break;
    case TERM_INITIAL:
    case TERM_PLUS:
        text_add(out, term->kind == TERM_INITIAL ? "[" : "(");
        print_term(run, out, term->a);
        text_format(out, "%+lld%s", (long long)term->number,
                    term->kind == TERM_INITIAL ? "]" : ")");
        break;
    case TERM_INDEX:
        print_term(run, out, term->a);
        text_format(out, "+t%u", term->b);
        break;
    default:
        text_format(out, "%s%u", term->kind == TERM_ALLOCATION ? "new" : "t", id);
    }
}

static void print_slot(const struct run *run, struct text *out, const struct slot *slot)
{
    text_add(out, "    ");
    if (slot->base == NAMES) {
        const char *name = run->function->values.items[slot->offset].name;
        text_format(out, "%%%s%s%d", name ? name : "", name ? "." : "", slot->offset);
    } else {
        text_add(out, "[");
        print_term(run, out, slot->base);
        text_format(out, "%+d]", slot->offset);
    }
    text_add(out, " = ");
    print_term(run, out, slot->value.term);
    text_add(out, slot->value.flags & VALUE_NULL ? " null\n" : "\n");
}

static void print_state(const struct run *run, struct text *out, const struct state *state)
{
    static const char *const statuses[] = {"", " owned", " released", " ended"};
    VECTOR_EACH (slot, &state->slots)
        print_slot(run, out, slot);
    VECTOR_EACH (object, &state->objects) {
        text_add(out, "    object ");
        print_term(run, out, object->root);
        text_format(
            out, "%s%s%s%s\n", statuses[object->status], object->flags & OBJECT_USED ? " used" : "",
            object->flags & OBJECT_ESCAPED ? " escaped" : "", object->dirty ? " dirty" : "");
    }
    VECTOR_EACH (fact, &state->facts) {
        text_add(out, "    ");
        print_term(run, out, fact->term);
        text_format(
            out, " in %lld..%s%llu%s\n", (long long)fact->range.low,
            fact->range.high < 0 ? "-" : "",
            (unsigned long long)(fact->range.high < 0 ? -fact->range.high : fact->range.high),
            fact->range.skips_zero ? " but 0" : "");
    }
}

void trace_block(struct run *run, const state_vector *states)
{
    struct text *out = run->sink->trace;
    text_format(out, "%s b%u:\n", ir_function_name(run->unit, run->function), run->block);
    for (uint32_t i = 0; i < states->count; i++) {
        text_format(out, "  state %u\n", i + 1);
        print_state(run, out, states->items[i]);
    }
}
