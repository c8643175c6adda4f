/* What the records of a summaries file (store.h) say. Readers skip lines that they do not know.
 *
 *     key        lines
 *     @about     pointer_size 8 / level 1 / folder "/src/build"
 *     @part N    files 3 7 8
 *     @file N    path "/src/job.c" / contents SIZE HASH, absent if they are not what was compiled
 *     a symbol   see struct entry; its key is its link name in the program
 */
#ifndef PHIAL_LINK_ENTRY_H
#define PHIAL_LINK_ENTRY_H

#include "checks/finding.h"
#include "ir/scanner.h"
#include "link/store.h"
#include "summary/summary.h"

struct entry_about {
    uint32_t pointer_size, level;
    const char *folder; /* that the file was written to */
};

struct entry_file {
    const char *path;
    bool is_known; /* whether `size` and `hash` are of what was compiled */
    uint64_t size, hash;
};

struct entry_initialiser {
    struct ir_initialiser entry;
    const char *key; /* of the symbol, if the value is one's address */
};

struct entry_symbol {
    const char *alias_of; /* if not NULL, the key that has all the rest */
    const char *name;
    uint8_t kind;
    uint32_t flags;
    int64_t size;
    uint32_t part;      /* that defines it, or IR_NONE */
    string_vector uses; /* the keys of the definitions that its summary rests on */
    /* For a constant whose contents are worth knowing elsewhere. */
    VECTOR_OF(struct entry_initialiser) initialisers;
    /* For a function with a body. */
    uint32_t parameter_count;
    bool is_variadic, returns_aggregate;
    bool is_modelled; /* the link used a model at calls to it */
    uint64_t inputs;  /* a digest of all that its component's analysis read */
    /* Of its component, if it is the first member. */
    finding_vector findings;
    string_vector consulted; /* the keys of the functions that the witnesses read */
    uint64_t evidence;       /* a digest of those */
    struct word summary;     /* as summary_print gives it; empty if there is none */
};

void entry_add_about(struct store_writer *writer, const struct entry_about *about);
void entry_add_part(struct store_writer *writer, uint32_t part, const index_vector *files);
void entry_add_file(struct store_writer *writer, uint32_t number, const struct entry_file *file);
void entry_add_symbol(struct store_writer *writer, const char *key,
                      const struct entry_symbol *symbol, const struct ir_unit *unit);

/* What is read lives in `arena`. Each returns false if the record is absent or damaged, and for
 * damage appends the cause to `error`; only a symbol's may be absent. */
struct entry_reader {
    const struct store *store;
    struct arena *arena;
    struct text *error;
};

bool entry_read_about(struct entry_reader reader, struct entry_about *about);
bool entry_read_part(struct entry_reader reader, uint32_t part, index_vector *files);
bool entry_read_file(struct entry_reader reader, uint32_t number, struct entry_file *file);
/* Findings are read only if there are `names` to place them. */
bool entry_read_symbol(struct entry_reader reader, const char *key,
                       const struct summary_names *names, struct entry_symbol *symbol);

/* Sets `size` and `hash` from the file at `path`; false if it cannot be read. */
bool entry_measure_file(const char *path, struct entry_file *file);

#endif
