/* The calls that the macros of phial-shape.h leave in the IR, read and checked. */
#ifndef PHIAL_SHAPE_CONTRACTS_H
#define PHIAL_SHAPE_CONTRACTS_H

#include "ir/ir.h"
#include "shape/vocabulary.h"

enum contract_kind {
    CONTRACT_SHAPE,
    CONTRACT_CELL,
    CONTRACT_OBJECT,
    CONTRACT_CONDITION,
};

struct contract {
    enum contract_kind kind;
    bool is_assertion;
    const char *text;              /* the arguments, as written */
    struct ir_operand operands[2]; /* the pointers, or the condition */
    int64_t size;                  /* of what the first points to */
    const struct library_contract *shape;
    struct field fields[LIBRARY_MOST_PARAMETERS];
};

bool contract_is_marker(const struct ir_unit *unit, const struct ir_instruction *instruction);
/* On failure appends the cause to `error`. */
bool contract_read(const struct ir_unit *unit, const struct library *library,
                   const struct ir_instruction *marker, struct contract *contract,
                   struct text *error);

#endif
