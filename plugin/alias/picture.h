/* A state as a Graphviz cluster: a box for each class with its variables and targets, and an arrow
 * for each pointer in memory. */
#ifndef PHIAL_ALIAS_PICTURE_H
#define PHIAL_ALIAS_PICTURE_H

#include "alias/classes.h"

/* The caller ends the graph with a brace. */
void alias_start_picture(struct text *out, const char *function);
void alias_draw(struct text *out, struct alias_frame *frame, const struct alias_spelling *spelling,
                const struct alias_state *state, uint32_t instruction);

/* "{null, a+[0,8], outside}". */
void alias_describe(struct text *out, struct alias_session *session, struct alias_targets targets);

#endif
