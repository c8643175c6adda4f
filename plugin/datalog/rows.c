#include "datalog/rows.h"

#include <string.h>

uint32_t datalog_rows_append(struct datalog_rows *rows, const uint32_t *key)
{
    if (rows->count == rows->capacity)
        rows->words = vector_grow(NULL, rows->words, &rows->capacity, (size_t)rows->count + 1,
                                  rows->width * sizeof *key);
    uint32_t *words = datalog_row(rows, rows->count);
    memset(words, 0, rows->width * sizeof *key);
    memcpy(words, key, rows->key_width * sizeof *key);
    table_insert(&rows->index, datalog_rows_hash(rows, key), rows->count);
    return rows->count++;
}

void datalog_rows_free(struct datalog_rows *rows)
{
    table_free(&rows->index);
    vector_release(rows->words);
    *rows = (struct datalog_rows){.key_width = rows->key_width, .width = rows->width};
}
