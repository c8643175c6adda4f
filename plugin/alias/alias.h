/* Flow-sensitive must-alias and points-to facts, and the three-valued alias query.
 *
 * Unlike the search for bugs, this analysis is sound: what it states holds in every execution
 * whose behaviour C defines. Where it runs out of steps it states less. doc/alias.md has more. */
#ifndef PHIAL_ALIAS_ALIAS_H
#define PHIAL_ALIAS_ALIAS_H

#include "alias/claims.h"
#include "points_to/points_to.h"

enum alias_answer {
    ALIAS_MAY,
    ALIAS_MUST,      /* the same address, or both null */
    ALIAS_NO,        /* never the same location */
    ALIAS_UNREACHED, /* no execution gets there, so both of the above are true */
};

/* Everything that it points to must outlive the results. */
struct alias_input {
    const struct ir_unit *unit;
    const struct model *const *models;
    const struct points_to *points_to;
    uint32_t depth;       /* calls that facts are carried through */
    uint32_t path_length; /* members in the longest access path */
};

/* Two or more access paths in source names, shortest first: "a1", "a2->next", "&x", "NULL". */
typedef string_vector alias_class;

/* What holds just before a call or a return. */
struct alias_point {
    uint32_t instruction;
    VECTOR_OF(alias_class) classes;
};

enum alias_effort {
    ALIAS_COMPLETE,
    ALIAS_WITHOUT_CALLEES, /* short of steps, it stopped entering calls */
    ALIAS_ABANDONED,       /* out of steps: nothing is stated */
};

struct alias_function_facts {
    VECTOR_OF(struct alias_point) points; /* by rising instruction; only those with a class */
    claim_vector claims;                  /* by rising instruction */
    enum alias_effort effort;
    uint64_t steps;
};

struct alias_facts {
    struct arena arena;
    struct alias_function_facts *functions; /* parallel to unit.functions */
    struct text listing, pictures;
};

enum alias_request {
    ALIAS_CLASSES = 1 << 0,  /* fills `points` */
    ALIAS_CLAIMS = 1 << 1,   /* fills `claims` */
    ALIAS_LISTING = 1 << 2,  /* the classes and each variable's targets, as text */
    ALIAS_PICTURES = 1 << 3, /* the states at the same points, for Graphviz */
};

struct alias_facts *alias_facts_new(const struct alias_input *input, unsigned requests);
void alias_facts_free(struct alias_facts *facts);

/* `base`, then for each offset in turn the pointer that is stored that many bytes further on. */
struct alias_path {
    struct ir_operand base;
    uint32_t length;
    const int64_t *offsets;
};

/* Answers questions about one function, whoever calls it. It remembers values after their last
 * use, so a path may start at any value whose definition dominates the instruction. */
struct alias_oracle;

struct alias_oracle *alias_oracle_new(const struct alias_input *input,
                                      const struct ir_function *function);
void alias_oracle_free(struct alias_oracle *oracle);

enum alias_equality {
    ALIAS_UNPROVED,
    ALIAS_EQUAL,            /* or no execution gets there */
    ALIAS_EQUAL_IF_DEFINED, /* they are one value, but it may be uninitialised or dangling */
};

/* Compares the values of two paths just after `instruction`; at a terminator, just before it. */
enum alias_equality alias_oracle_ask(struct alias_oracle *oracle, uint32_t instruction,
                                     struct alias_path a, struct alias_path b);

#endif
