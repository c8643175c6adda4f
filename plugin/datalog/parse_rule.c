/* Rules and their expressions, by recursive descent to a bounded depth. A body's disjunctions are
 * multiplied out as they are read. */
#include "datalog/parse.h"

#include <string.h>

struct parser {
    struct datalog_program *program;
    struct arena *arena;
    struct datalog_lexer *lexer;
    struct datalog_rule rule;
    datalog_set out_of_scope; /* the variables of quantifiers that have ended */
    uint32_t nesting;
};

static bool accept(struct parser *parser, const char *text)
{
    return datalog_lexer_accept(parser->lexer, text);
}

static void exceed(struct parser *parser, const char *what, int limit)
{
    datalog_lexer_fail(parser->lexer, parser->lexer->token.name.position,
                       "too many %s: the limit is %d", what, limit);
}

static void enter(struct parser *parser)
{
    if (++parser->nesting > DATALOG_MOST_NESTING)
        exceed(parser, "levels of nesting", DATALOG_MOST_NESTING);
}

static uint32_t new_variable(struct parser *parser, struct datalog_name name)
{
    datalog_variable_vector *variables = &parser->rule.variables;
    if (variables->count == DATALOG_MOST_VARIABLES)
        exceed(parser, "variables in one rule", DATALOG_MOST_VARIABLES);
    else
        VECTOR_PUSH(parser->arena, variables, {name, DATALOG_NONE});
    return variables->count - 1;
}

static uint32_t variable_named(struct parser *parser, struct datalog_name name)
{
    for (uint32_t i = parser->rule.variables.count; i--;)
        if (parser->rule.variables.items[i].name.text == name.text &&
            !(parser->out_of_scope & DATALOG_BIT(i)))
            return i;
    return new_variable(parser, name);
}

static struct datalog_expression *new_expression(struct parser *parser, enum datalog_operator kind,
                                                 struct datalog_name name)
{
    struct datalog_expression *expression = ARENA_NEW(parser->arena, struct datalog_expression);
    *expression = (struct datalog_expression){
        .kind = kind, .name = name, .has_any = kind == DATALOG_ANY, .type = DATALOG_NONE};
    return expression;
}

/* Sums up the operands. A long chain such as 1+1+1 nests too, though no parenthesis shows it. */
static struct datalog_expression *finish(struct parser *parser,
                                         struct datalog_expression *expression)
{
    VECTOR_EACH (operand, &expression->operands) {
        expression->variables |= (*operand)->variables;
        expression->has_any |= (*operand)->has_any;
        if ((*operand)->depth >= expression->depth)
            expression->depth = (*operand)->depth + 1;
    }
    if (expression->depth > DATALOG_MOST_NESTING)
        exceed(parser, "levels of nesting", DATALOG_MOST_NESTING);
    return expression;
}

static struct datalog_expression *parse_sum(struct parser *parser);

static datalog_expression_vector parse_list(struct parser *parser, const char *close)
{
    datalog_expression_vector list = {0};
    if (accept(parser, close))
        return list;
    do {
        if (list.count == DATALOG_MOST_COLUMNS)
            exceed(parser, "arguments", DATALOG_MOST_COLUMNS);
        VECTOR_PUSH(parser->arena, &list, parse_sum(parser));
    } while (accept(parser, ","));
    if (!accept(parser, close))
        datalog_lexer_unexpected(parser->lexer, *close == ')' ? "',' or ')'" : "',' or ']'");
    return list;
}

static struct datalog_expression *parse_compound(struct parser *parser, enum datalog_operator kind,
                                                 struct datalog_name name, const char *close)
{
    struct datalog_expression *expression = new_expression(parser, kind, name);
    expression->operands = parse_list(parser, close);
    return finish(parser, expression);
}

/* DATALOG_ANY if there is none. */
static enum datalog_operator function_named(const char *name)
{
    for (int kind = DATALOG_CAT; kind < DATALOG_OPERATOR_COUNT; kind++)
        if (!strcmp(name, datalog_operator_name(kind)))
            return kind;
    return DATALOG_ANY;
}

