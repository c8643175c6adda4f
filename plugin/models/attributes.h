/* What GCC's attributes add to a model. */
#ifndef PHIAL_MODELS_ATTRIBUTES_H
#define PHIAL_MODELS_ATTRIBUTES_H

#include "models/models.h"

/* How the unit calls a function, which is all that the IR says of a declaration's type. */
struct call_shape {
    uint32_t fewest, most; /* arguments, the hidden one aside; fewest > most if never called */
    bool returns_aggregate, returns_pointer;
};

/* By symbol. */
struct call_shape *call_shapes(const struct ir_unit *unit, struct arena *arena);

/* All but the deallocators of `malloc`. */
void attributes_narrow(struct model *model, const struct ir_symbol *symbol,
                       struct call_shape shape);

/* For each symbol that `malloc (deallocator)` attributes mention, its family; NULL for the rest.
 * Functions that the attributes connect share one, which is that of a member in `known`, if any. */
const char **attributes_families(const struct ir_unit *unit, struct model *const *known,
                                 struct arena *arena);

void attributes_make_allocator(struct model *model, const char *family);
void attributes_make_deallocator(struct model *model, const char *family, uint32_t argument,
                                 struct call_shape shape);

#endif
