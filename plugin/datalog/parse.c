/* Rule files: their directives, what they include, and the built-in declarations after them. */
#include "datalog/parse.h"
#include "datalog/shipped.h"
#include "support/file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_BYTES = 64 << 20,
    MOST_FILES = 256,
};

enum origin {
    FROM_USER,
    FROM_LIBRARY, /* shipped rules that are included, and so keep their outputs to themselves */
    FROM_BUILT_IN,
};

struct parser {
    struct datalog_program *program;
    struct arena *arena;
    struct datalog_lexer lexer;
    enum origin origin;
};

static bool parse_source(struct datalog_program *program, const char *path, const char *source,
                         enum origin origin, struct text *error);

static bool accept(struct parser *parser, const char *text)
{
    return datalog_lexer_accept(&parser->lexer, text);
}

static struct datalog_name take_name(struct parser *parser, const char *what)
{
    return datalog_lexer_require(&parser->lexer, DATALOG_TOKEN_NAME, what).name;
}

static datalog_column_vector parse_columns(struct parser *parser, const char *close)
{
    datalog_column_vector columns = {0};
    if (accept(parser, close))
        return columns;
    do {
        struct datalog_column column = {.name = take_name(parser, "a column's name")};
        datalog_lexer_expect(&parser->lexer, ":");
        column.type_name = take_name(parser, "a type");
        if (columns.count == DATALOG_MOST_COLUMNS)
            datalog_lexer_fail(&parser->lexer, column.name.position,
                               "too many columns: the limit is %d", DATALOG_MOST_COLUMNS);
        VECTOR_PUSH(parser->arena, &columns, column);
    } while (accept(parser, ","));
    datalog_lexer_expect(&parser->lexer, close);
    return columns;
}

/* Soufflé's hints on storage change no result, so they are passed over. */
static void skip_qualifiers(struct parser *parser)
{
    static const char *const hints[] = {"btree", "brie", "inline", "no_inline", "magic"};
    while (parser->lexer.token.kind == DATALOG_TOKEN_NAME) {
        struct datalog_lexer ahead = parser->lexer;
        ahead.error = NULL;
        struct datalog_name name = datalog_lexer_take(&ahead).name;
        if (datalog_lexer_at(&ahead, "("))
            return;
        size_t i = 0;
        while (i < COUNT_OF(hints) && !accept(parser, hints[i]))
            i++;
        if (i == COUNT_OF(hints))
            datalog_lexer_fail(&parser->lexer, name.position, "the qualifier '%s' is not supported",
                               name.text);
    }
}

static void parse_declaration(struct parser *parser)
{
    struct datalog_program *program = parser->program;
    bool is_built_in = parser->origin == FROM_BUILT_IN;
    uint32_t first = program->relations.count;
    do {
        VECTOR_PUSH(parser->arena, &program->relations,
                    {.name = take_name(parser, "a relation's name"),
                     .delimiter = '\t',
                     .is_input = is_built_in,
                     .is_built_in = is_built_in,
                     .is_implicit = is_built_in});
    } while (accept(parser, ","));
    datalog_lexer_expect(&parser->lexer, "(");
    datalog_column_vector columns = parse_columns(parser, ")");
    for (uint32_t i = first; i < program->relations.count; i++)
        VECTOR_EACH (column, &columns)
            VECTOR_PUSH(parser->arena, &program->relations.items[i].columns, *column);
    skip_qualifiers(parser);
}

static void add_constructor(struct parser *parser, struct datalog_constructor constructor)
{
    constructor.type = parser->program->types.count;
    VECTOR_PUSH(parser->arena, &parser->program->constructors, constructor);
}

/* After `=`: constructors with their fields, or a union of other types, taken as its first. */
static void parse_branches(struct parser *parser, struct datalog_type *type)
{
    struct datalog_name name = take_name(parser, "a type or a constructor");
    if (!datalog_lexer_at(&parser->lexer, "{")) {
        type->parent = name;
        while (accept(parser, "|"))
            take_name(parser, "a type");
        return;
    }
    for (;; name = take_name(parser, "a constructor")) {
        datalog_lexer_expect(&parser->lexer, "{");
        name.text =
            intern_string(&parser->program->names, string_format(parser->arena, "$%s", name.text));
        add_constructor(parser, (struct datalog_constructor){.name = name,
                                                             .fields = parse_columns(parser, "}")});
        if (!accept(parser, "|"))
            return;
    }
}