static bool is_aggregate(const struct parser *parser, const char *name)
{
    const struct datalog_lexer *lexer = parser->lexer;
    if (!strcmp(name, "count"))
        return datalog_lexer_at(lexer, ":");
    return lexer->token.kind == DATALOG_TOKEN_NAME &&
           (!strcmp(name, "sum") || !strcmp(name, "min") || !strcmp(name, "max"));
}

static struct datalog_expression *parse_named(struct parser *parser, struct datalog_name name)
{
    if (is_aggregate(parser, name.text))
        datalog_lexer_fail(parser->lexer, name.position,
                           "aggregates such as '%s' are not supported", name.text);
    if (accept(parser, "(")) {
        if (!function_named(name.text))
            datalog_lexer_fail(parser->lexer, name.position,
                               "there is no function '%s'; a term is written '$%s(...)'", name.text,
                               name.text);
        return parse_compound(parser, function_named(name.text), name, ")");
    }
    if (!strcmp(name.text, "_"))
        return new_expression(parser, DATALOG_ANY, name);
    if (!strcmp(name.text, "nil"))
        return new_expression(parser, DATALOG_TERM, name);
    struct datalog_expression *variable = new_expression(parser, DATALOG_VARIABLE, name);
    variable->value = variable_named(parser, name);
    variable->variables = DATALOG_BIT(variable->value);
    return variable;
}

static struct datalog_expression *parse_number(struct parser *parser, bool is_negative)
{
    struct datalog_token token = datalog_lexer_take(parser->lexer);
    if (!is_negative && token.number > INT32_MAX)
        datalog_lexer_fail(parser->lexer, token.name.position,
                           "this number does not fit in 32 bits");
    struct datalog_expression *number = new_expression(parser, DATALOG_NUMBER, token.name);
    number->value = is_negative ? 0 - token.number : token.number;
    return number;
}

static struct datalog_expression *combine(struct parser *parser, enum datalog_operator kind,
                                          struct datalog_expression *left,
                                          struct datalog_expression *right)
{
    struct datalog_name name = {datalog_operator_name(kind), left->name.position};
    struct datalog_expression *result = new_expression(parser, kind, name);
    VECTOR_PUSH(parser->arena, &result->operands, left);
    VECTOR_PUSH(parser->arena, &result->operands, right);
    return finish(parser, result);
}

static struct datalog_expression *parse_operand(struct parser *parser);

static struct datalog_expression *parse_primary(struct parser *parser)
{
    struct datalog_token token = parser->lexer->token;
    if (token.kind == DATALOG_TOKEN_NUMBER)
        return parse_number(parser, false);
    if (accept(parser, "-")) {
        if (parser->lexer->token.kind == DATALOG_TOKEN_NUMBER)
            return parse_number(parser, true);
        struct datalog_expression *zero = new_expression(parser, DATALOG_NUMBER, token.name);
        return combine(parser, DATALOG_SUBTRACT, zero, parse_operand(parser));
    }
    if (accept(parser, "["))
        return parse_compound(parser, DATALOG_TERM, token.name, "]");
    if (accept(parser, "(")) {
        struct datalog_expression *inner = parse_sum(parser);
        datalog_lexer_expect(parser->lexer, ")");
        return inner;
    }
    if (token.kind == DATALOG_TOKEN_END || token.kind == DATALOG_TOKEN_MARK) {
        datalog_lexer_unexpected(parser->lexer, "a variable or a constant");
        return new_expression(parser, DATALOG_ANY, token.name);
    }
    datalog_lexer_take(parser->lexer);
    if (token.kind == DATALOG_TOKEN_NAME)
        return parse_named(parser, token.name);
    if (token.kind == DATALOG_TOKEN_CONSTRUCTOR)
        return accept(parser, "(") ? parse_compound(parser, DATALOG_TERM, token.name, ")")
                                   : new_expression(parser, DATALOG_TERM, token.name);
    struct datalog_expression *symbol = new_expression(parser, DATALOG_SYMBOL, token.name);
    symbol->value = intern_id(&parser->program->symbols, token.name.text, strlen(token.name.text));
    return symbol;
}

