/* The catalogue of checks, and what they yield. */
#ifndef PHIAL_CHECKS_FINDING_H
#define PHIAL_CHECKS_FINDING_H

#include "ir/ir.h"

enum check_id {
    CHECK_NULL_DEREFERENCE,
    CHECK_USE_AFTER_FREE,
    CHECK_DOUBLE_FREE,
    CHECK_INVALID_FREE,
    CHECK_MISMATCHED_FREE,
    CHECK_LEAK,
    CHECK_DANGLING_STACK,
    CHECK_UNINITIALIZED_POINTER,
    CHECK_OUT_OF_BOUNDS,
    CHECK_UNRELATED_POINTERS,
    CHECK_OVERLAP,
    CHECK_READ_ONLY_WRITE,
    CHECK_ASSERTION,
    CHECK_UNCHECKED_RESULT,
    CHECK_CHECK_AFTER_DEREFERENCE,
    CHECK_SHAPE,
    CHECK_COUNT,
};

/* One bit for each check_id. */
typedef uint32_t check_set;

#define CHECK_BIT(id) ((check_set)1 << (id))

struct check {
    const char *name;
    int cwe;
    bool is_on_by_default;
    const char *borrowed_option; /* of GCC, by which a pragma names the check */
    const char *description;
};

extern const struct check check_catalogue[CHECK_COUNT];

/* CHECK_COUNT if there is none. */
enum check_id check_named(const char *name);
check_set check_defaults(void);

/* Follows the name of a member in the message of a leak. */
#define LEAK_ORIGIN_OPENING "' (allocated "

struct finding_step {
    ir_place place;
    const char *function;
    uint32_t depth; /* of calls, below the finding's function */
    const char *message;
};

/* Messages are plain text with names in 'single quotes', and hold no line numbers. */
struct finding {
    enum check_id check;
    int level; /* 1: fit for a gate; 2: likely */
    ir_place place;
    const char *function;
    const char *message;
    VECTOR_OF(struct finding_step) path;
    const char *picture; /* Graphviz source of the offending heap, or NULL */
};

typedef VECTOR_OF(struct finding) finding_vector;

/* Into source order, with repeats of one check and message at one position dropped. */
void findings_sort(finding_vector *findings, const struct ir_unit *unit);

#endif
