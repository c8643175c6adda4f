/* Which states stay apart, after Das, Lerner and Seigle's ESP: those that agree on every claim are
 * merged, so unrelated branches do not multiply. Beyond a bound the nearest are merged too. */
#ifndef PHIAL_SEARCH_PARTITION_H
#define PHIAL_SEARCH_PARTITION_H

#include "search/run.h"

enum {
    MOST_STATES = 10,
    MOST_WAITING = 24, /* at a block, before it is their turn */
};

enum partition_point {
    PARTITION_JOIN,
    PARTITION_LOOP,
    PARTITION_CALL, /* the states that differ in the call's result stay apart */
    PARTITION_EXIT, /* likewise for the name RESULT_NAME */
};

/* The name that holds what a state returns. */
#define RESULT_NAME INT32_MAX

void partition_states(struct run *run, state_vector *states, enum partition_point point);

#endif
