/* A string whose length header sits before its characters is released with plain free. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct header { size_t len; };

static char *str_new(const char *init)
{
    size_t n = strlen(init);
    struct header *h = malloc(sizeof *h + n + 1);
    if (!h)
        return NULL;
    h->len = n;
    return memcpy(h + 1, init, n + 1);
}

static size_t str_len(const char *s) { return ((const struct header *)s - 1)->len; }
static void str_free(char *s) { free((struct header *)s - 1); }

int print_key(const char *key)
{
    char *s = str_new(key);
    if (!s)
        return -1;
    if (str_len(s) > 8) {
#ifdef FIXED
        str_free(s);
#else
        free(s); /* expect: invalid-free */
#endif
        return -1;
    }
    puts(s);
    str_free(s);
    return 0;
}

#ifdef DRIVER
int main(void)
{
    print_key("far-too-long");
    return 0;
}
#endif
