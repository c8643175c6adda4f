/* How the checks see the state. At each operation on a pointer that something is known about, the
 * engine describes the operation as a probe and asks the judge whether it is a fault. */
#ifndef PHIAL_MEMORY_PROBE_H
#define PHIAL_MEMORY_PROBE_H

#include "memory/state.h"

enum target_kind {
    TARGET_UNKNOWN,
    TARGET_NULL,
    TARGET_UNDEFINED,
    TARGET_HEAP,
    TARGET_STACK,
    TARGET_GLOBAL,
    TARGET_LITERAL,
    TARGET_FUNCTION,
};

/* What a pointer points to. */
struct target {
    uint8_t kind, status;
    bool is_read_only;
    bool is_past_end;         /* its offset is its size, whatever that is */
    bool is_evident;          /* a null that the program set or tested, not one that we inferred */
    bool is_placed_elsewhere; /* by the linker, perhaps as part of something larger */
    bool may_fail;            /* null if a call failed, and not tested since */
    term_id root;             /* equal for two pointers into one object */
    const char *name;         /* of a variable */
    const char *family;       /* that allocated it */
    ir_place declared;        /* of a variable */
    int64_t size;             /* or IR_UNKNOWN_SIZE */
    struct range offset;      /* from the start of the object */
    const struct event *birth, *end, *use; /* `birth` of a null is what made it so */
};

/* For a pointer into a function, a global or a literal. */
void target_describe_symbol(const struct ir_symbol *symbol, struct target *target);

enum probe_kind {
    PROBE_READ,
    PROBE_WRITE,
    PROBE_CALL, /* through the pointer */
    PROBE_RELEASE,
    PROBE_RETURN,
    PROBE_LOSS,
    PROBE_ORDER, /* `<` and the like */
    PROBE_SUBTRACT,
    PROBE_COPY, /* from `other`, which must not overlap */
    PROBE_NULL_TEST,
};

struct probe {
    uint8_t kind;
    uint8_t how;         /* of a loss */
    bool is_initialiser; /* a write that gives a constant its value */
    struct target target, other;
    int64_t size;       /* the bytes certainly accessed; 0 if unknown */
    int64_t distance;   /* of a copy: from `other` to `target`, within one object */
    const char *family; /* that releases it */
    const char *callee; /* that does it, if a call does */
    const struct event *inner;
};

enum {
    NO_FAULT = -1
};

struct fault {
    int check;
    struct probe probe;
    ir_place place;
    const char *name, *other_name; /* of the pointers; NULL if they have none */
    const char *accessed;          /* the memory, as `job->name`, or NULL */
    const char *member;            /* of a leak: the last holder, as `tab->title`, or NULL */
    bool is_argument;              /* of the call, itself, and not memory behind one */
    ir_place aliased;              /* where `name` got its value, or 0 */
};

struct judge {
    /* The check that the probe violates, or NO_FAULT. Called from any thread. */
    int (*decide)(const struct judge *judge, const struct probe *probe);
    uint32_t enabled; /* for `decide` */
    bool wants_null_tests;
};

struct witness;

/* Where one caller of the engine gets its results. What they point to lasts only for the call. */
struct fault_sink {
    bool (*wants)(const struct fault_sink *sink, int check);
    void (*report)(struct fault_sink *sink, const struct ir_function *function,
                   const struct fault *fault, const struct witness *witness);
    struct text *trace;       /* every block's states, if not NULL */
    struct text *verdicts;    /* a line for each candidate, if not NULL */
    struct text *budget_hits; /* a line for each function that hit one, if not NULL */
    uint64_t steps, witness_steps;
};

#endif
