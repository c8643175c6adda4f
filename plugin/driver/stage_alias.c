#include "driver/analysis.h"

void stage_alias(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}

void stage_alias_free(struct analysis *analysis)
{
    (void)analysis;
}