static void parse_type(struct parser *parser)
{
    struct datalog_program *program = parser->program;
    struct datalog_type type = {
        .name = take_name(parser, "a type's name"),
        .record = DATALOG_NONE,
        .is_built_in = parser->origin == FROM_BUILT_IN,
    };
    if (accept(parser, "<:")) {
        type.parent = take_name(parser, "a type");
    } else if (!accept(parser, "=")) {
        type.parent = program->types.items[DATALOG_TYPE_SYMBOL].name;
    } else if (accept(parser, "[")) {
        type.record = program->constructors.count;
        add_constructor(parser, (struct datalog_constructor){.fields = parse_columns(parser, "]")});
        add_constructor(parser, (struct datalog_constructor){.is_nil = true});
    } else {
        parse_branches(parser, &type);
    }
    if (program->types.count >= DATALOG_MOST_TYPES && !type.is_built_in)
        datalog_lexer_fail(&parser->lexer, type.name.position, "too many types: the limit is %d",
                           DATALOG_MOST_TYPES);
    VECTOR_PUSH(parser->arena, &program->types, type);
}

static void parse_parameter(struct parser *parser, struct datalog_directive *directive)
{
    struct datalog_lexer *lexer = &parser->lexer;
    struct datalog_name key = take_name(parser, "a parameter");
    datalog_lexer_expect(lexer, "=");
    if (lexer->token.kind != DATALOG_TOKEN_NAME && lexer->token.kind != DATALOG_TOKEN_STRING)
        datalog_lexer_unexpected(lexer, "a value");
    const char *value = datalog_lexer_take(lexer).name.text;
    bool is_output = directive->kind != DATALOG_INPUT;
    if (!is_output && !strcmp(key.text, "filename"))
        directive->file = value;
    else if (!is_output && !strcmp(key.text, "delimiter") && strlen(value) == 1)
        directive->delimiter = *value;
    else if (strcmp(key.text, "IO") || (strcmp(value, "file") && !is_output) ||
             (strcmp(value, "file") && strcmp(value, "stdout")))
        datalog_lexer_fail(lexer, key.position, "the parameter %s=\"%s\" is not supported here",
                           key.text, value);
}

static void parse_transfer(struct parser *parser, enum datalog_directive_kind kind)
{
    do {
        struct datalog_directive directive = {
            .kind = kind, .subject = take_name(parser, "a relation"), .delimiter = '\t'};
        if (accept(parser, "(") && !accept(parser, ")")) {
            do
                parse_parameter(parser, &directive);
            while (accept(parser, ","));
            datalog_lexer_expect(&parser->lexer, ")");
        }
        if (kind == DATALOG_INPUT || parser->origin == FROM_USER)
            VECTOR_PUSH(parser->arena, &parser->program->directives, directive);
    } while (accept(parser, ","));
}

static void parse_measure(struct parser *parser, enum datalog_directive_kind kind)
{
    struct datalog_directive directive = {.kind = kind, .subject = take_name(parser, "a name")};
    struct datalog_token number =
        datalog_lexer_require(&parser->lexer, DATALOG_TOKEN_NUMBER, "a number");
    uint32_t most = kind == DATALOG_DEPTH ? DATALOG_MOST_NESTING : INT32_MAX;
    if (!number.number || number.number > most)
        datalog_lexer_fail(&parser->lexer, number.name.position, "expected a number from 1 to %u",
                           most);
    directive.number = number.number;
    VECTOR_PUSH(parser->arena, &parser->program->directives, directive);
}

static bool is_first_reading(struct datalog_program *program, const char *identity)
{
    identity = intern_string(&program->names, identity);
    VECTOR_EACH (file, &program->files)
        if (*file == identity)
            return false;
    VECTOR_PUSH(&program->arena, &program->files, identity);
    return true;
}

static bool parse_file(struct datalog_program *program, const char *path, struct text *error)
{
    char real[PATH_MAX];
    if (!is_first_reading(program, realpath(path, real) ? real : path))
        return true;
    struct text source = {0};
    bool parsed = file_read_text(path, MOST_BYTES, &source, error) &&
                  parse_source(program, path, text_string(&source), FROM_USER, error);
    text_free(&source);
    return parsed;
}

static bool parse_shipped(struct datalog_program *program, const struct datalog_shipped *shipped,
                          enum origin origin, struct text *error)
{
    return !is_first_reading(program, shipped->name) ||
           parse_source(program, shipped->name, shipped->source, origin, error);
}

