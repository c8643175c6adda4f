/* Names what a witness takes for granted. Only choices that matter to the fault are looked at, each
 * for the ways in which such a choice is often impossible for reasons that no path shows. */
#ifndef PHIAL_ASSUMPTIONS_ASSUMPTIONS_H
#define PHIAL_ASSUMPTIONS_ASSUMPTIONS_H

#include "witness/slice.h"

struct assumed {
    assumption_set all;
    /* The last choice that keeps the witness from level 1, or NULL: another path may do without. */
    const struct action *weakest;
};

struct assumed assumptions_of(const struct slice *slice);
/* Whether the choices that matter depend on what the function is passed. */
bool assumptions_involve_caller(const struct slice *slice);

#endif
