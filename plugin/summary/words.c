/* A summary in plain words. */
#include "summary/summary.h"

#include "ir/conditions.h"
#include "ir/names.h"

struct wording {
    struct arena *arena;
    const struct ir_unit *unit;
    const struct term *terms;
    const char *const *arguments;
    uint32_t argument_count;
};

static const char *number_text(struct arena *arena, wide number)
{
    return number < 0 ? string_format(arena, "%lld", (long long)number)
                      : string_format(arena, "%llu", (unsigned long long)number);
}

static const char *term_name(const struct wording *wording, term_id id);

static const char *cell_name(const struct wording *wording, term_id base, int64_t offset,
                             const char *field)
{
    const char *address = term_name(wording, base);
    if (address && offset && !field)
        field = string_format(wording->arena, "<byte %lld>", (long long)offset);
    return ir_member_name(wording->arena, address, field);
}

static const char *operation_name(const struct wording *wording, const struct term *term)
{
    const char *sign = ir_operator_sign(term->opcode);
    const char *a = term_name(wording, term->a), *b = term->b ? term_name(wording, term->b) : NULL;
    if (term->opcode == IR_CONVERT)
        return a;
    return a && b && sign ? string_format(wording->arena, "(%s %s %s)", a, sign, b) : NULL;
}

static const char *term_name(const struct wording *wording, term_id id)
{
    const struct term *term = &wording->terms[id];
    const char *base;
    switch (term->kind) {
    case TERM_NUMBER:
        return number_text(wording->arena, term_number(term));
    case TERM_PARAMETER:
        return term->number < wording->argument_count ? wording->arguments[term->number] : NULL;
    case TERM_SYMBOL:
        return ir_operand_name(wording->arena, wording->unit, NULL,
                               (struct ir_operand){IR_SYMBOL, (uint32_t)term->number, 0});
    case TERM_INITIAL:
        return cell_name(wording, term->a, term->number, term->field);
    case TERM_PLUS:
        base = term_name(wording, term->a);
        return base
                   ? string_format(wording->arena, "%s %c %llu", base, term->number < 0 ? '-' : '+',
                                   term->number < 0 ? -(unsigned long long)term->number
                                                    : (unsigned long long)term->number)
                   : NULL;
    case TERM_OPERATION:
        return operation_name(wording, term);
    default:
        return NULL;
    }
}

const char *summary_term_name(struct arena *arena, const struct ir_unit *unit,
                              const struct term *terms, term_id term, const char *const *arguments,
                              uint32_t argument_count)
{
    return term_name(&(struct wording){arena, unit, terms, arguments, argument_count}, term);
}

static const char *range_words(struct arena *arena, const struct term *term, struct range range)
{
    struct range limits = range_of_type(term->type);
    if (term->type.kind == IR_POINTER)
        return range_is_zero(range) ? "null" : range_has_zero(range) ? NULL : "not null";
    if (term->kind == TERM_OPERATION && term->type.bits == 1)
        return range.low ? "true" : "false";
    if (range_is_single(range))
        return number_text(arena, range.low);
    const char *low = number_text(arena, range.low), *high = number_text(arena, range.high);
    if (range.low <= limits.low)
        return range.high < limits.high ? string_format(arena, "at most %s", high) : "not 0";
    return range.high >= limits.high ? string_format(arena, "at least %s", low)
                                     : string_format(arena, "from %s to %s", low, high);
}

static const char *value_words(const struct wording *wording, const struct state *outcome,
                               struct value value)
{
    const struct term *term = &wording->terms[value.term];
    if (term->kind == TERM_NUMBER && !term->number && value.type.kind == IR_POINTER)
        return value.flags & VALUE_FAILED ? "null, as an allocation failed" : "null";
    const char *name = term_name(wording, value.term);
    if (name)
        return term->kind == TERM_NUMBER ? name : string_format(wording->arena, "'%s'", name);
    VECTOR_EACH (object, &outcome->objects)
        if (object->root == term->root && object->status == OBJECT_OWNED)
            return string_format(wording->arena, "a new object, to be released by '%s'",
                                 object->family ? object->family : "its destructor");
        else if (object->root == term->root && object->status != OBJECT_PLAIN)
            return "a dangling pointer";
    name = term->root != value.term ? term_name(wording, term->root) : NULL;
    if (name)
        return string_format(wording->arena, "a pointer into '%s'", name);
    VECTOR_EACH (fact, &outcome->facts)
        if (fact->term == value.term && (name = range_words(wording->arena, term, fact->range)))
            return string_format(wording->arena, "a value that is %s", name);
    return "an unknown value";
}

