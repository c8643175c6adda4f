#include "driver/analysis.h"

void stage_shape(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
