#include "driver/analysis.h"

void stage_ir(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
