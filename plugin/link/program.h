/* Many units as one, with their symbols resolved as a linker would resolve them.
 *
 * Nobody says which units go into which executable, so a reference is resolved only where every
 * choice would give the same answer; otherwise it stays undefined. Exported symbols stay exported.
 * Files are absolute paths, and `link_name ?: name` tells the symbols apart and is the same from
 * one link to the next. The outcome does not depend on the order of the inputs. */
#ifndef PHIAL_LINK_PROGRAM_H
#define PHIAL_LINK_PROGRAM_H

#include "checks/finding.h"
#include "models/models.h"

/* The IR that one compile left behind. */
struct program_input {
    const char *origin;    /* for messages */
    const char *directory; /* where it was compiled */
    struct text ir;        /* freed by the link */
};

struct program_part {
    const char *origin, *source;
    string_vector files; /* that it was compiled from, system headers aside */
};

enum resolution {
    RESOLVED,
    UNRESOLVED_ABSENT,    /* no unit defines it */
    UNRESOLVED_AMBIGUOUS, /* several do */
    UNRESOLVED_WEAK,      /* only weakly, and another definition may take its place */
    UNRESOLVED_FOREIGN,   /* the one definition belongs to another program, or has another type */
    UNRESOLVED_LIBRARY,   /* it is the C library's, and has a model */
};

struct program_symbol {
    uint32_t part; /* that defines it, or else the first that names it */
    uint8_t resolution;
    bool is_exported; /* the definition that its name stands for in any unit */
};

/* Another name for a symbol. */
struct program_alias {
    const char *name;
    uint32_t symbol;
};

/* What the compile of a unit reported. */
struct known_finding {
    enum check_id check;
    int level;
    uint32_t line;
    const char *file; /* without its folder */
    const char *function, *message;
};

struct program {
    struct ir_unit *unit;
    const struct model **models;
    uint64_t models_digest;
    VECTOR_OF(struct program_symbol) symbols; /* these three vectors are on the heap */
    VECTOR_OF(struct program_part) parts;     /* a unit that was built twice is one part */
    VECTOR_OF(struct program_alias) aliases;  /* the exported ones */
    VECTOR_OF(struct known_finding)
    known_findings;                 /* in the unit's arena; for the caller to fill */
    VECTOR_OF(struct arena) arenas; /* of the parts, whose bodies stay where they were */
};

/* On failure returns NULL and appends the input and the cause to `error`. `threads` is as for
 * jobs_run. */
struct program *program_link(struct program_input *inputs, uint32_t count, struct models *models,
                             uint32_t threads, struct text *error);
void program_free(struct program *program);

static inline const char *symbol_link_name(const struct ir_symbol *symbol)
{
    return symbol->link_name ? symbol->link_name : symbol->name;
}

#endif
