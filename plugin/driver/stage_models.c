#include "driver/analysis.h"

void stage_models(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
