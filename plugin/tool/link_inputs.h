/* The PATH operands of a command as one program. */
#ifndef PHIAL_TOOL_LINK_INPUTS_H
#define PHIAL_TOOL_LINK_INPUTS_H

#include "link/program.h"
#include "tool/reporter.h"

struct link_request {
    const char *const *paths;
    size_t path_count;
    string_vector models;      /* files, or the names of shipped sets */
    uint32_t threads;          /* 0 for every core */
    struct reporter *reporter; /* is given each unit's suppressions; may be NULL */
};

/* NULL after printing why. */
struct program *link_inputs(const struct link_request *request);

#endif
