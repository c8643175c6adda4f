/* Operations on pointers along one path. At the candidate's instruction they are shown to the
 * judge, and the candidate's fault there completes the witness. */
#ifndef PHIAL_WITNESS_FAULTS_H
#define PHIAL_WITNESS_FAULTS_H

#include "witness/trial.h"

struct operation {
    enum probe_kind kind;
    const struct action *pointer, *other;
    int64_t offset;
    expression_id size; /* the bytes certainly accessed, or 0 */
    bool may_be_null;
    bool is_initialiser;
    assumption_set assumptions; /* that it happens at all */
    const char *family;
    const struct event *inner;
};

/* Each returns false if the path ends here: it is the witness, or has a different fault. */
bool faults_check(struct path *path, struct operation operation);
/* Also releases the object. `inside`: the pointer may be anywhere in it. */
bool faults_release(struct path *path, struct operation operation, bool inside);

#endif
