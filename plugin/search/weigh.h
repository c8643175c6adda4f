/* What it is worth as evidence that a call took one outcome of its summary and not another. */
#ifndef PHIAL_SEARCH_WEIGH_H
#define PHIAL_SEARCH_WEIGH_H

#include "search/translate.h"

/* Of the outcomes that one state can take. Zeroed, it has none. */
struct weighing {
    uint32_t count;
    const struct outcome *outcomes[MOST_OUTCOMES];
    unsigned flags[MOST_OUTCOMES]; /* of the decision for each */
    uint32_t nulls;                /* a bit for each that needs an input to be null */
    uint32_t announced;            /* a bit for each whose result makes its releases known */
};

/* Whether the result fails to tell this outcome from some other. */
bool outcome_has_twin(const struct summary *summary, const struct outcome *outcome);

/* Once its conditions are met, and before it is applied. */
void weigh_outcome(struct weighing *weighing, struct translation *translation,
                   const struct outcome *outcome);
/* With the state after each outcome. */
void weigh_results(struct run *run, const struct call *call, const struct summary *summary,
                   const struct weighing *weighing, struct state **states);

#endif
