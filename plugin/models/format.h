/* Reads a printf format, to tell which argument each conversion takes. */
#ifndef PHIAL_MODELS_FORMAT_H
#define PHIAL_MODELS_FORMAT_H

#include <stdbool.h>
#include <stdint.h>

/* Start with the format as `rest`, and the format's own position among the arguments. */
struct conversion {
    const char *rest;
    uint32_t position;
    char letter;
    bool has_precision;
};

/* Moves to the next conversion that takes an argument. False at the end, and at a numbered one. */
bool format_next(struct conversion *conversion);

#endif
