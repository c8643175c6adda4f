#include "ir/parse.h"

#include "ir/print.h"
#include "ir/scanner.h"
#include "ir/syntax.h"
#include "ir/verify.h"

#define MOST_BYTES ((size_t)1 << 31)
#define SPARE_VALUES (1 << 16) /* that a text may announce beyond one for each of its bytes */

struct source_file {
    const char *name;
    bool is_system;
};

/* `name`, `name.N` or `N`. */
struct label {
    struct word whole, name;
    uint32_t number;
};

struct parser {
    struct scanner in;
    struct ir_unit *unit;
    VECTOR_OF(struct source_file) files;
    uint32_t file;                  /* of the place read last */
    struct table places;            /* so that equal positions share one */
    struct interner symbols;        /* their labels, by index */
    size_t values_left;             /* that `values N` may still announce */
    struct ir_function *function;   /* NULL outside a body */
    bool is_numbered;               /* the body's labels end in their indexes... */
    struct interner values, locals; /* ...or else these give them */
    /* A body grows here and moves to the arena at its final size. */
    VECTOR_OF(struct ir_operand) operands;
    VECTOR_OF(struct ir_instruction) instructions;
    VECTOR_OF(struct ir_block) blocks;
    VECTOR_OF(struct ir_edge) edges;
    index_vector predecessors;
};

#define MOVE_TO_ARENA(parser, to, from)                                                            \
    ((to)->items =                                                                                 \
         arena_copy(&(parser)->unit->arena, (from)->items, (from)->count * sizeof *(from)->items), \
     (to)->count = (to)->capacity = (from)->count, (from)->count = 0)

static const char *parse_string(struct parser *parser)
{
    return intern_string(&parser->unit->strings, scan_string(&parser->in));
}

static const char *keep_name(struct parser *parser, struct word name)
{
    struct interner *strings = &parser->unit->strings;
    if (!name.length)
        return NULL;
    uint32_t id = intern_id(strings, name.bytes, name.length);
    return strings->strings.items[id];
}

/* A quoted name, if there is one, replaces the label's. */
static const char *parse_name(struct parser *parser, struct label label)
{
    return scan_peek(&parser->in) == '"' ? parse_string(parser) : keep_name(parser, label.name);
}

static struct label parse_label(struct parser *parser)
{
    struct scanner *in = &parser->in;
    bool is_number = is_decimal_digit(scan_peek(in));
    struct label label = {.whole = {in->next, 0}, .number = IR_NONE};
    if (!is_number)
        label.name = scan_word(in);
    if (!is_number && !label.name.length)
        scan_fail_expected(in, "a name");
    if (is_number || scan_touching(in, '.'))
        label.number = scan_index(in, IR_NONE, "label");
    if (!in->failed)
        label.whole.length = in->next - label.whole.bytes;
    return label;
}

static struct ir_type parse_type(struct parser *parser)
{
    struct scanner *in = &parser->in;
    if (scan_keyword(in, "ptr"))
        return ir_plain_pointer(parser->unit);
    if (scan_keyword(in, "other"))
        return (struct ir_type){0};
    for (int i = 0; IR_TYPE_LETTERS[i]; i++)
        if (in->end - in->next > 1 && is_decimal_digit(in->next[1]) &&
            scan_touching(in, IR_TYPE_LETTERS[i]))
            return (struct ir_type){i / 2, scan_index(in, UINT8_MAX + 1, "width"), i % 2};
    scan_fail_expected(in, "a type");
    return (struct ir_type){0};
}

static ir_place parse_place(struct parser *parser)
{
    struct scanner *in = &parser->in;
    struct ir_unit *unit = parser->unit;
    if (!scan_accept(in, '!'))
        return 0;
    uint32_t numbers[3] = {0}, count = 0;
    do
        numbers[count++] = scan_index(in, (uint64_t)UINT32_MAX + 1, "position");
    while (count < 3 && scan_touching(in, ':'));
    if (count == 3 && numbers[0] >= parser->files.count)
        scan_fail(in, "file %u is not declared", numbers[0]);
    else if (count == 3)
        parser->file = numbers[0];
    struct source_file file = parser->files.items[parser->file];
    uint32_t line = numbers[count == 3], column = numbers[(count == 3) + 1], place;
    uint64_t hash = hash_mix(hash_mix(parser->file, (uint64_t)line << 20), column);
    struct table_probe probe = table_probe(&parser->places, hash);
    while (table_next(&parser->places, &probe, &place)) {
        const struct ir_position *known = &unit->positions.items[place];
        if (known->line == line && known->column == column && known->file == file.name &&
            known->in_system_header == file.is_system)
            return place;
    }
    place = ir_add_position(unit, (struct ir_position){file.name, line, column, file.is_system, 0});
    table_insert(&parser->places, hash, place);
    return place;
}

