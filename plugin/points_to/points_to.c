#include "points_to/points_to.h"

/* Not built yet. */
struct points_to *points_to_solve(const struct ir_unit *unit, const struct model *const *models,
                                  struct points_to_options options)
{
    (void)unit, (void)models, (void)options;
    return NULL;
}

void points_to_free(struct points_to *points_to)
{
    (void)points_to;
}
