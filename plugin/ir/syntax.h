/* The words of the text form and what it leaves unsaid, on which printer and reader agree. */
#ifndef PHIAL_IR_SYNTAX_H
#define PHIAL_IR_SYNTAX_H

#include "ir/ir.h"

/* By kind, then unsigned and signed. */
#define IR_TYPE_LETTERS "fguipq"

extern const char *const ir_opcode_words[IR_OPCODE_COUNT];
extern const char *const ir_kind_words[IR_STRING + 1];
extern const char *const ir_linkage_words[IR_COMMON + 1];

/* By bit. A flag that has no word yet is written in `flags MASK`. */
enum {
    IR_INSTRUCTION_FLAG_WORDS = 5,
    IR_SYMBOL_FLAG_WORDS = 13,
};
extern const char *const ir_instruction_flag_words[IR_INSTRUCTION_FLAG_WORDS];
extern const char *const ir_symbol_flag_words[IR_SYMBOL_FLAG_WORDS];

static inline bool ir_same_type(struct ir_type a, struct ir_type b)
{
    return a.kind == b.kind && a.bits == b.bits && a.is_signed == b.is_signed;
}

static inline struct ir_type ir_plain_pointer(const struct ir_unit *unit)
{
    return (struct ir_type){IR_POINTER, unit->pointer_size * 8, false};
}

struct ir_type ir_implied_type(const struct ir_unit *unit, const struct ir_function *function,
                               const struct ir_instruction *instruction);
int64_t ir_implied_size(const struct ir_instruction *instruction);

#endif
