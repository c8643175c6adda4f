#include "datalog/lexer.h"

#include <stdlib.h>
#include <string.h>

static void stop(struct datalog_lexer *lexer)
{
    lexer->token = (struct datalog_token){.name = {"", lexer->position}};
}

void datalog_lexer_fail(struct datalog_lexer *lexer, struct datalog_position position,
                        const char *format, ...)
{
    if (!lexer->failed && lexer->error) {
        va_list arguments;
        va_start(arguments, format);
        datalog_fail(lexer->error, position, "%s", "");
        text_format_list(lexer->error, format, arguments);
        va_end(arguments);
    }
    lexer->failed = true;
    stop(lexer);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '?';
}

static void step(struct datalog_lexer *lexer)
{
    if (*lexer->next++ == '\n') {
        lexer->position.line++;
        lexer->line_start = lexer->next;
    }
    lexer->position.column = (uint32_t)(lexer->next - lexer->line_start) + 1;
}

static void step_to(struct datalog_lexer *lexer, const char *end)
{
    while (lexer->next < end)
        step(lexer);
}

static void skip_space(struct datalog_lexer *lexer)
{
    while (*lexer->next) {
        const char *at = lexer->next;
        if (strchr(" \t\n\r\f\v", *at)) {
            step(lexer);
        } else if (at[0] == '/' && at[1] == '/') {
            step_to(lexer, strchrnul(at, '\n'));
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            if (!end) {
                datalog_lexer_fail(lexer, lexer->position, "this comment never ends");
                return;
            }
            step_to(lexer, end + 2);
        } else {
            return;
        }
    }
}

static void set_token(struct datalog_lexer *lexer, enum datalog_token_kind kind, const char *bytes,
                      size_t length)
{
    uint32_t id = intern_id(lexer->names, bytes, length);
    lexer->token.kind = kind;
    lexer->token.name.text = lexer->names->strings.items[id];
}

static void cut_token(struct datalog_lexer *lexer, enum datalog_token_kind kind, const char *end)
{
    set_token(lexer, kind, lexer->next, (size_t)(end - lexer->next));
    step_to(lexer, end);
}

static void read_string(struct datalog_lexer *lexer)
{
    struct text string = {0};
    const char *at = lexer->next + 1;
    for (; *at && *at != '"' && *at != '\n'; at++) {
        char c = *at;
        /* Other backslashes stay, for the sake of regular expressions. */
        if (c == '\\' && at[1] && strchr("\"\\nt", at[1])) {
            at++;
            c = *at == 'n' ? '\n' : *at == 't' ? '\t' : *at;
        }
        text_append(&string, &c, 1);
    }
    if (*at == '"') {
        set_token(lexer, DATALOG_TOKEN_STRING, text_string(&string), string.length);
        step_to(lexer, at + 1);
    } else {
        datalog_lexer_fail(lexer, lexer->position, "this string has no closing quote");
    }
    text_free(&string);
}

static void read_number(struct datalog_lexer *lexer)
{
    char *end;
    bool is_hexadecimal = lexer->next[0] == '0' && lexer->next[1] == 'x';
    unsigned long long number = strtoull(lexer->next, &end, is_hexadecimal ? 16 : 10);
    if (end[0] == '.' && is_digit(end[1])) {
        datalog_lexer_fail(lexer, lexer->position, "numbers are whole; there is no floating point");
    } else if (number > (unsigned long long)INT32_MAX + 1) {
        datalog_lexer_fail(lexer, lexer->position, "this number does not fit in 32 bits");
    } else {
        lexer->token.number = (uint32_t)number;
        cut_token(lexer, DATALOG_TOKEN_NUMBER, end);
    }
}

static void read_mark(struct datalog_lexer *lexer)
{
    static const char *const pairs[] = {":-", "!=", "<=", ">=", "<:", "->"};
    const char *at = lexer->next;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (!strncmp(at, pairs[i], 2)) {
            cut_token(lexer, DATALOG_TOKEN_MARK, at + 2);
            return;
        }
    }
    if (strchr("()[]{},;:.!=<>+-*/%|#", *at))
        cut_token(lexer, DATALOG_TOKEN_MARK, at + 1);
    else if (*at == '\'')
        datalog_lexer_fail(lexer, lexer->position, "strings take double quotes");
    else if (*at > ' ' && *at < 127)
        datalog_lexer_fail(lexer, lexer->position, "unexpected character '%c'", *at);
    else
        datalog_lexer_fail(lexer, lexer->position,
                           "unexpected byte 0x%02x; outside strings and comments rules are ASCII",
                           (unsigned char)*at);
}

static void advance(struct datalog_lexer *lexer)
{
    skip_space(lexer);
    stop(lexer);
    const char *at = lexer->next;
    if (lexer->failed || !*at)
        return;
    if (is_letter(*at) || (*at == '$' && is_letter(at[1]))) {
        const char *end = at + 1;
        while (is_letter(*end) || is_digit(*end))
            end++;
        cut_token(lexer, *at == '$' ? DATALOG_TOKEN_CONSTRUCTOR : DATALOG_TOKEN_NAME, end);
    } else if (is_digit(*at)) {
        read_number(lexer);
    } else if (*at == '"') {
        read_string(lexer);
    } else {
        read_mark(lexer);
    }
}

void datalog_lexer_start(struct datalog_lexer *lexer, struct interner *names, const char *path,
                         const char *source, struct text *error)
{
    *lexer = (struct datalog_lexer){
        .names = names,
        .next = source,
        .line_start = source,
        .position = {path, 1, 1},
        .error = error,
    };
    advance(lexer);
}

struct datalog_token datalog_lexer_take(struct datalog_lexer *lexer)
{
    struct datalog_token token = lexer->token;
    advance(lexer);
    return token;
}

bool datalog_lexer_at(const struct datalog_lexer *lexer, const char *text)
{
    return lexer->token.kind != DATALOG_TOKEN_STRING && !strcmp(lexer->token.name.text, text);
}

bool datalog_lexer_accept(struct datalog_lexer *lexer, const char *text)
{
    if (!datalog_lexer_at(lexer, text))
        return false;
    advance(lexer);
    return true;
}

void datalog_lexer_unexpected(struct datalog_lexer *lexer, const char *what)
{
    struct datalog_name found = lexer->token.name;
    if (lexer->token.kind == DATALOG_TOKEN_END)
        datalog_lexer_fail(lexer, found.position, "expected %s, but the file ends", what);
    else if (lexer->token.kind == DATALOG_TOKEN_STRING)
        datalog_lexer_fail(lexer, found.position, "expected %s, not a string", what);
    else
        datalog_lexer_fail(lexer, found.position, "expected %s, not '%s'", what, found.text);
}

void datalog_lexer_expect(struct datalog_lexer *lexer, const char *text)
{
    if (datalog_lexer_accept(lexer, text))
        return;
    struct text quoted = {0};
    text_format(&quoted, "'%s'", text);
    datalog_lexer_unexpected(lexer, text_string(&quoted));
    text_free(&quoted);
}

struct datalog_token datalog_lexer_require(struct datalog_lexer *lexer,
                                           enum datalog_token_kind kind, const char *what)
{
    if (lexer->token.kind != kind)
        datalog_lexer_unexpected(lexer, what);
    return datalog_lexer_take(lexer);
}
