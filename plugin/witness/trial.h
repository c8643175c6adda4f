/* One attempt to find a path to a candidate's fault, and what earlier attempts have taught. */
#ifndef PHIAL_WITNESS_TRIAL_H
#define PHIAL_WITNESS_TRIAL_H

#include "witness/path.h"

struct witness_finder {
    struct arena arena;
    const struct witness_input *input;
    struct map layout_numbers; /* by symbol */
    VECTOR_OF(const struct layout *) layouts;
    struct bitset consulted;
    uint64_t steps, vain_steps; /* the latter in trials that found no path */
};

/* A choice that led to a poor witness, and is not to be made again. */
struct ban {
    uint32_t function, at, side;
    bool is_first_round_only;
};

struct lessons {
    struct map entered; /* the sites of calls whose summaries are not enough */
    struct map avoided; /* the sites and sides of choices that have led to a dead end */
    struct map route;   /* the sites of the last path found, and each with the side taken */
    VECTOR_OF(struct ban) bans;
    /* Paths that differ in these choices, or in stores to these buckets, are told apart. */
    VECTOR_OF(const struct ir_instruction *) telling_choices;
    uint64_t telling_buckets;
    bool must_be_first; /* see engine/inquiry.h */
};

/* A call of the candidate's function, from which the path must come. */
struct call_site {
    const struct ir_function *caller; /* NULL if the path starts in the function itself */
    uint32_t instruction;
};

struct trial {
    struct arena arena;
    struct witness_finder *finder;
    const struct witness_input *input;
    const struct ir_function *function;
    const struct candidate *candidate;
    struct call_site site;
    struct lessons *lessons;

    struct ir_type pointer_type, offset_type;
    struct expressions expressions;
    expression_id zero, undefined; /* the latter is the root of a pointer that has no value */
    VECTOR_OF(const struct action *) makers; /* by variable */
    struct map symbol_roots;
    struct map escapes;      /* the sites of calls whose summaries let the lost object escape */
    struct map pure_results; /* into `makers` */
    uint32_t writers, frames, stamps;
    uint64_t steps;

    struct goal *goal;
    struct frontier *frontier;
    struct path *found;
};

enum ending {
    ENDING_FOUND,
    ENDING_REFUTED,
    ENDING_SPENT,
};

/* The caller sets `finder`, `function`, `candidate`, `site` and `lessons`. The budget is in steps.
 */
enum ending trial_run(struct trial *trial, uint64_t budget);
void trial_free(struct trial *trial);

const struct layout *finder_layout(struct witness_finder *finder,
                                   const struct ir_function *function);

static inline const struct expression *trial_expression(const struct trial *trial, expression_id id)
{
    return expression_at(&trial->expressions, id);
}

static inline const struct ir_symbol *trial_symbol(const struct trial *trial, uint32_t symbol)
{
    return &trial->input->unit->symbols.items[symbol];
}

/* Of the frame of the candidate's function. */
static inline uint32_t trial_depth(const struct trial *trial)
{
    return trial->site.caller != NULL;
}

#endif
