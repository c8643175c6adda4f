/* The solution in source names, for the dumps and the sidecar.
 * Equal sets are listed once, so the listing stays small where many pointers share a large set. */
#ifndef PHIAL_POINTS_TO_LISTING_H
#define PHIAL_POINTS_TO_LISTING_H

#include "points_to/points_to.h"

/* A pointer, and the number of its set. */
struct listed_pointer {
    const char *name;
    uint32_t set;
};

typedef VECTOR_OF(struct listed_pointer) listed_pointer_vector;

struct listing;

struct listing *listing_new(const struct points_to *points_to);
void listing_free(struct listing *listing);

/* Vectors and names live as long as the listing. */
string_vector listing_set(struct listing *listing, uint32_t number);
/* No less than the count of its names, and far cheaper to learn. */
uint32_t listing_set_bound(const struct listing *listing, uint32_t number);
/* The pointer variables that are not in memory, each with all that it ever holds. */
listed_pointer_vector listing_variables(struct listing *listing,
                                        const struct ir_function *function);
/* The words of memory that hold addresses, but for those of escaped objects that hold only `?`. */
listed_pointer_vector listing_memory(struct listing *listing);
/* These three return the number of a set. A NULL function stands for unknown code. */
uint32_t listing_effects(struct listing *listing, const struct ir_function *function,
                         enum points_to_effect effect, struct points_to_reach *reach);
uint32_t listing_callees(struct listing *listing, struct call_targets targets);
/* The objects that escape although the unit does not export them. */
uint32_t listing_escaped(struct listing *listing);

#endif
