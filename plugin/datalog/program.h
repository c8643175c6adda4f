/* A Datalog program as it was written: types, relations, facts and rules. doc/query.md gives the
 * language. Once datalog_read has succeeded every name is resolved and every expression has a
 * type; what remains to go wrong (unbound variables, negation in a cycle) is the planner's to say.
 *
 * A rule has at most 64 variables and 64 literals, so that a set of either is one word. */
#ifndef PHIAL_DATALOG_PROGRAM_H
#define PHIAL_DATALOG_PROGRAM_H

#include "support/text.h"

#define DATALOG_NONE UINT32_MAX
#define DATALOG_BIT(index) ((uint64_t)1 << (index))

enum {
    DATALOG_MOST_COLUMNS = 64,
    DATALOG_MOST_VARIABLES = 64,
    DATALOG_MOST_LITERALS = 64,
    DATALOG_MOST_ALTERNATIVES = 256,
    DATALOG_MOST_NESTING = 64,
    DATALOG_MOST_TYPES = 1000,
};

typedef uint64_t datalog_set;

struct datalog_position {
    const char *file;
    uint32_t line, column;
};

struct datalog_name {
    const char *text; /* interned */
    struct datalog_position position;
};

/* The first two types. Every other is a kind of one of these, or a type of terms. */
enum {
    DATALOG_TYPE_NUMBER,
    DATALOG_TYPE_SYMBOL,
};

struct datalog_type {
    struct datalog_name name, parent; /* `parent.text` is NULL for a root */
    uint32_t root;                    /* values of two types mix if this is the same */
    uint32_t record;                  /* its `[...]` constructor, which `nil` follows; or none */
    uint32_t depth;                   /* of its deepest term; 0 if not stated */
    uint32_t size;                    /* of its domain; 0 if not stated */
    bool is_built_in;
};

struct datalog_column {
    struct datalog_name name, type_name;
    uint32_t type;
    uint32_t values; /* how many the facts at hand have there, or 0 */
};

typedef VECTOR_OF(struct datalog_column) datalog_column_vector;

struct datalog_constructor {
    struct datalog_name name; /* no text for a record or `nil` */
    uint32_t type;
    datalog_column_vector fields;
    bool is_nil;
};

struct datalog_declaration {
    struct datalog_name name;
    datalog_column_vector columns;
    const char *file; /* to read in place of NAME.facts, or NULL */
    char delimiter;
    uint32_t size; /* as stated, or 0 */
    bool is_input, is_output, prints_size;
    bool is_built_in; /* phial can extract it from a C program */
    bool is_implicit; /* built in, and not declared by the user */
    bool has_rules;
};

enum datalog_operator {
    DATALOG_ANY, /* `_` */
    DATALOG_VARIABLE,
    DATALOG_NUMBER,
    DATALOG_SYMBOL,
    DATALOG_TERM, /* `value` is the constructor */
    DATALOG_ADD,
    DATALOG_SUBTRACT,
    DATALOG_MULTIPLY,
    DATALOG_DIVIDE,
    DATALOG_REMAINDER,
    DATALOG_CAT,
    DATALOG_STRLEN,
    DATALOG_SUBSTR,
    DATALOG_TO_STRING,
    DATALOG_OPERATOR_COUNT,
};

struct datalog_expression;
typedef VECTOR_OF(struct datalog_expression *) datalog_expression_vector;

struct datalog_expression {
    uint8_t kind, depth;
    bool has_any;
    struct datalog_name name; /* of a variable or constructor; "[" for a record, or "nil" */
    uint32_t value;
    uint32_t type; /* a root */
    datalog_set variables;
    datalog_expression_vector operands;
};

struct datalog_atom {
    struct datalog_name name;
    uint32_t relation;
    datalog_expression_vector arguments;
};

