#include "datalog/values.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>

/* These follow a term's key. */
enum term_word {
    TERM_DEPTH,
    TERM_SIZE, /* written out: a shared part counts each time */
    TERM_WORDS,
};

struct datalog_pattern {
    regex_t compiled;
};

void datalog_values_init(struct datalog_values *values, struct datalog_program *program)
{
    uint32_t fields = 0;
    VECTOR_EACH (constructor, &program->constructors)
        fields = constructor->fields.count > fields ? constructor->fields.count : fields;
    *values = (struct datalog_values){
        .program = program,
        .terms = {.key_width = fields + 1, .width = fields + 1 + TERM_WORDS},
    };
}

void datalog_values_free(struct datalog_values *values)
{
    VECTOR_EACH (pattern, &values->patterns) {
        regfree(&(*pattern)->compiled);
        free(*pattern);
    }
    VECTOR_FREE(&values->patterns);
    map_free(&values->pattern_of_symbol);
    datalog_rows_free(&values->terms);
    text_free(&values->problem);
}

/* Keeps the first problem, and returns false. */
PRINTF_LIKE(2, 3) static bool stop(struct datalog_values *values, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!values->problem.length)
        text_format_list(&values->problem, format, arguments);
    va_end(arguments);
    return false;
}

static bool make_term(struct datalog_values *values, const struct datalog_expression *term,
                      uint32_t *key, uint32_t *result)
{
    struct datalog_rows *terms = &values->terms;
    uint32_t count = term->operands.count, depth = 1, size = 1;
    key[0] = term->value;
    memset(key + count + 1, 0, (terms->key_width - count - 1) * sizeof *key);
    *result = datalog_rows_find(terms, key);
    if (*result != DATALOG_NONE)
        return true;
    for (uint32_t i = 0; i < count; i++) {
        if (term->operands.items[i]->type <= DATALOG_TYPE_SYMBOL)
            continue;
        const uint32_t *part = datalog_row(terms, key[i + 1]) + terms->key_width;
        depth = part[TERM_DEPTH] < depth ? depth : part[TERM_DEPTH] + 1;
        size += part[TERM_SIZE];
    }
    uint32_t most = values->program->types.items[term->type].depth;
    if (most && depth > most)
        return false;
    if (size > DATALOG_LARGEST_TERM)
        return stop(values, "makes a term of more than %d constructors", DATALOG_LARGEST_TERM);
    *result = datalog_rows_append(terms, key);
    datalog_row(terms, *result)[terms->key_width + TERM_DEPTH] = depth;
    datalog_row(terms, *result)[terms->key_width + TERM_SIZE] = size;
    values->made++;
    return true;
}

static bool make_symbol(struct datalog_values *values, uint8_t kind, const uint32_t *operands,
                        uint32_t count, uint32_t *result)
{
    struct text made = {0};
    if (kind == DATALOG_TO_STRING) {
        text_format(&made, "%d", (int32_t)operands[0]);
    } else if (kind == DATALOG_SUBSTR) {
        const char *whole = datalog_symbol(values, operands[0]);
        const char *start = whole + strnlen(whole, operands[1]);
        text_append(&made, start, strnlen(start, operands[2]));
    } else {
        for (uint32_t i = 0; i < count; i++)
            text_add(&made, datalog_symbol(values, operands[i]));
    }
    struct interner *symbols = &values->program->symbols;
    bool fits = made.length <= DATALOG_LONGEST_SYMBOL;
    if (fits) {
        uint32_t before = symbols->strings.count;
        *result = intern_id(symbols, text_string(&made), made.length);
        values->made += *result == before ? 1 + made.length / 16 : 0;
    } else {
        stop(values, "makes a symbol longer than the limit of %d bytes", DATALOG_LONGEST_SYMBOL);
    }
    text_free(&made);
    return fits;
}

