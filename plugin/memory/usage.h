/* How a unit uses its globals, which tells the ones that never change. */
#ifndef PHIAL_MEMORY_USAGE_H
#define PHIAL_MEMORY_USAGE_H

#include "ir/ir.h"

enum usage_flag {
    USAGE_WRITTEN = 1 << 0,
    USAGE_ADDRESSED = 1 << 1, /* a pointer to it may exist, here or elsewhere */
    USAGE_CONSTANT = 1 << 2,  /* it always holds its initialiser */
};

/* By symbol. */
uint8_t *usage_of_unit(struct arena *arena, const struct ir_unit *unit);

/* What a constant holds there; IR_UNKNOWN if that is not one whole scalar. */
struct ir_operand usage_constant_at(const struct ir_symbol *symbol, int64_t offset, int64_t size);

#endif
