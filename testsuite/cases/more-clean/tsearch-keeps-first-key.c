/* The library tree keeps a key only when it was new, and each kept key is removed from the tree before it is freed. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

static int by_text(const void *a, const void *b) { return strcmp(a, b); }

int count_repeats(const char *const *words)
{
    void *root = NULL;
    int repeats = 0;
    for (; *words; words++) {
        char *key = strdup(*words);
        void **node = key ? tsearch(key, &root, by_text) : NULL;
        if (!node) {
            free(key);
            repeats = -1;
            break;
        }
        if (*node != key) {
            free(key);
            repeats++;
        }
    }
    while (root) {
        void *key = *(void **)root;
        tdelete(key, &root, by_text);
        free(key);
    }
    return repeats;
}

#ifdef DRIVER
int main(void) { return count_repeats((const char *[]){ "b", "a", "b", "c", "a", NULL }) != 2; }
#endif