/* Wraps around, as Soufflé's 32-bit numbers do. */
static bool calculate(uint8_t kind, int64_t a, int64_t b, uint32_t *result)
{
    if (kind >= DATALOG_DIVIDE && !b)
        return false;
    *result = (uint32_t)(kind == DATALOG_ADD        ? a + b
                         : kind == DATALOG_SUBTRACT ? a - b
                         : kind == DATALOG_MULTIPLY ? a * b
                         : kind == DATALOG_DIVIDE   ? a / b
                                                    : a % b);
    return true;
}

bool datalog_values_compute(struct datalog_values *values,
                            const struct datalog_expression *expression, const uint32_t *variables,
                            uint32_t *result)
{
    uint8_t kind = expression->kind;
    if (kind < DATALOG_TERM) {
        *result = kind == DATALOG_VARIABLE ? variables[expression->value] : expression->value;
        return true;
    }
    uint32_t key[DATALOG_MOST_COLUMNS + 1], *operands = key + 1;
    operands[0] = operands[1] = operands[2] = 0;
    for (uint32_t i = 0; i < expression->operands.count; i++)
        if (!datalog_values_compute(values, expression->operands.items[i], variables, &operands[i]))
            return false;
    if (kind == DATALOG_TERM)
        return make_term(values, expression, key, result);
    if (kind <= DATALOG_REMAINDER)
        return calculate(kind, (int32_t)operands[0], (int32_t)operands[1], result);
    if (kind != DATALOG_STRLEN)
        return make_symbol(values, kind, operands, expression->operands.count, result);
    *result = (uint32_t)strlen(datalog_symbol(values, operands[0]));
    return true;
}

static bool unify(struct datalog_values *values, const struct datalog_expression *pattern,
                  uint32_t value, datalog_set *bound, uint32_t *variables)
{
    if (pattern->kind == DATALOG_ANY)
        return true;
    if (pattern->kind == DATALOG_VARIABLE && pattern->variables & ~*bound) {
        variables[pattern->value] = value;
        *bound |= pattern->variables;
        return true;
    }
    if (pattern->kind != DATALOG_TERM) {
        uint32_t own;
        return datalog_values_compute(values, pattern, variables, &own) && own == value;
    }
    if (datalog_row(&values->terms, value)[0] != pattern->value)
        return false;
    for (uint32_t i = 0; i < pattern->operands.count; i++)
        if (!unify(values, pattern->operands.items[i], datalog_row(&values->terms, value)[i + 1],
                   bound, variables))
            return false;
    return true;
}

/* The C library takes time and memory without bound over back-references and counted repeats, and
 * doubles a group for each '+' around it. */
static bool is_tame(const char *pattern)
{
    if (strlen(pattern) > DATALOG_LONGEST_PATTERN)
        return false;
    uint32_t doublings = 0;
    for (const char *at = pattern; *at; at++) {
        doublings += at[1] == '+' && strchr(")+*?", *at);
        if (*at == '{' || (*at == '\\' && at[1] >= '0' && at[1] <= '9'))
            return false;
        at += *at == '\\' && at[1];
    }
    return doublings <= DATALOG_MOST_REPEATED_GROUPS;
}

/* NULL, with the problem set, if it is no regular expression. */
static const regex_t *pattern_of(struct datalog_values *values, uint32_t symbol)
{
    uint32_t known = map_get(&values->pattern_of_symbol, symbol);
    if (known != MAP_MISSING)
        return &values->patterns.items[known]->compiled;
    const char *source = datalog_symbol(values, symbol);
    struct datalog_pattern *pattern = heap_resize(NULL, sizeof *pattern);
    if (!is_tame(source) || regcomp(&pattern->compiled, source, REG_EXTENDED)) {
        stop(values,
             "matches against \"%.80s\", which is not a regular expression, or has a "
             "back-reference, a {count}, over %d bytes or over %d groups under a '+'",
             source, DATALOG_LONGEST_PATTERN, DATALOG_MOST_REPEATED_GROUPS);
        free(pattern);
        return NULL;
    }
    *map_at(&values->pattern_of_symbol, symbol) = values->patterns.count;
    VECTOR_PUSH(NULL, &values->patterns, pattern);
    return &pattern->compiled;
}

