#include "shape/expression.h"

#include <string.h>

enum {
    MOST_DEPTH = 32,
};

const struct meaning *expression_lookup(const meaning_vector *scope, const char *name)
{
    for (uint32_t i = scope->count; i--;)
        if (!strcmp(scope->items[i].name, name))
            return &scope->items[i];
    return NULL;
}

const struct meaning *expression_read_name(struct expression_reader *reader)
{
    const char *name = library_name(&reader->tokens, "a relation");
    const struct meaning *meaning = expression_lookup(reader->scope, name);
    if (meaning)
        return meaning;
    string_vector known = {0};
    VECTOR_EACH (other, reader->scope)
        VECTOR_PUSH(NULL, &known, other->name);
    library_fail(&reader->tokens, "no relation '%s' is defined here; did you mean '%s'?", name,
                 string_nearest(name, known.items, known.count));
    VECTOR_FREE(&known);
    return NULL;
}

static unsigned read_variable(struct expression_reader *reader)
{
    const char *name = library_name(&reader->tokens, "a variable");
    for (unsigned variable = 0; variable < reader->variable_count; variable++)
        if (!strcmp(reader->variables[variable], name))
            return variable;
    if (reader->variable_count == EXPRESSION_MOST_VARIABLES) {
        library_fail(&reader->tokens, "a statement has at most %d variables",
                     EXPRESSION_MOST_VARIABLES);
        return 0;
    }
    reader->variables[reader->variable_count] = name;
    return reader->variable_count++;
}

static unsigned read_arguments(struct expression_reader *reader, unsigned terms[2])
{
    library_expect(&reader->tokens, "(");
    terms[0] = terms[1] = read_variable(reader);
    bool has_second = library_accept(&reader->tokens, ",");
    if (has_second)
        terms[1] = read_variable(reader);
    if (library_accept(&reader->tokens, ","))
        library_fail(&reader->tokens, "a relation has one or two arguments");
    library_expect(&reader->tokens, ")");
    return 1 + has_second;
}

unsigned expression_read_parameters(struct expression_reader *reader)
{
    unsigned terms[2], arity = read_arguments(reader, terms);
    if (reader->variable_count != arity)
        library_fail(&reader->tokens, "both parameters have one name");
    return arity;
}

static formula read_valid(struct expression_reader *reader)
{
    library_expect(&reader->tokens, "(");
    const struct meaning *link = expression_read_name(reader);
    if (link && link->valid == FORMULA_FALSE)
        library_fail(&reader->tokens, "'valid' takes a link, which '%s' is not", link->name);
    library_expect(&reader->tokens, ",");
    unsigned cell = read_variable(reader);
    library_expect(&reader->tokens, ")");
    return link ? formula_apply(reader->pool, link->valid, cell, cell) : FORMULA_FALSE;
}

static formula read_application(struct expression_reader *reader)
{
    const struct meaning *meaning = expression_read_name(reader);
    if (library_accept(&reader->tokens, "*"))
        library_fail(&reader->tokens, "a closure must be the whole definition of a relation");
    unsigned terms[2], arity = read_arguments(reader, terms);
    if (!meaning)
        return FORMULA_FALSE;
    if (arity != meaning->arity)
        library_fail(&reader->tokens, "'%s' takes %s", meaning->name,
                     meaning->arity == 1 ? "one argument" : "two arguments");
    return formula_apply(reader->pool, meaning->body, terms[0], terms[1]);
}

static formula read_equation(struct expression_reader *reader)
{
    unsigned first = read_variable(reader);
    bool negated = library_accept(&reader->tokens, "!=");
    if (!negated)
        library_expect(&reader->tokens, "=");
    unsigned second = read_variable(reader);
    return formula_signed(formula_atom(reader->pool, RELATION_EQUAL, first, second), negated);
}

/* A quantifier reaches as far to the right as it can. */
static formula read_quantified(struct expression_reader *reader, bool is_universal)
{
    term_set bound = 0;
    do
        bound |= TERM_BIT(read_variable(reader));
    while (library_accept(&reader->tokens, ","));
    library_expect(&reader->tokens, ":");
    formula body = formula_signed(expression_read(reader), is_universal);
    for (unsigned variable = EXPRESSION_MOST_VARIABLES; variable--;)
        if (bound & TERM_BIT(variable))
            body = formula_exists(reader->pool, variable, body);
    return formula_signed(body, is_universal);
}

static formula read_primary(struct expression_reader *reader)
{
    struct library_reader *tokens = &reader->tokens;
    if (library_accept(tokens, "(")) {
        formula inner = expression_read(reader);
        library_expect(tokens, ")");
        return inner;
    }
    if (library_accept(tokens, "exists"))
        return read_quantified(reader, false);
    if (library_accept(tokens, "forall"))
        return read_quantified(reader, true);
    if (library_accept(tokens, "true"))
        return FORMULA_TRUE;
    if (library_accept(tokens, "false"))
        return FORMULA_FALSE;
    if (library_accept(tokens, "valid"))
        return read_valid(reader);
    const char *after = library_peek(tokens, 1);
    return !strcmp(after, "=") || !strcmp(after, "!=") ? read_equation(reader)
                                                       : read_application(reader);
}

static formula read_conjunction(struct expression_reader *reader)
{
    formula all = FORMULA_TRUE;
    do {
        bool negated = false;
        while (library_accept(&reader->tokens, "!"))
            negated = !negated;
        all = formula_and(reader->pool, all, formula_signed(read_primary(reader), negated));
    } while (library_accept(&reader->tokens, "&"));
    return all;
}

formula expression_read(struct expression_reader *reader)
{
    struct formula_pool *pool = reader->pool;
    if (reader->depth == MOST_DEPTH) {
        library_fail(&reader->tokens, "a formula nests more than %d deep", MOST_DEPTH);
        return FORMULA_FALSE;
    }
    reader->depth++;
    formula left = read_conjunction(reader);
    while (library_accept(&reader->tokens, "|"))
        left = formula_or(pool, left, read_conjunction(reader));
    if (library_accept(&reader->tokens, "->")) {
        left = formula_or(pool, formula_not(left), expression_read(reader));
    } else if (library_accept(&reader->tokens, "<->")) {
        formula right = expression_read(reader), forth = formula_or(pool, formula_not(left), right);
        left = formula_and(pool, forth, formula_or(pool, formula_not(right), left));
    }
    reader->depth--;
    return left;
}

formula expression_read_closed(struct expression_reader *reader, unsigned arity)
{
    formula f = expression_read(reader);
    for (unsigned variable = arity; variable < reader->variable_count; variable++)
        if (formula_mentions(reader->pool, f, variable))
            library_fail(&reader->tokens, "'%s' is neither a parameter nor quantified",
                         reader->variables[variable]);
    return f;
}
