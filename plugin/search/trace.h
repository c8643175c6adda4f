/* States as text, for dump=states. */
#ifndef PHIAL_SEARCH_TRACE_H
#define PHIAL_SEARCH_TRACE_H

#include "search/run.h"

/* Appends the states that are about to run run.block to the sink's trace. */
void trace_block(struct run *run, const state_vector *states);

#endif
