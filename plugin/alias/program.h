/* What the alias analysis needs to know of a unit before it looks at any state. */
#ifndef PHIAL_ALIAS_PROGRAM_H
#define PHIAL_ALIAS_PROGRAM_H

#include "alias/alias.h"
#include "flow/graph.h"
#include "support/bitset.h"

/* What a call may do that its writes do not show. */
enum alias_hazard {
    ALIAS_SYNCHRONISES = 1 << 0, /* the writes of threads and signal handlers may appear */
    ALIAS_RELEASES = 1 << 1,
};

struct alias_site {
    const struct ir_function *function;
    uint32_t instruction;
};

struct alias_body {
    const struct ir_function *function;
    unsigned hazards;
    bool calls_setjmp;
    bool is_open; /* it may be called from somewhere that `callers` does not list */
    VECTOR_OF(struct alias_site) callers;
    /* The rest is set by alias_body_prepare. */
    const struct flow_graph *graph;
    const struct bitset *live; /* for each block, the values still needed after its phis */
    uint32_t *first_entry;     /* for each block, the number of its first incoming edge */
    uint32_t **exits;          /* for each block and successor, the number of that edge */
    uint32_t edge_count;
};

struct alias_program {
    struct arena arena;
    struct alias_input input;
    struct alias_body **bodies; /* by symbol */
    bool *is_distinct;          /* by symbol: its address is its own, and not null */
};

void alias_program_init(struct alias_program *program, const struct alias_input *input);
void alias_program_free(struct alias_program *program);

const struct alias_body *alias_body_prepare(struct alias_program *program,
                                            const struct ir_function *function);

/* The body that a call to `symbol` is certain to run, or NULL. `symbol` may be IR_NONE. */
const struct alias_body *alias_body_of(const struct alias_program *program, uint32_t symbol);
bool alias_returns_twice(const struct alias_program *program, uint32_t symbol);
unsigned alias_hazards_of(const struct alias_program *program, uint32_t symbol);
/* Whether it is a function of the C library that does all that its model says, and no more. */
bool alias_is_plain(const struct alias_program *program, uint32_t symbol);

#endif
