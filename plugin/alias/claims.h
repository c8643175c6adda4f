/* What the alias analysis holds to be true, in terms that a running program can test.
 *
 * A claim holds each time that control is about to execute its instruction, which is never a phi.
 * Every value that it mentions is a pointer whose definition dominates that instruction, and all
 * memory that it loads may be read there. */
#ifndef PHIAL_ALIAS_CLAIMS_H
#define PHIAL_ALIAS_CLAIMS_H

#include "ir/ir.h"

enum claim_kind {
    CLAIM_MUST_ALIAS,  /* left == right */
    CLAIM_NO_ALIAS,    /* left != right */
    CLAIM_NON_NULL,    /* left != NULL */
    CLAIM_POINTS_TO,   /* left lies within one of `targets` */
    CLAIM_UNREACHABLE, /* false: the instruction never runs */
    CLAIM_KIND_COUNT,
};

/* The address `operand + offset` or, if `is_loaded`, the pointer that is stored there. The operand
 * is an IR_VALUE, IR_NULL, IR_LOCAL or IR_SYMBOL, and its `number` is 0. */
struct claim_term {
    struct ir_operand operand;
    int64_t offset;
    bool is_loaded;
};

/* The addresses from `base + low` to `base + high`, both included. The base is an IR_NULL,
 * IR_LOCAL or IR_SYMBOL, and its `number` is 0. */
struct claim_target {
    struct ir_operand base;
    int64_t low, high;
};

struct claim {
    enum claim_kind kind;
    uint32_t instruction;
    struct claim_term left, right;
    VECTOR_OF(struct claim_target) targets;
    const char *text; /* in source names where there are any: "'a->next' must alias 'b'" */
};

typedef VECTOR_OF(struct claim) claim_vector;

#endif
