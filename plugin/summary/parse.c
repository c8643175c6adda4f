/* Reads what print.c writes, and refuses whatever the engine could not safely apply. */
#include "summary/summary.h"

#include "ir/scanner.h"

enum {
    MOST_EVENTS = 8,
    DEEPEST_READ = 2 * DEEPEST_TERM,
    MOST_LINES = 1 << 14,
};

struct parser {
    struct scanner scanner;
    struct arena *arena;
    const struct summary_names *names;
    struct term_table terms;
    struct summary *summary;
};

static uint32_t below(struct parser *parser, uint64_t count, const char *what)
{
    return scan_index(&parser->scanner, count, what);
}

static bool flag(struct parser *parser)
{
    return below(parser, 2, "flag");
}

static term_id optional_term(struct parser *parser)
{
    return below(parser, parser->terms.all.count, "term");
}

static term_id term(struct parser *parser)
{
    term_id id = optional_term(parser);
    if (!id)
        scan_fail_expected(&parser->scanner, "a term");
    return id;
}

static const char *string(struct parser *parser)
{
    if (scan_accept(&parser->scanner, '-'))
        return NULL;
    const char *read = scan_string(&parser->scanner);
    return string_copy(parser->arena, read, strlen(read));
}

static struct ir_type type(struct parser *parser)
{
    struct ir_type read;
    read.kind = below(parser, IR_POINTER + 1, "kind of type");
    read.bits = below(parser, 65, "width");
    read.is_signed = flag(parser);
    return read;
}

static const struct event *events(struct parser *parser)
{
    struct scanner *scanner = &parser->scanner;
    const struct event *first = NULL, **link = &first;
    scan_expect(scanner, '(');
    for (int count = 0; !scanner->failed && !scan_accept(scanner, ')'); count++) {
        struct event *event = ARENA_NEW(parser->arena, struct event);
        event->kind = below(parser, count < MOST_EVENTS ? EVENT_KIND_COUNT : 0, "kind of event");
        event->time = below(parser, UINT32_MAX, "time");
        struct ir_position position = {.file = string(parser)};
        position.line = below(parser, UINT32_MAX, "line");
        position.column = below(parser, UINT32_MAX, "column");
        if (position.file && !scanner->failed)
            event->place = parser->names->place(parser->names->context, position);
        const char *function = string(parser);
        event->function = function ? function : "";
        event->callee = string(parser);
        const char *name = string(parser);
        event->name = name && *name ? name : NULL;
        *link = event;
        link = &event->inner;
    }
    return first;
}

/* Older writers set this flag on what might never happen, which STATE_OPAQUE now says. */
static void old_opaque_flag(struct parser *parser, struct state *state)
{
    if (flag(parser))
        state->flags |= STATE_OPAQUE;
}

static struct value value(struct parser *parser, struct state *state)
{
    struct value read = {.term = optional_term(parser)};
    read.type = type(parser);
    read.flags = below(parser, 256, "flags");
    old_opaque_flag(parser, state);
    read.origin = events(parser);
    return read;
}

static bool is_well_formed(const struct term *term)
{
    bool is_unary =
        term->opcode == IR_CONVERT || term->opcode == IR_NEGATE || term->opcode == IR_NOT;
    switch (term->kind) {
    case TERM_LOCAL:
        return false;
    case TERM_PARAMETER:
        return term->number >= 0 && !term->a && !term->b;
    case TERM_INITIAL:
    case TERM_PLUS:
        return term->a && !term->b && term->type.bits;
    case TERM_INDEX:
        return term->a && term->b;
    case TERM_OPERATION:
        if (!term->a || !term->type.bits)
            return false;
        return term->opcode == IR_CALL ||
               (term->opcode >= IR_CONVERT && term->opcode <= IR_DIFFERENCE &&
                term->opcode != IR_OFFSET && is_unary == !term->b);
    default:
        return !term->a && !term->b;
    }
}

static void parse_term(struct parser *parser)
{
    struct term read = {.kind = below(parser, TERM_KIND_COUNT, "kind of term")};
    read.opcode = below(parser, IR_OPCODE_COUNT, "operation");
    read.flags = below(parser, 256, "flags") & TERM_EXPORTED_FLAGS;
    read.type = type(parser);
    read.bucket = below(parser, 64, "bucket");
    read.a = optional_term(parser);
    read.b = optional_term(parser);
    read.number = scan_number(&parser->scanner);
    read.field = string(parser);
    if (read.kind == TERM_SYMBOL) {
        /* A symbol that this unit lacks is some object that it cannot name. */
        read.number =
            read.field ? parser->names->symbol(parser->names->context, read.field) : IR_NONE;
        read.kind = read.number == IR_NONE ? TERM_UNKNOWN : TERM_SYMBOL;
        read.field = NULL;
    }
    term_id id = terms_add(&parser->terms, read);
    if (!is_well_formed(&read) || parser->terms.all.items[id].depth > DEEPEST_READ)
        scan_fail(&parser->scanner, "malformed term");
}

