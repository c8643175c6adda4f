/* The sidecar's `facts`: what the analyses know of a unit, in source names (doc/sidecar.md).
 * They are written straight as text, since a tree of them would cost more than finding them. */
#ifndef PHIAL_REPORT_FACTS_H
#define PHIAL_REPORT_FACTS_H

#include "alias/alias.h"
#include "engine/engine.h"
#include "shape/results.h"

/* The last three may be NULL. */
struct facts_sources {
    const struct ir_unit *unit;
    const struct points_to *points_to;
    const struct alias_facts *alias;
    const struct shape_results *shapes;
    const struct engine *engine;
};

/* Appends one JSON object. */
void facts_write(struct text *json, const struct facts_sources *sources);

#endif
