/* The objects in memory on one path: what each is, whether it lives, and who can reach it.
 * Two unknown pointers are taken to lead to different objects until the path finds them equal. */
#ifndef PHIAL_WITNESS_STORAGE_H
#define PHIAL_WITNESS_STORAGE_H

#include "witness/trial.h"

struct content;

struct storage {
    uint32_t writer;
    uint8_t kind, status; /* a target_kind and an object_status */
    bool has_escaped;     /* code that the path does not follow has its address */
    bool is_errno;
    uint32_t symbol; /* or IR_NONE */
    const struct ir_local *local;
    const char *family;
    expression_id size; /* or 0 */
    const struct action *birth, *end, *use;
    const struct action *lending; /* the last call that handed it to unknown code */
    const struct content *contents;
    uint32_t stamp; /* changes with its bytes */
    /* If not 0, it has turned out to lie `shift` bytes into that object. */
    expression_id same_as;
    int64_t shift;
};

struct address {
    expression_id root, offset;
};

const struct storage *storage_at(const struct path *path, expression_id root);
struct storage *storage_edit(struct path *path, expression_id root);
/* A new object; returns its address. That may be null if the source is SOURCE_FAILURE. */
struct action *storage_create(struct path *path, enum target_kind kind, enum source source,
                              const struct action *from);
expression_id storage_of_symbol(struct path *path, uint32_t index);
/* Whether it is a global that nothing writes. */
bool storage_is_constant(const struct path *path, expression_id root);
/* Where a value points, `offset` bytes on. The root is 0 for a plain number. */
struct address storage_address(const struct path *path, const struct action *value, int64_t offset);

/* Whether the path made it, and nothing else has its address. */
bool storage_is_private(const struct path *path, expression_id root);
/* Whether unknown code can reach it without being handed it. */
bool storage_is_shared(const struct path *path, expression_id root);

/* Notes that memory of `holder` now points into `target`. */
void storage_link(struct path *path, expression_id holder, const struct content *content);
/* Gives up on an object and on all that it points to. */
void storage_escape(struct path *path, expression_id root);
void storage_escape_contents(struct path *path, expression_id root);
/* `call` runs unknown code, which may keep whatever shared memory points to. */
void storage_run_unknown(struct path *path, const struct action *call);
/* `call` hands the object to unknown code. */
void storage_lend(struct path *path, expression_id root, const struct action *call);

/* Whether memory leads to the object from one that others can reach, or that `is_held` accepts. */
bool storage_is_reachable(const struct path *path, expression_id root,
                          bool (*is_held)(const struct path *path, expression_id root));
/* Whether memory of `holder` leads to `root`, in a few steps or none. */
bool storage_leads_to(const struct path *path, expression_id holder, expression_id root);

#endif
