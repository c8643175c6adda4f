/* The summaries file: texts under keys, with an index, so that a look-up reads a few hundred bytes
 * however large the file is. Each record has a checksum, and is checked when it is read.
 *
 *     phial-summaries FORMAT LENGTH SLOTS CHECKSUM
 *     HASH OFFSET                         SLOTS lines: a hash table with linear probing
 *     CHECKSUM KEY-LENGTH TEXT-LENGTH     then the key, a newline, the text and a newline
 *
 * Numbers but the format are hexadecimal and of fixed width. */
#ifndef PHIAL_LINK_STORE_H
#define PHIAL_LINK_STORE_H

#include "support/text.h"

/* It also covers what the records say (entry.h) and the text of a summary. */
#define STORE_FORMAT 1

struct store_slot {
    uint64_t hash, offset;
};

/* Zeroed, it is empty and ready. */
struct store_writer {
    struct text records;
    VECTOR_OF(struct store_slot) slots;
};

/* Keys are distinct. */
void store_add(struct store_writer *writer, const char *key, const char *text, size_t length);
/* The file's bytes. It frees the writer. */
struct text store_finish(struct store_writer *writer);

struct store {
    const char *path;
    int descriptor;
    uint64_t length, slot_count;
};

/* On failure appends "PATH: cause" to `error`. `path` must outlive the store. */
bool store_open(struct store *store, const char *path, struct text *error);
void store_close(struct store *store);
/* The absolute folder of a file. */
const char *store_folder(struct arena *arena, const char *path);
/* Whether the file is absent, empty or a summaries file, so that nothing is lost by writing it. */
bool store_may_replace(const char *path);

/* The record's text, terminated and in `arena`. NULL if there is none, and if the file is damaged:
 * then the cause is appended to `error`. Threads may call it at once. */
const char *store_find(const struct store *store, const char *key, struct arena *arena,
                       size_t *length, struct text *error);

#endif
