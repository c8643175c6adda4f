#include "search/live.h"

#include "search/loss.h"

/* Drops the names outside `live`, except those that `last_uses`, if given, has a later use for. */
__attribute__((always_inline)) static inline void keep_names(struct run *run, struct state *state,
                                                             const struct bitset *live,
                                                             const uint32_t *last_uses)
{
    if (!state->slots.count)
        return;
    const struct ir_block *block = &run->function->blocks.items[run->block];
    struct slot *kept = state->slots.items + state_slot_position(state, NAMES, INT64_MIN);
    const struct slot *end = state->slots.items + state->slots.count;
    /* The names rise, so one word of the set serves a run of them. */
    uint32_t position = UINT32_MAX, next = 0;
    uint64_t bits = 0;
    for (const struct slot *slot = kept; slot < end; slot++) {
        uint32_t name = (uint32_t)slot->offset;
        if (name / 64 != position) {
            position = name / 64;
            while (next < live->count && live->items[next].position < position)
                next++;
            bits = next < live->count && live->items[next].position == position
                       ? live->items[next].bits
                       : 0;
        }
        if ((bits >> name % 64 & 1) ||
            (last_uses &&
             (name == run->instruction->result ||
              (last_uses[name] > run->at && last_uses[name] < block->first + block->count))))
            *kept++ = *slot;
        else if (run->function->values.items[name].name)
            loss_note_holder(run, state, slot);
    }
    state->slots.count = (uint32_t)(kept - state->slots.items);
}

void live_keep(struct run *run, struct state *state, const struct bitset *live)
{
    keep_names(run, state, live, NULL);
}

static void scan_block(struct run *run)
{
    const struct ir_block *block = &run->function->blocks.items[run->block];
    run->scanned_block = run->block;
    for (uint32_t at = block->first; at < block->first + block->count; at++) {
        const struct ir_instruction *instruction = &run->function->instructions.items[at];
        for (uint32_t i = 0; i < instruction->operand_count; i++)
            if (instruction->operands[i].kind == IR_VALUE)
                run->last_uses[instruction->operands[i].index] = at;
    }
}

void live_drop_spent(struct run *run, struct state *state)
{
    bool is_first = !run->last_uses;
    if (is_first)
        run->last_uses = ARENA_ARRAY(&run->arena, uint32_t, run->function->values.count);
    if (is_first || run->scanned_block != run->block)
        scan_block(run);
    keep_names(run, state, &run->live.at_exit[run->block], run->last_uses);
}
