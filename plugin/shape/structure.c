#include "shape/structure.h"

#include <string.h>

void layout_init(struct layout *layout, struct arena *arena, uint32_t count, relation_set unary)
{
    *layout = (struct layout){.arena = arena, .unary = unary};
    for (uint32_t relation = 0; relation < count; relation++) {
        bool is_unary = unary & RELATION_BIT(relation);
        uint32_t *used = is_unary ? &layout->head : &layout->width;
        layout->first[relation] = *used;
        layout->binary |= is_unary ? 0 : RELATION_BIT(relation);
        *used += is_unary ? 2 : 4;
    }
}

static size_t size_for(const struct layout *layout, uint32_t count)
{
    return sizeof(struct structure) + (layout->head + count * layout->width) * sizeof(node_set);
}

static size_t used_size(const struct structure *structure)
{
    node_set nodes = structure->nodes;
    return size_for(structure->layout, nodes ? NODE_LIMIT - __builtin_clzll(nodes) : 0);
}

static node_set *record_of(struct structure *structure, unsigned node)
{
    return structure->words + structure->layout->head + node * structure->layout->width;
}

static struct structure *allocate(struct layout *layout)
{
    struct structure *structure = layout->unused;
    if (!structure)
        return arena_allocate_raw(layout->arena, size_for(layout, NODE_LIMIT));
    layout->unused = structure->next_unused;
    return structure;
}

struct structure *structure_new(struct layout *layout)
{
    struct structure *structure = memset(allocate(layout), 0, size_for(layout, 0));
    structure->layout = layout;
    return structure;
}

struct structure *structure_copy(const struct structure *structure)
{
    return memcpy(allocate(structure->layout), structure, used_size(structure));
}

void structure_release(struct structure *structure)
{
    structure->next_unused = structure->layout->unused;
    structure->layout->unused = structure;
}

bool structure_equal(const struct structure *a, const struct structure *b)
{
    return a->nodes == b->nodes && a->present == b->present &&
           !memcmp(a->words, b->words, used_size(a) - sizeof *a);
}

void structure_set(struct structure *structure, unsigned relation, unsigned from, bool truth,
                   node_set nodes)
{
    unsigned at = structure->layout->first[relation] + truth;
    bool is_unary = structure->layout->unary & RELATION_BIT(relation);
    node_set *word = is_unary ? &structure->words[at] : &record_of(structure, from)[at];
    node_set flipped = *word ^ nodes;
    *word = nodes;
    if (flipped)
        structure->unseen |= RELATION_BIT(relation);
    NODE_EACH (to, is_unary ? 0 : flipped)
        record_of(structure, to)[at + WORD_COLUMN] ^= NODE_BIT(from);
}

void structure_add(struct structure *structure, unsigned relation, unsigned from, bool truth,
                   node_set nodes)
{
    nodes |= structure->layout->unary & RELATION_BIT(relation)
                 ? structure_members(structure, relation, truth)
                 : structure_row(structure, relation, from, truth);
    structure_set(structure, relation, from, truth, nodes);
}

/* Sets the relation between `node` and each of `others`, both ways, to false. */
static void separate(struct structure *structure, unsigned relation, unsigned node, node_set others)
{
    structure_set(structure, relation, node, true,
                  structure_row(structure, relation, node, true) & ~others);
    structure_add(structure, relation, node, false, others);
    NODE_EACH (other, others) {
        structure_set(structure, relation, other, true,
                      structure_row(structure, relation, other, true) & ~NODE_BIT(node));
        structure_add(structure, relation, other, false, NODE_BIT(node));
    }
}

/* Records are zero in the gaps between nodes, so that equal structures have equal bytes. */
static unsigned take_node(struct structure *structure)
{
    if (!~structure->nodes)
        return NO_NODE;
    unsigned node = __builtin_ctzll(~structure->nodes);
    memset(record_of(structure, node), 0, structure->layout->width * sizeof(node_set));
    structure->nodes |= NODE_BIT(node);
    structure->unseen = ~(relation_set)0;
    return node;
}

