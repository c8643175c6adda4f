#include "ir/print.h"

static void add_escaped(struct text *out, const char *string)
{
    for (; *string; string++) {
        if (*string == '"' || *string == '\\')
            text_add(out, "\\");
        if (*string == '&')
            text_add(out, "&amp;");
        else
            text_append(out, string, 1);
    }
}

static void print_block(struct text *out, const struct ir_unit *unit,
                        const struct ir_function *function, uint32_t index)
{
    const struct ir_block *block = &function->blocks.items[index];
    text_format(out, "    f%u_b%u [label=\"b%u:\\l", function->symbol, index, index);
    for (uint32_t i = 0; i < block->count; i++) {
        struct text line = {0};
        ir_print_instruction(&line, unit, function,
                             &function->instructions.items[block->first + i]);
        add_escaped(out, text_string(&line));
        text_add(out, "\\l");
        text_free(&line);
    }
    text_add(out, "\"];\n");
    enum ir_opcode last = ir_terminator(function, block)->opcode;
    for (uint32_t i = 0; i < block->successors.count; i++) {
        text_format(out, "    f%u_b%u -> f%u_b%u", function->symbol, index, function->symbol,
                    block->successors.items[i].block);
        if (last == IR_BRANCH)
            text_add(out, i ? " [label=\"false\"]" : " [label=\"true\"]");
        else if (last == IR_SWITCH && i)
            text_format(out, " [label=\"%u\"]", i);
        else if (last == IR_SWITCH)
            text_add(out, " [label=\"default\"]");
        text_add(out, ";\n");
    }
}

void ir_print_graphs(struct text *out, const struct ir_unit *unit)
{
    text_add(out, "digraph cfg {\n  node [shape=box, fontname=monospace];\n");
    for (uint32_t i = 0; i < unit->functions.count; i++) {
        const struct ir_function *function = unit->functions.items[i];
        text_format(out, "  subgraph cluster_%u {\n    label=\"", function->symbol);
        add_escaped(out, ir_function_name(unit, function));
        text_add(out, "\";\n");
        for (uint32_t block = 0; block < function->blocks.count; block++)
            print_block(out, unit, function, block);
        text_add(out, "  }\n");
    }
    text_add(out, "}\n");
}