static bool matches_whole(struct datalog_values *values, uint32_t pattern, const char *subject)
{
    const regex_t *compiled = pattern_of(values, pattern);
    regmatch_t found;
    return compiled && !regexec(compiled, subject, 1, &found, 0) && !found.rm_so &&
           !subject[found.rm_eo];
}

bool datalog_values_test(struct datalog_values *values, const struct datalog_literal *comparison,
                         datalog_set bound, uint32_t *variables)
{
    const struct datalog_expression *left = comparison->atom.arguments.items[0];
    uint32_t a, b;
    if (!datalog_values_compute(values, comparison->atom.arguments.items[1], variables, &b))
        return false;
    if (comparison->kind == DATALOG_EQUAL)
        return unify(values, left, b, &bound, variables);
    if (!datalog_values_compute(values, left, variables, &a))
        return false;
    switch (comparison->kind) {
    case DATALOG_NOT_EQUAL:
        return a != b;
    case DATALOG_LESS:
        return datalog_values_compare(values, left->type, a, b) < 0;
    case DATALOG_LESS_EQUAL:
        return datalog_values_compare(values, left->type, a, b) <= 0;
    case DATALOG_GREATER:
        return datalog_values_compare(values, left->type, a, b) > 0;
    case DATALOG_GREATER_EQUAL:
        return datalog_values_compare(values, left->type, a, b) >= 0;
    case DATALOG_CONTAINS:
        return !strstr(datalog_symbol(values, b), datalog_symbol(values, a)) ==
               comparison->is_negated;
    default:
        return matches_whole(values, a, datalog_symbol(values, b)) != comparison->is_negated;
    }
}

int datalog_values_compare(const struct datalog_values *values, uint32_t type, uint32_t a,
                           uint32_t b)
{
    type = datalog_root(values->program, type);
    if (a == b)
        return 0;
    if (type == DATALOG_TYPE_NUMBER)
        return (int32_t)a < (int32_t)b ? -1 : 1;
    if (type == DATALOG_TYPE_SYMBOL)
        return strcmp(datalog_symbol(values, a), datalog_symbol(values, b));
    const uint32_t *left = datalog_row(&values->terms, a), *right = datalog_row(&values->terms, b);
    if (left[0] != right[0])
        return left[0] < right[0] ? -1 : 1;
    uint32_t i = 1;
    while (left[i] == right[i])
        i++;
    const struct datalog_constructor *constructor = &values->program->constructors.items[left[0]];
    return datalog_values_compare(values, constructor->fields.items[i - 1].type, left[i], right[i]);
}

static void print_symbol(const char *symbol, struct text *out)
{
    for (;;) {
        size_t plain = strcspn(symbol, "\t\n\r");
        text_append(out, symbol, plain);
        symbol += plain;
        if (!*symbol)
            return;
        text_add(out, *symbol == '\t' ? "\\t" : *symbol == '\n' ? "\\n" : "\\r");
        symbol++;
    }
}

static void print_term(const struct datalog_values *values, uint32_t term, struct text *out)
{
    const uint32_t *words = datalog_row(&values->terms, term);
    const struct datalog_constructor *constructor = &values->program->constructors.items[words[0]];
    const char *name = constructor->is_nil ? "nil" : constructor->name.text;
    text_add(out, name ? name : "");
    if (name && !constructor->fields.count)
        return;
    text_add(out, name ? "(" : "[");
    for (uint32_t i = 0; i < constructor->fields.count; i++) {
        text_add(out, i ? ", " : "");
        datalog_values_print(values, constructor->fields.items[i].type, words[i + 1], out);
    }
    text_add(out, name ? ")" : "]");
}

void datalog_values_print(const struct datalog_values *values, uint32_t type, uint32_t value,
                          struct text *out)
{
    type = datalog_root(values->program, type);
    if (type == DATALOG_TYPE_NUMBER)
        text_format(out, "%d", (int32_t)value);
    else if (type == DATALOG_TYPE_SYMBOL)
        print_symbol(datalog_symbol(values, value), out);
    else
        print_term(values, value, out);
}