static void parse_outcome(struct parser *parser)
{
    struct outcome read = {0};
    old_opaque_flag(parser, &read.state);
    read.state.flags |= flag(parser) ? STATE_COMPARED_TEXT : 0;
    read.state.flags |= below(parser, 1 << 16, "flags");
    read.state.dirty = (uint64_t)scan_number(&parser->scanner);
    read.state.written = (uint64_t)scan_number(&parser->scanner);
    struct copy *copy = &read.state.copy;
    copy->to = optional_term(parser);
    copy->from = optional_term(parser);
    copy->size = copy->from ? optional_term(parser) : below(parser, 1, "term");
    copy->may_overlap = flag(parser);
    copy->event = events(parser);
    read.result = value(parser, &read.state);
    if (parser->summary->outcomes.count == MOST_OUTCOMES)
        scan_fail(&parser->scanner, "more than %d outcomes", MOST_OUTCOMES);
    else
        VECTOR_PUSH(parser->arena, &parser->summary->outcomes, read);
}

static wide bound(struct parser *parser)
{
    bool is_negative = flag(parser);
    int64_t bits = scan_number(&parser->scanner);
    return is_negative ? (wide)bits : (wide)(uint64_t)bits;
}

static void parse_fact(struct parser *parser, struct state *state)
{
    struct fact read = {.term = term(parser)};
    read.range.low = bound(parser);
    read.range.high = bound(parser);
    read.range.skips_zero = flag(parser);
    VECTOR_PUSH(parser->arena, &state->facts, read);
}

static void parse_object(struct parser *parser, struct state *state)
{
    struct object read = {.root = term(parser)};
    read.status = below(parser, OBJECT_STATUS_COUNT, "status");
    read.flags = below(parser, 1 << 16, "flags");
    read.size = optional_term(parser);
    read.released_at = (int32_t)scan_number(&parser->scanner);
    read.extent = (int32_t)below(parser, INT32_MAX, "extent");
    read.used_at = below(parser, UINT32_MAX, "time");
    read.dirty = (uint64_t)scan_number(&parser->scanner);
    old_opaque_flag(parser, state);
    read.family = string(parser);
    read.holder = string(parser);
    read.birth = events(parser);
    read.end = events(parser);
    read.use = events(parser);
    VECTOR_PUSH(parser->arena, &state->objects, read);
}

static void parse_cell(struct parser *parser, struct state *state)
{
    struct slot read = {.base = term(parser)};
    read.offset = (int32_t)scan_number(&parser->scanner);
    read.bucket = below(parser, 64, "bucket");
    read.value = value(parser, state);
    if (!read.value.term || !read.value.type.bits)
        scan_fail(&parser->scanner, "a cell without a value");
    VECTOR_PUSH(parser->arena, &state->slots, read);
}

static void parse_line(struct parser *parser)
{
    struct scanner *scanner = &parser->scanner;
    struct summary *summary = parser->summary;
    struct state *state = summary->outcomes.count ? &VECTOR_LAST(&summary->outcomes).state : NULL;
    if (scan_keyword(scanner, "parameters")) {
        summary->parameter_count = below(parser, UINT32_MAX, "count");
    } else if (scan_keyword(scanner, "term")) {
        parse_term(parser);
    } else if (scan_keyword(scanner, "outcome")) {
        parse_outcome(parser);
    } else if (state && scan_keyword(scanner, "fact")) {
        parse_fact(parser, state);
    } else if (state && scan_keyword(scanner, "object")) {
        parse_object(parser, state);
    } else if (state && scan_keyword(scanner, "cell")) {
        parse_cell(parser, state);
    } else if (scan_keyword(scanner, "callback")) {
        VECTOR_PUSH(parser->arena, &summary->callbacks, term(parser));
    } else if (scan_keyword(scanner, "unknown")) {
        const char *name = string(parser);
        VECTOR_PUSH(parser->arena, &summary->unknown_calls, name ? name : "");
    } else {
        scan_fail_expected(scanner, "a line of a summary");
    }
    scan_end_of_line(scanner);
}

const struct summary *summary_parse(struct arena *arena, const char *path, const char *text,
                                    size_t length, const struct summary_names *names,
                                    struct text *error)
{
    struct arena scratch = {0};
    struct parser parser = {scanner_start(path, text, length, error), arena, names,
                            .summary = ARENA_NEW(arena, struct summary)};
    terms_init(&parser.terms, &scratch);
    for (int lines = 0; !parser.scanner.failed && scan_line(&parser.scanner); lines++)
        if (lines == MOST_LINES)
            scan_fail(&parser.scanner, "a summary has at most %d lines", MOST_LINES);
        else
            parse_line(&parser);
    uint32_t count = parser.terms.all.count;
    parser.summary->terms.items =
        arena_copy(arena, parser.terms.all.items, count * sizeof(struct term));
    parser.summary->terms.count = parser.summary->terms.capacity = count;
    terms_free(&parser.terms);
    arena_free(&scratch);
    return scanner_finish(&parser.scanner) ? parser.summary : NULL;
}
