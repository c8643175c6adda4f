/* Who has an assumed structure when the function ends. As a rule the caller still holds the pointer
 * that it passed, so cells reached from there have not leaked. But a function that returns the very
 * pointer whose shape it asserts takes its arguments over, and all their cells must then be reached
 * from the result. Three kinds of argument stay with the caller even so: a pointer to const, one
 * with an assertion of its own, and the original of a copy, which unification tells. */
#include "shape/expansion.h"

/* Registers, then regions. */
struct classes {
    const struct expansion *program;
    uint32_t *parents;
};

static uint32_t class_of(const struct classes *classes, uint32_t member)
{
    uint32_t *parents = classes->parents;
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

/* IR_NONE unless the operand is a pointer variable or the address of a local. */
static uint32_t class_of_operand(const struct classes *classes, const struct frame *frame,
                                 struct ir_operand operand)
{
    const struct expansion *program = classes->program;
    if (operand.kind == IR_LOCAL)
        return class_of(classes, program->register_count + frame->first_region -
                                     program->unit->symbols.count + operand.index);
    if (operand.kind == IR_VALUE &&
        frame->function->values.items[operand.index].type.kind == IR_POINTER)
        return class_of(classes, frame->first_register + operand.index);
    return IR_NONE;
}

static void unite(const struct classes *classes, uint32_t a, uint32_t b)
{
    if (a != IR_NONE && b != IR_NONE)
        classes->parents[class_of(classes, a)] = class_of(classes, b);
}

/* Whether some contract has a link at the offset that the access names. */
static bool may_be_link(const struct expansion *program, const struct ir_instruction *access)
{
    if (!access->field || access->operands[0].kind == IR_LOCAL)
        return true;
    VECTOR_EACH (step, &program->contracts)
        for (uint32_t i = 0; i < LIBRARY_MOST_PARAMETERS; i++) {
            const struct field *field = &(*step)->contract->fields[i];
            if (field->name && field->kind == PARAMETER_LINK && field->offset == access->offset)
                return true;
        }
    return false;
}

static void unite_step(const struct classes *classes, const struct step *step)
{
    const struct ir_instruction *instruction = step->instruction;
    struct ir_operand other = {IR_VALUE, instruction->result, 0};
    bool is_access = instruction->opcode == IR_LOAD || instruction->opcode == IR_STORE;
    if (instruction->opcode == IR_STORE)
        other = instruction->operands[1];
    if (is_access ? may_be_link(classes->program, instruction)
                  : instruction->opcode == IR_COPY || instruction->opcode == IR_OFFSET)
        unite(classes, class_of_operand(classes, step->frame, instruction->operands[0]),
              class_of_operand(classes, step->frame, other));
}

static bool same_operand(struct ir_operand a, struct ir_operand b)
{
    return a.kind == b.kind && a.index == b.index && a.number == b.number;
}

/* One variable, or two reads of one place. */
static bool same_expression(const struct ir_function *function, struct ir_operand a,
                            struct ir_operand b)
{
    const struct ir_instruction *first = expansion_source(function, &a);
    const struct ir_instruction *second = expansion_source(function, &b);
    if (first && second && first->opcode == IR_LOAD && second->opcode == IR_LOAD)
        return same_operand(first->operands[0], second->operands[0]) &&
               first->offset == second->offset;
    return same_operand(a, b);
}

static bool is_returned(const struct ir_function *function, struct ir_operand asserted)
{
    VECTOR_EACH (block, &function->blocks) {
        const struct ir_instruction *last = ir_terminator(function, block);
        if (last->opcode != IR_RETURN || !last->operand_count)
            continue;
        struct ir_operand result = last->operands[0];
        if (same_expression(function, result, asserted))
            return true;
        /* The compiler merges several returns in an unnamed phi. */
        const struct ir_instruction *phi = expansion_source(function, &result);
        if (phi && phi->opcode == IR_PHI && !function->values.items[phi->result].name)
            for (uint32_t i = 0; i < phi->operand_count; i++)
                if (same_expression(function, phi->operands[i], asserted))
                    return true;
    }
    return false;
}

static bool asserts_shape(const struct step *step)
{
    const struct contract *contract = step->contract;
    return !step->frame->depth && contract->is_assertion && contract->kind == CONTRACT_SHAPE &&
           contract->operands[1].kind != IR_VALUE;
}

static bool returns_asserted(const struct expansion *program)
{
    VECTOR_EACH (step, &program->contracts)
        if (asserts_shape(*step) &&
            is_returned((*step)->frame->function, (*step)->contract->operands[0]))
            return true;
    return false;
}

/* Whether the group is only read, while the result is made of new cells. */
static bool is_copied(const struct classes *classes, uint32_t group)
{
    uint32_t result = class_of(classes, EXPANSION_RESULT);
    bool is_read = false, allocates = false;
    VECTOR_EACH (node, &classes->program->nodes)
        VECTOR_EACH (step, &node->steps) {
            const struct ir_instruction *instruction = step->instruction;
            is_read |= instruction->opcode == IR_LOAD &&
                       instruction->operands[0].kind == IR_VALUE &&
                       class_of_operand(classes, step->frame, instruction->operands[0]) == group;
            /* A call that is followed ends its node. */
            allocates |=
                instruction->opcode == IR_CALL && instruction->result != IR_NONE &&
                step != &VECTOR_LAST(&node->steps) &&
                class_of(classes, step->frame->first_register + instruction->result) == result;
        }
    return group != result && is_read && allocates;
}

static bool is_const_parameter(const struct ir_unit *unit, const struct ir_function *function,
                               struct ir_operand pointer)
{
    return !expansion_source(function, &pointer) && pointer.kind == IR_VALUE &&
           pointer.index < 64 &&
           unit->symbols.items[function->symbol].const_arguments >> pointer.index & 1;
}

static bool is_handed_over(const struct classes *classes, const struct step *assumption)
{
    const struct ir_function *function = assumption->frame->function;
    struct ir_operand pointer = assumption->contract->operands[0];
    VECTOR_EACH (step, &classes->program->contracts)
        if (asserts_shape(*step) &&
            same_expression(function, (*step)->contract->operands[0], pointer) &&
            !is_returned(function, pointer))
            return false;
    return !is_const_parameter(classes->program->unit, function, pointer) &&
           !is_copied(classes, class_of_operand(classes, assumption->frame, pointer));
}

void expansion_find_handovers(struct expansion *program)
{
    if (!returns_asserted(program))
        return;
    uint32_t count = program->register_count + program->regions.count;
    struct classes classes = {program, ARENA_ARRAY(&program->arena, uint32_t, count)};
    for (uint32_t i = 0; i < count; i++)
        classes.parents[i] = i;
    VECTOR_EACH (node, &program->nodes) {
        VECTOR_EACH (step, &node->steps)
            unite_step(&classes, step);
        VECTOR_EACH (edge, &node->edges)
            VECTOR_EACH (move, &edge->moves)
                unite(&classes, move->target,
                      class_of_operand(&classes, node->frame, move->source));
    }
    VECTOR_EACH (node, &program->nodes)
        VECTOR_EACH (step, &node->steps)
            step->is_handed_over =
                step->contract && !step->contract->is_assertion && is_handed_over(&classes, step);
}
