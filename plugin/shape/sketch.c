/* A heap in words and in Graphviz's language. */
#include "shape/prover.h"

#include "ir/names.h"

#include <string.h>

unsigned sketch_number(const struct structure *cells, unsigned node)
{
    return __builtin_popcountll(cells->nodes & (NODE_BIT(node) - 1)) + 1;
}

static const char *holder_name(struct prover *prover, uint64_t number)
{
    const struct holder *holder = prover_holder_at(prover, number);
    if (holder)
        return holder->name;
    if (number == EXPANSION_RESULT)
        return "the result";
    const struct frame *frame = prover->program->frames.items[0];
    VECTOR_EACH (later, &prover->program->frames)
        frame = (*later)->first_register <= number ? *later : frame;
    return ir_operand_name(prover->heaps.arena, prover->program->unit, frame->function,
                           (struct ir_operand){IR_VALUE, number - frame->first_register, 0});
}

/* The variables that point to the node, between commas. With `keys`, those that hold its key. */
static const char *variables_at(struct prover *prover, const struct heap *heap, unsigned node,
                                bool keys)
{
    const char *names[HEAP_MOST_BINDINGS], *list = "";
    uint32_t count = 0;
    for (uint32_t i = 0; i < heap->count; i++) {
        struct value value = heap->bindings[i].value;
        if (value.kind != (keys ? VALUE_KEY : VALUE_CELL) || value.index != node)
            continue;
        const char *name = holder_name(prover, heap->bindings[i].holder);
        for (uint32_t j = 0; name && j < count; j++)
            name = strcmp(names[j], name) ? name : NULL;
        if (!name)
            continue;
        list = string_format(prover->heaps.arena, "%s%s%s", list, count ? ", " : "", name);
        names[count++] = name;
    }
    return list;
}

/* Which of the unary relations that tell nodes apart may hold, each after `separator`. */
static void add_properties(struct text *text, const struct prover *prover,
                           const struct structure *cells, unsigned node, const char *separator)
{
    NODE_EACH (relation, prover->vocabulary.abstracting) {
        const char *name = prover->vocabulary.names[relation];
        if (!(structure_members(cells, relation, false) & NODE_BIT(node)))
            text_format(text, "%s%s%.*s", separator,
                        structure_members(cells, relation, true) & NODE_BIT(node) ? "" : "maybe ",
                        (int)strcspn(name, "["), name);
    }
}

static node_set targets_of(const struct structure *cells, const struct field *link, unsigned node)
{
    return cells->nodes & ~structure_row(cells, link->relation, node, false);
}

static void add_link(struct text *text, const struct structure *cells, const struct field *link,
                     unsigned node)
{
    node_set targets = targets_of(cells, link, node);
    bool is_certain = structure_row(cells, link->relation, node, true) & targets & cells->present;
    if (structure_members(cells, link->valid, false) & NODE_BIT(node))
        text_format(text, "; '%s' is not set", link->name);
    else if (!targets)
        text_format(text, "; '%s' is null", link->name);
    else
        text_format(text, "; '%s' %s", link->name, is_certain ? "points to" : "may point to");
    NODE_EACH (target, targets)
        text_format(text, "%s %u", targets & (NODE_BIT(target) - 1) ? " or" : "",
                    sketch_number(cells, target));
}

void sketch_describe(struct prover *prover, const struct heap *heap, string_vector *lines)
{
    const struct structure *cells = heap->cells;
    struct arena *arena = prover->heaps.arena;
    NODE_EACH (node, cells->nodes) {
        struct text line = {0};
        const char *variables = variables_at(prover, heap, node, false);
        const char *keys = variables_at(prover, heap, node, true);
        bool is_present = cells->present & NODE_BIT(node);
        text_format(&line, "cell %u", sketch_number(cells, node));
        if (!structure_is_single(cells, node))
            text_add(&line, is_present ? " (one or more)" : " (any number)");
        else if (!is_present)
            text_add(&line, " (if any)");
        if (*variables)
            text_format(&line, " is %s", variables);
        if (*keys)
            text_format(&line, "%s has the key %s", *variables ? " and" : "", keys);
        add_properties(&line, prover, cells, node, "; ");
        VECTOR_EACH (field, &prover->vocabulary.fields)
            if ((*field)->kind == PARAMETER_LINK &&
                !(structure_members(cells, RELATION_FREED, true) & NODE_BIT(node)))
                add_link(&line, cells, *field, node);
        VECTOR_PUSH(arena, lines, string_copy(arena, line.bytes, line.length));
        text_free(&line);
    }
    if (!cells->nodes)
        VECTOR_PUSH(arena, lines, "the heap has no cells");
}

static void add_escaped(struct text *text, const char *string)
{
    for (; *string; string++)
        text_format(text, "%s%c", *string == '"' || *string == '\\' ? "\\" : "", *string);
}

static void draw_node(struct text *text, struct prover *prover, const struct heap *heap,
                      unsigned node, bool offends)
{
    const struct structure *cells = heap->cells;
    const char *variables = variables_at(prover, heap, node, false);
    unsigned number = sketch_number(cells, node);
    if (*variables) {
        text_format(text, "  v%u [shape=plaintext, label=\"", number);
        add_escaped(text, variables);
        text_add(text, "\"];\n");
    }
    text_format(text, "  n%u [shape=%s, label=\"%u", number,
                structure_is_single(cells, node) ? "circle" : "doublecircle", number);
    add_properties(text, prover, cells, node, "\\n");
    text_format(text, "\"%s%s];\n", cells->present & NODE_BIT(node) ? "" : ", style=dashed",
                offends ? ", color=red" : "");
}

static void draw_edges(struct text *text, struct prover *prover, const struct heap *heap,
                       unsigned node)
{
    const struct structure *cells = heap->cells;
    unsigned number = sketch_number(cells, node);
    if (*variables_at(prover, heap, node, false))
        text_format(text, "  v%u -> n%u;\n", number, number);
    VECTOR_EACH (field, &prover->vocabulary.fields) {
        if ((*field)->kind != PARAMETER_LINK)
            continue;
        node_set certain = structure_row(cells, (*field)->relation, node, true);
        NODE_EACH (target, targets_of(cells, *field, node)) {
            text_format(text, "  n%u -> n%u [label=\"", number, sketch_number(cells, target));
            add_escaped(text, (*field)->name);
            text_format(text, "\"%s];\n", certain & NODE_BIT(target) ? "" : ", style=dashed");
        }
    }
}

const char *sketch_draw(struct prover *prover, const struct heap *heap, node_set offenders)
{
    struct text text = {0};
    text_add(&text, "digraph heap {\n  rankdir=LR;\n");
    NODE_EACH (node, heap->cells->nodes)
        draw_node(&text, prover, heap, node, offenders & NODE_BIT(node));
    NODE_EACH (node, heap->cells->nodes)
        draw_edges(&text, prover, heap, node);
    text_add(&text, "}\n");
    const char *picture = string_copy(prover->request->arena, text.bytes, text.length);
    text_free(&text);
    return picture;
}
