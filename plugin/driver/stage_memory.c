#include "driver/analysis.h"

void stage_memory(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}

void stage_memory_free(struct analysis *analysis)
{
    (void)analysis;
}
