#include "support/trie.h"

enum {
    BITS = 3,
    WIDTH = 1 << BITS,
};

struct trie_node {
    uint32_t writer;
    const void *children[WIDTH];
};

const void *trie_get(const struct trie *trie, uint32_t key)
{
    uint32_t shift = trie->levels * BITS;
    const void *found = (uint64_t)key >> shift ? NULL : trie->root;
    while (found && shift) {
        shift -= BITS;
        found = ((const struct trie_node *)found)->children[key >> shift & (WIDTH - 1)];
    }
    return found;
}

static struct trie_node *writable(struct trie_writer writer, const struct trie_node *node)
{
    if (node && node->writer == writer.number)
        return (struct trie_node *)node;
    struct trie_node *copy = arena_allocate_raw(writer.arena, sizeof *copy);
    *copy = node ? *node : (struct trie_node){0};
    copy->writer = writer.number;
    return copy;
}

void trie_put(struct trie_writer writer, struct trie *trie, uint32_t key, const void *value)
{
    while (!trie->levels || (uint64_t)key >> trie->levels * BITS) {
        struct trie_node *above = writable(writer, NULL);
        above->children[0] = trie->root;
        trie->root = above;
        trie->levels++;
    }
    struct trie_node *node = trie->root = writable(writer, trie->root);
    for (uint32_t shift = (trie->levels - 1) * BITS; shift; shift -= BITS) {
        const void **child = &node->children[key >> shift & (WIDTH - 1)];
        *child = node = writable(writer, *child);
    }
    node->children[key & (WIDTH - 1)] = value;
}
