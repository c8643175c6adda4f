#include "shape/library.h"

#include "support/file.h"

#include <string.h>

enum {
    MOST_GROUPS = 256,
    MOST_STATEMENTS = 256, /* in a group */
    MOST_STATEMENT_TOKENS = 1000,
    MOST_NAME_LENGTH = 100,
};

typedef VECTOR_OF(struct library_token) token_vector;

EMBED_FILE(shipped_relations, "shape/shipped.relations");

static void fail_at(const struct library_token *token, struct text *error, const char *format,
                    va_list arguments) PRINTF_LIKE(3, 0);

static void fail_at(const struct library_token *token, struct text *error, const char *format,
                    va_list arguments)
{
    if (error->length)
        return;
    text_format(error, "%s:%u: ", token->file, token->line);
    text_format_list(error, format, arguments);
}

/* Blames the token last read. */
void library_fail(struct library_reader *reader, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_at(reader->next - 1, reader->error, format, arguments);
    va_end(arguments);
    reader->next = reader->end;
}

const char *library_peek(const struct library_reader *reader, uint32_t ahead)
{
    return reader->end - reader->next > ahead ? reader->next[ahead].text : "";
}

bool library_accept(struct library_reader *reader, const char *text)
{
    bool matches = !strcmp(library_peek(reader, 0), text);
    reader->next += matches;
    return matches;
}

static void fail_expecting(struct library_reader *reader, const char *quote, const char *what)
{
    if (reader->next == reader->end) {
        library_fail(reader, "expected %s%s%s before the statement ends", quote, what, quote);
    } else {
        const char *found = reader->next++->text;
        library_fail(reader, "expected %s%s%s, not '%s'", quote, what, quote, found);
    }
}

void library_expect(struct library_reader *reader, const char *text)
{
    if (!library_accept(reader, text))
        fail_expecting(reader, "'", text);
}

void library_expect_end(struct library_reader *reader)
{
    if (reader->next != reader->end)
        fail_expecting(reader, "", "a new statement");
}

