#include "driver/analysis.h"

void stage_flow(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
