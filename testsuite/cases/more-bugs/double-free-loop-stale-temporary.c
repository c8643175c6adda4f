/* A per-record temporary is freed in the loop and again at the error label reached by a later record. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *unquote(const char *field)
{
    size_t n = strlen(field);
    return n >= 2 ? strndup(field + 1, n - 2) : strdup("");
}

int print_fields(const char *const *fields, int count)
{
    char *plain = NULL;
    for (int i = 0; i < count; i++) {
        if (fields[i][0] != '"')
            goto bad;
        plain = unquote(fields[i]);
        if (!plain)
            goto bad;
        if (puts(plain) < 0)
            goto bad;
        free(plain);
#ifdef FIXED
        plain = NULL;
#endif
    }
    return 0;
bad:
    free(plain); /* expect: double-free */
    return -1;
}

#ifdef DRIVER
int main(void)
{
    const char *row[] = { "\"a\"", "b" };
    print_fields(row, 2);
    return 0;
}
#endif
