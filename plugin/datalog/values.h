/* What a 32-bit word in a tuple means: a number is itself, a symbol its number in the program's
 * interner, a term its number here. Equal terms are one term, so words compare as values do. */
#ifndef PHIAL_DATALOG_VALUES_H
#define PHIAL_DATALOG_VALUES_H

#include "datalog/rows.h"

enum {
    DATALOG_LONGEST_SYMBOL = 4096, /* that `cat` may make */
    DATALOG_LARGEST_TERM = 4096,
    DATALOG_LONGEST_PATTERN = 1024,
    DATALOG_MOST_REPEATED_GROUPS = 6,
};

struct datalog_pattern;

struct datalog_values {
    struct datalog_program *program;
    struct datalog_rows terms; /* the constructor, then the fields, padded with zeros */
    struct map pattern_of_symbol;
    VECTOR_OF(struct datalog_pattern *) patterns;
    uint64_t made;       /* words' worth of terms and symbols, which count towards the limit */
    struct text problem; /* why evaluation must stop; empty until then */
};

void datalog_values_init(struct datalog_values *values, struct datalog_program *program);
void datalog_values_free(struct datalog_values *values);

static inline const char *datalog_symbol(const struct datalog_values *values, uint32_t symbol)
{
    return values->program->symbols.strings.items[symbol];
}

/* False if it has no value: a division by zero, or a term deeper than its type allows. */
bool datalog_values_compute(struct datalog_values *values,
                            const struct datalog_expression *expression, const uint32_t *variables,
                            uint32_t *result);

/* Whether a comparison holds. An equality sets those of its `variables` that are not `bound`. */
bool datalog_values_test(struct datalog_values *values, const struct datalog_literal *comparison,
                         datalog_set bound, uint32_t *variables);

/* Negative, zero or positive: numbers by size, symbols by bytes, terms by their parts. */
int datalog_values_compare(const struct datalog_values *values, uint32_t type, uint32_t a,
                           uint32_t b);
/* With tabs and line ends escaped, so that it stays one field. */
void datalog_values_print(const struct datalog_values *values, uint32_t type, uint32_t value,
                          struct text *out);

#endif
