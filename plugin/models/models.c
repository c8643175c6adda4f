#include "models/models.h"

/* Not built yet. */
void models_free(struct models *models)
{
    (void)models;
}