/* A symbol that was not declared is an external function. */
static uint32_t parse_symbol(struct parser *parser)
{
    scan_expect(&parser->in, '@');
    struct label label = parse_label(parser);
    uint32_t index = intern_id(&parser->symbols, label.whole.bytes, label.whole.length);
    if (index == parser->unit->symbols.count) {
        const char *name = keep_name(parser, label.name);
        ir_add_symbol(parser->unit, name ? name : "", IR_FUNCTION);
        VECTOR_LAST(&parser->unit->symbols).linkage = IR_EXTERNAL;
    }
    return index;
}

static uint32_t value_of(struct parser *parser, struct label label)
{
    struct ir_function *function = parser->function;
    if (parser->is_numbered) {
        if (label.number >= function->values.count)
            scan_fail(&parser->in, "value '%.*s' is out of range", WORD_SHOWN(label.whole));
        return label.number;
    }
    uint32_t index = intern_id(&parser->values, label.whole.bytes, label.whole.length);
    if (index == function->values.count)
        VECTOR_PUSH(&parser->unit->arena, &function->values, {.definition = IR_NONE});
    return index;
}

/* IR_NONE on failure. */
static uint32_t parse_definition(struct parser *parser)
{
    scan_expect(&parser->in, '%');
    struct label label = parse_label(parser);
    uint32_t index = value_of(parser, label);
    scan_expect(&parser->in, ':');
    if (parser->in.failed)
        return IR_NONE;
    parser->function->values.items[index].type = parse_type(parser);
    parser->function->values.items[index].name = parse_name(parser, label);
    return index;
}

static uint32_t parse_local_use(struct parser *parser)
{
    struct label label = parse_label(parser);
    uint32_t index = parser->is_numbered
                         ? label.number
                         : intern_find(&parser->locals, label.whole.bytes, label.whole.length);
    if (index >= parser->function->locals.count)
        scan_fail(&parser->in, "local '%.*s' is not declared", WORD_SHOWN(label.whole));
    return index;
}

static int64_t parse_displacement(struct scanner *in)
{
    bool is_there = scan_touching(in, '+') || (in->next < in->end && *in->next == '-');
    return is_there ? scan_number(in) : 0;
}

/* False if none stands here. */
static bool parse_operand(struct parser *parser, struct ir_operand *operand)
{
    struct scanner *in = &parser->in;
    char first = scan_peek(in);
    *operand = (struct ir_operand){0};
    if (parser->function && scan_touching(in, '%')) {
        operand->kind = IR_VALUE;
        operand->index = value_of(parser, parse_label(parser));
    } else if (first == '@' || (parser->function && scan_touching(in, '&'))) {
        operand->kind = first == '@' ? IR_SYMBOL : IR_LOCAL;
        operand->index = first == '@' ? parse_symbol(parser) : parse_local_use(parser);
        operand->number = parse_displacement(in);
    } else if (is_decimal_digit(first) ||
               (first == '-' && in->end - in->next > 1 && in->next[1] != '>')) {
        operand->kind = IR_NUMBER;
        operand->number = scan_number(in);
    } else if (scan_keyword(in, "null")) {
        operand->kind = IR_NULL;
    } else {
        return scan_touching(in, '?');
    }
    return true;
}

static void parse_operands(struct parser *parser, struct ir_instruction *instruction)
{
    struct ir_operand operand;
    if (!parse_operand(parser, &operand))
        return;
    parser->operands.count = 0;
    VECTOR_PUSH(NULL, &parser->operands, operand);
    while (scan_accept(&parser->in, ',')) {
        if (!parse_operand(parser, &operand))
            scan_fail_expected(&parser->in, "an operand");
        VECTOR_PUSH(NULL, &parser->operands, operand);
    }
    instruction->operand_count = parser->operands.count;
    instruction->operands = arena_copy(&parser->unit->arena, parser->operands.items,
                                       parser->operands.count * sizeof operand);
}

static uint32_t parse_flags(struct scanner *in, struct word word, const char *const *words,
                            size_t count)
{
    size_t bit = word_find(word, words, count);
    if (bit < count)
        return 1U << bit;
    if (word_is(word, "flags"))
        return scan_number(in);
    scan_fail(in, "unknown attribute '%.*s'", WORD_SHOWN(word));
    return 0;
}

