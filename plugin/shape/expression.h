/* Reads the formulas of a relation file. */
#ifndef PHIAL_SHAPE_EXPRESSION_H
#define PHIAL_SHAPE_EXPRESSION_H

#include "shape/formula.h"
#include "shape/library.h"

#define EXPRESSION_MOST_VARIABLES 8
#define NO_RELATION UINT8_MAX

/* What a name stands for: a stored relation's atom, or a formula that is expanded. */
struct meaning {
    const char *name;
    uint8_t arity, relation;
    formula body;
    formula valid; /* of a link: it holds null or a cell. FORMULA_FALSE for all else. */
    formula given; /* of a contract: what holds of cells that it introduces, or FORMULA_FALSE */
};

typedef VECTOR_OF(struct meaning) meaning_vector;

/* For one statement. Variables are numbered as they first appear. */
struct expression_reader {
    struct library_reader tokens;
    struct formula_pool *pool;
    const meaning_vector *scope;
    const char *variables[EXPRESSION_MOST_VARIABLES];
    uint32_t variable_count, depth;
};

/* The last of that name, or NULL. */
const struct meaning *expression_lookup(const meaning_vector *scope, const char *name);
/* Reads a name that is in scope; NULL after an error. */
const struct meaning *expression_read_name(struct expression_reader *reader);
/* Reads "(a)" or "(a, b)" at the head of a statement, and returns how many there are. */
unsigned expression_read_parameters(struct expression_reader *reader);
/* Any variable may be free. */
formula expression_read(struct expression_reader *reader);
/* Only the first `arity` may be free. */
formula expression_read_closed(struct expression_reader *reader, unsigned arity);

#endif
