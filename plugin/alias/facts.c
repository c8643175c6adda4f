/* Solves each function for any caller, then walks it once more to write down what holds. */
#include "alias/claiming.h"
#include "alias/picture.h"
#include "alias/transfer.h"

#include <stdlib.h>

enum {
    /* Up to this many instructions, claims may also mention values after their last use. */
    SMALL_FUNCTION = 400,
};

struct walk {
    struct alias_facts *facts;
    struct alias_function_facts *own;
    unsigned requests;
    struct alias_frame frame;
    struct alias_spelling *spelling;
};

static bool is_point(const struct ir_unit *unit, const struct ir_instruction *step)
{
    if (step->opcode != IR_CALL)
        return step->opcode == IR_RETURN;
    return ir_callee(step) == IR_NONE ||
           !(unit->symbols.items[ir_callee(step)].flags & IR_INTRINSIC);
}

static void list_point(struct walk *walk, const struct alias_state *state,
                       const struct alias_point *point)
{
    struct text *out = &walk->facts->listing;
    struct alias_session *session = walk->frame.session;
    const struct ir_unit *unit = session->program->input.unit;
    const struct ir_instruction *step =
        &walk->frame.function->instructions.items[point->instruction];
    bool is_direct = step->opcode == IR_CALL && ir_callee(step) != IR_NONE;
    text_format(out, "  line %u, %s%s:\n",
                unit->positions.items[step->place ? step->place : walk->frame.function->end].line,
                is_direct                 ? "call to "
                : step->opcode == IR_CALL ? "call"
                                          : "return",
                is_direct ? unit->symbols.items[ir_callee(step)].name : "");
    VECTOR_EACH (paths, &point->classes) {
        for (uint32_t i = 0; i < paths->count; i++)
            text_format(out, "%s%s", i ? " = " : "    ", paths->items[i]);
        text_add(out, "\n");
    }
    uint32_t first_key = alias_variable_key(&walk->frame, 0);
    VECTOR_EACH (label, &state->labels) {
        if (label->key <= first_key)
            continue;
        text_format(out, "    %s -> ", alias_variable_name(walk->spelling, label->key - first_key));
        alias_describe(out, session, alias_targets_of(session, state, label->value));
        text_add(out, "\n");
    }
}

static void note_point(struct walk *walk, const struct alias_state *state, uint32_t instruction)
{
    struct alias_point point = {.instruction = instruction};
    alias_list_classes(walk->spelling, state, &point);
    if (point.classes.count)
        VECTOR_PUSH(&walk->facts->arena, &walk->own->points, point);
    if (walk->requests & ALIAS_LISTING)
        list_point(walk, state, &point);
    if (walk->requests & ALIAS_PICTURES)
        alias_draw(&walk->facts->pictures, &walk->frame, walk->spelling, state, instruction);
}

static void walk_block(struct walk *walk, uint32_t index, struct alias_state *state)
{
    const struct ir_unit *unit = walk->frame.session->program->input.unit;
    const struct ir_block *block = &walk->frame.function->blocks.items[index];
    const struct ir_instruction *steps = walk->frame.function->instructions.items;
    uint32_t end = block->first + block->count;
    while (walk->spelling && end > block->first && !is_point(unit, &steps[end - 1]))
        end--;
    if (end > block->first)
        alias_state_at_block(&walk->frame, index, state);
    for (uint32_t i = block->first; i < end; i++) {
        bool is_executed = steps[i].opcode != IR_PHI && steps[i].opcode != IR_UNDEFINED &&
                           steps[i].opcode != IR_END_SCOPE;
        if (!walk->spelling && is_executed)
            alias_make_claims(&walk->frame, state, i, &walk->facts->arena, &walk->own->claims);
        if (!state->is_reached && is_executed)
            return;
        if (walk->spelling && is_point(unit, &steps[i]))
            note_point(walk, state, i);
        if (i + 1 < end && state->is_reached)
            alias_step(&walk->frame, state, i);
    }
}

/* `requests` is ALIAS_CLAIMS alone, or some of the others. */
static void study(struct alias_facts *facts, struct alias_program *program, uint32_t index,
                  unsigned requests)
{
    const struct ir_function *function = program->input.unit->functions.items[index];
    const char *name = ir_function_name(program->input.unit, function);
    struct walk walk = {facts, &facts->functions[index], requests, {0}, NULL};
    struct alias_session session;
    struct alias_state state = {0};
    bool makes_claims = requests == ALIAS_CLAIMS;
    alias_session_init(&session, program, makes_claims ? &alias_thorough : &alias_thrifty,
                       function);
    alias_frame_root(&walk.frame, &session, function, &state);
    walk.frame.keeps_dead_values = makes_claims && function->instructions.count <= SMALL_FUNCTION;
    if (!makes_claims)
        walk.spelling = alias_spelling_new(&walk.frame, &facts->arena);
    bool is_solved = alias_frame_solve(&walk.frame, &state);
    walk.own->effort = session.effort > walk.own->effort ? session.effort : walk.own->effort;
    walk.own->steps += session.steps;
    session.steps = 0;
    if (requests & ALIAS_LISTING)
        text_format(&facts->listing, "alias %s:%s\n", name, is_solved ? "" : " out of steps");
    if (requests & ALIAS_PICTURES)
        alias_start_picture(&facts->pictures, name);
    for (uint32_t block = 0; is_solved && block < function->blocks.count; block++)
        walk_block(&walk, block, &state);
    if (requests & ALIAS_PICTURES)
        text_add(&facts->pictures, "}\n");
    walk.own->steps += session.steps;
    if (walk.spelling)
        alias_spelling_free(walk.spelling);
    alias_state_free(&state);
    alias_frame_free(&walk.frame);
    alias_session_free(&session);
}

struct alias_facts *alias_facts_new(const struct alias_input *input, unsigned requests)
{
    struct alias_facts *facts = heap_resize(NULL, sizeof *facts);
    *facts = (struct alias_facts){0};
    uint32_t count = input->unit->functions.count;
    facts->functions = ARENA_ARRAY(&facts->arena, struct alias_function_facts, count);
    struct alias_program program;
    alias_program_init(&program, input);
    for (uint32_t i = 0; i < count; i++) {
        if (requests & ~ALIAS_CLAIMS)
            study(facts, &program, i, requests & ~ALIAS_CLAIMS);
        if (requests & ALIAS_CLAIMS)
            study(facts, &program, i, ALIAS_CLAIMS);
    }
    alias_program_free(&program);
    return facts;
}

void alias_facts_free(struct alias_facts *facts)
{
    if (!facts)
        return;
    text_free(&facts->listing);
    text_free(&facts->pictures);
    arena_free(&facts->arena);
    free(facts);
}
