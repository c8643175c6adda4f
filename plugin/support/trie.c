#include "support/trie.h"

static inline struct trie_node *writable(struct trie_writer writer, const struct trie_node *node)
{
    if (node && node->writer == writer.number)
        return (struct trie_node *)node;
    struct trie_node *copy = arena_allocate_raw(writer.arena, sizeof *copy);
    static const struct trie_node empty;
    *copy = *(node ? node : &empty);
    copy->writer = writer.number;
    return copy;
}

void trie_put(struct trie_writer writer, struct trie *trie, uint32_t key, const void *value)
{
    while (!trie->levels || (uint64_t)key >> trie->levels * TRIE_BITS) {
        struct trie_node *above = writable(writer, NULL);
        above->children[0] = trie->root;
        trie->root = above;
        trie->levels++;
    }
    struct trie_node *node = trie->root = writable(writer, trie->root);
    for (uint32_t shift = (trie->levels - 1) * TRIE_BITS; shift; shift -= TRIE_BITS) {
        const void **child = &node->children[key >> shift & (TRIE_WIDTH - 1)];
        *child = node = writable(writer, *child);
    }
    node->children[key & (TRIE_WIDTH - 1)] = value;
}
