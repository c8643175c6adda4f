#include "alias/query.h"
#include "alias/transfer.h"

#include <stdlib.h>

struct alias_oracle {
    struct alias_program program;
    struct alias_session session;
    struct alias_frame frame;
    struct alias_state after, scratch;
    uint32_t instruction; /* that `after` follows */
    bool is_solved;
};

struct alias_oracle *alias_oracle_new(const struct alias_input *input,
                                      const struct ir_function *function)
{
    struct alias_oracle *oracle = heap_resize(NULL, sizeof *oracle);
    *oracle = (struct alias_oracle){.instruction = IR_NONE};
    alias_program_init(&oracle->program, input);
    alias_session_init(&oracle->session, &oracle->program, &alias_exhaustive, function);
    alias_frame_root(&oracle->frame, &oracle->session, function, &oracle->scratch);
    oracle->frame.keeps_dead_values = true;
    oracle->is_solved = alias_frame_solve(&oracle->frame, &oracle->scratch);
    return oracle;
}

void alias_oracle_free(struct alias_oracle *oracle)
{
    if (!oracle)
        return;
    alias_state_free(&oracle->after);
    alias_state_free(&oracle->scratch);
    alias_frame_free(&oracle->frame);
    alias_session_free(&oracle->session);
    alias_program_free(&oracle->program);
    free(oracle);
}

static struct alias_value follow(struct alias_oracle *oracle, struct alias_path path)
{
    uint8_t size = oracle->program.input.unit->pointer_size;
    struct ir_type pointer = {IR_POINTER, 8 * size, false};
    struct alias_value value =
        alias_evaluate_as(&oracle->frame, &oracle->scratch, path.base, pointer);
    for (uint32_t i = 0; i < path.length; i++) {
        struct alias_access access = {.address = alias_plus(value, path.offsets[i]), .size = size};
        value = alias_load(&oracle->session, &oracle->scratch, &access, pointer);
    }
    return value;
}

static void move_past(struct alias_oracle *oracle, uint32_t instruction)
{
    if (instruction == oracle->instruction)
        return;
    oracle->instruction = instruction;
    oracle->session.steps = 0; /* each question has the whole budget */
    alias_state_before(&oracle->frame, instruction, &oracle->after);
    if (oracle->after.is_reached)
        alias_step(&oracle->frame, &oracle->after, instruction);
}

enum alias_equality alias_oracle_ask(struct alias_oracle *oracle, uint32_t instruction,
                                     struct alias_path a, struct alias_path b)
{
    if (!oracle->is_solved)
        return ALIAS_UNPROVED;
    move_past(oracle, instruction);
    if (!oracle->after.is_reached)
        return ALIAS_EQUAL;
    alias_state_assign(&oracle->scratch, &oracle->after);
    struct alias_value x = follow(oracle, a), y = follow(oracle, b);
    if (!alias_same(x, y))
        return ALIAS_UNPROVED;
    return alias_is_defined(&oracle->scratch, x) ? ALIAS_EQUAL : ALIAS_EQUAL_IF_DEFINED;
}
