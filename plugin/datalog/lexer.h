/* The tokens of a rule file, one at a time. After the first error every token is the end, so a
 * parser unwinds without testing each call. A copy of a lexer looks ahead. */
#ifndef PHIAL_DATALOG_LEXER_H
#define PHIAL_DATALOG_LEXER_H

#include "datalog/program.h"

enum datalog_token_kind {
    DATALOG_TOKEN_END,
    DATALOG_TOKEN_NAME,
    DATALOG_TOKEN_CONSTRUCTOR, /* its text includes the `$` */
    DATALOG_TOKEN_NUMBER,
    DATALOG_TOKEN_STRING, /* its text has the escapes decoded */
    DATALOG_TOKEN_MARK,
};

struct datalog_token {
    uint8_t kind;
    struct datalog_name name;
    uint32_t number;
};

struct datalog_lexer {
    struct interner *names;
    const char *next, *line_start;
    struct datalog_position position;
    struct datalog_token token; /* the one not yet taken */
    struct text *error;         /* NULL in a copy that only looks ahead */
    bool failed;
};

void datalog_lexer_start(struct datalog_lexer *lexer, struct interner *names, const char *path,
                         const char *source, struct text *error);
struct datalog_token datalog_lexer_take(struct datalog_lexer *lexer);

/* Whether the next token is this mark or name; `accept` and `expect` also take it. */
bool datalog_lexer_at(const struct datalog_lexer *lexer, const char *text);
bool datalog_lexer_accept(struct datalog_lexer *lexer, const char *text);
void datalog_lexer_expect(struct datalog_lexer *lexer, const char *text);
/* `what` describes the token to the user. */
struct datalog_token datalog_lexer_require(struct datalog_lexer *lexer,
                                           enum datalog_token_kind kind, const char *what);

void datalog_lexer_unexpected(struct datalog_lexer *lexer, const char *what);
void datalog_lexer_fail(struct datalog_lexer *lexer, struct datalog_position position,
                        const char *format, ...) PRINTF_LIKE(3, 4);

#endif
