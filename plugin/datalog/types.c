/* Types within one rule. A variable takes the type of the first place that gives it one, and every
 * other place must agree on the root: values are bare 32-bit words, so nothing checks them later.
 */
#include "datalog/parse.h"

#include <string.h>

struct checker {
    struct datalog_program *program;
    struct datalog_rule *rule;
    const struct map *constructors;
    struct text *error;
};

static const char *type_name(const struct checker *checker, uint32_t type)
{
    return checker->program->types.items[type].name.text;
}

static uint32_t constructor_of(const struct checker *checker, const struct datalog_expression *term)
{
    return map_get(checker->constructors, datalog_name_key(checker->program, term->name.text));
}

/* The type that an expression has wherever it stands, or DATALOG_NONE. */
static uint32_t own_type(const struct checker *checker, const struct datalog_expression *expression)
{
    switch (expression->kind) {
    case DATALOG_ANY:
        return DATALOG_NONE;
    case DATALOG_VARIABLE:
        return checker->rule->variables.items[expression->value].type;
    case DATALOG_TERM: {
        uint32_t constructor = constructor_of(checker, expression);
        return constructor == MAP_MISSING ? DATALOG_NONE
                                          : checker->program->constructors.items[constructor].type;
    }
    case DATALOG_SYMBOL:
    case DATALOG_CAT:
    case DATALOG_SUBSTR:
    case DATALOG_TO_STRING:
        return DATALOG_TYPE_SYMBOL;
    default:
        return DATALOG_TYPE_NUMBER;
    }
}

static bool check_count(struct checker *checker, struct datalog_name name, uint32_t given,
                        uint32_t wanted)
{
    return given == wanted || datalog_fail(checker->error, name.position,
                                           "wrong arity: '%s' takes %u argument%s, not %u",
                                           name.text, wanted, wanted == 1 ? "" : "s", given);
}

static bool check(struct checker *checker, struct datalog_expression *expression, uint32_t type);

static bool check_all(struct checker *checker, const datalog_expression_vector *arguments,
                      const datalog_column_vector *columns)
{
    for (uint32_t i = 0; i < arguments->count; i++)
        if (!check(checker, arguments->items[i], columns->items[i].type))
            return false;
    return true;
}

static bool check_term(struct checker *checker, struct datalog_expression *term)
{
    struct datalog_name name = term->name;
    uint32_t record = checker->program->types.items[term->type].record;
    if (*name.text == '$')
        term->value = constructor_of(checker, term);
    else if (record != DATALOG_NONE)
        term->value = record + (*name.text != '[');
    else
        return datalog_fail(checker->error, name.position, "expected a '%s', not a record",
                            type_name(checker, term->type));
    if (term->value == MAP_MISSING)
        return datalog_fail(checker->error, name.position, "the constructor '%s' is not declared",
                            name.text);
    const datalog_column_vector *fields = &checker->program->constructors.items[term->value].fields;
    return check_count(checker, name, term->operands.count, fields->count) &&
           check_all(checker, &term->operands, fields);
}

static bool check_operation(struct checker *checker, struct datalog_expression *operation)
{
    uint8_t kind = operation->kind;
    uint32_t count = operation->operands.count;
    if (kind > DATALOG_CAT &&
        !check_count(checker, operation->name, count, kind == DATALOG_SUBSTR ? 3 : 1))
        return false;
    if (operation->has_any)
        return datalog_fail(checker->error, operation->name.position,
                            "'_' has no value to compute with");
    for (uint32_t i = 0; i < count; i++) {
        bool is_text =
            kind == DATALOG_CAT || kind == DATALOG_STRLEN || (kind == DATALOG_SUBSTR && !i);
        if (!check(checker, operation->operands.items[i],
                   is_text ? DATALOG_TYPE_SYMBOL : DATALOG_TYPE_NUMBER))
            return false;
    }
    return true;
}

