/* A map from small numbers to pointers that is copied in constant time: assign the struct. Copies
 * share their nodes, and a write copies the few that it changes. A zeroed trie is empty. */
#ifndef PHIAL_SUPPORT_TRIE_H
#define PHIAL_SUPPORT_TRIE_H

#include "support/arena.h"

#include <stdint.h>

enum {
    TRIE_BITS = 3,
    TRIE_WIDTH = 1 << TRIE_BITS,
};

struct trie_node {
    uint32_t writer;
    const void *children[TRIE_WIDTH];
};

struct trie {
    struct trie_node *root;
    uint32_t levels;
};

/* A writer changes in place the nodes that it made itself. So after a trie is copied, both copies
 * need writers with numbers that were never used before. */
struct trie_writer {
    struct arena *arena;
    uint32_t number;
};

/* NULL if the key is absent. */
static inline const void *trie_get(const struct trie *trie, uint32_t key)
{
    uint32_t shift = trie->levels * TRIE_BITS;
    const void *found = (uint64_t)key >> shift ? NULL : trie->root;
    while (found && shift) {
        shift -= TRIE_BITS;
        found = ((const struct trie_node *)found)->children[key >> shift & (TRIE_WIDTH - 1)];
    }
    return found;
}

void trie_put(struct trie_writer writer, struct trie *trie, uint32_t key, const void *value);

#endif
