/* Puts a witness into words, as the steps of a finding. */
#ifndef PHIAL_CHECKS_PATH_H
#define PHIAL_CHECKS_PATH_H

#include "checks/rule.h"
#include "witness/witness.h"

void path_build(struct arena *arena, const struct ir_unit *unit, const struct fault *fault,
                const struct witness *witness, const char *last_step, struct finding *finding);

#endif
