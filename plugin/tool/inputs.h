/* The PATH operands of every command: sidecars, ELF files and archives that embed them, and
 * folders to search. Sidecars are read one at a time, in the same order on every run, and one
 * that is found twice (as a file and in an object, say) is visited once. */
#ifndef PHIAL_TOOL_INPUTS_H
#define PHIAL_TOOL_INPUTS_H

#include "report/sidecar.h"

/* The sidecar is freed on return. To stop, append the cause to `error` and return false. */
typedef bool input_visitor(void *context, const struct sidecar *sidecar, struct text *error);

/* Shows progress. On failure, or if the paths hold no sidecar, prints why and returns false. */
bool inputs_read(const char *const *paths, size_t count, input_visitor *visit, void *context);

#endif
