/* Runs a path's instructions. Whatever may go on is handed to the frontier. */
#ifndef PHIAL_WITNESS_PERFORM_H
#define PHIAL_WITNESS_PERFORM_H

#include "witness/trial.h"

/* From path->next, until the path forks, ends or leaves its block. */
void perform_path(struct path *path);
/* For a path that has finished its current instruction, or a fork of it. */
void perform_resume(struct path *path);

/* An operand of the current instruction. */
const struct action *perform_operand(struct path *path, uint32_t position, struct ir_type type);
/* Shows the current instruction, a comparison, to the judge. False if the path ends. */
bool perform_check_comparison(struct path *path, enum ir_opcode comparison, const struct action *a,
                              const struct action *b);

#endif
