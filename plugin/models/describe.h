/* A model in plain words. */
#ifndef PHIAL_MODELS_DESCRIBE_H
#define PHIAL_MODELS_DESCRIBE_H

#include "models/models.h"

/* Appends indented lines. */
void model_describe(struct text *out, const struct model *model);

#endif
