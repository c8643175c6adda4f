#include "driver/stage_facts.h"

#include "report/facts.h"

void stage_facts(struct analysis *analysis, struct text *json)
{
    struct facts_sources sources = {
        .unit = analysis->unit,
        .points_to = analysis_points_to(analysis),
        .alias = analysis->alias,
        .engine = analysis->engine,
        .shapes = analysis->shapes,
    };
    facts_write(json, &sources);
}