static bool check(struct checker *checker, struct datalog_expression *expression, uint32_t type)
{
    uint32_t own = own_type(checker, expression);
    expression->type = datalog_root(checker->program, type);
    if (own != DATALOG_NONE && datalog_root(checker->program, own) != expression->type) {
        datalog_fail(checker->error, expression->name.position, "expected a %s, but ",
                     type_name(checker, expression->type));
        datalog_print_expression(checker->error, expression);
        text_format(checker->error, " is a %s",
                    type_name(checker, datalog_root(checker->program, own)));
        return false;
    }
    if (expression->kind == DATALOG_VARIABLE && own == DATALOG_NONE)
        checker->rule->variables.items[expression->value].type = type;
    if (expression->kind == DATALOG_TERM)
        return check_term(checker, expression);
    return expression->kind < DATALOG_ADD || check_operation(checker, expression);
}

static bool check_atom(struct checker *checker, const struct datalog_atom *atom)
{
    return check_all(checker, &atom->arguments,
                     &checker->program->relations.items[atom->relation].columns);
}

/* The type that both sides must have, if it is known yet. */
static uint32_t compared_type(const struct checker *checker, const struct datalog_literal *literal)
{
    if (literal->kind >= DATALOG_CONTAINS)
        return DATALOG_TYPE_SYMBOL;
    uint32_t left = own_type(checker, literal->atom.arguments.items[0]);
    return left != DATALOG_NONE ? left : own_type(checker, literal->atom.arguments.items[1]);
}

static bool check_comparison(struct checker *checker, const struct datalog_literal *literal,
                             uint32_t type)
{
    const struct datalog_atom *atom = &literal->atom;
    if (!check_count(checker, atom->name, atom->arguments.count, 2))
        return false;
    if (literal->kind > DATALOG_NOT_EQUAL &&
        datalog_root(checker->program, type) > DATALOG_TYPE_SYMBOL)
        return datalog_fail(checker->error, atom->name.position, "terms have no order");
    return check(checker, atom->arguments.items[0], type) &&
           check(checker, atom->arguments.items[1], type);
}

static bool untyped(struct checker *checker, const struct datalog_literal *comparison)
{
    const struct datalog_expression *left = comparison->atom.arguments.items[0];
    const struct datalog_expression *right = comparison->atom.arguments.items[1];
    struct datalog_name name = (*right->name.text == '$' ? right : left)->name;
    if (*name.text == '$')
        return datalog_fail(checker->error, name.position, "the constructor '%s' is not declared",
                            name.text);
    if (left->kind == DATALOG_VARIABLE)
        return datalog_fail(checker->error, name.position,
                            "the variable '%s' is unbound: no positive hypothesis gives it a value",
                            name.text);
    return datalog_fail(checker->error, name.position, "nothing says what type is compared here");
}

/* One comparison may give the type that another waits for, in any order. */
static bool check_comparisons(struct checker *checker, datalog_set waiting)
{
    const struct datalog_literal *literals = checker->rule->literals.items;
    while (waiting) {
        datalog_set before = waiting;
        DATALOG_EACH (i, before) {
            uint32_t type = compared_type(checker, &literals[i]);
            if (type == DATALOG_NONE)
                continue;
            if (!check_comparison(checker, &literals[i], type))
                return false;
            waiting &= ~DATALOG_BIT(i);
        }
        if (waiting == before)
            return untyped(checker, &literals[__builtin_ctzll(waiting)]);
    }
    return true;
}

bool datalog_check_types(struct datalog_program *program, struct datalog_rule *rule,
                         const struct map *constructors, struct text *error)
{
    struct checker checker = {program, rule, constructors, error};
    datalog_set comparisons = 0;
    for (uint32_t i = 0; i < rule->literals.count; i++) {
        const struct datalog_literal *literal = &rule->literals.items[i];
        if (literal->kind > DATALOG_FORALL)
            comparisons |= DATALOG_BIT(i);
        else if ((literal->kind == DATALOG_FORALL && !check_atom(&checker, &literal->domain)) ||
                 !check_atom(&checker, &literal->atom))
            return false;
    }
    VECTOR_EACH (head, &rule->heads)
        if (!check_atom(&checker, head))
            return false;
    return check_comparisons(&checker, comparisons);
}
