/* A node is freed only when it has no children and ends no word, and its parent's slot is cleared at once. */
#include <stdlib.h>

struct trie { struct trie *kid[4]; unsigned char kids, word; };

static void prune(struct trie **slot, const char *s, int unmark)
{
    struct trie *t = *slot;
    if (*s) {
        struct trie **down = &t->kid[*s & 3];
        if (*down) {
            prune(down, s + 1, unmark);
            t->kids -= !*down;
        }
    } else if (unmark) {
        t->word = 0;
    }
    if (!t->kids && !t->word) {
        free(t);
        *slot = NULL;
    }
}

int trie_add(struct trie **root, const char *word)
{
    struct trie **slot = root, *parent = NULL;
    for (const char *s = word;; s++) {
        if (!*slot) {
            if (!(*slot = calloc(1, sizeof **slot)))
                break;
            if (parent)
                parent->kids++;
        }
        parent = *slot;
        if (!*s)
            return parent->word = 1;
        slot = &parent->kid[*s & 3];
    }
    if (*root)
        prune(root, word, 0);
    return 0;
}

void trie_remove(struct trie **root, const char *word)
{
    if (*root)
        prune(root, word, 1);
}

#ifdef DRIVER
int main(void)
{
    struct trie *root = NULL;
    const char *words[] = { "abc", "ab", "bad", "" };
    int added = 0;
    for (int i = 0; i < 4; i++)
        added += trie_add(&root, words[i]);
    trie_remove(&root, "abba");
    for (int i = 0; i < 4; i++)
        trie_remove(&root, words[i]);
    return added != 4 || root;
}
#endif
