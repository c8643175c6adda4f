#include "alias/picture.h"

static void describe_range(struct text *out, struct alias_range range)
{
    if (range.low == range.high) {
        text_format(out, "%lld", (long long)range.low);
        return;
    }
    text_add(out, "[");
    if (range.low != INT64_MIN)
        text_format(out, "%lld", (long long)range.low);
    text_add(out, "..");
    if (range.high != INT64_MAX)
        text_format(out, "%lld", (long long)range.high);
    text_add(out, "]");
}

void alias_describe(struct text *out, struct alias_session *session, struct alias_targets targets)
{
    const char *separator = "";
    text_add(out, "{");
    if (!alias_range_is_empty(targets.numbers)) {
        if (targets.numbers.low || targets.numbers.high)
            describe_range(out, targets.numbers);
        else
            text_add(out, "null");
        separator = ", ";
    }
    for (uint32_t i = 0; i < targets.count; i++, separator = ", ") {
        const struct alias_target *item = &targets.items[i];
        text_format(out, "%s%s", separator,
                    alias_object_name(&session->arena, session, item->object));
        if (item->offsets.low || item->offsets.high) {
            text_add(out, "+");
            describe_range(out, item->offsets);
        }
    }
    if (targets.reach)
        text_format(out, "%sunknown", separator);
    if (targets.is_undefined)
        text_format(out, "%sundefined", targets.reach ? ", " : separator);
    text_add(out, "}");
}

static void add_quoted(struct text *out, const char *string)
{
    text_add(out, "\"");
    for (; *string; string++) {
        if (*string == '"' || *string == '\\' || *string == '\n')
            text_add(out, "\\");
        text_append(out, *string == '\n' ? "n" : string, 1);
    }
    text_add(out, "\"");
}

struct drawing {
    struct text *out;
    struct alias_frame *frame;
    const struct alias_spelling *spelling;
    const struct alias_state *state;
    uint32_t instruction;
    VECTOR_OF(struct alias_value) drawn;
};

/* Draws the value's box unless it is there, and gives its number. */
static uint32_t box_of(struct drawing *drawing, struct alias_value value)
{
    for (uint32_t i = 0; i < drawing->drawn.count; i++)
        if (alias_same(drawing->drawn.items[i], value))
            return i;
    struct alias_session *session = drawing->frame->session;
    uint32_t first_key = alias_variable_key(drawing->frame, 0);
    struct text label = {0};
    VECTOR_EACH (name, &drawing->state->labels)
        if (name->key > first_key && alias_same(name->value, value))
            text_format(&label, "%s%s", label.length ? " = " : "",
                        alias_variable_name(drawing->spelling, name->key - first_key));
    text_add(&label, label.length ? "\n" : "");
    alias_describe(&label, session, alias_targets_of(session, drawing->state, value));
    text_format(drawing->out, "    i%u_%u [label=", drawing->instruction, drawing->drawn.count);
    add_quoted(drawing->out, text_string(&label));
    text_add(drawing->out, "];\n");
    text_free(&label);
    VECTOR_PUSH(NULL, &drawing->drawn, value);
    return drawing->drawn.count - 1;
}

static void draw_cell(struct drawing *drawing, const struct alias_cell *cell)
{
    const struct ir_instruction *access = cell->origins[0].access;
    const char *field = access ? access->field : NULL;
    int64_t offset = field ? access->offset + access->operands[0].number : 0;
    uint32_t from = box_of(drawing, alias_plus(cell->address, alias_minus(0, offset)));
    uint32_t to = box_of(drawing, cell->value);
    text_format(drawing->out, "    i%u_%u -> i%u_%u [label=", drawing->instruction, from,
                drawing->instruction, to);
    add_quoted(drawing->out, field ? field : "*");
    text_add(drawing->out, "];\n");
}

void alias_draw(struct text *out, struct alias_frame *frame, const struct alias_spelling *spelling,
                const struct alias_state *state, uint32_t instruction)
{
    const struct ir_unit *unit = frame->session->program->input.unit;
    const struct ir_instruction *step = &frame->function->instructions.items[instruction];
    struct drawing drawing = {out, frame, spelling, state, instruction, {0}};
    text_format(out, "  subgraph cluster_%u {\n    label=\"before the %s on line %u\";\n",
                instruction, step->opcode == IR_CALL ? "call" : "return",
                unit->positions.items[step->place ? step->place : frame->function->end].line);
    VECTOR_EACH (label, &state->labels)
        if (label->key > alias_variable_key(frame, 0))
            box_of(&drawing, label->value);
    VECTOR_EACH (cell, &state->cells)
        if (cell->type.kind == IR_POINTER && !cell->is_run)
            draw_cell(&drawing, cell);
    text_add(out, "  }\n");
    VECTOR_FREE(&drawing.drawn);
}

void alias_start_picture(struct text *out, const char *function)
{
    text_add(out, "digraph ");
    add_quoted(out, function);
    text_add(out, " {\n  node [shape=box];\n");
}
