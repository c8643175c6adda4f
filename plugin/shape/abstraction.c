#include "shape/abstraction.h"

#include <string.h>

static uint64_t signature(const struct structure *structure, unsigned node, relation_set relations,
                          const uint8_t *named, uint32_t named_count)
{
    uint64_t hash = 0;
    NODE_EACH (relation, relations & structure->layout->unary)
        for (int truth = 0; truth < 2; truth++)
            hash = hash_mix(hash, structure_members(structure, relation, truth) >> node & 1);
    NODE_EACH (relation, relations & structure->layout->binary) {
        const node_set *words =
            structure_record(structure, node) + structure->layout->first[relation];
        for (uint32_t i = 0; i < named_count; i++) {
            unsigned bits = 0;
            for (int word = 0; word < 2 * WORD_COLUMN; word++)
                bits = bits * 2 + (words[word] >> named[i] & 1);
            hash = hash_mix(hash, bits);
        }
    }
    return hash;
}

static relation_set distinguishing(const struct logic *logic)
{
    const struct vocabulary *vocabulary = logic->vocabulary;
    return vocabulary->abstracting | vocabulary->splitting | vocabulary->pinning;
}

/* Where an unnamed node with this signature is, or belongs. */
static uint32_t position_of(const struct abstraction *abstraction, uint64_t wanted)
{
    uint32_t at = abstraction->named_count;
    while (at < abstraction->count && abstraction->signatures[at] < wanted)
        at++;
    return at;
}

static bool include(struct abstraction *abstraction, uint64_t wanted)
{
    uint32_t at = position_of(abstraction, wanted);
    uint64_t *signatures = abstraction->signatures;
    if (at < abstraction->count && signatures[at] == wanted)
        return true;
    if (abstraction->count == NODE_LIMIT)
        return false;
    memmove(signatures + at + 1, signatures + at, (abstraction->count++ - at) * sizeof wanted);
    signatures[at] = wanted;
    return true;
}

/* Appends the pinned nodes, ordered by where they lie so that their numbers do not matter. */
static uint32_t order_named(const struct logic *logic, const struct structure *structure,
                            uint8_t *named, uint32_t count)
{
    node_set rest = structure->named;
    for (uint32_t i = 0; i < count; i++)
        rest &= ~NODE_BIT(named[i]);
    for (; rest; rest &= ~NODE_BIT(named[count++])) {
        uint64_t least = UINT64_MAX;
        NODE_EACH (node, rest) {
            uint64_t hash = signature(structure, node, distinguishing(logic), named, count);
            if (hash <= least) {
                least = hash;
                named[count] = node;
            }
        }
    }
    return count;
}

void abstraction_make(const struct logic *logic, const struct structure *structure,
                      const uint8_t *order, uint32_t order_count, struct abstraction *result)
{
    uint8_t named[NODE_LIMIT], map[NODE_LIMIT];
    uint64_t signatures[NODE_LIMIT];
    memcpy(named, order, order_count);
    uint32_t count = order_named(logic, structure, named, order_count);
    NODE_EACH (node, structure->nodes)
        signatures[node] = signature(structure, node, distinguishing(logic), named, count);

    node_set unnamed = structure->nodes;
    result->count = result->named_count = count;
    for (uint32_t i = 0; i < count; i++) {
        map[named[i]] = i;
        result->signatures[i] = signatures[named[i]];
        unnamed &= ~NODE_BIT(named[i]);
    }
    NODE_EACH (node, unnamed)
        include(result, signatures[node]);
    NODE_EACH (node, unnamed)
        map[node] = position_of(result, signatures[node]);
    result->structure = structure_new_bottom(structure->layout, result->count);
    result->structure->present = structure_embed(result->structure, structure, map);
}

uint64_t abstraction_key(const struct logic *logic, const struct abstraction *abstraction,
                         bool is_fine)
{
    uint64_t hash = abstraction->named_count;
    uint8_t named[NODE_LIMIT];
    for (uint32_t i = 0; i < abstraction->named_count; i++) {
        named[i] = i;
        hash = hash_mix(hash, abstraction->signatures[i]);
    }
    relation_set all = logic->layout.unary | logic->layout.binary;
    for (uint32_t i = 0; is_fine && i < abstraction->count; i++)
        hash =
            hash_mix(hash, i < abstraction->named_count ? signature(abstraction->structure, i, all,
                                                                    named, abstraction->named_count)
                                                        : abstraction->signatures[i]);
    return hash;
}

static node_set embed_in(struct abstraction *whole, const struct abstraction *part)
{
    uint8_t map[NODE_LIMIT];
    for (uint32_t i = 0; i < part->count; i++)
        map[i] = i < part->named_count ? i : position_of(whole, part->signatures[i]);
    return structure_embed(whole->structure, part->structure, map);
}

bool abstraction_join(struct logic *logic, struct abstraction *into,
                      const struct abstraction *other)
{
    struct abstraction both = *into;
    for (uint32_t i = other->named_count; i < other->count; i++)
        logic->is_full |= !include(&both, other->signatures[i]);
    if (logic->is_full)
        return false;
    both.structure = structure_new_bottom(&logic->layout, both.count);
    node_set present = embed_in(&both, into);
    both.structure->present = present & embed_in(&both, other);
    bool has_grown = !structure_equal(both.structure, into->structure);
    structure_release(into->structure);
    *into = both;
    return has_grown;
}
