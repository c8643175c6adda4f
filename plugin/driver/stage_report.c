#include "driver/analysis.h"

void stage_report(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
