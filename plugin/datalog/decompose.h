/* From a rule to its steps: expand.c reduces it to conjunctions, decompose.c splits those. */
#ifndef PHIAL_DATALOG_DECOMPOSE_H
#define PHIAL_DATALOG_DECOMPOSE_H

#include "datalog/plan.h"

struct datalog_conjunction {
    const struct datalog_rule *rule;
    datalog_variable_vector variables;
    datalog_atom_vector heads, hypotheses;
    VECTOR_OF(struct datalog_condition) conditions;
};

bool datalog_expand(struct datalog_plan *plan, const struct datalog_rule *rule, struct text *error);

/* Consumes the conjunction, in which every variable must be bound. */
void datalog_decompose(struct datalog_plan *plan, struct datalog_conjunction *conjunction);

/* Whether the literal can be tested, or can bind its other variables, given the `bound` ones. */
bool datalog_is_ready(const struct datalog_literal *literal, datalog_set bound);

struct datalog_expression *datalog_variable_use(struct datalog_plan *plan,
                                                const datalog_variable_vector *variables,
                                                uint32_t variable);

/* An atom of a new relation over the `kept` variables, in their order in the `sources`. */
struct datalog_atom datalog_intermediate(struct datalog_plan *plan,
                                         const datalog_variable_vector *variables,
                                         const struct datalog_atom *sources, uint32_t source_count,
                                         datalog_set kept);

#endif
