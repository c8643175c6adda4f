/* The steps that lead to a fault: where the pointer came from, what happened to it, and the use. */
#ifndef PHIAL_CHECKS_PATH_H
#define PHIAL_CHECKS_PATH_H

#include "checks/rule.h"

void path_build(struct arena *arena, const struct ir_unit *unit, const struct fault *fault,
                const char *last_step, struct finding *finding);

#endif
