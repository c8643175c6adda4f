/* The checks on the engine's probes: which probe is which fault, and how to say it. */
#ifndef PHIAL_CHECKS_CHECKS_H
#define PHIAL_CHECKS_CHECKS_H

#include "checks/finding.h"
#include "memory/probe.h"

struct judge checks_judge(check_set enabled);

/* Turns faults into findings. Give each thread its own, and pass `&collector.sink` to the engine.
 */
struct finding_collector {
    struct fault_sink sink;
    const struct ir_unit *unit;
    check_set enabled;
    int level;
    struct arena *arena; /* holds the findings */
    finding_vector *findings;
};

struct finding_collector checks_collector(const struct ir_unit *unit, check_set enabled, int level,
                                          struct arena *arena, finding_vector *findings);

#endif