static uint8_t parse_opcode(struct scanner *in)
{
    struct word word = scan_word(in);
    size_t opcode = word_find(word, ir_opcode_words, IR_OPCODE_COUNT);
    if (opcode == IR_OPCODE_COUNT) {
        in->next = word.bytes;
        scan_fail_expected(in, "an operation");
    }
    return opcode;
}

static uint32_t parse_block_name(struct scanner *in)
{
    scan_expect(in, 'b');
    return scan_index(in, IR_NONE, "block");
}

static void parse_successors(struct parser *parser, struct ir_block *block)
{
    scan_expect(&parser->in, '>');
    do {
        uint32_t successor = parse_block_name(&parser->in);
        VECTOR_PUSH(NULL, &parser->edges, {successor, parse_place(parser)});
    } while (scan_peek(&parser->in) == 'b');
    MOVE_TO_ARENA(parser, &block->successors, &parser->edges);
}

static void parse_instruction(struct parser *parser, struct ir_block *block)
{
    struct scanner *in = &parser->in;
    struct ir_instruction instruction = {.result = IR_NONE};
    if (scan_peek(in) == '%') {
        instruction.result = parse_definition(parser);
        scan_expect(in, '=');
    }
    instruction.opcode = parse_opcode(in);
    instruction.type = scan_touching(in, '.')
                           ? parse_type(parser)
                           : ir_implied_type(parser->unit, parser->function, &instruction);
    instruction.size = ir_implied_size(&instruction);
    if (instruction.opcode == IR_BRANCH)
        instruction.comparison = parse_opcode(in);
    parse_operands(parser, &instruction);
    for (struct word word; (word = scan_word(in)).length;)
        if (word_is(word, "offset"))
            instruction.offset = scan_number(in);
        else if (word_is(word, "size"))
            instruction.size = scan_number(in);
        else if (word_is(word, "field"))
            instruction.field = parse_string(parser);
        else
            instruction.flags |=
                parse_flags(in, word, ir_instruction_flag_words, IR_INSTRUCTION_FLAG_WORDS);
    instruction.place = parse_place(parser);
    if (scan_accept(in, '-'))
        parse_successors(parser, block);
    VECTOR_PUSH(NULL, &parser->instructions, instruction);
    block->count++;
}

static void parse_block_head(struct parser *parser)
{
    struct scanner *in = &parser->in;
    struct ir_block block = {.first = parser->instructions.count};
    if (parse_block_name(in) != parser->blocks.count)
        scan_fail(in, "expected block b%u next", parser->blocks.count);
    scan_expect(in, ':');
    if (scan_keyword(in, "from")) {
        do
            VECTOR_PUSH(NULL, &parser->predecessors, parse_block_name(in));
        while (scan_peek(in) == 'b');
        MOVE_TO_ARENA(parser, &block.predecessors, &parser->predecessors);
    }
    VECTOR_PUSH(NULL, &parser->blocks, block);
}

/* A block that has no `from` lists its predecessors in rising order. */
static void complete_predecessors(struct parser *parser, struct ir_function *function)
{
    index_vector *implied = &parser->predecessors;
    VECTOR_EACH (block, &function->blocks)
        VECTOR_PUSH(NULL, implied, !block->predecessors.count);
    for (uint32_t i = 0; i < function->blocks.count; i++)
        VECTOR_EACH (edge, &function->blocks.items[i].successors)
            if (edge->block < implied->count && implied->items[edge->block])
                VECTOR_PUSH(&parser->unit->arena, &function->blocks.items[edge->block].predecessors,
                            i);
    implied->count = 0;
}

static void parse_local(struct parser *parser)
{
    struct scanner *in = &parser->in;
    scan_expect(in, '&');
    struct label label = parse_label(parser);
    uint32_t index = parser->is_numbered
                         ? label.number
                         : intern_id(&parser->locals, label.whole.bytes, label.whole.length);
    if (index != parser->function->locals.count)
        scan_fail(in, "local '%.*s' is repeated or out of order", WORD_SHOWN(label.whole));
    struct ir_local local = {.name = parse_name(parser, label)};
    local.size = scan_keyword(in, "size") ? scan_number(in) : IR_UNKNOWN_SIZE;
    local.is_read_only = scan_keyword(in, "read_only");
    local.place = parse_place(parser);
    VECTOR_PUSH(&parser->unit->arena, &parser->function->locals, local);
}