static struct datalog_expression *parse_operand(struct parser *parser)
{
    enter(parser);
    struct datalog_expression *operand = parse_primary(parser);
    parser->nesting--;
    return operand;
}

/* Takes the next token if it is an operator in this range; DATALOG_ANY if it is not. */
static enum datalog_operator accept_operator(struct parser *parser, int first, int last)
{
    for (int kind = first; kind <= last; kind++)
        if (accept(parser, datalog_operator_name(kind)))
            return kind;
    return DATALOG_ANY;
}

static struct datalog_expression *parse_product(struct parser *parser)
{
    struct datalog_expression *product = parse_operand(parser);
    for (int kind; (kind = accept_operator(parser, DATALOG_MULTIPLY, DATALOG_REMAINDER));)
        product = combine(parser, kind, product, parse_operand(parser));
    return product;
}

static struct datalog_expression *parse_sum(struct parser *parser)
{
    struct datalog_expression *sum = parse_product(parser);
    for (int kind; (kind = accept_operator(parser, DATALOG_ADD, DATALOG_SUBTRACT));)
        sum = combine(parser, kind, sum, parse_product(parser));
    return sum;
}

static struct datalog_atom parse_atom(struct parser *parser)
{
    struct datalog_atom atom = {
        .name = datalog_lexer_require(parser->lexer, DATALOG_TOKEN_NAME, "a relation").name};
    datalog_lexer_expect(parser->lexer, "(");
    atom.arguments = parse_list(parser, ")");
    return atom;
}

/* DATALOG_HOLDS if the next token is no comparison in this range. */
static enum datalog_literal_kind comparison_at(const struct datalog_lexer *lexer, int first,
                                               int last)
{
    for (int kind = first; kind <= last; kind++)
        if (datalog_lexer_at(lexer, datalog_comparison_name(kind)))
            return kind;
    return DATALOG_HOLDS;
}

static struct datalog_literal parse_comparison(struct parser *parser)
{
    struct datalog_literal literal = {0};
    VECTOR_PUSH(parser->arena, &literal.atom.arguments, parse_sum(parser));
    literal.kind = comparison_at(parser->lexer, DATALOG_EQUAL, DATALOG_GREATER_EQUAL);
    if (!literal.kind)
        datalog_lexer_unexpected(parser->lexer, "'(' or a comparison");
    literal.atom.name = datalog_lexer_take(parser->lexer).name;
    VECTOR_PUSH(parser->arena, &literal.atom.arguments, parse_sum(parser));
    return literal;
}

static struct datalog_literal parse_forall(struct parser *parser)
{
    struct datalog_literal literal = {.kind = DATALOG_FORALL};
    do {
        struct datalog_token name =
            datalog_lexer_require(parser->lexer, DATALOG_TOKEN_NAME, "a variable");
        literal.quantified |= DATALOG_BIT(new_variable(parser, name.name));
    } while (accept(parser, ","));
    datalog_lexer_expect(parser->lexer, ":");
    literal.domain = parse_atom(parser);
    datalog_lexer_expect(parser->lexer, "->");
    literal.atom = parse_atom(parser);
    parser->out_of_scope |= literal.quantified;
    return literal;
}

static struct datalog_lexer look_ahead(const struct parser *parser)
{
    struct datalog_lexer ahead = *parser->lexer;
    ahead.error = NULL;
    datalog_lexer_take(&ahead);
    return ahead;
}

