#include "memory/probe.h"

void target_describe_symbol(const struct ir_symbol *symbol, struct target *target)
{
    static const uint8_t kinds[] = {[IR_FUNCTION] = TARGET_FUNCTION,
                                    [IR_VARIABLE] = TARGET_GLOBAL,
                                    [IR_STRING] = TARGET_LITERAL};
    target->kind = kinds[symbol->kind];
    target->is_read_only = symbol->kind == IR_STRING || (symbol->flags & IR_READ_ONLY);
    target->name = symbol->kind == IR_STRING || symbol->name[0] == '<' ? NULL : symbol->name;
    target->declared = symbol->place;
    /* A linker script's symbols and sections are declared with sizes that mean nothing. */
    if (symbol->kind == IR_VARIABLE &&
        (!(symbol->flags & IR_DEFINED) || (symbol->flags & IR_USED_UNSEEN) ||
         symbol->linkage == IR_WEAK)) {
        target->size = IR_UNKNOWN_SIZE;
        target->is_placed_elsewhere = true;
    }
}
