/* A program's tuples, and their evaluation to the least fixed point.
 *
 *     datalog_database_init(&database, &program);
 *     ...add tuples to the inputs that a first plan needs...
 *     datalog_database_estimate(&database);
 *     datalog_plan_build(&plan, &program, false, &error);
 *     datalog_evaluate(&database, &plan, options, &error); */
#ifndef PHIAL_DATALOG_DATABASE_H
#define PHIAL_DATALOG_DATABASE_H

#include "datalog/plan.h"
#include "datalog/relation.h"
#include "datalog/values.h"

#include <stdio.h>

#define DATALOG_DEFAULT_LIMIT 50000000U
#define DATALOG_HIGHEST_LIMIT 2000000000U

struct datalog_measurement {
    uint64_t firings; /* combinations of tuples that matched the step's hypotheses */
    uint64_t bound;   /* the step's cost formula, on the final sizes */
};

struct datalog_database {
    struct datalog_program *program;
    struct datalog_values values;
    VECTOR_OF(struct datalog_relation) relations;       /* numbered as in the plan */
    VECTOR_OF(struct datalog_measurement) measurements; /* by step */
};

struct datalog_options {
    uint64_t limit; /* on derived tuples */
    bool measures;  /* work out each step's bound */
};

void datalog_database_init(struct datalog_database *database, struct datalog_program *program);
void datalog_database_free(struct datalog_database *database);

/* Tells the program the sizes of the relations and columns at hand, for the next plan. */
void datalog_database_estimate(struct datalog_database *database);

/* Once only. Past the limit it stops, and appends a message that names the rule to `error`. */
bool datalog_evaluate(struct datalog_database *database, const struct datalog_plan *plan,
                      struct datalog_options options, struct text *error);

/* Adds the lines of a facts file. On failure appends "FILE:LINE:COLUMN: cause" to `error`. */
bool datalog_database_read(struct datalog_database *database, uint32_t relation, const char *path,
                           struct text *error);
bool datalog_database_read_string(struct datalog_database *database, uint32_t relation,
                                  const char *path, const char *lines, struct text *error);

/* Appends the tuples in order, a line each after `prefix`. Given a `stream`, it empties `out` into
 * that as it goes. */
void datalog_database_print(const struct datalog_database *database, uint32_t index,
                            const char *prefix, struct text *out, FILE *stream);

#endif