static struct datalog_literal parse_literal(struct parser *parser)
{
    if (accept(parser, "forall"))
        return parse_forall(parser);
    bool is_negated = accept(parser, "!");
    struct datalog_token first = parser->lexer->token;
    struct datalog_lexer ahead = look_ahead(parser);
    if (datalog_lexer_at(parser->lexer, "not") && ahead.token.kind == DATALOG_TOKEN_NAME)
        datalog_lexer_fail(parser->lexer, first.name.position, "negation is written '!'");
    if (!is_negated && (first.kind != DATALOG_TOKEN_NAME || !datalog_lexer_at(&ahead, "(") ||
                        function_named(first.name.text)))
        return parse_comparison(parser);
    struct datalog_literal literal = {
        .kind = comparison_at(parser->lexer, DATALOG_CONTAINS, DATALOG_MATCH),
        .is_negated = is_negated,
    };
    literal.atom = parse_atom(parser);
    return literal;
}

/* Whether the parenthesis at hand holds literals rather than arithmetic: what follows it tells. */
static bool at_group(const struct parser *parser)
{
    if (!datalog_lexer_at(parser->lexer, "("))
        return false;
    struct datalog_lexer ahead = look_ahead(parser);
    for (uint32_t open = 1; open && ahead.token.kind; datalog_lexer_take(&ahead)) {
        open += datalog_lexer_at(&ahead, "(") - datalog_lexer_at(&ahead, ")");
        if (open > DATALOG_MOST_NESTING || datalog_lexer_at(&ahead, "."))
            return true;
    }
    return ahead.token.kind != DATALOG_TOKEN_MARK || strchr(",;.)", *ahead.token.name.text);
}

static void add_alternative(struct parser *parser, datalog_set_vector *all, datalog_set literals)
{
    if (all->count == DATALOG_MOST_ALTERNATIVES)
        exceed(parser, "alternatives in one rule", DATALOG_MOST_ALTERNATIVES);
    else
        VECTOR_PUSH(parser->arena, all, literals);
}

static datalog_set_vector parse_disjunction(struct parser *parser);

static datalog_set_vector parse_factor(struct parser *parser)
{
    datalog_set_vector alternatives = {0};
    datalog_literal_vector *literals = &parser->rule.literals;
    if (at_group(parser)) {
        datalog_lexer_take(parser->lexer);
        enter(parser);
        alternatives = parse_disjunction(parser);
        parser->nesting--;
        datalog_lexer_expect(parser->lexer, ")");
    } else if (literals->count == DATALOG_MOST_LITERALS) {
        exceed(parser, "hypotheses in one rule", DATALOG_MOST_LITERALS);
    } else {
        add_alternative(parser, &alternatives, DATALOG_BIT(literals->count));
        VECTOR_PUSH(parser->arena, literals, parse_literal(parser));
    }
    return alternatives;
}

static datalog_set_vector parse_conjunction(struct parser *parser)
{
    datalog_set_vector product = parse_factor(parser);
    while (accept(parser, ",")) {
        datalog_set_vector before = product, factor = parse_factor(parser);
        product = (datalog_set_vector){0};
        VECTOR_EACH (left, &before)
            VECTOR_EACH (right, &factor)
                add_alternative(parser, &product, *left | *right);
    }
    return product;
}

static datalog_set_vector parse_disjunction(struct parser *parser)
{
    datalog_set_vector sum = parse_conjunction(parser);
    while (accept(parser, ";")) {
        datalog_set_vector more = parse_conjunction(parser);
        VECTOR_EACH (alternative, &more)
            add_alternative(parser, &sum, *alternative);
    }
    return sum;
}

void datalog_parse_rule(struct datalog_program *program, struct datalog_lexer *lexer)
{
    struct parser parser = {.program = program, .arena = &program->arena, .lexer = lexer};
    do {
        if (parser.rule.heads.count == DATALOG_MOST_LITERALS)
            exceed(&parser, "conclusions in one rule", DATALOG_MOST_LITERALS);
        VECTOR_PUSH(parser.arena, &parser.rule.heads, parse_atom(&parser));
    } while (accept(&parser, ","));
    bool has_body = accept(&parser, ":-");
    if (has_body)
        parser.rule.alternatives = parse_disjunction(&parser);
    if (!accept(&parser, "."))
        datalog_lexer_unexpected(lexer, has_body ? "',' or '.'" : "':-' or '.'");
    VECTOR_PUSH(parser.arena, &program->rules, parser.rule);
}
