/* Branches and switches: sends each state to the successors that it can reach, narrowed by the
 * condition of each. */
#ifndef PHIAL_SEARCH_BRANCH_H
#define PHIAL_SEARCH_BRANCH_H

#include "search/run.h"

/* The current instruction is a jump, branch or switch. Empties `states` into `sides`, which has
 * one empty vector for each successor. */
void branch_execute(struct run *run, state_vector *states, state_vector *sides);

#endif