/* Beside the including file first, then among the shipped rules. */
static void parse_include(struct parser *parser, bool is_shipped)
{
    struct datalog_program *program = parser->program;
    struct datalog_lexer *lexer = &parser->lexer;
    struct datalog_name name =
        datalog_lexer_require(lexer, DATALOG_TOKEN_STRING, "a file's name in quotes").name;
    if (program->files.count >= MOST_FILES)
        datalog_lexer_fail(lexer, name.position, "too many files: the limit is %d", MOST_FILES);
    if (lexer->failed)
        return;
    const char *from = name.position.file, *slash = strrchr(from, '/');
    int folder = slash && *name.text != '/' ? (int)(slash + 1 - from) : 0;
    const char *path = string_format(parser->arena, "%.*s%s", folder, from, name.text);
    const struct datalog_shipped *shipped = datalog_shipped_named(name.text);
    if (!is_shipped && !program->forbids_files && !access(path, F_OK))
        lexer->failed = !parse_file(program, path, lexer->error);
    else if (shipped)
        lexer->failed = !parse_shipped(program, shipped, FROM_LIBRARY, lexer->error);
    else
        datalog_lexer_fail(lexer, name.position, "there is no file '%s' to include", path);
}

static void parse_directive(struct parser *parser)
{
    static const char *const known[] = {"decl",      "type", "input", "output",
                                        "printsize", "size", "depth", "include"};
    struct datalog_name name = parser->lexer.token.name;
    const struct datalog_shipped *self = datalog_shipped_named(name.position.file);
    if (accept(parser, "decl"))
        parse_declaration(parser);
    else if (accept(parser, "type"))
        parse_type(parser);
    else if (accept(parser, "input"))
        parse_transfer(parser, DATALOG_INPUT);
    else if (accept(parser, "output"))
        parse_transfer(parser, DATALOG_OUTPUT);
    else if (accept(parser, "printsize"))
        parse_transfer(parser, DATALOG_PRINT_SIZE);
    else if (accept(parser, "size"))
        parse_measure(parser, DATALOG_SIZE);
    else if (accept(parser, "depth"))
        parse_measure(parser, DATALOG_DEPTH);
    else if (accept(parser, "include"))
        parse_include(parser, self && self->name == name.position.file);
    else
        datalog_lexer_fail(&parser->lexer, name.position,
                           "the directive '.%s' is not supported; the nearest is '.%s'", name.text,
                           string_nearest(name.text, known, COUNT_OF(known)));
}

/* `path` must outlive the program. */
static bool parse_source(struct datalog_program *program, const char *path, const char *source,
                         enum origin origin, struct text *error)
{
    struct parser parser = {.program = program, .arena = &program->arena, .origin = origin};
    datalog_lexer_start(&parser.lexer, &program->names, path, source, error);
    while (parser.lexer.token.kind && !parser.lexer.failed) {
        if (accept(&parser, ".")) {
            parse_directive(&parser);
        } else if (accept(&parser, "#")) {
            datalog_lexer_expect(&parser.lexer, "include");
            parse_include(&parser, false);
        } else {
            datalog_parse_rule(program, &parser.lexer);
        }
    }
    return !parser.lexer.failed;
}

/* Returns a copy of `path` that lasts. */
static const char *begin(struct datalog_program *program, const char *path)
{
    static const char *const roots[] = {"number", "symbol"};
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        VECTOR_PUSH(
            &program->arena, &program->types,
            {.name.text = intern_string(&program->names, roots[i]), .record = DATALOG_NONE});
    return intern_string(&program->names, path);
}

static bool end(struct datalog_program *program, struct text *error)
{
    return parse_shipped(program, datalog_built_in_declarations(), FROM_BUILT_IN, error) &&
           datalog_resolve(program, error);
}

bool datalog_read(struct datalog_program *program, const char *path, struct text *error)
{
    path = begin(program, path);
    const struct datalog_shipped *shipped = access(path, F_OK) ? datalog_shipped_named(path) : NULL;
    return (shipped ? parse_shipped(program, shipped, FROM_USER, error)
                    : parse_file(program, path, error)) &&
           end(program, error);
}

bool datalog_read_string(struct datalog_program *program, const char *path, const char *source,
                         struct text *error)
{
    return parse_source(program, begin(program, path), source, FROM_USER, error) &&
           end(program, error);
}