static void parse_signature(struct parser *parser, struct ir_function *function)
{
    struct scanner *in = &parser->in;
    parser->is_numbered = scan_keyword(in, "values");
    if (parser->is_numbered) {
        uint32_t count = scan_index(in, parser->values_left + 1, "the number of values");
        parser->values_left -= count;
        function->values.items = ARENA_ARRAY(&parser->unit->arena, struct ir_value, count);
        function->values.count = function->values.capacity = count;
    }
    scan_expect(in, '(');
    if (scan_peek(in) != ')')
        do {
            if (parse_definition(parser) != function->parameter_count++)
                scan_fail(in, "a parameter is repeated or out of order");
        } while (scan_accept(in, ','));
    scan_expect(in, ')');
    if (scan_accept(in, ':'))
        function->result_type = parse_type(parser);
    function->is_variadic = scan_keyword(in, "variadic");
    function->returns_aggregate = scan_keyword(in, "aggregate");
}

/* False at the body's end. */
static bool parse_body_line(struct parser *parser)
{
    struct scanner *in = &parser->in;
    scan_end_of_line(in);
    if (!scan_line(in))
        scan_fail(in, "the text ends inside a function");
    if (in->failed || scan_keyword(in, "end"))
        return false;
    if (scan_keyword(in, "local"))
        parse_local(parser);
    else if (!parser->blocks.count ||
             (in->end - in->next > 1 && in->next[0] == 'b' && is_decimal_digit(in->next[1])))
        parse_block_head(parser);
    else
        parse_instruction(parser, &VECTOR_LAST(&parser->blocks));
    return true;
}

static void parse_function(struct parser *parser)
{
    uint32_t symbol = parse_symbol(parser);
    if (parser->unit->symbols.items[symbol].function)
        scan_fail(&parser->in, "the function has a body already");
    struct ir_function *function = parser->function = ir_add_function(parser->unit, symbol);
    parse_signature(parser, function);
    while (parse_body_line(parser))
        continue;
    function->end = parse_place(parser);
    MOVE_TO_ARENA(parser, &function->instructions, &parser->instructions);
    MOVE_TO_ARENA(parser, &function->blocks, &parser->blocks);
    complete_predecessors(parser, function);
    ir_link_definitions(function);
    interner_free(&parser->values);
    interner_free(&parser->locals);
    parser->values = parser->locals = (struct interner){0};
    parser->function = NULL;
}

static struct ir_access parse_access(struct scanner *in)
{
    struct ir_access access = {.argument = scan_index(in, IR_NONE, "argument")};
    access.reads = scan_keyword(in, "reads");
    access.writes = scan_keyword(in, "writes");
    access.size_argument =
        scan_keyword(in, "extent") ? scan_index(in, IR_NONE, "argument") : IR_NONE;
    return access;
}

static void parse_declaration(struct parser *parser, enum ir_symbol_kind kind)
{
    struct scanner *in = &parser->in;
    uint32_t index = parse_symbol(parser);
    struct ir_symbol *symbol = &parser->unit->symbols.items[index];
    symbol->kind = kind;
    if (scan_peek(in) == '"')
        symbol->name = parse_string(parser);
    for (struct word word; (word = scan_word(in)).length;) {
        size_t linkage = word_find(word, ir_linkage_words, COUNT_OF(ir_linkage_words));
        if (linkage < COUNT_OF(ir_linkage_words))
            symbol->linkage = linkage;
        else if (word_is(word, "link_name"))
            symbol->link_name = parse_string(parser);
        else if (word_is(word, "annotation"))
            symbol->annotation = parse_string(parser);
        else if (word_is(word, "size"))
            symbol->size = scan_number(in);
        else if (word_is(word, "nonnull"))
            symbol->nonnull_arguments = scan_number(in);
        else if (word_is(word, "const_arguments"))
            symbol->const_arguments = scan_number(in);
        else if (word_is(word, "alloc_size"))
            symbol->size_arguments = scan_number(in);
        else if (word_is(word, "access"))
            VECTOR_PUSH(&parser->unit->arena, &symbol->accesses, parse_access(in));
        else
            symbol->flags |= parse_flags(in, word, ir_symbol_flag_words, IR_SYMBOL_FLAG_WORDS);
    }
    symbol->place = parse_place(parser);
}

