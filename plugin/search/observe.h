/* Shows operations on pointers to the judge, and notes the faults that it finds. A use of what
 * the caller supplied is recorded instead, for the summary, and judged at each call. */
#ifndef PHIAL_SEARCH_OBSERVE_H
#define PHIAL_SEARCH_OBSERVE_H

#include "search/run.h"

/* A pointer, and how to name it: as an operand, or as a callee's input term. */
struct subject {
    struct value value;
    struct ir_operand operand;
    const struct summary *summary;
    term_id term;
};

enum likelihood {
    USE_CERTAIN,
    USE_PROBABLE, /* the path goes on with an invalid pointer, but the summary mentions the use */
    USE_POSSIBLE, /* the summary does not */
};

struct use {
    enum probe_kind kind;
    enum likelihood likelihood;
    int64_t offset, size;
    term_id skipped; /* bytes beyond `offset`, or 0 */
    bool may_be_null;
    bool may_have_moved; /* of a release: the callee may have stepped the pointer forward */
    const char *callee;
    const struct event *inner;
};

/* May set STATE_DOOMED. */
void observe_use(struct run *run, struct state *state, const struct subject *subject,
                 struct use use);
/* Whether the release is valid, and so takes effect. `use.offset` may be ANY_OFFSET. */
bool observe_release(struct run *run, struct state *state, const struct subject *subject,
                     const char *family, struct use use);
void observe_pair(struct run *run, struct state *state, const struct subject *first,
                  const struct subject *second, struct use use);
void observe_null_test(struct run *run, struct state *state, const struct subject *subject);
/* Whether it was a fault. */
bool observe_return(struct run *run, struct state *state, const struct subject *subject);
void observe_losses(struct run *run, struct state *state, uint32_t last);
/* Those of objects allocated since that time, as a loop comes round. */
void observe_losses_of_iteration(struct run *run, struct state *state, uint32_t since);
const char *observe_name(struct run *run, const struct subject *subject);

#endif