unsigned structure_add_node(struct structure *structure)
{
    node_set others = structure->nodes;
    unsigned node = take_node(structure);
    if (node != NO_NODE)
        separate(structure, RELATION_EQUAL, node, others);
    return node;
}

static void copy_bit(node_set *words, uint32_t count, unsigned from, unsigned to)
{
    for (uint32_t i = 0; i < count; i++)
        words[i] |= (words[i] >> from & 1) << to;
}

unsigned structure_add_twin(struct structure *structure, unsigned node)
{
    const struct layout *layout = structure->layout;
    unsigned twin = take_node(structure);
    if (twin == NO_NODE)
        return NO_NODE;
    memcpy(record_of(structure, twin), record_of(structure, node),
           layout->width * sizeof(node_set));
    copy_bit(structure->words, layout->head, node, twin);
    NODE_EACH (other, structure->nodes)
        copy_bit(record_of(structure, other), layout->width, node, twin);
    separate(structure, RELATION_EQUAL, twin, NODE_BIT(node));
    return twin;
}

void structure_single_out(struct structure *structure, unsigned node)
{
    if (!(structure->present & NODE_BIT(node)))
        structure->unseen = ~(relation_set)0;
    structure_add(structure, RELATION_EQUAL, node, true, NODE_BIT(node));
    structure->present |= NODE_BIT(node);
    structure->named |= NODE_BIT(node);
}

void structure_remove(struct structure *structure, node_set nodes)
{
    const struct layout *layout = structure->layout;
    if (!nodes)
        return;
    for (uint32_t i = 0; i < layout->head; i++)
        structure->words[i] &= ~nodes;
    NODE_EACH (node, structure->nodes) {
        node_set *record = record_of(structure, node), kept = nodes & NODE_BIT(node) ? 0 : ~nodes;
        for (uint32_t i = 0; i < layout->width; i++)
            record[i] &= kept;
    }
    structure->nodes &= ~nodes;
    structure->present &= ~nodes;
    structure->named &= ~nodes;
    structure->unseen = ~(relation_set)0;
}

static node_set image(node_set nodes, const uint8_t *map)
{
    node_set result = 0;
    NODE_EACH (node, nodes)
        result |= NODE_BIT(map[node]);
    return result;
}

unsigned structure_add_part(struct structure *structure, const struct structure *part,
                            relation_set connecting)
{
    const struct layout *layout = structure->layout;
    node_set others = structure->nodes;
    uint8_t map[NODE_LIMIT] = {0};
    NODE_EACH (node, part->nodes) {
        map[node] = take_node(structure);
        if (map[node] == NO_NODE)
            return NO_NODE;
    }
    for (uint32_t i = 0; i < layout->head; i++)
        structure->words[i] |= image(part->words[i], map);
    NODE_EACH (node, part->nodes) {
        for (uint32_t i = 0; i < layout->width; i++)
            record_of(structure, map[node])[i] = image(structure_record(part, node)[i], map);
        NODE_EACH (relation, connecting | RELATION_BIT(RELATION_EQUAL))
            separate(structure, relation, map[node], others);
    }
    structure->present |= image(part->present, map);
    structure->named |= image(part->named, map);
    return map[0];
}

struct structure *structure_new_bottom(struct layout *layout, uint32_t count)
{
    struct structure *structure = structure_new(layout);
    structure->nodes = count == NODE_LIMIT ? ~(node_set)0 : NODE_BIT(count) - 1;
    structure->unseen = ~(relation_set)0;
    for (uint32_t i = 0; i < layout->head + count * layout->width; i++)
        structure->words[i] = structure->nodes;
    return structure;
}

node_set structure_embed(struct structure *target, const struct structure *source,
                         const uint8_t *map)
{
    const struct layout *layout = source->layout;
    for (uint32_t i = 0; i < layout->head; i++)
        target->words[i] &= ~image(source->nodes & ~source->words[i], map);
    NODE_EACH (node, source->nodes) {
        const node_set *from = structure_record(source, node);
        node_set *to = record_of(target, map[node]);
        for (uint32_t i = 0; i < layout->width; i++)
            to[i] &= ~image(source->nodes & ~from[i], map);
    }
    return image(source->present, map);
}
