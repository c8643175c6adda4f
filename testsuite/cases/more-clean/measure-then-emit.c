/* The first pass runs with no buffer and only counts, and the second writes exactly what was counted. */
#include <stdlib.h>
#include <string.h>

char *shell_quote(const char *s)
{
    char *out = NULL;
    for (int writing = 0; writing < 2; writing++) {
        size_t n = 0;
#define PUT(c) (writing ? (void)(out[n] = (c)) : (void)0, n++)
        PUT('\'');
        for (const char *p = s; *p; p++) {
            if (*p == '\'') {
                PUT('\'');
                PUT('\\');
                PUT('\'');
            }
            PUT(*p);
        }
        PUT('\'');
        PUT('\0');
        if (!writing && !(out = malloc(n)))
            break;
    }
    return out;
}

#ifdef DRIVER
int main(void)
{
    char *q = shell_quote("it's");
    int bad = !q || strcmp(q, "'it'\\''s'");
    free(q);
    return bad;
}
#endif
