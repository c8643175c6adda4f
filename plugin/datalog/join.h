/* A step made ready to fire from one of its hypotheses, the driver: given tuples of that, it looks
 * up the settled tuples of the other, the partner, and adds what follows. */
#ifndef PHIAL_DATALOG_JOIN_H
#define PHIAL_DATALOG_JOIN_H

#include "datalog/database.h"

struct datalog_work {
    uint32_t relation, chunk;
};

typedef VECTOR_OF(struct datalog_work) datalog_work_vector;

/* What the joins of one evaluation share. */
struct datalog_run {
    struct datalog_database *database;
    const struct datalog_plan *plan;
    struct arena arena; /* of the stratum at hand */
    uint32_t stratum;
    datalog_work_vector work; /* its chunks that have tuples to settle */
    uint64_t derived, limit;
    bool has_stopped; /* with the cause in the values' problem, or else at the limit */
};

struct datalog_join;

/* NULL if the step can never fire, as a constant in a hypothesis has no value. `counters` is shared
 * by the joins of one counting step. */
struct datalog_join *datalog_join_new(struct datalog_run *run, uint32_t step, uint32_t driver,
                                      struct map *counters);

/* `tuples` is a mask of the driver's chunk. A step without hypotheses ignores both. */
void datalog_join_fire(struct datalog_join *join, uint32_t chunk, uint64_t tuples);

#endif
