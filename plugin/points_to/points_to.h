/* Inclusion-based points-to for a whole unit, with the call graph, mod/ref and escape that follow
 * from it. Its answers are sound: unknown code may do all that C lets it do. */
#ifndef PHIAL_POINTS_TO_POINTS_TO_H
#define PHIAL_POINTS_TO_POINTS_TO_H

#include "models/models.h"

struct points_to;

struct points_to_options {
    bool call_site_contexts; /* two call sites for variables, one for the heap */
};

/* The result is read-only, so threads may share it. */
struct points_to *points_to_solve(const struct ir_unit *unit, const struct model *const *models,
                                  struct points_to_options options);
void points_to_free(struct points_to *points_to);

struct call_targets {
    const uint32_t *symbols; /* rising */
    uint32_t count;
    bool is_complete; /* it can reach nothing else */
};

struct call_targets points_to_callees(const struct points_to *points_to,
                                      const struct ir_function *function, uint32_t call);

/* Whether the call, or anything that it runs, may write the global `variable`. */
bool points_to_call_writes_global(const struct points_to *points_to,
                                  const struct ir_function *function, uint32_t call,
                                  uint32_t variable);

#endif
