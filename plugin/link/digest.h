/* Numbers that change whenever something that the analysis reads of a symbol changes. They depend
 * on names and source positions, never on how a link happened to number things. */
#ifndef PHIAL_LINK_DIGEST_H
#define PHIAL_LINK_DIGEST_H

#include "engine/engine.h"
#include "link/program.h"

struct digests {
    const struct program *program;
    const struct points_to *points_to; /* may be NULL */
    const struct engine *engine;
    uint64_t *places;
    /* By symbol: what its users see, down to all that its initialiser leads to. */
    uint64_t *symbols;
};

struct digests digests_new(struct arena *arena, const struct program *program,
                           const struct points_to *points_to, const struct engine *engine);

uint64_t digest_position(struct ir_position position);
/* Of the symbol's address, which warnings may trace to its declaration. */
uint64_t digest_address(const struct digests *digests, uint32_t symbol);
/* With whom its indirect calls reach. */
uint64_t digest_body(const struct digests *digests, const struct ir_function *function);
/* Of which calls may write which globals: those that the function names, or that the `summaries`
 * of `used` do. */
uint64_t digest_clobbers(const struct digests *digests, const struct ir_function *function,
                         const index_vector *used, const struct summary *const *summaries);

#endif
