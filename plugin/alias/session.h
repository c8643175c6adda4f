/* What the states of one run share: its objects, call contexts, limits and count of steps. A run
 * covers one function and the calls that it enters. */
#ifndef PHIAL_ALIAS_SESSION_H
#define PHIAL_ALIAS_SESSION_H

#include "alias/program.h"
#include "alias/targets.h"

struct alias_limits {
    uint32_t cells, terms;     /* in one state; the oldest are forgotten */
    uint32_t labels;           /* for a function's values, and as many for its variables */
    uint32_t callee_size;      /* instructions in the largest function that is entered */
    uint32_t rounds;           /* of a loop before its ranges are widened */
    uint32_t undefined_locals; /* in one frame, that are known to start uninitialised */
    uint32_t steps_an_instruction, spare_steps;
};

/* For facts about every function of a build; for questions that somebody asked; and for comparing
 * with the rules, which have no limits. */
extern const struct alias_limits alias_thrifty, alias_thorough, alias_exhaustive;

struct alias_session {
    struct arena arena;
    struct alias_program *program;
    const struct alias_limits *limits;
    VECTOR_OF(struct alias_object *) objects; /* by id; the first is NULL */
    struct map object_ids, contexts;
    uint32_t bits_used;
    uint64_t steps, budget;
    enum alias_effort effort;
};

void alias_session_init(struct alias_session *session, struct alias_program *program,
                        const struct alias_limits *limits, const struct ir_function *function);
void alias_session_free(struct alias_session *session);

/* The context inside the call at `instruction`, made from `context`. */
uint32_t alias_context(struct alias_session *session, uint32_t context, uint32_t instruction);

/* NULL if the linker may make it null or the same as another. */
const struct alias_object *alias_symbol_object(struct alias_session *session, uint32_t index);
const struct alias_object *alias_local_object(struct alias_session *session, uint32_t context,
                                              const struct ir_function *function, uint32_t local);
/* NULL if its address was never needed. */
const struct alias_object *alias_find_local(const struct alias_session *session, uint32_t context,
                                            uint32_t local);
/* The newest block of a site. The next id is that of its older blocks. */
const struct alias_object *alias_heap_object(struct alias_session *session, uint32_t context,
                                             const struct ir_function *function, uint32_t call,
                                             int64_t size);

#endif
