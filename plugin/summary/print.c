/* A summary as lines of numbers and quoted strings; parse.c reads the same fields. */
#include "summary/summary.h"

#include "ir/scanner.h"

struct printer {
    struct text *out;
    const struct ir_unit *unit;
    struct arena arena;
};

const char *summary_symbol_name(struct arena *arena, const struct ir_unit *unit, uint32_t symbol)
{
    const struct ir_symbol *entry = &unit->symbols.items[symbol];
    if (entry->link_name)
        return entry->link_name;
    if (entry->linkage != IR_STATIC && entry->kind != IR_STRING)
        return entry->name;
    return string_format(arena, "%s@%s", entry->name, unit->positions.items[entry->place].file);
}

static void number(struct printer *printer, int64_t value)
{
    text_add(printer->out, " ");
    print_number(printer->out, value);
}

static void string(struct printer *printer, const char *value)
{
    text_add(printer->out, " ");
    if (value)
        print_quoted(printer->out, value);
    else
        text_add(printer->out, "-");
}

static void type(struct printer *printer, struct ir_type value)
{
    number(printer, value.kind);
    number(printer, value.bits);
    number(printer, value.is_signed);
}

static void events(struct printer *printer, const struct event *event)
{
    text_add(printer->out, " (");
    for (; event; event = event->inner) {
        const struct ir_position *position = &printer->unit->positions.items[event->place];
        number(printer, event->kind);
        number(printer, event->time);
        string(printer, event->place ? position->file : NULL);
        number(printer, position->line);
        number(printer, position->column);
        string(printer, event->function);
        string(printer, event->callee);
        string(printer, event_subject(&printer->arena, printer->unit, event));
    }
    text_add(printer->out, " )");
}

/* Format 1 has flags that are no longer used. */
static void retired_flag(struct printer *printer)
{
    number(printer, 0);
}

static void value(struct printer *printer, struct value content)
{
    number(printer, content.term);
    type(printer, content.type);
    number(printer, content.flags);
    retired_flag(printer);
    events(printer, content.origin);
}

static void print_term(struct printer *printer, const struct term *term)
{
    text_add(printer->out, "term");
    number(printer, term->kind);
    number(printer, term->opcode);
    number(printer, term->flags & TERM_EXPORTED_FLAGS);
    type(printer, term->type);
    number(printer, term->bucket);
    number(printer, term->a);
    number(printer, term->b);
    bool is_symbol = term->kind == TERM_SYMBOL;
    number(printer, is_symbol ? 0 : term->number);
    string(printer,
           is_symbol ? summary_symbol_name(&printer->arena, printer->unit, (uint32_t)term->number)
                     : term->field);
    text_add(printer->out, "\n");
}

static void print_object(struct printer *printer, const struct object *object)
{
    text_add(printer->out, "object");
    int64_t fields[] = {object->root,    object->status,        object->flags,
                        object->size,    object->released_at,   object->extent,
                        object->used_at, (int64_t)object->dirty};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        number(printer, fields[i]);
    retired_flag(printer);
    string(printer, object->family);
    string(printer, object->holder);
    events(printer, object->birth);
    events(printer, object->end);
    events(printer, object->use);
    text_add(printer->out, "\n");
}

static void print_outcome(struct printer *printer, const struct outcome *outcome)
{
    const struct state *state = &outcome->state;
    text_add(printer->out, "outcome");
    retired_flag(printer);
    retired_flag(printer);
    int64_t fields[] = {state->flags,           (int64_t)state->dirty, (int64_t)state->written,
                        state->copy.to,         state->copy.from,      state->copy.size,
                        state->copy.may_overlap};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        number(printer, fields[i]);
    events(printer, state->copy.event);
    value(printer, outcome->result);
    text_add(printer->out, "\n");
    VECTOR_EACH (fact, &state->facts) {
        /* Each bound as its sign and its low 64 bits. */
        text_add(printer->out, "fact");
        number(printer, fact->term);
        number(printer, fact->range.low < 0);
        number(printer, (int64_t)fact->range.low);
        number(printer, fact->range.high < 0);
        number(printer, (int64_t)fact->range.high);
        number(printer, fact->range.skips_zero);
        text_add(printer->out, "\n");
    }
    VECTOR_EACH (object, &state->objects)
        print_object(printer, object);
    VECTOR_EACH (slot, &state->slots) {
        text_add(printer->out, "cell");
        number(printer, slot->base);
        number(printer, slot->offset);
        number(printer, slot->bucket);
        value(printer, slot->value);
        text_add(printer->out, "\n");
    }
}

void summary_print(struct text *text, const struct ir_unit *unit, const struct summary *summary)
{
    struct printer printer = {text, unit, {0}};
    text_format(text, "parameters %u\n", summary->parameter_count);
    for (uint32_t i = 1; i < summary->terms.count; i++)
        print_term(&printer, &summary->terms.items[i]);
    VECTOR_EACH (outcome, &summary->outcomes)
        print_outcome(&printer, outcome);
    VECTOR_EACH (callback, &summary->callbacks)
        text_format(text, "callback %u\n", *callback);
    VECTOR_EACH (name, &summary->unknown_calls) {
        text_add(text, "unknown");
        string(&printer, *name);
        text_add(text, "\n");
    }
    arena_free(&printer.arena);
}
