/* The relations that one proof keeps: the fields that its contracts name, and the library's groups
 * read for those fields. A relation comes after all that its definition uses. */
#ifndef PHIAL_SHAPE_VOCABULARY_H
#define PHIAL_SHAPE_VOCABULARY_H

#include "shape/expression.h"

#define RELATION_FREED 1

enum relation_kind {
    RELATION_CORE, /* statements set it directly */
    RELATION_DEFINED,
    RELATION_CLOSURE,
};

/* What a closure may take for granted of its steps, from most to least. A proof starts with what
 * the file declares, and starts again with less when a store may break it. */
enum closure_scheme {
    SCHEME_TREE, /* no cycle, and at most one path between two cells */
    SCHEME_ACYCLIC,
    SCHEME_FUNCTION, /* the steps are one link, and may form cycles */
    SCHEME_ANY,
};

struct relation {
    uint8_t kind;
    uint8_t step, scheme; /* of a closure */
    formula definition;
};

/* A field of the cells, with the core relation that holds it. */
struct field {
    const char *name;
    enum parameter_kind kind;
    int64_t offset, size;
    bool is_signed;
    uint8_t relation;
    uint8_t valid;     /* of a link: the relation that says it holds null or a cell */
    uint8_t cut, path; /* of a link under SCHEME_FUNCTION, else NO_RELATION */
    formula stays_cut;
};

/* Overrides what a file declares for closures of the relation named `step`. */
struct scheme_choice {
    const char *step;
    enum closure_scheme scheme;
};

typedef VECTOR_OF(struct scheme_choice) scheme_vector;

struct group_instance;

struct vocabulary {
    struct formula_pool pool; /* its arena holds the vectors too */
    const struct library *library;
    struct arena *choice_arena;
    scheme_vector *choices;
    struct text error;
    bool is_stale; /* `choices` has changed under it: build another */

    uint32_t count;
    struct relation relations[RELATION_LIMIT];
    const char *names[RELATION_LIMIT];
    relation_set links, functions, connecting;
    relation_set abstracting; /* cells that differ in one of these are never merged */
    relation_set splitting;   /* nor those that differ in one of these to or from a named cell */
    relation_set pinning;     /* a cell in one of these counts as named */

    VECTOR_OF(struct field *) fields;
    formula_vector rules; /* each holds for all values of its free variables */
    formula keeps;        /* whoever has the cell 0 can find the cell 1 */
    VECTOR_OF(struct group_instance *) instances;
};

/* `choices` grows in `choice_arena`, and outlives the vocabulary. */
void vocabulary_init(struct vocabulary *vocabulary, const struct library *library,
                     struct arena *choice_arena, scheme_vector *choices);
void vocabulary_free(struct vocabulary *vocabulary);

/* Adds a field unless one of that kind, offset and size is there. */
const struct field *vocabulary_field(struct vocabulary *vocabulary, struct field field);
/* Adds the contract's group for these fields, one for each parameter. NULL if that sets `error`
 * or makes the vocabulary stale. */
const struct meaning *vocabulary_contract(struct vocabulary *vocabulary,
                                          const struct library_contract *contract,
                                          const struct field *const *fields);
/* Chooses the next scheme for a closure, which makes the vocabulary stale. */
void vocabulary_weaken(struct vocabulary *vocabulary, unsigned closure);

/* Reads every group once, so that a file's errors show whether or not a contract uses it. */
bool vocabulary_check_library(const struct library *library, struct text *error);

#endif
