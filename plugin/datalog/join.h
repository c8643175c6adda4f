/* A step made ready to fire from one of its hypotheses, the driver: given tuples of that, it looks
 * up the settled tuples of the other, the partner, and adds what follows. */
#ifndef PHIAL_DATALOG_JOIN_H
#define PHIAL_DATALOG_JOIN_H

#include "datalog/database.h"

/* A relation's chunks that have tuples to settle, and what settling has cost so far. */
struct datalog_queue {
    index_vector chunks;
    uint64_t settled, effort;
};

/* What the joins of one evaluation share. */
struct datalog_run {
    struct datalog_database *database;
    const struct datalog_plan *plan;
    struct arena arena; /* of the stratum at hand */
    uint32_t stratum;
    struct datalog_queue *queues; /* by relation */
    index_vector waiting;         /* the relations whose queue is not empty */
    uint64_t effort;              /* firings, those of one mask counting as one */
    uint64_t derived, limit;
    bool has_stopped; /* with the cause in the values' problem, or else at the limit */
};

static inline void datalog_enqueue(struct datalog_run *run, uint32_t relation, uint32_t chunk)
{
    if (!run->queues[relation].chunks.count)
        VECTOR_PUSH(NULL, &run->waiting, relation);
    VECTOR_PUSH(NULL, &run->queues[relation].chunks, chunk);
}

struct datalog_join;

/* NULL if the step can never fire, as a constant in a hypothesis has no value. `counters` is shared
 * by the joins of one counting step. */
struct datalog_join *datalog_join_new(struct datalog_run *run, uint32_t index, uint32_t driver,
                                      struct map *counters);

/* `tuples` is a mask of the driver's chunk. A step without hypotheses ignores both. */
void datalog_join_fire(struct datalog_join *join, uint32_t chunk, uint64_t tuples);

#endif
