#include "datalog/program.h"

#include <string.h>

void datalog_program_free(struct datalog_program *program)
{
    interner_free(&program->names);
    interner_free(&program->symbols);
    arena_free(&program->arena);
    *program = (struct datalog_program){0};
}

uint32_t datalog_relation_named(const struct datalog_program *program, const char *name)
{
    for (uint32_t i = 0; i < program->relations.count; i++)
        if (!strcmp(program->relations.items[i].name.text, name))
            return i;
    return DATALOG_NONE;
}

bool datalog_fail(struct text *error, struct datalog_position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format(error, "%s:%u:%u: ", position.file, position.line, position.column);
    text_format_list(error, format, arguments);
    va_end(arguments);
    return false;
}

const char *datalog_operator_name(enum datalog_operator kind)
{
    static const char *const names[DATALOG_OPERATOR_COUNT] = {
        [DATALOG_ADD] = "+",         [DATALOG_SUBTRACT] = "-",    [DATALOG_MULTIPLY] = "*",
        [DATALOG_DIVIDE] = "/",      [DATALOG_REMAINDER] = "%",   [DATALOG_CAT] = "cat",
        [DATALOG_STRLEN] = "strlen", [DATALOG_SUBSTR] = "substr", [DATALOG_TO_STRING] = "to_string",
    };
    return names[kind];
}

const char *datalog_comparison_name(enum datalog_literal_kind kind)
{
    static const char *const names[DATALOG_LITERAL_KIND_COUNT] = {
        [DATALOG_EQUAL] = "=",           [DATALOG_NOT_EQUAL] = "!=", [DATALOG_LESS] = "<",
        [DATALOG_LESS_EQUAL] = "<=",     [DATALOG_GREATER] = ">",    [DATALOG_GREATER_EQUAL] = ">=",
        [DATALOG_CONTAINS] = "contains", [DATALOG_MATCH] = "match",
    };
    return names[kind];
}

datalog_set datalog_atom_variables(const struct datalog_atom *atom)
{
    datalog_set variables = 0;
    VECTOR_EACH (argument, &atom->arguments)
        variables |= (*argument)->variables;
    return variables;
}

static void print_list(struct text *out, const char *open, const datalog_expression_vector *list,
                       const char *separator, const char *close)
{
    text_add(out, open);
    for (uint32_t i = 0; i < list->count; i++) {
        text_add(out, i ? separator : "");
        datalog_print_expression(out, list->items[i]);
    }
    text_add(out, close);
}

static void print_quoted(struct text *out, const char *string)
{
    text_add(out, "\"");
    for (; *string; string++) {
        if (*string == '\n' || *string == '\t')
            text_add(out, *string == '\n' ? "\\n" : "\\t");
        else
            text_format(out, *string == '"' || *string == '\\' ? "\\%c" : "%c", *string);
    }
    text_add(out, "\"");
}

void datalog_print_expression(struct text *out, const struct datalog_expression *expression)
{
    const char *name = expression->name.text;
    const datalog_expression_vector *operands = &expression->operands;
    if (expression->kind == DATALOG_NUMBER) {
        text_format(out, "%d", (int32_t)expression->value);
    } else if (expression->kind == DATALOG_SYMBOL) {
        print_quoted(out, name);
    } else if (expression->kind < DATALOG_TERM || !strcmp(name, "nil")) {
        text_add(out, name);
    } else if (!strcmp(name, "[")) {
        print_list(out, "[", operands, ",", "]");
    } else if (expression->kind >= DATALOG_ADD && expression->kind <= DATALOG_REMAINDER) {
        print_list(out, "(", operands, datalog_operator_name(expression->kind), ")");
    } else {
        text_add(out, name);
        print_list(out, "(", operands, ",", ")");
    }
}

void datalog_print_atom(struct text *out, const struct datalog_atom *atom)
{
    text_add(out, atom->name.text);
    print_list(out, "(", &atom->arguments, ",", ")");
}

void datalog_print_literal(struct text *out, const struct datalog_literal *literal)
{
    text_add(out, literal->is_negated ? "!" : "");
    if (literal->kind < DATALOG_EQUAL || literal->kind > DATALOG_GREATER_EQUAL) {
        datalog_print_atom(out, &literal->atom);
        return;
    }
    datalog_print_expression(out, literal->atom.arguments.items[0]);
    text_format(out, " %s ", datalog_comparison_name(literal->kind));
    datalog_print_expression(out, literal->atom.arguments.items[1]);
}
