/* The IR as text, which parse.h reads back and doc/ir.md describes, and its CFGs for Graphviz.
 * The text is ASCII, and loses only location handles and the numbering of places. */
#ifndef PHIAL_IR_PRINT_H
#define PHIAL_IR_PRINT_H

#include "ir/ir.h"

#define IR_TEXT_VERSION 1

void ir_print_unit(struct text *out, const struct ir_unit *unit);
/* One digraph, with a cluster for each function. */
void ir_print_graphs(struct text *out, const struct ir_unit *unit);

/* For people to read in dumps: no place, no successors, no newline. */
void ir_print_instruction(struct text *out, const struct ir_unit *unit,
                          const struct ir_function *function,
                          const struct ir_instruction *instruction);
void ir_print_operand(struct text *out, const struct ir_unit *unit,
                      const struct ir_function *function, struct ir_operand operand);

#endif
