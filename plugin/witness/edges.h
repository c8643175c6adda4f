/* Jumps, branches and switches: a path forks into each successor that its conditions allow. */
#ifndef PHIAL_WITNESS_EDGES_H
#define PHIAL_WITNESS_EDGES_H

#include "witness/trial.h"

void edges_follow(struct path *path);

/* Whether an earlier trial has ruled out that side or outcome of the current instruction. */
bool edges_is_banned(const struct path *path, uint32_t side);
/* Records that the path could have gone another way at this edge or outcome. */
void edges_note_choice(struct path *path, struct action *choice);

#endif
