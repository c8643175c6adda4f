/* Tuples in and out, as lines of tab-separated fields. */
#include "datalog/database.h"
#include "support/file.h"

#include <errno.h>
#include <stdlib.h>

enum {
    MOST_BYTES = 2000 << 20,
    BUFFERED_BYTES = 1 << 16,
};

void datalog_database_init(struct datalog_database *database, struct datalog_program *program)
{
    *database = (struct datalog_database){.program = program};
    datalog_values_init(&database->values, program);
    VECTOR_EACH (declaration, &program->relations) {
        struct datalog_relation relation;
        datalog_relation_init(&relation, declaration->columns.count);
        VECTOR_PUSH(NULL, &database->relations, relation);
    }
}

void datalog_database_free(struct datalog_database *database)
{
    VECTOR_EACH (relation, &database->relations)
        datalog_relation_free(relation);
    VECTOR_FREE(&database->relations);
    VECTOR_FREE(&database->measurements);
    datalog_values_free(&database->values);
}

void datalog_database_estimate(struct datalog_database *database)
{
    struct datalog_program *program = database->program;
    for (uint32_t i = 0; i < program->relations.count; i++) {
        struct datalog_declaration *declaration = &program->relations.items[i];
        const struct datalog_relation *relation = &database->relations.items[i];
        if (!declaration->size)
            declaration->size = (uint32_t)relation->size;
        for (uint32_t column = 0; column < relation->arity; column++)
            declaration->columns.items[column].values = datalog_relation_values(relation, column);
    }
}

static bool read_number(const char *start, const char *end, uint32_t *value)
{
    char *stop;
    errno = 0;
    long long number = strtoll(start, &stop, 10);
    bool has_digits = stop > start;
    while (stop < end && *stop == ' ')
        stop++;
    *value = (uint32_t)number;
    return has_digits && stop == end && !errno && number >= INT32_MIN && number <= INT32_MAX;
}

static bool read_line(struct datalog_database *database, uint32_t relation,
                      struct datalog_position position, const char *line, const char *end,
                      struct text *error)
{
    struct datalog_program *program = database->program;
    const struct datalog_declaration *declaration = &program->relations.items[relation];
    uint32_t arity = declaration->columns.count, fields = 1, tuple[DATALOG_MOST_COLUMNS];
    for (const char *at = line; at < end; at++)
        fields += *at == declaration->delimiter;
    if (fields != arity && (arity || end - line != 2 || strncmp(line, "()", 2)))
        return datalog_fail(error, position, "'%s' has %u column%s, but this line has %u, %s",
                            declaration->name.text, arity, arity == 1 ? "" : "s", fields,
                            declaration->delimiter == '\t' ? "separated by tabs" : "as delimited");
    const char *field = line;
    for (uint32_t i = 0; i < arity; i++) {
        const struct datalog_column *column = &declaration->columns.items[i];
        const char *stop = memchr(field, declaration->delimiter, (size_t)(end - field));
        stop = stop ? stop : end;
        position.column = (uint32_t)(field - line) + 1;
        if (datalog_root(program, column->type) == DATALOG_TYPE_SYMBOL)
            tuple[i] = intern_id(&program->symbols, field, (size_t)(stop - field));
        else if (!read_number(field, stop, &tuple[i]))
            return datalog_fail(
                error, position, "the column '%s' takes a 32-bit number, not '%.*s'",
                column->name.text, stop - field < 40 ? (int)(stop - field) : 40, field);
        field = stop + 1;
    }
    datalog_relation_add(&database->relations.items[relation], tuple);
    return true;
}

bool datalog_database_read_string(struct datalog_database *database, uint32_t relation,
                                  const char *path, const char *lines, struct text *error)
{
    for (struct datalog_position position = {path, 1, 1}; *lines; position.line++) {
        const char *end = strchrnul(lines, '\n');
        bool is_blank = lines + strspn(lines, " \t") == end;
        if (!is_blank && !read_line(database, relation, position, lines, end, error))
            return false;
        lines = *end ? end + 1 : end;
    }
    return true;
}

bool datalog_database_read(struct datalog_database *database, uint32_t relation, const char *path,
                           struct text *error)
{
    struct text lines = {0};
    bool is_read =
        file_read_text(path, MOST_BYTES, &lines, error) &&
        datalog_database_read_string(database, relation, path, text_string(&lines), error);
    text_free(&lines);
    return is_read;
}

/* Chunks are sorted by all columns but the last, and the tuples of each run of equals by that one,
 * so that a large relation is never spelled out in memory. */
struct printer {
    const struct datalog_values *values;
    const struct datalog_relation *relation;
    const struct datalog_column *columns;
    const char *prefix;
    struct text start; /* of the run's lines */
    index_vector lasts;
};

static int compare_chunks(const void *a, const void *b, void *context)
{
    const struct printer *printer = context;
    const uint32_t *left = datalog_row(&printer->relation->chunks, *(const uint32_t *)a);
    const uint32_t *right = datalog_row(&printer->relation->chunks, *(const uint32_t *)b);
    for (uint32_t i = 0; i < printer->relation->last; i++)
        if (left[i] != right[i])
            return datalog_values_compare(printer->values, printer->columns[i].type, left[i],
                                          right[i]);
    return 0;
}

static int compare_lasts(const void *a, const void *b, void *context)
{
    const struct printer *printer = context;
    return datalog_values_compare(printer->values, printer->columns[printer->relation->last].type,
                                  *(const uint32_t *)a, *(const uint32_t *)b);
}

static void print_run(struct printer *printer, const uint32_t *words, struct text *out)
{
    uint32_t last = printer->relation->last;
    printer->start.length = 0;
    text_add(&printer->start, printer->prefix);
    for (uint32_t i = 0; i < last; i++) {
        datalog_values_print(printer->values, printer->columns[i].type, words[i], &printer->start);
        text_append(&printer->start, "\t", 1);
    }
    if (printer->lasts.count > 1)
        qsort_r(printer->lasts.items, printer->lasts.count, sizeof(uint32_t), compare_lasts,
                printer);
    VECTOR_EACH (value, &printer->lasts) {
        text_append(out, text_string(&printer->start), printer->start.length);
        if (printer->relation->arity)
            datalog_values_print(printer->values, printer->columns[last].type, *value, out);
        else
            text_add(out, "()");
        text_append(out, "\n", 1);
    }
    printer->lasts.count = 0;
}

void datalog_database_print(const struct datalog_database *database, uint32_t index,
                            const char *prefix, struct text *out, FILE *stream)
{
    const struct datalog_relation *relation = &database->relations.items[index];
    struct printer printer = {.values = &database->values,
                              .relation = relation,
                              .columns = database->program->relations.items[index].columns.items,
                              .prefix = prefix};
    uint32_t count = relation->chunks.count, *order = heap_resize(NULL, count * sizeof *order);
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    qsort_r(order, count, sizeof *order, compare_chunks, &printer);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *words = datalog_row(&relation->chunks, order[i]);
        DATALOG_EACH (bit, datalog_chunk_masks(relation, order[i])->known)
            VECTOR_PUSH(NULL, &printer.lasts, words[relation->last] + (uint32_t)bit);
        if (i + 1 == count || compare_chunks(&order[i], &order[i + 1], &printer))
            print_run(&printer, words, out);
        if (stream && (out->length > BUFFERED_BYTES || i + 1 == count)) {
            fwrite(text_string(out), 1, out->length, stream);
            out->length = 0;
        }
    }
    free(order);
    VECTOR_FREE(&printer.lasts);
    text_free(&printer.start);
}
