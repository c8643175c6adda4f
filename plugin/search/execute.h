/* The transfer functions: what each instruction does to the states of a block. */
#ifndef PHIAL_SEARCH_EXECUTE_H
#define PHIAL_SEARCH_EXECUTE_H

#include "search/observe.h"

/* The current instruction, which is no phi, call or terminator. */
void execute_simple(struct run *run, const state_vector *states);

/* The phis of `block`, for a state that comes in by predecessor number `edge`. */
void execute_phis(struct run *run, struct state *state, uint32_t block, uint32_t edge);

/* An operand of the current instruction. */
struct subject execute_subject(struct run *run, struct state *state, uint32_t position,
                               struct ir_type type);

/* Checks a comparison that is the current instruction. */
void execute_check_comparison(struct run *run, struct state *state, enum ir_opcode comparison,
                              const struct subject *a, const struct subject *b);

#endif
