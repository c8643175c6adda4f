/* What the steps of program_link share: load.c reads the parts, resolve.c decides what each symbol
 * stands for, and merge.c builds the one unit. */
#ifndef PHIAL_LINK_LINKER_H
#define PHIAL_LINK_LINKER_H

#include "link/program.h"
#include "models/attributes.h"

struct part {
    struct program_input *input;
    struct ir_unit *unit; /* with absolute files; NULL if it was refused */
    struct text error;
    uint64_t digest;
    bool has_main;
    /* By symbol, in the unit's arena. */
    bool *is_library;
    struct call_shape *shapes;
    uint32_t *merged; /* its number in the program once it has one, else IR_NONE */
};

typedef VECTOR_OF(struct part) part_vector;

/* The distinct parts, sorted by source. False after appending to `error`; free them either way. */
bool parts_load(part_vector *parts, struct program_input *inputs, uint32_t count,
                struct models *models, uint32_t threads, struct text *error);
void parts_free(part_vector *parts);

/* A symbol of a part. */
struct target {
    uint32_t part, symbol;
    uint8_t resolution; /* if unresolved, it is the declaration or a weak body */
};

/* The definitions of one external name. */
struct definitions {
    uint32_t strong, weak, common; /* how many */
    struct target best;
    uint8_t resolution;
};

struct resolver {
    const part_vector *parts;
    uint32_t mains;
    struct interner names;
    VECTOR_OF(struct definitions) definitions; /* by name */
};

void resolver_init(struct resolver *resolver, const part_vector *parts);
void resolver_free(struct resolver *resolver);
/* What a use of the symbol in its own part refers to. */
struct target resolver_find(const struct resolver *resolver, uint32_t part, uint32_t index);
/* Whether this definition is the one that its name stands for everywhere. */
bool resolver_exports(const struct resolver *resolver, uint32_t part, uint32_t index);

#endif
