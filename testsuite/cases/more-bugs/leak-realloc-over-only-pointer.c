/* A growing string assigns the result of its resize helper over the only pointer, losing the block on failure. */
#include <stdlib.h>
#include <string.h>

enum { LIMIT = 64 };

static void *resize(void *p, size_t n) { return n > LIMIT ? NULL : realloc(p, n); }

char *join_words(const char *const *words, int count)
{
    char *text = calloc(1, 1);
    size_t len = 0;
    if (!text)
        return NULL;
    for (int i = 0; i < count; i++) {
        size_t n = strlen(words[i]);
#ifdef FIXED
        char *grown = resize(text, len + n + 1);
        if (!grown)
            free(text);
        text = grown;
#else
        text = resize(text, len + n + 1); /* expect: leak */
#endif
        if (!text)
            return NULL;
        memcpy(text + len, words[i], n + 1);
        len += n;
    }
    return text;
}

#ifdef DRIVER
int main(void)
{
    const char *w = "forty-characters-of-text-in-a-single-row";
    free(join_words((const char *[]){ w, w }, 2));
    return 0;
}
#endif