static void describe_object(const struct wording *wording, const struct object *object,
                            struct outcome_words *words)
{
    struct arena *arena = wording->arena;
    const char *name = term_name(wording, object->root);
    if (!name)
        return;
    if (object->flags & OBJECT_USED)
        VECTOR_PUSH(arena, &words->requires,
                    object->extent ? string_format(arena, "'%s' to point to at least %d bytes",
                                                   name, object->extent)
                                   : string_format(arena, "'%s' to be valid", name));
    if (object->status == OBJECT_RELEASED)
        VECTOR_PUSH(arena, &words->frees, string_format(arena, "'%s'", name));
    else if ((object->flags & (OBJECT_ESCAPED | OBJECT_BLURRED)) == OBJECT_ESCAPED)
        VECTOR_PUSH(arena, &words->keeps, string_format(arena, "perhaps '%s'", name));
    else if (object->flags & (OBJECT_CONTENTS_ESCAPED | OBJECT_BLURRED))
        VECTOR_PUSH(arena, &words->keeps, string_format(arena, "perhaps what '%s' holds", name));
    if (object->dirty)
        VECTOR_PUSH(arena, &words->writes, string_format(arena, "unknown data through '%s'", name));
}

/* A cell's member name is known if the callee ever loaded it, or else stored null there. */
static const char *slot_name(const struct wording *wording, const struct summary *summary,
                             const struct slot *slot)
{
    const char *field = NULL;
    VECTOR_EACH (term, &summary->terms)
        if (term->kind == TERM_INITIAL && term->a == slot->base && term->number == slot->offset)
            field = term->field;
    const struct event *origin = slot->value.origin;
    const char *name =
        origin && origin->stored ? event_subject(wording->arena, wording->unit, origin) : NULL;
    return field || !name ? cell_name(wording, slot->base, slot->offset, field) : name;
}

static struct outcome_words describe_outcome(const struct wording *wording,
                                             const struct summary *summary,
                                             const struct outcome *outcome)
{
    struct arena *arena = wording->arena;
    struct outcome_words words = {0};
    VECTOR_EACH (fact, &outcome->state.facts) {
        const char *name = term_name(wording, fact->term);
        const char *range = range_words(arena, &wording->terms[fact->term], fact->range);
        if (name && range)
            VECTOR_PUSH(arena, &words.when, string_format(arena, "'%s' is %s", name, range));
    }
    VECTOR_EACH (object, &outcome->state.objects)
        describe_object(wording, object, &words);
    VECTOR_EACH (slot, &outcome->state.slots) {
        const char *name =
            term_name(wording, slot->base) ? slot_name(wording, summary, slot) : NULL;
        const char *value = value_words(wording, &outcome->state, slot->value);
        bool is_kept = slot->value.type.kind == IR_POINTER &&
                       term_is_supplied(&wording->terms[wording->terms[slot->value.term].root]);
        if (is_kept)
            VECTOR_PUSH(arena, &words.keeps,
                        name ? string_format(arena, "%s in '%s'", value, name)
                             : string_format(arena, "%s in a new object", value));
        else if (name)
            VECTOR_PUSH(arena, &words.writes, string_format(arena, "%s to '%s'", value, name));
    }
    if (outcome->result.term)
        words.returns = value_words(wording, &outcome->state, outcome->result);
    return words;
}

struct summary_words summary_describe(struct arena *arena, const struct ir_unit *unit,
                                      const struct ir_function *function,
                                      const struct summary *summary)
{
    const char **names = ARENA_ARRAY(arena, const char *, function->parameter_count);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        names[i] = function->values.items[i].name;
        if (!names[i])
            names[i] = i == 0 && function->returns_aggregate
                           ? "&result"
                           : string_format(arena, "argument%u", i + 1);
    }
    struct wording wording = {arena, unit, summary->terms.items, names, function->parameter_count};
    struct summary_words words = {.unknown_calls = summary->unknown_calls};
    VECTOR_EACH (outcome, &summary->outcomes)
        VECTOR_PUSH(arena, &words.outcomes, describe_outcome(&wording, summary, outcome));
    return words;
}

static void print_lines(struct text *text, const char *verb, const string_vector *lines)
{
    VECTOR_EACH (line, lines)
        text_format(text, "    %s %s\n", verb, *line);
}

void summary_explain(struct text *text, const struct ir_unit *unit,
                     const struct ir_function *function, const struct summary *summary)
{
    struct arena arena = {0};
    struct summary_words words = summary_describe(&arena, unit, function, summary);
    if (!words.outcomes.count)
        text_add(text, "  it never returns\n");
    VECTOR_EACH (outcome, &words.outcomes) {
        text_add(text, outcome->when.count        ? "  when "
                       : words.outcomes.count > 1 ? "  sometimes"
                                                  : "  always");
        for (uint32_t i = 0; i < outcome->when.count; i++)
            text_format(text, "%s%s", i ? " and " : "", outcome->when.items[i]);
        text_add(text, ", it\n");
        print_lines(text, "requires", &outcome->requires);
        print_lines(text, "frees", &outcome->frees);
        print_lines(text, "keeps", &outcome->keeps);
        print_lines(text, "writes", &outcome->writes);
        text_format(text, "    returns%s%s\n", outcome->returns ? " " : "",
                    outcome->returns ? outcome->returns : "");
    }
    for (uint32_t i = 0; i < words.unknown_calls.count; i++)
        text_format(text, "%s%s", i ? ", " : "  the analysis was limited by unknown calls: ",
                    words.unknown_calls.items[i]);
    text_add(text, words.unknown_calls.count ? "\n" : "");
    arena_free(&arena);
}
