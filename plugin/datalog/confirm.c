#include "datalog/confirm.h"

#include <stdlib.h>

enum {
    COLUMNS = 5, /* an instruction, then a variable and its offsets for each side */
    MOST_OFFSETS = 64,
};

struct pair {
    uint32_t tuple[COLUMNS];
    uint32_t function, instruction; /* the function's symbol, or IR_NONE */
};

bool datalog_can_confirm(const struct datalog_program *program, uint32_t relation)
{
    const datalog_column_vector *columns = &program->relations.items[relation].columns;
    bool fits = columns->count == COLUMNS;
    VECTOR_EACH (column, columns)
        fits &= datalog_root(program, column->type) == DATALOG_TYPE_SYMBOL;
    return fits;
}

static int compare_pairs(const void *a, const void *b)
{
    const struct pair *left = a, *right = b;
    if (left->function != right->function)
        return left->function < right->function ? -1 : 1;
    return (left->instruction > right->instruction) - (left->instruction < right->instruction);
}

static bool read_path(const struct datalog_facts *facts, const struct ir_function *function,
                      const uint32_t *columns, int64_t *offsets, struct alias_path *path)
{
    const struct datalog_entity *root = datalog_named_entity(&facts->names, columns[0]);
    if (!root || root->operand.kind == IR_UNKNOWN || (root->function && root->function != function))
        return false;
    *path = (struct alias_path){root->operand, 0, offsets};
    const char *text = datalog_symbol(&facts->database->values, columns[1]);
    for (char *end; *text; text = end) {
        if (path->length == MOST_OFFSETS)
            return false;
        offsets[path->length++] = (int32_t)strtol(text, &end, 10);
        if (end == text)
            return false;
    }
    return true;
}

static enum alias_equality ask(const struct datalog_facts *facts, struct alias_oracle *oracle,
                               const struct pair *pair)
{
    const struct ir_function *function = facts->input.unit->symbols.items[pair->function].function;
    int64_t offsets[2][MOST_OFFSETS];
    struct alias_path a, b;
    if (!read_path(facts, function, &pair->tuple[1], offsets[0], &a) ||
        !read_path(facts, function, &pair->tuple[3], offsets[1], &b))
        return ALIAS_UNPROVED;
    return alias_oracle_ask(oracle, pair->instruction, a, b);
}

uint64_t datalog_confirm(struct datalog_facts *facts, uint32_t index)
{
    struct datalog_relation *relation = &facts->database->relations.items[index];
    VECTOR_OF(struct pair) pairs = {0};
    for (struct datalog_cursor cursor = {0}; datalog_relation_next(relation, &cursor);) {
        const struct datalog_entity *at = datalog_named_entity(&facts->names, cursor.tuple[0]);
        struct pair pair = {.function = IR_NONE};
        if (at && at->instruction != IR_NONE)
            pair = (struct pair){.function = at->function->symbol, .instruction = at->instruction};
        memcpy(pair.tuple, cursor.tuple, sizeof pair.tuple);
        VECTOR_PUSH(NULL, &pairs, pair);
    }
    if (!pairs.count)
        return 0;
    qsort(pairs.items, pairs.count, sizeof *pairs.items, compare_pairs);
    datalog_relation_free(relation);
    datalog_relation_init(relation, COLUMNS);
    datalog_facts_points_to(facts);
    uint64_t if_defined = 0;
    for (uint32_t i = 0; i < pairs.count;) {
        uint32_t function = pairs.items[i].function;
        struct alias_oracle *oracle =
            function == IR_NONE
                ? NULL
                : alias_oracle_new(&facts->input,
                                   facts->input.unit->symbols.items[function].function);
        for (; i < pairs.count && pairs.items[i].function == function; i++) {
            enum alias_equality answer =
                oracle ? ask(facts, oracle, &pairs.items[i]) : ALIAS_UNPROVED;
            if (answer == ALIAS_UNPROVED)
                datalog_relation_add(relation, pairs.items[i].tuple);
            if_defined += answer == ALIAS_EQUAL_IF_DEFINED;
        }
        alias_oracle_free(oracle);
    }
    VECTOR_FREE(&pairs);
    return if_defined;
}