enum datalog_literal_kind {
    DATALOG_HOLDS,
    DATALOG_FORALL, /* forall `quantified`: `domain` -> `atom` */
    DATALOG_EQUAL,  /* these compare the atom's two arguments */
    DATALOG_NOT_EQUAL,
    DATALOG_LESS,
    DATALOG_LESS_EQUAL,
    DATALOG_GREATER,
    DATALOG_GREATER_EQUAL,
    DATALOG_CONTAINS,
    DATALOG_MATCH,
    DATALOG_LITERAL_KIND_COUNT,
};

struct datalog_literal {
    uint8_t kind;
    bool is_negated;
    struct datalog_atom atom, domain;
    datalog_set quantified;
};

struct datalog_variable {
    struct datalog_name name;
    uint32_t type;
};

typedef VECTOR_OF(struct datalog_atom) datalog_atom_vector;
typedef VECTOR_OF(struct datalog_literal) datalog_literal_vector;
typedef VECTOR_OF(struct datalog_variable) datalog_variable_vector;
typedef VECTOR_OF(datalog_set) datalog_set_vector;

/* A fact is a rule without literals. */
struct datalog_rule {
    datalog_atom_vector heads;
    datalog_literal_vector literals;
    datalog_set_vector alternatives; /* the body as a disjunction of sets of literals */
    datalog_variable_vector variables;
};

enum datalog_directive_kind {
    DATALOG_INPUT,
    DATALOG_OUTPUT,
    DATALOG_PRINT_SIZE,
    DATALOG_SIZE,
    DATALOG_DEPTH,
};

/* Kept until all is parsed, since it may come before the declaration that it names. */
struct datalog_directive {
    uint8_t kind;
    struct datalog_name subject;
    const char *file;
    char delimiter;
    uint32_t number;
};

/* Zeroed, it is ready for datalog_read. */
struct datalog_program {
    struct arena arena;
    struct interner names;
    struct interner symbols; /* the values of symbol columns; evaluation adds to it */
    VECTOR_OF(struct datalog_type) types;
    VECTOR_OF(struct datalog_constructor) constructors;
    VECTOR_OF(struct datalog_declaration) relations;
    VECTOR_OF(struct datalog_rule) rules;
    VECTOR_OF(struct datalog_directive) directives;
    string_vector files; /* read so far: each is included once */
    bool forbids_files;  /* `.include` finds only the shipped rules */
};

/* `path` is a file or, failing that, the name of shipped rules. On failure both append
 * "FILE:LINE:COLUMN: cause" to `error`. */
bool datalog_read(struct datalog_program *program, const char *path, struct text *error);
bool datalog_read_string(struct datalog_program *program, const char *path, const char *source,
                         struct text *error);
void datalog_program_free(struct datalog_program *program);

/* DATALOG_NONE if there is none. */
uint32_t datalog_relation_named(const struct datalog_program *program, const char *name);

/* Appends the position and the cause, and returns false. */
bool datalog_fail(struct text *error, struct datalog_position position, const char *format, ...)
    PRINTF_LIKE(3, 4);

const char *datalog_operator_name(enum datalog_operator kind);
const char *datalog_comparison_name(enum datalog_literal_kind kind);
datalog_set datalog_atom_variables(const struct datalog_atom *atom);

/* As they would be written. */
void datalog_print_expression(struct text *out, const struct datalog_expression *expression);
void datalog_print_atom(struct text *out, const struct datalog_atom *atom);
void datalog_print_literal(struct text *out, const struct datalog_literal *literal);

static inline uint32_t datalog_root(const struct datalog_program *program, uint32_t type)
{
    return program->types.items[type].root;
}

/* Declares `member` as each member of the set in rising order. */
#define DATALOG_EACH(member, set)                                                                  \
    for (datalog_set member##_rest = (set), (member) = 0;                                          \
         member##_rest && ((member) = (datalog_set)__builtin_ctzll(member##_rest), true);          \
         member##_rest &= member##_rest - 1)

#endif
