/* One function being searched: what the files of this folder share, and nothing outside it sees.
 * All the states of a block take each instruction together, so that they can be compared. */
#ifndef PHIAL_SEARCH_RUN_H
#define PHIAL_SEARCH_RUN_H

#include "flow/liveness.h"
#include "memory/usage.h"
#include "search/search.h"

/* "This input is that function", to analyse a callee for one caller. */
struct binding {
    const struct summary *summary;
    term_id term; /* in `summary`, or in the run's own terms if that is NULL */
    uint32_t symbol;
};

typedef VECTOR_OF(struct binding) binding_vector;

/* A loop's counter, which is certain to reach one end of its range. */
struct counter {
    term_id term;
    bool rises;
    uint32_t loop;
};

enum {
    MOST_SHARED_TERMS = 16,
    MOST_SOURCES = 7,
};

/* What an unknown pointer may be: allocations, and pointers that the caller supplied. */
struct sources {
    uint32_t count;
    term_id roots[MOST_SOURCES];
};

/* Terms 1 to parameter_count are the parameters. */
struct run {
    struct arena arena;
    const struct surroundings *around;
    const struct ir_unit *unit;
    const struct ir_function *function;
    struct fault_sink *sink;
    struct flow_graph *graph;
    struct liveness live;
    struct ir_type pointer_type, offset_type;
    struct term_table terms;
    struct state_pool pool;
    bool is_small;                  /* so its states are kept apart on finer grounds */
    bool is_hurried;                /* it is over budget, and keeps fewer */
    uint64_t steps, borrowed_steps; /* the latter in callees that were analysed for it */
    uint32_t forced_merges;         /* of states that disagreed on a resource */
    bool has_merged_release; /* one state of some merge had released what the other had not */
    uint32_t abandoned_loops;
    uint32_t nesting; /* of analyses for one caller */

    uint32_t block, at, clock;
    const struct ir_instruction *instruction;
    term_id shared[MOST_SHARED_TERMS]; /* see run_new_term */
    uint32_t shared_count, shared_used;
    index_vector dropped; /* the allocations that this instruction removed from memory */

    struct counter counter;

    binding_vector bindings;
    index_vector callbacks;
    string_vector unknown_calls;
    bool may_keep_extra; /* its va_list has escaped, or was read by va_arg */
    bool lacked_summary; /* of a function that has a body */

    /* Each of these belongs to the file of its name. */
    index_vector escape;
    VECTOR_OF(struct slot) incoming;    /* execute.c */
    VECTOR_OF(struct value) translated; /* translate.c */
    uint32_t *last_uses;                /* live.c: by value, for `scanned_block` */
    uint32_t scanned_block;
    VECTOR_OF(struct sources) sources;
    struct collect *collect;
    struct join *join;
    struct loops *loops;
    struct ledger *ledger;
    struct specialise *specialise;
};

static inline const struct term *run_term(const struct run *run, term_id id)
{
    return &run->terms.all.items[id];
}

static inline const struct term *run_root(const struct run *run, term_id id)
{
    return run_term(run, run_term(run, id)->root);
}

/* The parameter or symbol from which an initial value is reached. */
static inline const struct term *run_ancestor(const struct run *run, const struct term *term)
{
    while (term->kind == TERM_INITIAL)
        term = run_term(run, term->a);
    return term;
}

static inline const struct ir_symbol *run_symbol(const struct run *run, const struct term *term)
{
    return &run->unit->symbols.items[term->number];
}

/* The string literal whose start the term is; or NULL. */
static inline const struct ir_symbol *run_literal(const struct run *run, term_id id)
{
    const struct term *term = run_term(run, id);
    const struct ir_symbol *symbol = term->kind == TERM_SYMBOL ? run_symbol(run, term) : NULL;
    return symbol && symbol->kind == IR_STRING ? symbol : NULL;
}

/* The terminator by which the state came to its block, or to the function's epilogue. */
static inline uint32_t run_last_terminator(const struct run *run, const struct state *state)
{
    const struct ir_block *block = &run->function->blocks.items[state->edge];
    return block->first + block->count - 1;
}

/* Moves on to an instruction. */
static inline void run_advance(struct run *run, uint32_t at)
{
    run->at = at;
    run->instruction = &run->function->instructions.items[at];
    run->clock++;
    run->shared_count = run->shared_used = 0;
}

/* A term that no state has seen before this instruction. The states of a block get the same ones,
 * so that they still agree when they are joined; reset `shared_used` for each. */
term_id run_new_term(struct run *run, struct term term);
struct value run_unknown(struct run *run, struct ir_type type, uint8_t flags);
term_id run_undefined(struct run *run);
term_id run_symbol_term(struct run *run, uint32_t symbol);

/* The value of an operand, read as `type` if it is a constant. */
struct value run_operand(struct run *run, struct state *state, struct ir_operand operand,
                         struct ir_type type);
/* The current instruction's result as an operand, to name it in an event. */
struct ir_operand run_result(const struct run *run);

static inline struct ir_type run_result_type(const struct run *run)
{
    uint32_t result = run->instruction->result;
    return result == IR_NONE ? (struct ir_type){0} : run->function->values.items[result].type;
}

void run_bind(struct run *run, struct state *state, struct value value);

/* Notes that a null, or the address of a variable, enters `subject` at the current instruction. */
struct event *run_note_origin(struct run *run, const struct state *state, struct value *value,
                              struct ir_operand subject);

/* At the current instruction. */
struct event *run_event(struct run *run, const struct state *state, enum event_kind kind,
                        struct ir_operand subject);

/* What is known of an object, whether or not the state has an entry for it. */
static inline struct object run_object_view(const struct run *run, const struct state *state,
                                            term_id root)
{
    const struct object *object = state ? state_find_object(state, root) : NULL;
    if (object)
        return *object;
    bool is_local = run_term(run, root)->kind == TERM_LOCAL;
    return (struct object){.root = root,
                           .flags = is_local ? OBJECT_UNINITIALISED | OBJECT_ON_STACK : 0};
}

/* Its entry, added if need be. */
struct object *run_object(struct run *run, struct state *state, term_id root);

#endif
