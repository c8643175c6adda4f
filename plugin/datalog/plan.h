/* A program as steps: rules of at most two hypotheses, whose arguments are only variables,
 * constants and `_`. Steps are what is evaluated and what has a cost (Tekle and Liu, "Precise
 * complexity guarantees for pointer analysis via Datalog with extensions"). */
#ifndef PHIAL_DATALOG_PLAN_H
#define PHIAL_DATALOG_PLAN_H

#include "datalog/program.h"

/* Tested in order once the hypotheses have matched. An equality matches its first argument as a
 * pattern against the value of its second, and so may bind variables. */
struct datalog_condition {
    struct datalog_literal literal;
    datalog_set bound; /* the variables that have values before it */
    bool is_implied;   /* it only takes apart an argument of a hypothesis */
};

struct datalog_step {
    const struct datalog_rule *rule;
    uint32_t rule_number, part; /* R3/1; part 0 if the rule is this one step */
    datalog_atom_vector heads;
    uint32_t hypothesis_count;
    struct datalog_atom hypotheses[2];
    VECTOR_OF(struct datalog_condition) conditions;
    /* If set, the head holds once every tuple of the first hypothesis has met one of the second. */
    const struct datalog_literal *forall;
    uint32_t stratum;
    bool is_needed;
};

struct datalog_planned_relation {
    const char *name;
    uint32_t arity, stratum;
    bool is_needed;
};

/* Relations and steps that depend on each other. Each comes after all that it reads. */
struct datalog_stratum {
    index_vector relations, steps;
};

struct datalog_plan {
    struct arena arena;
    const struct datalog_program *program;
    VECTOR_OF(struct datalog_planned_relation) relations; /* the declared ones come first */
    VECTOR_OF(struct datalog_step) steps;
    VECTOR_OF(struct datalog_stratum) strata;
};

/* What is needed is what the outputs depend on, or with `needs_all` every step. The sizes of the
 * program's types and relations guide the decomposition. Free the plan even after a failure, which
 * appends "FILE:LINE:COLUMN: cause" to `error`. */
bool datalog_plan_build(struct datalog_plan *plan, const struct datalog_program *program,
                        bool needs_all, struct text *error);
void datalog_plan_free(struct datalog_plan *plan);

static inline bool datalog_is_constant(const struct datalog_expression *expression)
{
    return !expression->variables && !expression->has_any;
}

/* The columns of `atom` whose values are known once the `bound` variables are. */
datalog_set datalog_known_columns(const struct datalog_atom *atom, datalog_set bound);

static inline datalog_set datalog_all_columns(uint32_t arity)
{
    return arity ? UINT64_MAX >> (64 - arity) : 0;
}

#endif
