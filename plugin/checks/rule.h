/* One check on the engine's probes. To add one: a file that defines its rule, a row in checks.c
 * and in the catalogue, an entry in doc/checks.md, and its test cases. */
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

extern const struct rule rule_null_dereference, rule_use_after_free, rule_double_free,
    rule_invalid_free, rule_mismatched_free, rule_leak, rule_dangling_stack,
    rule_uninitialized_pointer, rule_out_of_bounds, rule_unrelated_pointers, rule_overlap,
    rule_read_only_write, rule_unchecked_result, rule_check_after_dereference;

static inline bool probe_is_access(const struct probe *probe)
{
    return probe->kind == PROBE_READ || probe->kind == PROBE_WRITE || probe->kind == PROBE_CALL;
}

/* "'name'", or `otherwise` if there is no name. */
const char *rule_quoted(struct arena *arena, const char *name, const char *otherwise);
/* "the local variable 'x'", "a string literal" and so on. */
const char *rule_object(struct arena *arena, const struct target *target);

#endif
