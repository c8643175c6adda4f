/* Rows of 32-bit words, found by their leading words. They are numbered in order of arrival and
 * never removed. Set the two widths of a zeroed one. */
#ifndef PHIAL_DATALOG_ROWS_H
#define PHIAL_DATALOG_ROWS_H

#include "datalog/program.h"

struct datalog_rows {
    struct table index;
    uint32_t *words;
    uint32_t key_width, width;
    uint32_t count, capacity;
};

/* Valid until the next row is added. */
static inline uint32_t *datalog_row(const struct datalog_rows *rows, uint32_t row)
{
    return rows->words + (size_t)row * rows->width;
}

static inline uint64_t datalog_rows_hash(const struct datalog_rows *rows, const uint32_t *key)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < rows->key_width; i++)
        hash = hash_mix(hash, key[i]);
    return hash;
}

/* DATALOG_NONE if there is none. */
static inline uint32_t datalog_rows_find(const struct datalog_rows *rows, const uint32_t *key)
{
    struct table_probe probe = table_probe(&rows->index, datalog_rows_hash(rows, key));
    for (uint32_t row; table_next(&rows->index, &probe, &row);) {
        const uint32_t *words = datalog_row(rows, row);
        uint32_t i = 0;
        while (i < rows->key_width && words[i] == key[i])
            i++;
        if (i == rows->key_width)
            return row;
    }
    return DATALOG_NONE;
}

/* For a key that is absent. The row's other words are zero. */
uint32_t datalog_rows_append(struct datalog_rows *rows, const uint32_t *key);

static inline uint32_t datalog_rows_at(struct datalog_rows *rows, const uint32_t *key)
{
    uint32_t row = datalog_rows_find(rows, key);
    return row != DATALOG_NONE ? row : datalog_rows_append(rows, key);
}

void datalog_rows_free(struct datalog_rows *rows);

#endif
