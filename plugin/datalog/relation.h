/* A set of tuples, with the indexes that make a firing constant time.
 *
 * Tuples that differ only in the low six bits of their last column share a chunk, which holds them
 * as a mask. Points-to sets are dense, so this saves memory, and lets a step that only passes the
 * last column along fire 64 times at once. A tuple is `known` once derived and `settled` once its
 * consequences have been drawn; indexes hold settled tuples only. */
#ifndef PHIAL_DATALOG_RELATION_H
#define PHIAL_DATALOG_RELATION_H

#include "datalog/rows.h"

#include <string.h>

enum {
    DATALOG_CHUNK_BITS = 64,
};

/* Follows a chunk's key: the tuple, with the low bits of its last column cleared. */
struct __attribute__((packed, may_alias)) datalog_masks {
    uint64_t known, settled;
};

struct datalog_cell {
    uint32_t chunk, next;
};

/* Follows a group's key: the values of the index's columns. */
enum datalog_group_word {
    DATALOG_GROUP_FIRST, /* a cell; lists end at 0 */
    DATALOG_GROUP_SIZE,  /* in tuples */
    DATALOG_GROUP_WORDS,
};

struct datalog_index {
    datalog_set columns;
    struct datalog_rows groups;
    VECTOR_OF(struct datalog_cell) cells;
    struct datalog_index *next;
};

struct datalog_relation {
    uint32_t arity;
    uint32_t last; /* the last column; a relation with none has one that is always 0 */
    uint64_t size;
    struct datalog_rows chunks;
    struct datalog_index *indexes;
};

void datalog_relation_init(struct datalog_relation *relation, uint32_t arity);
void datalog_relation_free(struct datalog_relation *relation);
void datalog_relation_drop_indexes(struct datalog_relation *relation);

/* Valid until the next chunk is added. */
static inline struct datalog_masks *datalog_chunk_masks(const struct datalog_relation *relation,
                                                        uint32_t chunk)
{
    return (struct datalog_masks *)(datalog_row(&relation->chunks, chunk) + relation->last + 1);
}

/* Turns a tuple into its chunk's key, and returns its bit there. */
static inline uint64_t datalog_chunk_key(const struct datalog_relation *relation, uint32_t *tuple)
{
    uint32_t last = relation->arity ? tuple[relation->last] : 0;
    tuple[relation->last] = last - last % DATALOG_CHUNK_BITS;
    return DATALOG_BIT(last % DATALOG_CHUNK_BITS);
}

void datalog_relation_add(struct datalog_relation *relation, const uint32_t *tuple);
/* Marks these known tuples of the chunk as settled, and enters them in every index. */
void datalog_relation_settle(struct datalog_relation *relation, uint32_t chunk, uint64_t fresh);

/* Built on first use and kept up to date from then on. */
struct datalog_index *datalog_relation_index(struct datalog_relation *relation,
                                             datalog_set columns);

/* The words that follow the group's key, or NULL if no tuple has these values. */
static inline const uint32_t *datalog_index_group(const struct datalog_index *index,
                                                  const uint32_t *key)
{
    uint32_t group = datalog_rows_find(&index->groups, key);
    return group == DATALOG_NONE ? NULL
                                 : datalog_row(&index->groups, group) + index->groups.key_width;
}

/* The most known tuples that agree on `columns`: the paper's #p.i/j. */
uint64_t datalog_relation_fan_out(const struct datalog_relation *relation, datalog_set columns);
/* The number of values in a column: the paper's #p.i. */
uint32_t datalog_relation_values(const struct datalog_relation *relation, uint32_t column);

struct datalog_cursor {
    uint32_t chunk;
    uint64_t rest;
    uint32_t tuple[DATALOG_MOST_COLUMNS];
};

/* Moves a zeroed cursor through the known tuples. */
bool datalog_relation_next(const struct datalog_relation *relation, struct datalog_cursor *cursor);

#endif
