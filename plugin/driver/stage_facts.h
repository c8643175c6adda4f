/* Gathers what the stages have learned for the sidecar. */
#ifndef PHIAL_DRIVER_STAGE_FACTS_H
#define PHIAL_DRIVER_STAGE_FACTS_H

#include "driver/analysis.h"

/* Appends the sidecar's `facts` object. */
void stage_facts(struct analysis *analysis, struct text *json);

#endif
