/* Relation files, cut into groups of statements: the shipped one and the user's. doc/shape.md
 * gives the format. A statement stays a run of tokens until a vocabulary reads it for some fields.
 * Errors are "FILE:LINE: cause", and only the first is kept. */
#ifndef PHIAL_SHAPE_LIBRARY_H
#define PHIAL_SHAPE_LIBRARY_H

#include "support/text.h"

#define LIBRARY_MOST_BYTES (1 << 18)
#define LIBRARY_MOST_PARAMETERS 6

struct library_token {
    const char *text, *file;
    uint32_t line;
};

/* The tokens that remain of a statement. There is at least one before `end`. */
struct library_reader {
    const struct library_token *next, *end;
    struct text *error;
};

enum parameter_kind {
    PARAMETER_LINK,     /* a pointer field: link(a, b) if a's points to b */
    PARAMETER_KEY,      /* an integer field: key(a, b) if a's is at most b's */
    PARAMETER_FLAG,     /* an integer field: flag(a) if a's is not zero */
    PARAMETER_RELATION, /* any binary relation */
};

struct library_parameter {
    const char *name;
    enum parameter_kind kind;
};

struct library_group {
    const struct library_token *name;
    uint32_t parameter_count;
    struct library_parameter parameters[LIBRARY_MOST_PARAMETERS];
    VECTOR_OF(struct library_reader) statements;
};

struct library_contract {
    const char *name;
    const struct library_group *group; /* its parameters are the contract's fields */
};

/* Zeroed, it is empty and ready. */
struct library {
    struct arena arena;
    VECTOR_OF(struct library_group *) groups;
    VECTOR_OF(struct library_contract) contracts;
    bool reevaluates; /* a file asked to do without differencing */
};

void library_add_shipped(struct library *library);
bool library_add(struct library *library, const char *file, const char *source, struct text *error);
void library_free(struct library *library);

/* NULL if there is none. */
const struct library_group *library_group(const struct library *library, const char *name);
const struct library_contract *library_contract(const struct library *library, const char *name);

/* After an error a reader is at its end, so that loops over it stop. */
void library_fail(struct library_reader *reader, const char *format, ...) PRINTF_LIKE(2, 3);
/* The text of the token that far ahead, or "". */
const char *library_peek(const struct library_reader *reader, uint32_t ahead);
bool library_accept(struct library_reader *reader, const char *text);
void library_expect(struct library_reader *reader, const char *text);
void library_expect_end(struct library_reader *reader);
/* `what` names it for the error; "" after one. */
const char *library_name(struct library_reader *reader, const char *what);

#endif