static bool starts_name(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

const char *library_name(struct library_reader *reader, const char *what)
{
    if (starts_name(*library_peek(reader, 0)))
        return reader->next++->text;
    fail_expecting(reader, "", what);
    return "";
}

/* 0 if no token starts here. */
static size_t token_length(const char *at)
{
    static const char *const marks[] = {"<->", "->", "!=", "!", "=", "&", "|",
                                        "(",   ")",  "[",  "]", ",", ":", "*"};
    size_t length = 0;
    while (starts_name(at[length]) ||
           (length && (at[length] == '.' || (at[length] >= '0' && at[length] <= '9'))))
        length++;
    for (size_t i = 0; !length && i < COUNT_OF(marks); i++)
        if (!strncmp(at, marks[i], strlen(marks[i])))
            length = strlen(marks[i]);
    return length;
}

static bool read_tokens(struct arena *arena, const char *file, const char *at, token_vector *tokens,
                        struct text *error)
{
    for (uint32_t line = 1; *at;) {
        if (*at == '#') {
            at += strcspn(at, "\n");
            continue;
        }
        if (strchr(" \t\r\f\n", *at)) {
            line += *at++ == '\n';
            continue;
        }
        size_t length = token_length(at);
        if (!length || length > MOST_NAME_LENGTH) {
            text_format(error, "%s:%u: ", file, line);
            if (length)
                text_format(error, "a name is longer than %d characters", MOST_NAME_LENGTH);
            else if (*at > ' ' && *at < 127)
                text_format(error, "stray '%c'", *at);
            else
                text_format(error, "stray byte 0x%02x", (unsigned char)*at);
            return false;
        }
        VECTOR_PUSH(arena, tokens, {string_copy(arena, at, length), file, line});
        at += length;
    }
    return true;
}

static const char *const statement_words[] = {"group", "use",   "core",     "relation",  "define",
                                              "rule",  "keeps", "contract", "reevaluate"};

/* `relation` is also a kind of parameter, and `keeps` an attribute. */
static bool starts_statement(const struct library_token *token, bool is_first)
{
    if (!is_first && strchr(":[,", token[-1].text[0]))
        return false;
    for (size_t i = 0; i < COUNT_OF(statement_words); i++)
        if (!strcmp(token->text, statement_words[i]))
            return true;
    return false;
}

static struct library_group *find_group(const struct library *library, const char *name)
{
    VECTOR_EACH (group, &library->groups)
        if (!strcmp((*group)->name->text, name))
            return *group;
    return NULL;
}

const struct library_group *library_group(const struct library *library, const char *name)
{
    return find_group(library, name);
}

const struct library_contract *library_contract(const struct library *library, const char *name)
{
    VECTOR_EACH (contract, &library->contracts)
        if (!strcmp(contract->name, name))
            return contract;
    return NULL;
}

static struct library_parameter read_parameter(struct library_reader *reader)
{
    static const char *const kinds[] = {"link", "key", "flag", "relation"};
    struct library_parameter parameter = {library_name(reader, "a parameter"), PARAMETER_LINK};
    library_expect(reader, ":");
    for (; parameter.kind < COUNT_OF(kinds); parameter.kind++)
        if (library_accept(reader, kinds[parameter.kind]))
            return parameter;
    fail_expecting(reader, "", "'link', 'key', 'flag' or 'relation'");
    return parameter;
}

static bool same_parameters(const struct library_group *a, const struct library_group *b)
{
    for (uint32_t i = 0; i < a->parameter_count && i < b->parameter_count; i++)
        if (a->parameters[i].kind != b->parameters[i].kind ||
            strcmp(a->parameters[i].name, b->parameters[i].name))
            return false;
    return a->parameter_count == b->parameter_count;
}

/* A group that exists already is opened again, to take more statements. */
static struct library_group *open_group(struct library *library, struct library_reader *reader)
{
    struct library_group group = {.name = reader->next};
    struct library_group *earlier = find_group(library, library_name(reader, "a group's name"));
    library_expect(reader, "(");
    do {
        if (group.parameter_count == LIBRARY_MOST_PARAMETERS)
            library_fail(reader, "a group has at most %d parameters", LIBRARY_MOST_PARAMETERS);
        else
            group.parameters[group.parameter_count++] = read_parameter(reader);
    } while (library_accept(reader, ","));
    library_expect(reader, ")");
    library_expect_end(reader);
    if (earlier && !same_parameters(earlier, &group))
        library_fail(reader, "group '%s' has other parameters", earlier->name->text);
    if (!earlier && library->groups.count == MOST_GROUPS)
        library_fail(reader, "there are more than %d groups", MOST_GROUPS);
    if (earlier || reader->error->length)
        return earlier;
    VECTOR_PUSH(&library->arena, &library->groups,
                arena_copy(&library->arena, &group, sizeof group));
    return VECTOR_LAST(&library->groups);
}

static void add_statement(struct library *library, struct library_group *group,
                          struct library_reader reader)
{
    VECTOR_PUSH(&library->arena, &group->statements, reader);
    bool is_contract = !strcmp(reader.next++->text, "contract");
    if (group->statements.count > MOST_STATEMENTS)
        library_fail(&reader, "a group has at most %d statements", MOST_STATEMENTS);
    if (!is_contract)
        return;
    const char *name = library_name(&reader, "a contract's name");
    if (library_contract(library, name) || !strcmp(name, "cell") || !strcmp(name, "object"))
        library_fail(&reader, "there is already a contract '%s'", name);
    for (uint32_t i = 0; i < group->parameter_count; i++)
        if (group->parameters[i].kind == PARAMETER_RELATION)
            library_fail(&reader, "a contract's group takes only links, keys and flags");
    VECTOR_PUSH(&library->arena, &library->contracts, {name, group});
}

/* Returns the group that is open after it. */
static struct library_group *read_statement(struct library *library, struct library_group *group,
                                            struct library_reader whole)
{
    struct library_reader reader = whole;
    const char *word = reader.next++->text;
    if (!starts_statement(whole.next, true)) {
        library_fail(&reader, "'%s' starts no statement; did you mean '%s'?", word,
                     string_nearest(word, statement_words, COUNT_OF(statement_words)));
    } else if (whole.end - whole.next > MOST_STATEMENT_TOKENS) {
        library_fail(&reader, "a statement has at most %d tokens", MOST_STATEMENT_TOKENS);
    } else if (!strcmp(word, "group")) {
        return open_group(library, &reader);
    } else if (!strcmp(word, "reevaluate")) {
        library->reevaluates = true;
        library_expect_end(&reader);
    } else if (!group) {
        library_fail(&reader, "'%s' stands before any 'group'", word);
    } else {
        add_statement(library, group, whole);
    }
    return group;
}

bool library_add(struct library *library, const char *file, const char *source, struct text *error)
{
    token_vector tokens = {0};
    file = string_copy(&library->arena, file, strlen(file));
    if (!read_tokens(&library->arena, file, source, &tokens, error))
        return false;
    struct library_group *group = NULL;
    for (uint32_t first = 0, end = 1; first < tokens.count && !error->length; first = end++) {
        while (end < tokens.count && !starts_statement(&tokens.items[end], false))
            end++;
        struct library_reader reader = {tokens.items + first, tokens.items + end, error};
        group = read_statement(library, group, reader);
    }
    return !error->length;
}

void library_add_shipped(struct library *library)
{
    struct text error = {0};
    library_add(library, "shipped.relations", shipped_relations, &error);
    text_free(&error);
}

void library_free(struct library *library)
{
    arena_free(&library->arena);
}
