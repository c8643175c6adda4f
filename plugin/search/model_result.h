/* What a modelled function returns or allocates. */
#ifndef PHIAL_SEARCH_MODEL_RESULT_H
#define PHIAL_SEARCH_MODEL_RESULT_H

#include "search/call.h"

/* Consumes the state, and appends one for success and perhaps one for failure to the results. */
void model_result(struct run *run, struct state *state, const struct call *call,
                  const struct model *model);

/* The product of the one or two arguments that a model names; 0 if it names none. */
term_id model_product(struct run *run, struct state *state, const struct call *call,
                      const uint8_t positions[2]);
/* strlen, as memory is now. */
term_id model_length(struct run *run, struct state *state, term_id string);

/* getline and its kin: the pointer at `place` now holds a block, which may be the old one. */
void model_replace(struct run *run, struct state *state, const struct call *call,
                   const struct model *model, term_id place);

#endif
