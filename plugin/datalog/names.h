/* The symbols that stand for the parts of a C program in tuples, and the way back from them.
 * Different parts never share a symbol, and a part's symbol does not depend on what else is asked.
 *
 *     parse        a function or global; a second static `parse` is parse'2
 *     parse#7      an instruction          parse::p.4      a value; a temporary is parse::.5
 *     parse::buf   a local in memory       malloc@parse:9  what the call on line 9 allocates
 *     &parse::buf+8, NULL, 42, ?           operands that are no value */
#ifndef PHIAL_DATALOG_NAMES_H
#define PHIAL_DATALOG_NAMES_H

#include "ir/ir.h"

struct datalog_entity {
    const struct ir_function *function; /* that it is, or is in; or NULL */
    uint32_t instruction;               /* or IR_NONE */
    struct ir_operand operand;          /* of a variable */
    ir_place place;
};

struct datalog_function_names;

/* Set the first two members of a zeroed one, then call datalog_names_start. */
struct datalog_names {
    const struct ir_unit *unit;
    struct interner *symbols;
    struct arena arena;
    uint32_t *of_symbol;
    struct datalog_function_names *of_function; /* by symbol */
    struct map entity_of, repeats;
    VECTOR_OF(struct datalog_entity) entities;
    struct text spelling;
};

void datalog_names_start(struct datalog_names *names);
void datalog_names_free(struct datalog_names *names);

/* Text that stands for itself. */
uint32_t datalog_name_text(struct datalog_names *names, const char *text);
/* An alias has the name of its target. */
uint32_t datalog_name_symbol(const struct datalog_names *names, uint32_t symbol);
uint32_t datalog_name_instruction(struct datalog_names *names, const struct ir_function *function,
                                  uint32_t instruction);
uint32_t datalog_name_operand(struct datalog_names *names, const struct ir_function *function,
                              struct ir_operand operand);
/* The object of an IR_LOCAL or IR_SYMBOL operand. */
uint32_t datalog_name_object(struct datalog_names *names, const struct ir_function *function,
                             struct ir_operand address);
/* What a call allocates; without a function, all that the symbol `index` does through pointers. */
uint32_t datalog_name_heap(struct datalog_names *names, const struct ir_function *function,
                           uint32_t index);

/* NULL if the symbol has named nothing so far. */
const struct datalog_entity *datalog_named_entity(const struct datalog_names *names,
                                                  uint32_t symbol);

#endif
