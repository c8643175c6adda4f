/* The paths that wait to go on, the most promising first.
 *
 * Paths cannot be merged, so their number is held down by dropping some: only a few that look alike
 * get past each point. If that turns out to have blocked the way, the next trial looks closer. */
#ifndef PHIAL_WITNESS_FRONTIER_H
#define PHIAL_WITNESS_FRONTIER_H

#include "witness/trial.h"

void frontier_start(struct trial *trial);
void frontier_free(struct trial *trial);

/* The path goes on at path->next, if the goal can be reached from there. */
void frontier_add(struct path *path);
/* NULL if none is left. */
struct path *frontier_take(struct trial *trial);

/* Of what the path's live values are, roughly. */
uint64_t frontier_digest(const struct path *path);

/* The path has taken an edge, or had to take it in place of `side`. */
void frontier_note_taken(struct path *path, const struct action *edge);
void frontier_note_blocked(const struct path *path, const struct action *edge, uint32_t side);
/* Adds to the lessons what kept all paths from an edge. False if there was nothing new. */
bool frontier_learn(struct trial *trial);

#endif
