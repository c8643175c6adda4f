#include "datalog/relation.h"

void datalog_relation_init(struct datalog_relation *relation, uint32_t arity)
{
    uint32_t key_width = arity ? arity : 1;
    *relation = (struct datalog_relation){
        .arity = arity,
        .last = key_width - 1,
        .chunks = {.key_width = key_width,
                   .width = key_width + sizeof(struct datalog_masks) / sizeof(uint32_t)},
    };
}

void datalog_relation_drop_indexes(struct datalog_relation *relation)
{
    while (relation->indexes) {
        struct datalog_index *index = relation->indexes;
        relation->indexes = index->next;
        datalog_rows_free(&index->groups);
        VECTOR_FREE(&index->cells);
        vector_release(index);
    }
}

void datalog_relation_free(struct datalog_relation *relation)
{
    datalog_relation_drop_indexes(relation);
    datalog_rows_free(&relation->chunks);
}

void datalog_relation_add(struct datalog_relation *relation, const uint32_t *tuple)
{
    uint32_t key[DATALOG_MOST_COLUMNS] = {0};
    memcpy(key, tuple, relation->arity * sizeof *key);
    uint64_t bit = datalog_chunk_key(relation, key);
    struct datalog_masks *masks =
        datalog_chunk_masks(relation, datalog_rows_at(&relation->chunks, key));
    relation->size += !(masks->known & bit);
    masks->known |= bit;
}

static struct datalog_index new_index(datalog_set columns)
{
    uint32_t key_width = (uint32_t)__builtin_popcountll(columns);
    return (struct datalog_index){
        .columns = columns,
        .groups = {.key_width = key_width, .width = key_width + DATALOG_GROUP_WORDS},
    };
}

static void add_to_group(struct datalog_index *index, const uint32_t *key, uint32_t chunk,
                         uint32_t tuples)
{
    uint32_t row = datalog_rows_at(&index->groups, key);
    uint32_t *group = datalog_row(&index->groups, row) + index->groups.key_width;
    group[DATALOG_GROUP_SIZE] += tuples;
    if (chunk == DATALOG_NONE)
        return;
    VECTOR_PUSH(NULL, &index->cells, {chunk, group[DATALOG_GROUP_FIRST]});
    group[DATALOG_GROUP_FIRST] = index->cells.count;
}

/* An index on the last column lists a chunk under each of its tuples; any other lists it once, with
 * its `first` tuples. Without `lists` the tuples are only counted. */
static void enter(const struct datalog_relation *relation, struct datalog_index *index,
                  uint32_t chunk, uint64_t tuples, bool is_first, bool lists)
{
    const uint32_t *words = datalog_row(&relation->chunks, chunk);
    uint32_t key[DATALOG_MOST_COLUMNS] = {0}, width = 0;
    DATALOG_EACH (column, index->columns)
        key[width++] = words[column];
    if (!width || !(index->columns & DATALOG_BIT(relation->last))) {
        add_to_group(index, key, lists && is_first ? chunk : DATALOG_NONE,
                     (uint32_t)__builtin_popcountll(tuples));
        return;
    }
    DATALOG_EACH (bit, tuples) {
        key[width - 1] = words[relation->last] + (uint32_t)bit;
        add_to_group(index, key, lists ? chunk : DATALOG_NONE, 1);
    }
}

void datalog_relation_settle(struct datalog_relation *relation, uint32_t chunk, uint64_t fresh)
{
    struct datalog_masks *masks = datalog_chunk_masks(relation, chunk);
    for (struct datalog_index *index = relation->indexes; fresh && index; index = index->next)
        enter(relation, index, chunk, fresh, !masks->settled, true);
    masks->settled |= fresh;
}

struct datalog_index *datalog_relation_index(struct datalog_relation *relation, datalog_set columns)
{
    for (struct datalog_index *index = relation->indexes; index; index = index->next)
        if (index->columns == columns)
            return index;
    struct datalog_index *index = heap_resize(NULL, sizeof *index);
    *index = new_index(columns);
    index->next = relation->indexes;
    relation->indexes = index;
    for (uint32_t chunk = 0; chunk < relation->chunks.count; chunk++)
        if (datalog_chunk_masks(relation, chunk)->settled)
            enter(relation, index, chunk, datalog_chunk_masks(relation, chunk)->settled, true,
                  true);
    return index;
}

static struct datalog_rows count_groups(const struct datalog_relation *relation,
                                        datalog_set columns)
{
    struct datalog_index index = new_index(columns);
    for (uint32_t chunk = 0; chunk < relation->chunks.count; chunk++)
        enter(relation, &index, chunk, datalog_chunk_masks(relation, chunk)->known, true, false);
    return index.groups;
}

uint64_t datalog_relation_fan_out(const struct datalog_relation *relation, datalog_set columns)
{
    if ((uint32_t)__builtin_popcountll(columns) == relation->arity)
        return relation->size > 0;
    struct datalog_rows groups = count_groups(relation, columns);
    uint32_t most = 0;
    for (uint32_t i = 0; i < groups.count; i++) {
        uint32_t size = datalog_row(&groups, i)[groups.key_width + DATALOG_GROUP_SIZE];
        most = size > most ? size : most;
    }
    datalog_rows_free(&groups);
    return most;
}

uint32_t datalog_relation_values(const struct datalog_relation *relation, uint32_t column)
{
    struct datalog_rows groups = count_groups(relation, DATALOG_BIT(column));
    uint32_t count = groups.count;
    datalog_rows_free(&groups);
    return count;
}

bool datalog_relation_next(const struct datalog_relation *relation, struct datalog_cursor *cursor)
{
    while (!cursor->rest) {
        if (cursor->chunk == relation->chunks.count)
            return false;
        cursor->rest = datalog_chunk_masks(relation, cursor->chunk++)->known;
    }
    memcpy(cursor->tuple, datalog_row(&relation->chunks, cursor->chunk - 1),
           (relation->last + 1) * sizeof *cursor->tuple);
    cursor->tuple[relation->last] += (uint32_t)__builtin_ctzll(cursor->rest);
    cursor->rest &= cursor->rest - 1;
    return true;
}
