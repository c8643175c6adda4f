/* The bytes of each object on one path, as a log of what was written to it and read from it. */
#ifndef PHIAL_WITNESS_CONTENTS_H
#define PHIAL_WITNESS_CONTENTS_H

#include "witness/storage.h"

#define ALL_BYTES INT32_MAX

enum content_kind {
    CONTENT_WRITTEN,
    CONTENT_READ, /* an unknown value, remembered so that the next load agrees */
    CONTENT_ZERO,
    CONTENT_UNDEFINED,
    CONTENT_UNKNOWN,
};

/* The newest comes first. */
struct content {
    const struct content *older;
    const struct action *value; /* or the action that filled the bytes */
    expression_id offset;       /* 0 for anywhere in the object */
    int32_t size;
    uint32_t time;
    struct ir_type type;
    uint8_t kind, bucket;
    uint8_t source;   /* of unknown bytes */
    bool is_in_array; /* the bytes stand for some elements of an array, and spare other members */
    const char *bit_field; /* that was read */
};

struct cell {
    struct address address;
    struct ir_type type;
    uint8_t bucket;
    const char *bit_field;
};

/* The value that the cell had when the path last saw it, if unknown code may have changed it since;
 * else NULL. contents_load takes it to have stayed. */
const struct action *contents_maybe_changed(struct path *path, struct cell cell);
struct action *contents_load(struct path *path, struct cell cell);
/* Loads a new value in place of one that may have changed. */
struct action *contents_reload(struct path *path, struct cell cell, const struct action *old);
void contents_store(struct path *path, struct cell cell, const struct action *value);

/* `size` may be IR_UNKNOWN_SIZE. `source` matters for CONTENT_UNKNOWN. */
void contents_fill(struct path *path, struct address address, int64_t size, enum content_kind kind,
                   enum source source, const struct action *by);
/* Unknown data goes into an array from that address on, in cells of the bucket. */
void contents_fill_array(struct path *path, struct address address, uint8_t bucket,
                         enum source source, const struct action *by);
void contents_copy(struct path *path, struct address to, struct address from, int64_t size,
                   const struct action *by);
/* Makes `root` a part of the object of `other`, which the path has found equal to it. */
void contents_unite(struct path *path, struct address root, struct address other);

/* Whether later stores have certainly replaced it. */
bool contents_is_overwritten(const struct path *path, expression_id root,
                             const struct content *content);

#endif
