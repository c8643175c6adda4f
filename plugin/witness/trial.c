#include "witness/trial.h"

#include "witness/frontier.h"
#include "witness/goal.h"
#include "witness/invoke.h"
#include "witness/perform.h"

enum ending trial_run(struct trial *trial, uint64_t budget)
{
    trial->input = trial->finder->input;
    uint8_t bits = trial->input->unit->pointer_size * 8;
    trial->pointer_type = (struct ir_type){IR_POINTER, bits, false};
    trial->offset_type = (struct ir_type){IR_INTEGER, bits, true};
    trial->writers = 1;
    expressions_init(&trial->expressions, &trial->arena);
    trial->zero = expression_number(&trial->expressions, 0);
    trial->undefined = expression_variable(&trial->expressions, trial->pointer_type);
    frontier_start(trial);
    struct path *path = ARENA_NEW(&trial->arena, struct path);
    *path = (struct path){trial, .solver = {&trial->expressions, .writer = {&trial->arena, 1}}};
    goal_start(trial, path);
    invoke_start(path, trial->site.caller ? trial->site.caller : trial->function);
    for (; path && !trial->found && trial->steps < budget; path = frontier_take(trial))
        perform_path(path);
    if (trial->found)
        return ENDING_FOUND;
    trial->finder->vain_steps += trial->steps;
    return path ? ENDING_SPENT : ENDING_REFUTED;
}

void trial_free(struct trial *trial)
{
    frontier_free(trial);
    expressions_free(&trial->expressions);
    map_free(&trial->symbol_roots);
    map_free(&trial->pure_results);
    map_free(&trial->escapes);
    arena_free(&trial->arena);
    trial->finder = NULL;
}
