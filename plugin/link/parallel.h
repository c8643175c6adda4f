/* Runs jobs on threads, each after the jobs that it waits for. */
#ifndef PHIAL_LINK_PARALLEL_H
#define PHIAL_LINK_PARALLEL_H

#include "support/vector.h"

struct jobs {
    uint32_t count;
    const index_vector *waits_for; /* by job, each list of earlier jobs only; or NULL */
    void (*run)(void *context, uint32_t job);
    void *context;
};

/* The calling thread is one of `threads`; 0 stands for one on each core that the process has. */
void jobs_run(const struct jobs *jobs, uint32_t threads);

#endif
