/* One check on the engine's probes. doc/design.md lists the steps to add one. */
#ifndef PHIAL_CHECKS_RULE_H
#define PHIAL_CHECKS_RULE_H

#include "checks/finding.h"
#include "memory/probe.h"

/* A fault, with its pointer's name in quotes or a phrase that stands in for one. */
struct wording {
    struct arena *arena;
    const struct fault *fault;
    const struct target *target;
    const char *pointer;
    const char *by_callee; /* " in 'f'", or empty */
};

struct rule {
    enum check_id check;
    bool (*is_broken_by)(const struct probe *probe);
    const char *(*message)(const struct wording *wording);
    const char *last_step;
};

static inline bool probe_is_access(const struct probe *probe)
{
    return probe->kind == PROBE_READ || probe->kind == PROBE_WRITE || probe->kind == PROBE_CALL;
}

/* "'name'", or `otherwise` if there is no name. */
const char *rule_quoted(struct arena *arena, const char *name, const char *otherwise);
/* "the local variable 'x'", "a string literal" and so on. */
const char *rule_object(struct arena *arena, const struct target *target);

#endif
