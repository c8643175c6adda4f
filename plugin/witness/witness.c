#include "witness/witness.h"

#include "witness/trial.h"

#include <stdlib.h>

struct witness_finder *witness_finder_new(const struct witness_input *input)
{
    struct witness_finder *finder = heap_resize(NULL, sizeof *finder);
    *finder = (struct witness_finder){.input = input};
    return finder;
}

void witness_finder_free(struct witness_finder *finder)
{
    map_free(&finder->layout_numbers);
    VECTOR_FREE(&finder->consulted);
    arena_free(&finder->arena);
    free(finder);
}

const struct bitset *witness_consulted(const struct witness_finder *finder)
{
    return &finder->consulted;
}

uint64_t witness_steps(const struct witness_finder *finder)
{
    return finder->steps;
}

const struct layout *finder_layout(struct witness_finder *finder,
                                   const struct ir_function *function)
{
    uint32_t *number = map_at(&finder->layout_numbers, function->symbol);
    if (*number == MAP_MISSING) {
        *number = finder->layouts.count;
        VECTOR_PUSH(&finder->arena, &finder->layouts, layout_new(&finder->arena, function));
        bitset_add(NULL, &finder->consulted, function->symbol);
    }
    return finder->layouts.items[*number];
}

void witness_trace(const struct witness_finder *finder, const struct ir_function *function,
                   const struct candidate *candidate, const struct witness *witness,
                   struct text *out)
{
    const struct ir_unit *unit = finder->input->unit;
    const struct ir_position *position = &unit->positions.items[candidate->fault.place];
    const char *name = candidate->fault.name ? candidate->fault.name : candidate->fault.member;
    int level = verdict_level(witness->assumptions);
    text_format(out, "%s:%u: in '%s', on '%s': %s", position->file, position->line,
                ir_function_name(unit, function), name ? name : "",
                level == 1   ? "level 1"
                : level == 2 ? "level 2"
                             : "silent");
    for (int i = 0; i < ASSUMPTION_COUNT; i++)
        if (witness->assumptions & ASSUMPTION_BIT(i))
            text_format(out, "; %s", verdict_table[i].words);
    text_add(out, "\n");
}
