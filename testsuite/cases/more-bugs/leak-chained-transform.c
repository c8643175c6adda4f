/* The intermediate string of two chained transformations is never released. */
#include <stdlib.h>
#include <string.h>

static char *trimmed(const char *s)
{
    s += strspn(s, " \t");
    return strndup(s, strcspn(s, " \t"));
}

static char *with_dot(const char *s)
{
    size_t n = strlen(s);
    char *out = malloc(n + 2);
    if (out) {
        memcpy(out, s, n);
        memcpy(out + n, ".", 2);
    }
    return out;
}

char *canonical_host(const char *raw)
{
    char *name = trimmed(raw);
    if (!name || !name[0] || name[strlen(name) - 1] == '.')
        return name;
#ifdef FIXED
    char *rooted = with_dot(name);
    free(name);
    name = rooted;
#else
    name = with_dot(name); /* expect: leak */
#endif
    return name;
}

#ifdef DRIVER
int main(void)
{
    free(canonical_host("  printer.lan "));
    return 0;
}
#endif