static void parse_initialisers(struct parser *parser)
{
    struct scanner *in = &parser->in;
    uint32_t symbol = parse_symbol(parser);
    do {
        struct ir_initialiser entry = {.offset = scan_number(in)};
        scan_expect(in, ':');
        entry.size = scan_number(in);
        if (!parse_operand(parser, &entry.value))
            scan_fail_expected(in, "a constant");
        VECTOR_PUSH(&parser->unit->arena, &parser->unit->symbols.items[symbol].initialisers, entry);
    } while (scan_accept(in, ','));
}

static void parse_alias(struct parser *parser)
{
    uint32_t symbol = parse_symbol(parser), target = parse_symbol(parser);
    parser->unit->symbols.items[symbol].alias_of = target;
}

static void parse_deallocator(struct parser *parser)
{
    uint32_t symbol = parse_symbol(parser), releaser = parse_symbol(parser);
    VECTOR_PUSH(&parser->unit->arena, &parser->unit->symbols.items[symbol].deallocators,
                {releaser, scan_index(&parser->in, IR_NONE, "argument")});
}

static void parse_file(struct parser *parser)
{
    if (scan_number(&parser->in) != parser->files.count)
        scan_fail(&parser->in, "expected file %u next", parser->files.count);
    const char *name = parse_string(parser);
    bool is_system = scan_keyword(&parser->in, "system");
    VECTOR_PUSH(NULL, &parser->files, {name, is_system});
    /* A header that only defines types has no other place, yet summaries depend on it. */
    ir_add_position(parser->unit,
                    (struct ir_position){.file = name, .in_system_header = is_system});
}

static void parse_statement(struct parser *parser)
{
    struct scanner *in = &parser->in;
    struct word word = scan_word(in);
    size_t kind = word_find(word, ir_kind_words, COUNT_OF(ir_kind_words));
    if (kind < COUNT_OF(ir_kind_words)) {
        parse_declaration(parser, kind);
    } else if (word_is(word, "define")) {
        parse_function(parser);
    } else if (word_is(word, "initial")) {
        parse_initialisers(parser);
    } else if (word_is(word, "alias")) {
        parse_alias(parser);
    } else if (word_is(word, "deallocator")) {
        parse_deallocator(parser);
    } else if (word_is(word, "file")) {
        parse_file(parser);
    } else {
        in->next = word.bytes;
        scan_fail_expected(in, "a declaration or a function");
    }
    scan_end_of_line(in);
}

static struct ir_unit *parse_header(struct scanner *in)
{
    if (!scan_line(in) || !scan_keyword(in, "phial") || !scan_touching(in, '-') ||
        !scan_keyword(in, "ir"))
        scan_fail(in, "not phial's IR: the first line is not 'phial-ir VERSION'");
    int64_t version = scan_number(in);
    if (version < 1 || version > IR_TEXT_VERSION)
        scan_fail(in, "the IR is in format %lld; this phial reads formats up to %d",
                  (long long)version, IR_TEXT_VERSION);
    scan_end_of_line(in);
    if (!scan_line(in) || !scan_keyword(in, "unit"))
        return ir_unit_new(in->name, 8);
    struct ir_unit *unit = ir_unit_new(scan_string(in), 8);
    if (scan_keyword(in, "pointer_size"))
        unit->pointer_size = scan_index(in, 17, "the pointer size");
    scan_end_of_line(in);
    return unit;
}

static bool parser_finish(struct parser *parser)
{
    VECTOR_FREE(&parser->files);
    VECTOR_FREE(&parser->operands);
    VECTOR_FREE(&parser->instructions);
    VECTOR_FREE(&parser->blocks);
    VECTOR_FREE(&parser->edges);
    VECTOR_FREE(&parser->predecessors);
    table_free(&parser->places);
    interner_free(&parser->symbols);
    return scanner_finish(&parser->in);
}

struct ir_unit *ir_parse(const char *name, const char *bytes, size_t length, struct text *error)
{
    struct parser parser = {
        .in = scanner_start(name, bytes, length, error),
        .values_left = length + SPARE_VALUES,
    };
    if (length >= MOST_BYTES)
        scan_fail(&parser.in, "the IR is larger than 2 GiB");
    struct ir_unit *unit = parser.unit = parse_header(&parser.in);
    VECTOR_PUSH(NULL, &parser.files, {unit->source, false});
    while (scan_line(&parser.in))
        parse_statement(&parser);
    struct text fault = {0};
    if (!parser_finish(&parser) || !ir_verify(unit, &fault)) {
        if (fault.length)
            text_format(error, "%s: %s", name, text_string(&fault));
        ir_unit_free(unit);
        unit = NULL;
    }
    text_free(&fault);
    return unit;
}
