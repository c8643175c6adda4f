/* Canonical abstraction, after Sagiv, Reps and Wilhelm, and the join of its results.
 *
 * Unnamed nodes merge when they agree on the abstracting relations, and on the splitting relations
 * to and from each named cell. That is the paper's reachability from each variable, without a
 * relation for each. There are finitely many results for a given number of named cells. */
#ifndef PHIAL_SHAPE_ABSTRACTION_H
#define PHIAL_SHAPE_ABSTRACTION_H

#include "shape/logic.h"

/* The named nodes come first; the rest follow by rising signature. A signature is a hash, which is
 * safe because any merging of nodes is. */
struct abstraction {
    struct structure *structure;
    uint32_t named_count, count;
    uint64_t signatures[NODE_LIMIT];
};

/* The nodes of `order` get the first numbers, then come the structure's other named nodes. */
void abstraction_make(const struct logic *logic, const struct structure *structure,
                      const uint8_t *order, uint32_t order_count, struct abstraction *result);
/* Equal for abstractions that should be joined: those whose named cells lie alike. With `is_fine`
 * their fields, and the set of other nodes, must agree too. */
uint64_t abstraction_key(const struct logic *logic, const struct abstraction *abstraction,
                         bool is_fine);
/* Widens `into` to stand for the heaps of `other` too, and says whether it grew. Both have the same
 * number of named nodes. */
bool abstraction_join(struct logic *logic, struct abstraction *into,
                      const struct abstraction *other);

#endif
