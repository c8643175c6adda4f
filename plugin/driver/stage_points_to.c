#include "driver/analysis.h"

void stage_points_to(struct analysis *analysis)
{
    (void)analysis; /* not built yet */
}
