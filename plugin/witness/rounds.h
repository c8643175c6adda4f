/* Loops on one path. Each runs a few rounds. One that a constant keeps going for longer skips to a
 * late round, and forgets what the rounds in between have changed. */
#ifndef PHIAL_WITNESS_ROUNDS_H
#define PHIAL_WITNESS_ROUNDS_H

#include "witness/trial.h"

/* How often the innermost loop around a block of the current function has come round. */
uint32_t rounds_so_far(const struct path *path, uint32_t block);

/* The path has come to a loop's head from the block `from`, and has run its phis. False if it has
 * been round too often. */
bool rounds_arrive(struct path *path, uint32_t from, uint32_t head);

#endif
