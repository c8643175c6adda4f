/* Turns the end of a failed proof into a finding: the last events, then the offending heap. */
#include "shape/prover.h"

#include "ir/names.h"

enum {
    MOST_EVENTS = 6,
};

static const char *name_in(struct prover *prover, const struct step *step,
                           struct ir_operand operand)
{
    if (operand.kind == IR_NULL)
        return "NULL";
    if (operand.kind == IR_NUMBER)
        return string_format(prover->heaps.arena, "%lld", (long long)operand.number);
    return ir_operand_name(prover->heaps.arena, prover->program->unit, step->frame->function,
                           operand);
}

const char *explain_operand(struct prover *prover, struct ir_operand operand)
{
    const char *name = name_in(prover, prover->step, operand);
    return name ? string_format(prover->heaps.arena, "'%s'", name) : "a pointer";
}

/* NULL if it cannot be told in the programmer's words. */
static const char *describe_event(struct prover *prover, const struct event *event)
{
    static const char *const signs[] = {"==", "!=", "<", "<=", ">", ">="};
    struct arena *arena = prover->request->arena;
    const struct step *step = event->step;
    const struct ir_instruction *instruction = step->instruction;
    if (step->contract && step->contract->shape)
        return string_format(arena, "assuming '%s(%s)'", step->contract->shape->name,
                             step->contract->text);
    if (step->contract)
        return NULL;
    if (instruction->opcode == IR_CALL && instruction->result != IR_NONE)
        return "a cell is allocated";
    if (instruction->operand_count < 2)
        return NULL;
    const char *second = name_in(prover, step, instruction->operands[1]);
    if (instruction->opcode == IR_CALL)
        return second ? string_format(arena, "'%s' is freed", second) : "a cell is freed";
    const char *first =
        instruction->opcode == IR_STORE
            ? ir_memory_name(prover->heaps.arena, prover->program->unit, step->frame->function,
                             instruction->operands[0], instruction->field)
            : name_in(prover, step, instruction->operands[0]);
    if (!first || !second)
        return NULL;
    if (instruction->opcode == IR_STORE)
        return string_format(arena, "'%s' is set to '%s'", first, second);
    unsigned sign = event->outcome ? instruction->comparison : ir_negated(instruction->comparison);
    return string_format(arena, "when '%s %s %s'", first, signs[sign - IR_EQUAL], second);
}

static void add_step(struct prover *prover, const struct frame *frame, ir_place place,
                     const char *message)
{
    VECTOR_PUSH(
        prover->request->arena, &prover->finding.path,
        {place, ir_function_name(prover->program->unit, frame->function), frame->depth, message});
}

static void add_history(struct prover *prover, const struct event *event, uint32_t room)
{
    const char *message = NULL;
    for (; event && room; event = event->before)
        if (event->step->instruction->place && (message = describe_event(prover, event)))
            break;
    if (!message)
        return;
    add_history(prover, event->before, room - 1);
    add_step(prover, event->step->frame, event->step->instruction->place, message);
}

static void add_heap(struct prover *prover, const struct heap *heap, node_set offenders)
{
    string_vector lines = {0};
    add_history(prover, heap->history, MOST_EVENTS);
    sketch_describe(prover, heap, &lines);
    VECTOR_EACH (line, &lines)
        add_step(prover, prover->step->frame, prover->place,
                 string_format(prover->request->arena, "%s", *line));
    prover->finding.picture = sketch_draw(prover, heap, offenders);
}

/* A fault in a helper is this function's only by way of a call, so the warning stands there. */
static ir_place outermost_place(const struct prover *prover, enum shape_verdict verdict)
{
    const struct ir_function *function = prover->program->frames.items[0]->function;
    ir_place place = verdict == SHAPE_OUT_OF_BUDGET ? 0 : prover->place;
    for (const struct frame *frame = place ? prover->step->frame : NULL; frame && frame->caller;
         frame = frame->caller)
        place = frame->call->place;
    return place ? place : prover->program->unit->symbols.items[function->symbol].place;
}

void explain_failure(struct prover *prover, enum shape_verdict verdict, const struct heap *heap,
                     node_set offenders, const char *format, ...)
{
    static const char *const openings[] = {
        [SHAPE_REFUSED] = "contract refused",
        [SHAPE_OUT_OF_BUDGET] = "contract not proved, out of budget",
        [SHAPE_UNSUPPORTED] = "contract not proved, outside the supported C",
    };
    /* A logic that has stopped gives answers that prove nothing either way. */
    if (prover->has_failed || (verdict != SHAPE_OUT_OF_BUDGET && prover_has_stopped(prover)))
        return;
    struct arena *arena = prover->request->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *reason = string_format_list(arena, format, arguments);
    va_end(arguments);

    ir_place place = outermost_place(prover, verdict);
    prover->has_failed = true;
    prover->result = (struct shape_result){.verdict = verdict, .place = place, .reason = reason};
    prover->finding =
        (struct finding){.check = CHECK_SHAPE,
                         .level = 1,
                         .place = place,
                         .function = ir_function_name(prover->program->unit,
                                                      prover->program->frames.items[0]->function),
                         .message = string_format(arena, "%s: %s", openings[verdict], reason)};
    if (heap && verdict == SHAPE_REFUSED)
        add_heap(prover, heap, offenders);
    if (verdict != SHAPE_OUT_OF_BUDGET)
        add_step(prover, prover->step->frame, prover->place, reason);
}
