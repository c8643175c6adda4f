/* What each instruction does to a state that is reached: the must-alias paper's rules for moves,
 * loads, stores and calls. Phis are set on the edges, by frame.c. */
#ifndef PHIAL_ALIAS_TRANSFER_H
#define PHIAL_ALIAS_TRANSFER_H

#include "alias/frame.h"
#include "alias/memory.h"

void alias_step(struct alias_frame *frame, struct alias_state *state, uint32_t instruction);
/* In calls.c. False if the result is unknown. */
bool alias_call(struct alias_frame *frame, struct alias_state *state, uint32_t call,
                struct alias_value *result);

struct alias_value alias_evaluate(struct alias_frame *frame, struct alias_state *state,
                                  struct ir_operand operand);
/* The operand's value if it is of `type`; else it is exposed, and the result is unknown. */
struct alias_value alias_evaluate_as(struct alias_frame *frame, struct alias_state *state,
                                     struct ir_operand operand, struct ir_type type);
bool alias_has_type(const struct alias_frame *frame, struct ir_operand operand,
                    struct ir_type type);
/* Makes `value` the latest of its variable, if the frame follows variables. */
void alias_name_value(const struct alias_frame *frame, struct alias_state *state, uint32_t value);

/* `size` bytes at `offset` from an operand. */
struct alias_access alias_access_of(struct alias_frame *frame, struct alias_state *state,
                                    struct ir_operand pointer, int64_t offset, int64_t size);

#endif
