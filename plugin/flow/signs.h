/* Interprocedural detection of signs (Nielson, Nielson and Hankin, section 2.5), with contexts
 * from control or from data. Arguments and results carry signs across direct calls; variables in
 * memory are unknown on entry and after a call. Unlike the text, it learns from tests. */
#ifndef PHIAL_FLOW_SIGNS_H
#define PHIAL_FLOW_SIGNS_H

#include "flow/sign_states.h"
#include "flow/variables.h"

enum sign_contexts {
    SIGN_CALL_STRINGS,      /* the last k calls */
    SIGN_SMALL_ASSUMPTIONS, /* the signs of the arguments in one state of the caller */
    SIGN_LARGE_ASSUMPTIONS, /* those in all its states */
};

/* A function in one context. */
struct sign_instance {
    const struct variables *variables;
    const char *context; /* "[12,4]" for the lines of a call string, "(+,0)" or "{(-),(+)}" */
    struct sign_states arguments;
    sign_set *assigned; /* by instruction: all that it ever assigns */
    sign_set result;    /* empty if it never returns */
};

struct sign_results {
    VECTOR_OF(struct sign_instance *) instances; /* by function, then as they arose */
    bool ran_out_of_contexts;                    /* later calls then share the context "*" */
};

/* `variables` is parallel to unit.functions; a function with NULL there is unknown code. */
struct sign_results signs_solve(struct arena *arena, const struct ir_unit *unit,
                                const struct variables *const *variables,
                                enum sign_contexts contexts, uint32_t call_string_length);

#endif
