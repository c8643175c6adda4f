/* The conversions of a printf format, which say what a call does with its later arguments. */
#ifndef PHIAL_SEARCH_FORMAT_H
#define PHIAL_SEARCH_FORMAT_H

#include "search/call.h"

/* Reads and writes what the format at that position asks for, if it is a literal. Returns the
 * position after the last argument that it accounts for. */
uint32_t format_apply(struct run *run, struct state *state, const struct call *call,
                      uint32_t position);

/* The arguments from `fixed` on go to a callee with a body, which gets them through `...`. They
 * escape, unless the callee `only_prints` them or a literal format before them says that it does.
 */
void format_pass_extra(struct run *run, struct state *state, const struct call *call,
                       uint32_t fixed, bool only_prints);

#endif
