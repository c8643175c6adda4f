/* What a function does, as a few outcomes: "given these facts about the inputs: these uses, these
 * effects, this result". Together they cover every path that returns. An outcome is a state at the
 * return, over the summary's own terms. A summary never changes and refers to no other. */
#ifndef PHIAL_SUMMARY_SUMMARY_H
#define PHIAL_SUMMARY_SUMMARY_H

#include "memory/state.h"

enum {
    MOST_OUTCOMES = 6
};

struct outcome {
    struct state state; /* its slots are all in memory */
    struct value result;
};

struct summary {
    uint32_t parameter_count;
    VECTOR_OF(struct term) terms; /* the first is no term */
    VECTOR_OF(struct outcome) outcomes;
    index_vector callbacks; /* the input terms that it calls */
    string_vector unknown_calls;
};

/* The symbols that its terms name, so that whoever reads it back can resolve them. */
struct summary_names {
    void *context;
    /* A symbol of the unit by the name that summary_print gave, or IR_NONE. */
    uint32_t (*symbol)(void *context, const char *name);
    /* A place in the unit for a position whose `file` lasts only for the call. */
    ir_place (*place)(void *context, struct ir_position position);
};

/* Lines of text that are equal for equal summaries. A symbol is written by its link name;
 * a static that has none, as `NAME@FILE`, the file of its declaration. */
void summary_print(struct text *text, const struct ir_unit *unit, const struct summary *summary);
const char *summary_symbol_name(struct arena *arena, const struct ir_unit *unit, uint32_t symbol);

/* NULL if the text is damaged; then appends "PATH:LINE: cause" to `error`. */
const struct summary *summary_parse(struct arena *arena, const char *path, const char *text,
                                    size_t length, const struct summary_names *names,
                                    struct text *error);

/* In plain words and the function's own names, one sentence to a string. */
struct outcome_words {
    string_vector when, requires, frees, keeps, writes;
    const char *returns; /* NULL if it returns nothing */
};

struct summary_words {
    VECTOR_OF(struct outcome_words) outcomes; /* none if it never returns */
    string_vector unknown_calls;              /* that limited the analysis */
};

struct summary_words summary_describe(struct arena *arena, const struct ir_unit *unit,
                                      const struct ir_function *function,
                                      const struct summary *summary);
/* The same as indented lines. */
void summary_explain(struct text *text, const struct ir_unit *unit,
                     const struct ir_function *function, const struct summary *summary);

/* How the caller would write an input term, given the names of the arguments; or NULL. */
const char *summary_term_name(struct arena *arena, const struct ir_unit *unit,
                              const struct term *terms, term_id term, const char *const *arguments,
                              uint32_t argument_count);

#endif
