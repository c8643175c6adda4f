/* Constant propagation (Nielson, Nielson and Hankin, section 2.3): which integer variables hold one
 * value whenever execution reaches a point. As in the text, a test teaches it nothing. */
#ifndef PHIAL_FLOW_CONSTANTS_H
#define PHIAL_FLOW_CONSTANTS_H

#include "flow/variables.h"

enum constant_level {
    CONSTANT_UNREACHED,
    CONSTANT_KNOWN,
    CONSTANT_VARYING,
};

struct constant {
    uint8_t level;
    bool is_signed;
    int64_t number; /* 0 unless known */
};

/* Says whether `into` rose. */
bool constant_join(struct constant *into, struct constant other);
/* `state` has one entry for each variable. */
void constants_transfer(const struct variables *variables, uint32_t instruction,
                        struct constant *state);
/* The state on entry to each block, one after the other. */
const struct constant *constants_solve(struct arena *arena, const struct variables *variables);

#endif
