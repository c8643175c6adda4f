/* The time complexity of a plan, in the notation of Tekle and Liu: #p is the size of p, and #p.i/j
 * the most values that its columns i take for one value of its columns j. */
#ifndef PHIAL_DATALOG_COST_H
#define PHIAL_DATALOG_COST_H

#include "datalog/database.h"

/* What stands inside the step's O(...). */
void datalog_cost_formula(const struct datalog_step *step, struct text *out);

/* That formula's value, once the step's hypotheses are complete. */
uint64_t datalog_cost_bound(const struct datalog_database *database,
                            const struct datalog_step *step);

/* Each step with its complexity; given an evaluated `database`, also its firings. */
void datalog_cost_print(const struct datalog_plan *plan, const struct datalog_database *database,
                        struct text *out);

#endif
