/* The must-alias classes of a state as access paths in source names. */
#ifndef PHIAL_ALIAS_CLASSES_H
#define PHIAL_ALIAS_CLASSES_H

#include "alias/frame.h"

struct alias_spelling;

/* Makes the frame, which is yet to be solved, follow its variables. Paths are put in `arena`. */
struct alias_spelling *alias_spelling_new(struct alias_frame *frame, struct arena *arena);
void alias_spelling_free(struct alias_spelling *spelling);

void alias_list_classes(struct alias_spelling *spelling, const struct alias_state *state,
                        struct alias_point *point);

/* The name of variable 1, 2 and so on of the frame. */
const char *alias_variable_name(const struct alias_spelling *spelling, uint32_t variable);
/* "x", "f::x" inside a callee, or "heap@12". */
const char *alias_object_name(struct arena *arena, const struct alias_session *session,
                              const struct alias_object *object);

#endif
